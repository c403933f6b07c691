"""What a debugger shows of a timeline, as text and origins."""

import time
from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from typing import Literal, NamedTuple, get_args

from cau_core.calculus.budget import Budget, LimitReached, unlimited
from cau_core.calculus.nodes import Origin
from cau_core.calculus.permutation import split
from cau_core.calculus.tau import is_empty
from cau_core.calculus.terms import App, Term, expand
from cau_core.calculus.trails import R, Trail
from cau_core.evaluation import failures
from cau_core.evaluation.fixed_points import is_recursive_call
from cau_core.evaluation.item_runner import Runner
from cau_core.evaluation.outcome_printer import Detail, OutcomePrinter
from cau_core.evaluation.readings import Manner
from cau_core.machine.interface import Binding, Frame, Halt, MachineRule, Value
from cau_core.machine.normal import KeepsUnfolding, NoNormalForm, Normaliser
from cau_core.machine.registry import MACHINES
from cau_core.program import display, limits
from cau_core.program.outcome import number
from cau_core.program.visible import Visible
from cau_core.syntax.printer import PLAIN, Style, Trails
from cau_core.syntax.problems import excerpt

from .conditions import Trigger, Triggers
from .states import StatePrinter, for_people
from .timeline import Breakpoint, Moment, Motion, Moving, Timeline

_SECONDS_FOR_A_MOVE = 0.1
_LISTED = 100  # values of the dump or of an environment
_TEXT_LENGTH = 2_000
_WORK_FOR_A_TEXT = 400_000
_WORK_FOR_A_NORMAL_FORM = 5_000
_TITLE_LENGTH = 60

_TRAILS: dict[Manner, Trails] = {"value": "none", "state": "written", "names": "all"}
_Styles = dict[Manner, Style]


class Stop(NamedTuple):
    """With the reason `moving`, the motion has not ended yet."""

    reason: Literal["step", "breakpoint", "start", "moving", "limit", Halt]
    message: str | None = None
    output: tuple[str, ...] = ()  # log messages, and why a condition failed


class Variable(NamedTuple):
    name: str
    text: str
    parts: tuple["Variable", ...] = ()


