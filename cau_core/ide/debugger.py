"""The debugger: where it can stop, and a run of one statement. Its refusals are `Refused`."""

import re
from collections.abc import Callable, Iterable
from typing import Concatenate, NamedTuple, ParamSpec, TypeVar

from cau_core.evaluation.item_runner import origin_of
from cau_core.history import breakpoints, conditions
from cau_core.history.conditions import Trigger
from cau_core.history.debugger import Stop
from cau_core.history.debugger import Variable as Variable
from cau_core.history.timeline import Motion as Motion
from cau_core.program import checks, display
from cau_core.program.limits import BackgroundLimits, Limits
from cau_core.program.module import Entry, with_dependencies
from cau_core.program.outcome import by_kind
from cau_core.program.results import cannot_run, result
from cau_core.program.visible import visible_definitions
from cau_core.syntax import tree
from cau_core.syntax.items import Outline
from cau_core.syntax.parser import Parsed
from cau_core.syntax.problems import excerpt, quote

from . import debugger_jobs, selection
from .jobs import EvaluatorLost, JobRunner, Needs, Work
from .places import Location, Module, Place, Range, Refused, location_in, range_in
from .settings import Settings

T = TypeVar("T")
P = ParamSpec("P")

STOPPED = "This debugger has been stopped."
_INTERPOLATION = re.compile(r"\{((?:[^{}]|\{[^{}]*\})+)\}")  # a term may hold an inspection
_EVIDENCE_LENGTH = 2_000
_MOST_LISTED = 1_000  # frames of a page, or places on a line


class StackFrame(NamedTuple):
    title: str
    location: Location


class Demands(NamedTuple):
    """Of a breakpoint, as the user wrote them. In a log message, `{…}` holds a term."""

    condition: str = ""
    hits: str = ""
    log: str = ""

    @property
    def parts_of_log(self) -> tuple[str, ...]:
        """Texts and terms in turn."""
        return tuple(_INTERPOLATION.split(self.log)) if self.log else ()

    @property
    def terms(self) -> list[str]:
        return [self.condition] * bool(self.condition.strip()) + list(self.parts_of_log[1::2])


def breakpoint_at(module: Module, place: Place, demands: Demands) -> Range | str | None:
    """The term at which a breakpoint that is set there would stop, or why it cannot be read."""
    if (found := _stop_at(module, place)) is None:
        return None
    if demands.hits.strip() and not conditions.is_hit_count(demands.hits):
        return conditions.BAD_HITS
    for text in demands.terms:
        try:
            _one_term(text, module)
        except Refused as refused:
            return f"{quote(text)} is not a term. {refused}"
    return range_in(found[0], found[1].start, found[1].end)


def _one_term(text: str, module: Module) -> Parsed:
    items = Outline.of(text).items
    if len(items) != 1 or items[0].parsed.kind != "statement":
        raise Refused("Write one term.")
    if (parsed := items[0].parsed).error is not None:
        raise Refused(parsed.error.message)
    if excess := next(checks.excesses(Entry(items[0], module)), None):
        raise Refused(excess.message)
    return parsed


def breakpoints_on(module: Module, line: int) -> list[Range]:
    """Those worth offering: the line's first term, and each later one that has parts."""
    if (entry := module.entry_at(line)) is None:
        return []
    nodes = breakpoints.on_line(entry, line)
    compound = [node for node in nodes if node is nodes[0] or node.children][:_MOST_LISTED]
    return [range_in(entry, node.start, node.end) for node in compound]


def _stop_at(module: Module, place: Place) -> tuple[Entry, tree.Syntax] | None:
    entry = module.entry_at(place.line)
    node = breakpoints.at(entry, place) if entry else None
    return (entry, node) if entry and node else None


