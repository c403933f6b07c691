"""What a debugger shows of a timeline, as text and origins."""

from collections.abc import Callable, Collection, Iterator
from itertools import islice
from typing import NamedTuple, get_args

from cau_core.calculus.budget import Budget, LimitReached, unlimited
from cau_core.calculus.nodes import Origin
from cau_core.calculus.permutation import split
from cau_core.calculus.tau import is_empty
from cau_core.calculus.terms import Term
from cau_core.calculus.trails import R, Trail
from cau_core.evaluation import failures
from cau_core.evaluation.item_runner import Runner
from cau_core.machine import reference
from cau_core.machine.code import translate
from cau_core.machine.configurations import OPERANDS, Task, Value, items, take
from cau_core.machine.lazy import NoNormalForm
from cau_core.machine.normal import KeepsUnfolding, Normaliser
from cau_core.machine.values import maker_of
from cau_core.program import limits
from cau_core.program.outcome import number
from cau_core.syntax.printer import Style

from .states import StatePrinter, Visible, by_name
from .timeline import Breakpoint, Motion, Moving, Timeline

MOTIONS: tuple[Motion, ...] = get_args(Motion)
_LISTED = 100  # values of the dump or of an environment
_TEXT_LENGTH = 2_000
_WORK_FOR_A_TEXT = 400_000
_WORK_FOR_A_NORMAL_FORM = 5_000


class Stop(NamedTuple):
    """`reason` is `step`, `breakpoint`, `start`, `moving`, or the status at the end."""

    reason: str
    message: str | None = None


class Variable(NamedTuple):
    name: str
    text: str
    parts: tuple["Variable", ...] = ()