class Debugger:
    def __init__(self, runner: Runner, side: Origin, visible: Visible) -> None:
        self.printer = printer = runner.printer(side.item)
        self._library, self._side = printer.library, side
        written = self._library.term(side.item, self._library.subterm(side)[0])
        trail, self._term = split(written, unlimited(), normal_trails=False)
        self.strategy = printer.strategy
        self.refusal = failures.before_running(self._term, side, "machine", self.strategy)
        self.timeline = Timeline(MACHINES[self.strategy].initial(trail, self._term), printer.guard)
        self._visible, self._triggers = visible, Triggers(runner, side.item, visible)
        brief = printer.guard.within(_WORK_FOR_A_NORMAL_FORM, max_output=_TEXT_LENGTH)
        self._quick = OutcomePrinter(self._library, brief, Detail(), self.strategy)
        self.key = side.item
        self._motion: Moving = iter(())

    def _style(self, manner: Manner, hidden: frozenset[str] = frozenset()) -> Style:
        style = for_people(self.printer, self.key, self._visible, manner)
        return style._replace(hidden=hidden, trails=_TRAILS[manner])

    def _styles(self, hidden: frozenset[str] = frozenset()) -> _Styles:
        return {manner: self._style(manner, hidden) for manner in get_args(Manner)}

    def move(self, motion: Motion | None, breakpoints: Mapping[Breakpoint, Trigger]) -> Stop:
        """Starts a motion, or with None goes on with the last. It returns after a moment."""
        timeline, guard, output = self.timeline, self.printer.guard, list[str]()

        def stops(place: Breakpoint, moment: Moment, is_forwards: bool) -> bool:
            trigger = breakpoints[place]
            if trigger.log and not is_forwards:
                return False
            return self._triggers.fires(place, trigger, moment, output if is_forwards else [])

        timeline.breakpoints, timeline.stops = breakpoints, stops
        if motion is not None:
            self._motion = timeline.move(motion)
        deadline = time.monotonic() + _SECONDS_FOR_A_MOVE
        with guard:
            try:
                for _ in self._motion:
                    if time.monotonic() > deadline:
                        return Stop("moving", output=tuple(output))
            except LimitReached as reached:
                reason = limits.reached(guard.limits, reached.resource)
                return Stop("limit", f"The run stopped at {reason}", tuple(output))
            return self._stop()._replace(output=tuple(output))

    def _stop(self) -> Stop:
        now = self.timeline.now
        if isinstance(now.rule, MachineRule):
            is_stopped = self.timeline.is_stopped
            return Stop("breakpoint" if is_stopped else "step" if now.rules else "start")
        if now.rule == "value":
            return Stop("value", self._value("", *next(now.state.values()), self._styles()).text)
        if now.rule == "limit":
            stopped = failures.stopped("steps", self.key, self._term, self.printer)
            return Stop("limit", stopped.message)
        redex = expand(next(now.state.frames()).term)
        offender = redex if now.rule == "inspection-locked" else now.state.offender().maker()
        blame = redex.origin or self._side
        outcome = failures.stuck(now.rule, redex, offender, blame, self._library)
        return Stop(now.rule, outcome.message)

    def frames(self, start: int, count: int) -> tuple[list[tuple[str, Origin]], int]:
        """A page of the stack, as titles and places, and the height of the stack."""
        now = self.timeline.now
        if now.rule == "value":
            return [("the run has ended", self._side)][start:], 1
        found = []
        for position, frame in islice(enumerate(now.state.frames()), start, start + count):
            place = self._place(position, frame)
            role = (frame.node or "later") if position else str(now.rule)
            owner = self._library.parsed(place.item).defines
            where = f" · in {owner.name}" if owner else ""
            found.append((f"{role} · {self._code(position, frame)}{where}", place))
        return found, sum(1 for _ in now.state.frames())

    def _code(self, position: int, frame: Frame) -> str:
        """As it was written, but a call that is due has its values."""
        if not position and frame.node == "@" and self.strategy == "value":
            argument, function = (value for _, value in islice(self.timeline.now.state.values(), 2))

            def call(states: StatePrinter) -> str:
                reader = states.reader
                return states.print(App(function.read_back(reader), argument.read_back(reader)))

            return excerpt(self._text(call, self._style("state", self.hidden(0))), _TITLE_LENGTH)
        origin = frame.term.origin
        return self._library.excerpt(origin) if origin else "a part of a fold"

    def _place(self, position: int, frame: Frame) -> Origin:
        """A term with no source, such as a fold's variable, has the place of a node around it."""
        if frame.term.origin is not None:
            return frame.term.origin
        below = islice(self.timeline.now.state.frames(), position, position + 20)
        return next((f.term.origin for f in below if f.node and f.term.origin), self._side)

    def frame(self, position: int) -> Frame | None:
        return next(islice(self.timeline.now.state.frames(), position, None), None)

    def bindings(self, frame: Frame) -> Iterator[Binding]:
        return self.timeline.now.state.bindings(frame)

    def hidden(self, position: int) -> frozenset[str]:
        """The names that must not be printed for a frame: they may mean something else there."""
        if (frame := self.frame(position)) is None:
            return frozenset()
        variables = frozenset(b.name for b in self.bindings(frame) if not self._is_its_own_name(b))
        if (key := self._place(position, frame).item) == self._side.item:
            return variables
        uses = self._library.sources[key].uses
        agreed = {name for name, used in uses.items() if used in self._visible.names}
        return variables | (self._visible.redefined - agreed)

    def _is_its_own_name(self, binding: Binding) -> bool:
        """As in `sort = fix (\\sort list. …)`, where the variable means the definition."""
        if not is_recursive_call(binding.value.maker()):
            return False
        style = self._style("value")
        return self._text(lambda states: states.value(R, binding.value), style) == binding.name

    def scopes(self, position: int) -> list[Variable]:
        now, frame = self.timeline.now, self.frame(position)
        styles = self._styles(self.hidden(position))
        with self.printer.guard:
            history = now.state.history()
            term = self._text(lambda states: states.denoted(now.state), styles["state"])
            seen = "nothing: no bang is around" if history is None else self._trail(history)
            machine = (
                Variable("next", str(now.rule)),
                Variable("an inspection sees", seen),
                Variable("term", term),
                Variable("tuple's trail", self._trail(frame.trail if frame else R)),
                Variable("so far", f"{number(now.rules)} rules, {number(now.contractions)} steps"),
            )
            dump = islice(now.state.values(), _LISTED + 1)
            values = [self._value(str(i), *value, styles) for i, value in enumerate(dump, 1)]
            return [
                Variable("Environment", "", _listed(list(self._environment(frame, styles)))),
                Variable("Machine", "", machine),
                Variable("Dump", "", _listed(values)),
            ]

    def _environment(self, frame: Frame | None, styles: _Styles) -> Iterator[Variable]:
        named = (each for each in self.bindings(frame) if each.name != "_") if frame else ()
        shown = set()
        for name, trail, value, unit in islice(named, _LISTED + 1):
            while name in shown:
                name += " (outer)"
            shown.add(name)
            yield self._value(name, trail, value, styles, unit)

    def _text(self, write: Callable[[StatePrinter], str], style: Style) -> str:
        states = StatePrinter(style, _TEXT_LENGTH, Budget(_WORK_FOR_A_TEXT))
        try:
            return write(states)
        except LimitReached:
            return "… (too large to show)"
        finally:
            states.reader.close()

    def _trail(self, trail: Trail) -> str:
        return self._text(lambda states: states.print(trail), PLAIN)

    def _value(
        self, name: str, trail: Trail, value: Value, styles: _Styles, unit: Value | None = None
    ) -> Variable:
        """`unit` is the one that a variable was unpacked from."""
        text = self._text(lambda states: states.value(R, value), styles["value"])
        exact = self._text(lambda states: states.value(R, value), styles["names"])
        parts = [Variable("value", exact), Variable("trail", self._trail(trail))]
        if (normal := _quick_normal_form(value)) is not None:
            reduced = self._text(lambda states: states.print(normal), styles["names"])
            parts.insert(0, Variable("normal form", reduced))
        if not is_empty(trail, unlimited()):
            text += f" · trail {parts[-1].text}"
        if found := self._quick.evidence(self.key, unit or value):
            hidden = styles["names"].hidden
            written = display.in_scope(found.sketch, self._visible, _TEXT_LENGTH, hidden)
            parts.append(Variable("evidence", f"{written} · {display.standing(found)}"))
        return Variable(name, text, tuple(parts))


def _listed(variables: list[Variable]) -> tuple[Variable, ...]:
    return (*variables[:_LISTED], *[Variable("…", "and more")] * (len(variables) > _LISTED))


def _quick_normal_form(value: Value) -> Term | None:
    try:
        return value.normal_form(Normaliser(Budget(_WORK_FOR_A_NORMAL_FORM), patience=0))
    except (LimitReached, NoNormalForm, KeepsUnfolding):
        return None
