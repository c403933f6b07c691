"""Puts calls into the user's names. A `Line` holds only text, numbers and origins."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from cau_core.calculus.budget import LimitReached
from cau_core.calculus.nodes import Origin
from cau_core.calculus.tau import count
from cau_core.calculus.terms import Lam, Let, Ref, Term, Var
from cau_core.calculus.trails import Counts, Trail
from cau_core.evaluation.outcome_printer import OutcomePrinter, unit_trails
from cau_core.machine.interface import Value
from cau_core.program.visible import Visible
from cau_core.syntax import tree
from cau_core.syntax.printer import ALONE, ARGUMENT, FUNCTION
from cau_core.syntax.problems import excerpt

from ..value_texts import ValueTexts
from .calls import Call, Kind
from .marks import Mark, marks
from .recorder import Recorder
from .spines import Spine, is_written_function, operands_of

_MOST_ARGUMENTS = 12
_UNITS_SEARCHED = 8
_CUT = re.compile(r"(?<!\. )…")  # but for the body of a lambda


class Line(NamedTuple):
    """
    name: the same in every telling of the run.
    result: None if it has not ended, or has no value of its own.
    steps: its own and those of its calls, in all the `times` that it stands for.
    span: the steps from the start of the story to its start and to its end, with its operands.
    due: the same, to where its operands were ready.
    history: what an inspection saw or an unpacking brought.
    marks: the written steps in that, or in the result of the whole story.
    recursions: how often it calls itself, at any depth.
    is_cut: it made calls that are not shown.
    """

    name: str
    kind: Kind
    term: str
    result: str | None
    steps: int
    times: int
    span: tuple[int, int]
    due: int
    origin: Origin | None
    history: Counts | None
    marks: tuple[Mark, ...]
    recursions: int
    is_open: bool
    is_cut: bool
    calls: tuple["Line", ...]


class LineWriter:
    """`length` is that of one value."""

    def __init__(
        self, printer: OutcomePrinter, key: str, visible: Visible, recorder: Recorder, length: int
    ) -> None:
        self._visible, self._recorder = visible, recorder
        self._library, self._length = printer.library, length
        self._texts = ValueTexts(printer, key, visible, length)
        self._budget = printer.guard.budget(4)

    def close(self) -> None:
        self._texts.close()

    def without_repetition(self, root: Call, origin: Origin) -> Call:
        """The root, or else its last call in its place, if the two would read the same."""
        self._texts.expect(root.steps)
        if not root.calls or self._term(last := root.calls[-1]) != self._written_at(origin):
            return root
        last.calls, last.steps, last.start = root.calls[:-1] + last.calls, root.steps, root.start
        return last

    def _written_at(self, origin: Origin) -> str:
        return self._source(origin, 2 * self._length)

    def story(
        self, root: Call, origin: Origin, shown: Mapping[Call, list[Call]], normal: Term | None
    ) -> Line:
        """`normal` is the normal form of the root's result."""
        if root.result is None:
            return self._line(root, shown, root.start)._replace(term=self._written_at(origin))
        result = self._texts.result(root.result, normal)
        line = self._line(root, shown, root.start)
        if root.trail is None:
            held = self._marks(unit_trails(root.result, _UNITS_SEARCHED))
            line = line._replace(marks=tuple(held))
        return line._replace(term=self._written_at(origin), result=result)

    def alone(self, call: Call, root: Call) -> Line:
        return self._line(call, {}, root.start)

    def _line(self, call: Call, shown: Mapping[Call, list[Call]], start: int) -> Line:
        """It recurses only as deep as a story is shown."""
        inner: list[Line] = []
        term = self._term(call)
        has_a_value = call.kind in ("call", "callback", "definition", "inspection")
        result = self._texts.value(call.result, ALONE) if call.result and has_a_value else None
        for each in shown.get(call, ()):
            line = self._line(each, shown, start)
            if inner and _repeats(inner[-1], line):
                line = _joined(inner.pop(), line)
            inner.append(line)
        has_a_history = call.trail is not None and call.kind != "written"
        return Line(
            call.name,
            call.kind,
            term,
            result,
            call.steps,
            call.times,
            (call.start - start, call.end - start),
            call.due - start,
            self._origin(call),
            self._counts(call.trail) if call.trail and has_a_history else None,
            tuple(self._marks([call.trail]) if call.trail else ()),
            max(call.recursions, 0),
            call.result is None and call.kind != "written",
            call.is_cut or (call not in shown and bool(call.calls or call.tallies)),
            tuple(inner),
        )

    def _marks(self, trails: list[Trail]) -> list[Mark]:
        try:
            return marks(trails, self._library, self._budget) if self._recorder.has_written else []
        except LimitReached:
            return []

    def _counts(self, trail: Trail) -> Counts | None:
        try:
            return count(trail, self._budget)
        except LimitReached:
            return None

    def _origin(self, call: Call) -> Origin | None:
        written = self._marks([call.trail]) if call.kind == "written" and call.trail else []
        site = call.site
        for _ in operands_of(site)[max(len(call.operands), 1) :] if call.kind == "call" else ():
            site = site.subterms[0]  # the branches of a choice are no part of its test
        return written[0].written if written else site.origin

    def _term(self, call: Call) -> str:
        site, operands = call.site, call.operands
        if call.kind == "written":
            return self._written_trail(self._origin(call))
        if call.kind == "unpacking" and isinstance(site, Let):
            return f"let !{site.name} = {self._argument(operands[0], ALONE)}"
        if call.kind in ("run", "more", "deeper"):
            return "…"
        if call.kind in ("definition", "inspection"):
            name = site.name if isinstance(site, Ref) else None
            return name or f"{self._source(site.origin, 20).partition('{')[0].strip()} {{…}}"
        words = [self._function(call)]
        written = operands_of(site) if call.kind == "call" else []
        for position, value in enumerate(operands[1 : _MOST_ARGUMENTS + 1], 1):
            is_in_place = bool(written) and is_written_function(written[position])
            words.append(
                self._texts.as_written(value) if is_in_place else self._argument(value, ARGUMENT)
            )
        return " ".join(words + ["…"] * (call.kind == "repeats" or len(operands) > len(words)))

    def _written_trail(self, step: Origin | None) -> str:
        """As its source has it, for by now it may have moved and been joined with others."""
        node = self._library.subterm(step)[0] if step else None
        if step is None or not isinstance(node, tree.Bang | tree.Local) or node.history is None:
            return "[r]"
        return self._source(Origin(step.item, node.history.start, node.history.end), self._length)

    def _source(self, origin: Origin | None, length: int) -> str:
        key, start, end = origin or ("", 0, 0)
        return excerpt(self._library.sources[key].text[start:end], length) if key else "…"

    def _function(self, call: Call) -> str:
        """A variable keeps its own name where its value has none."""
        written = operands_of(call.site)[0]
        if isinstance(written, Ref) and written.name:
            is_data = bool(call.operands) and Spine.is_data(call.operands[0])
            if isinstance(written.target, Lam) or not is_data:
                return written.name
        is_in_place, callee = is_written_function(written), call.callee
        if not is_in_place or (callee and callee.is_main):
            text = self._texts.value(call.operands[0], FUNCTION) if call.operands else "…"
            if "." not in text and "…" not in text:
                return text
        if callee and call.kind != "call" and written in callee.lambdas[1:]:
            return callee.lambdas[callee.lambdas.index(written) - 1].name  # what it calls itself
        if isinstance(written, Var | Ref):
            return self._source(written.origin, self._length)
        return self._texts.only_binders(written, FUNCTION) if is_in_place else text

    def _argument(self, value: Value, place: int) -> str:
        named = self._recorder.unit_names.get(value)
        return named.name if named and self._visible.has(named) else self._texts.value(value, place)


def _repeats(earlier: Line, later: Line) -> bool:
    is_plain = not (earlier.calls or later.calls or later.is_open) and not _CUT.search(later.term)
    is_same = (earlier.kind, earlier.term, earlier.result) == (later.kind, later.term, later.result)
    has_one_history = (earlier.history, earlier.marks) == (later.history, later.marks)
    return is_plain and is_same and has_one_history and earlier.origin == later.origin


def _joined(earlier: Line, later: Line) -> Line:
    return earlier._replace(
        times=earlier.times + later.times,
        steps=earlier.steps + later.steps,
        span=(earlier.span[0], later.span[1]),
    )