class Debugger:
    def __init__(self, runner: Runner, side: Origin, visible: Visible) -> None:
        self.printer = printer = runner.printer()
        self._library, self._side = printer.library, side
        written = self._library.term(side.item, self._library.subterm(side)[0])
        trail, self._term = split(written, unlimited(), normal_trails=False)
        translate(self._term)  # the normaliser and the console run this run's closures
        self.timeline = Timeline(reference.initial(trail, self._term), printer.guard)
        self._visible = visible
        self._style = Style(fold=by_name(self._library, visible))
        self._motion: Moving = iter(())

    def move(self, motion: Motion | None, breakpoints: Collection[Breakpoint]) -> Stop:
        """Starts a motion, or with None goes on with the last. It returns after a moment."""
        timeline, guard = self.timeline, self.printer.guard
        timeline.breakpoints = breakpoints
        if motion is not None:
            self._motion = timeline.move(motion)
        with guard:
            try:
                for _ in self._motion:
                    return Stop("moving")
            except LimitReached as reached:
                reason = limits.reached(guard.limits, reached.resource)
                return Stop("limit", f"The run stopped at {reason}")
            return self._stop()

    def _stop(self) -> Stop:
        now = self.timeline.now
        if isinstance(now.rule, int):
            is_at_breakpoint = self.timeline.is_at_breakpoint(now)
            return Stop("breakpoint" if is_at_breakpoint else "step" if now.rules else "start")
        stack, dump = now.configuration
        if now.rule == "value":
            return Stop("value", self._value("", dump[0], self._style).text)
        if now.rule == "limit":
            return Stop("limit", failures.stopped("steps", self._term, self.printer.guard))
        task = stack[0]
        offender = maker_of(take(dump, OPERANDS[task.node])[0][0].closure)
        blame = task.term.origin or self._side
        outcome = failures.stuck(now.rule, task.term, offender, blame, self._library)
        return Stop(now.rule, outcome.message)

    def frames(self, start: int, count: int) -> tuple[list[tuple[str, Origin]], int]:
        """A page of the stack, as titles and places, and the height of the stack."""
        now = self.timeline.now
        if now.configuration.stack is None:
            return [("the run has ended", self._side)][start:], 1
        found = []
        for position, task in enumerate(islice(items(now.configuration.stack), start + count)):
            if position >= start:
                origin = task.term.origin
                code = self._library.excerpt(origin) if origin else "a part of a fold or a numeral"
                found.append((f"{task.node or 'later'} · {code}", self._place(position, task)))
        if found and not start:
            found[0] = self._next_rule(), found[0][1]
        return found, sum(1 for _ in items(now.configuration.stack))

    def _place(self, position: int, task: Task) -> Origin:
        """What no one wrote, such as a fold's variable, is shown where the term around it is."""
        if task.term.origin is not None:
            return task.term.origin
        below = islice(items(self.timeline.now.configuration.stack), position, position + 20)
        return next((t.term.origin for t in below if t.node and t.term.origin), self._side)

    def _next_rule(self) -> str:
        rule = self.timeline.now.rule
        return f"rule {rule}: {reference.RULES[rule]}" if isinstance(rule, int) else rule

    def task(self, position: int) -> Task | None:
        return next(islice(items(self.timeline.now.configuration.stack), position, None), None)

    def hidden(self, position: int) -> frozenset[str]:
        """The names that may mean in a frame what they do not mean in the statement."""
        if (task := self.task(position)) is None:
            return frozenset()
        variables = frozenset(entry[3] for entry in reference.named_entries(task.environment))
        if (key := self._place(position, task).item) == self._side.item:
            return variables
        uses = self._library.sources[key].uses
        agreed = {name for name, used in uses.items() if used in self._visible.names}
        return variables | (self._visible.redefined - agreed)

    def history(self) -> Trail | None:
        """What an inspection would see in the place of the top tuple's term."""
        stack, dump = self.timeline.now.configuration
        if stack is None:
            return None
        task, rest = stack
        operands, dump = take(dump, OPERANDS.get(task.node, 0))
        if task.node == "!":
            return operands[0].trail
        trail = reference.node_trail(task, [operand.trail for operand in operands])
        return reference.materialise(trail, rest, dump)

    def scopes(self, position: int) -> list[Variable]:
        now, task = self.timeline.now, self.task(position)
        style = self._style._replace(hidden=self.hidden(position))
        with self.printer.guard:
            history = self.history()
            term = self._text(
                lambda states: states.denoted(now.configuration), style._replace(hide_trails=True)
            )
            seen = "nothing: no bang is around" if history is None else self._trail(history)
            machine = (
                Variable("next", self._next_rule()),
                Variable("an inspection sees", seen),
                Variable("term", term),
                Variable("tuple's trail", self._trail(task.trail if task else R)),
                Variable("so far", f"{number(now.rules)} rules, {number(now.contractions)} steps"),
            )
            dump = islice(items(now.configuration.dump), _LISTED + 1)
            values = [self._value(str(i), value, style) for i, value in enumerate(dump, 1)]
            return [
                Variable("Environment", "", _listed(list(self._environment(task, style)))),
                Variable("Machine", "", machine),
                Variable("Dump", "", _listed(values)),
            ]

    def _environment(self, task: Task | None, style: Style) -> Iterator[Variable]:
        named = (e for e in reference.named_entries(task and task.environment) if e[3] != "_")
        shown = set()
        for closure, _, trail, name in islice(named, _LISTED + 1):
            while name in shown:
                name += " (outer)"
            shown.add(name)
            yield self._value(name, Value(trail, closure), style)

    def _text(self, write: Callable[[StatePrinter], str], style: Style) -> str:
        states = StatePrinter(style, _TEXT_LENGTH, Budget(_WORK_FOR_A_TEXT))
        try:
            return write(states)
        except LimitReached:
            return "… (too large to show)"
        finally:
            states.reader.close()

    def _trail(self, trail: Trail) -> str:
        return self._text(lambda states: states.print(trail), self._style)

    def _value(self, name: str, value: Value, style: Style) -> Variable:
        trail, closure = value
        text = exact = self._text(lambda states: states.value(Value(R, closure)), style)
        parts = [Variable("value", exact), Variable("trail", self._trail(trail))]
        if (normal := _quick_normal_form(closure)) is not None:
            parts.insert(
                0, Variable("normal form", self._text(lambda states: states.print(normal), style))
            )
            is_named = isinstance(closure, tuple) and not closure[0].free
            text = exact if is_named else parts[0].text
        if not is_empty(trail, unlimited()):
            text += f" · trail {parts[-1].text}"
        return Variable(name, text, tuple(parts))


def _listed(variables: list[Variable]) -> tuple[Variable, ...]:
    return (*variables[:_LISTED], *[Variable("…", "and more")] * (len(variables) > _LISTED))


def _quick_normal_form(closure: object) -> Term | None:
    try:
        return Normaliser(Budget(_WORK_FOR_A_NORMAL_FORM), patient=False).of_value(closure)
    except (LimitReached, NoNormalForm, KeepsUnfolding):
        return None