class DebugRun:
    """Its works need an evaluator of their own, the same for all, and `start` comes first."""

    def __init__(self, module: Module, place: Place, settings: Settings) -> None:
        """Of the statement at a place, or else the next one, or else the last."""
        entries = [e for e in module.entries if e.parsed.kind in ("statement", "assertion")]
        if not entries:
            raise Refused("This file has no statement to run.")
        entry = next((e for e in entries if e.line + e.item.height > place.line), entries[-1])
        if entry.obstacle is not None:
            raise Refused(cannot_run(entry).message)
        sides = entry.parsed.terms
        is_right = (
            entry is module.entry_at(place.line) and entry.item.offset(place) >= sides[-1].start
        )
        self._entry, self._limits = entry, settings.limits(Limits)
        self._hover_limits = settings.limits(BackgroundLimits)
        self._side = side = origin_of(entry.key, sides[-1] if is_right else sides[0])
        self.title = excerpt(entry.parsed.text[side.start : side.end], 80)

    def start(self) -> Work[None]:
        visible = visible_definitions(self._entry)
        return self._call([self._entry], debugger_jobs.start_debugger, self._side, visible)

    def move(
        self, motion: Motion | None, places: Iterable[tuple[Module, Place, Demands]]
    ) -> Work[Stop]:
        """With breakpoints at `places`. After a stop that says `moving`, None goes on."""
        triggers, needs = {}, list[Entry]()
        for module, place, demands in places:
            found = _stop_at(module, place)
            if found is None or isinstance(breakpoint_at(module, place, demands), str):
                continue
            parsed = {text: _one_term(text, module) for text in demands.terms}
            defined = self._defined([n for each in parsed.values() for n in each.names], found[0])
            log = (parsed[p].text if i % 2 else p for i, p in enumerate(demands.parts_of_log))
            triggers[breakpoints.for_run(*found)] = Trigger(
                parsed[demands.condition].text if demands.condition.strip() else "",
                demands.hits,
                tuple(log),
                tuple((name, entry.key) for name, entry in defined.items()),
            )
            needs += defined.values()
        return self._call(needs, debugger_jobs.move, motion, triggers)

    def _defined(self, names: Iterable[str], here: Entry | None) -> dict[str, Entry]:
        """The names of the code that is running come first, then those of the statement."""
        return {
            name: found
            for name in names
            for entry in filter(None, (self._entry, here))
            if (found := entry.module.lookup(name, entry.line)) and found.obstacle is None
        }

    def stack(self, start: int, count: int) -> Work[tuple[list[StackFrame], int]]:
        """A page of the stack, and its height."""
        frames, total = yield from self._call(
            [], debugger_jobs.frames, start, min(count, _MOST_LISTED)
        )
        self._check_current()
        entries = with_dependencies([self._entry])
        return [
            StackFrame(title, location_in(entries[origin.item], origin.start, origin.end))
            for title, origin in frames
        ], total

    def scopes(self, frame: int) -> Work[list[Variable]]:
        return self._call([], debugger_jobs.scopes, frame)

    def evaluate(self, frame: int, text: str) -> Work[Variable]:
        """What the console answers."""
        self._check_current()
        parsed = _one_term(text, self._entry.module)
        frames, _ = yield from self._call([], debugger_jobs.frames, frame, 1)
        here = with_dependencies([self._entry]).get(frames[0][1].item) if frames else None
        defined = self._defined(parsed.names, here)
        return (yield from self._answer(frame, parsed.text, defined, None))

    def hover(self, frame: int, where: tuple[Module, Place] | None) -> Work[Variable]:
        """What the subterm at a place gives now. A function's name means the call that it heads."""
        if where is None or (subterm := selection.at(*where)) is None or not subterm.path:
            raise Refused("There is no term here.")
        entry, node = subterm.entry, subterm.node
        if binding := selection.binding_at(entry, entry.item.offset(where[1])):
            text, used = binding.binder.name, [binding.binder]
        else:
            if isinstance(node, tree.Name) and node.binder is None:
                subterm = selection.application_headed_by(subterm) or subterm
            text, (start, end) = subterm.text, subterm.span
            around = selection.binders_at(entry, start, end)
            used = [b for b in around if any(start <= use.start < end for use in b.uses)]
        if not subterm.can_run or text == "_":
            raise Refused("This cannot run.")
        frames, _ = yield from self._call([], debugger_jobs.frames, frame, 1)
        key, *span = frames[0][1] if frames else ("", 0, 0)
        in_scope = selection.binders_at(entry, *span) if key == entry.key else []
        if absent := [binder for binder in used if binder not in in_scope]:
            return Variable("", f"{absent[0].name} has no value where the run stands now.")
        levels = {binder.name: in_scope.index(binder) for binder in used}
        defined = {n: e for n, e in entry.uses.items() if n not in levels and e.obstacle is None}
        try:
            found = yield from self._answer(frame, text, defined, levels)
        except Refused as refused:
            return Variable("", str(refused))
        return found._replace(text=f"{excerpt(text)} ⇒ {found.text}")

    def _answer(
        self, frame: int, text: str, defined: dict[str, Entry], levels: dict[str, int] | None
    ) -> Work[Variable]:
        needs, keys = list(defined.values()), {name: e.key for name, e in defined.items()}
        limits = self._limits if levels is None else self._hover_limits
        outcome = yield from self._call(
            needs, debugger_jobs.evaluate, frame, text, keys, levels, limits
        )
        if failure := display.message(outcome, self._entry):
            raise Refused(failure)
        ended = result(self._entry, outcome)
        fields = {"normal form": ended.normal, "value": ended.value, "trail": ended.trail}
        if found := outcome.evidence:
            written = display.evidence(found, self._entry, _EVIDENCE_LENGTH, outcome.hidden)
            fields["evidence"] = f"{written} · {display.standing(found)}"
        parts = tuple(Variable(name, text) for name, text in fields.items() if text is not None)
        return Variable("", f"{ended.display} · {by_kind(outcome.steps)}", parts)

    def _check_current(self) -> None:
        if not self._entry.is_current or self._entry.key != self._side.item:
            raise Refused("The code has changed since this run began. Start it again.")

    def _call(
        self,
        needs: list[Entry],
        function: Callable[Concatenate[JobRunner, P], T],
        *args: P.args,
        **kwargs: P.kwargs,
    ) -> Work[T]:
        self._check_current()
        try:
            return (yield from Needs(needs, self._limits).call(function, *args, **kwargs))
        except EvaluatorLost:
            raise Refused("The debugger's evaluator was killed, or ran out of memory.") from None
