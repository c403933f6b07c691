"""Breakpoints with a condition, a hit count or a log message."""

import operator
import re
from bisect import bisect_left
from collections.abc import Callable, Mapping
from typing import NamedTuple

from cau_core.calculus.terms import Lam, Var
from cau_core.evaluation.item_runner import Runner
from cau_core.evaluation.machine_run import FinalValue
from cau_core.evaluation.outcome_printer import Detail, OutcomePrinter
from cau_core.program import display
from cau_core.program.outcome import Outcome
from cau_core.program.visible import Visible
from cau_core.syntax.problems import printable, quote

from . import console
from .timeline import Moment

_MOST_STEPS = 100_000
_TEXT_LENGTH = 200
_HITS = re.compile(r"\s*(==?|[<>]=?|%)?\s*(\d{1,18})\s*", re.ASCII)
_COMPARISONS: dict[str | None, Callable[[int, int], bool]] = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
    "%": lambda hit, every: every > 0 and not hit % every,
}  # fmt: skip
BAD_HITS = "A hit count is a number, with `==`, `<`, `<=`, `>`, `>=` or `%` before it if you like."


class Trigger(NamedTuple):
    """What a breakpoint asks beyond its place. Its terms have no syntax error.

    log: texts and terms in turn. With it, the run does not stop.
    definitions: the names that the terms may use, each with its key.
    """

    condition: str = ""
    hits: str = ""
    log: tuple[str, ...] = ()
    definitions: tuple[tuple[str, str], ...] = ()


def is_hit_count(text: str) -> bool:
    return _HITS.fullmatch(text) is not None


class _Failed(Exception):
    pass


class Triggers:
    """Hits are numbered in the order of the run, so going back and forth counts none twice."""

    def __init__(self, runner: Runner, key: str, visible: Visible) -> None:
        self._runner, self._key, self._visible = runner, key, visible
        self._hits: dict[object, list[int]] = {}

    def fires(self, place: object, trigger: Trigger, moment: Moment, output: list[str]) -> bool:
        """Whether to stop. A condition that fails stops the run too, and says why."""
        definitions = dict(trigger.definitions)
        try:
            if trigger.condition and not self._holds(trigger.condition, definitions, moment):
                return False
        except _Failed as failure:
            output.append(f"The breakpoint's condition {quote(trigger.condition)} {failure}")
            return True
        if wanted := _HITS.fullmatch(trigger.hits):
            hits = self._hits.setdefault((place, trigger), [])
            earlier = bisect_left(hits, moment.rules)
            if hits[earlier : earlier + 1] != [moment.rules]:
                hits.insert(earlier, moment.rules)
            if not _COMPARISONS.get(wanted[1], operator.eq)(earlier + 1, int(wanted[2])):
                return False
        if trigger.log:
            parts = enumerate(trigger.log)
            line = "".join(
                self._text(part, definitions, moment) if i % 2 else part for i, part in parts
            )
            output.append(printable(line))
        return not trigger.log

    def _printer(self) -> OutcomePrinter:
        printer = self._runner.printer(self._key)
        printer.guard = printer.guard.within(_MOST_STEPS, max_output=_TEXT_LENGTH)
        printer.detail = Detail(advises=False)
        return printer

    def _value(self, text: str, definitions: Mapping[str, str], moment: Moment) -> FinalValue:
        ending = console.value_of(text, definitions, self._printer(), moment.state)
        if not isinstance(ending, Outcome):
            return ending
        if ending.status == "limit":
            raise _Failed(f"did not end within {_MOST_STEPS:,} steps, so it may loop.")
        raise _Failed(f"has no value. {ending.message}")

    def _shown(self, value: FinalValue) -> str:
        drawn = self._printer().value(self._key, value).sketch
        assert drawn is not None
        return display.in_scope(drawn, self._visible, _TEXT_LENGTH)

    def _holds(self, condition: str, definitions: Mapping[str, str], moment: Moment) -> bool:
        value = self._value(condition, definitions, moment)
        normal = self._printer().normal_form(value.content).term
        if (
            isinstance(normal, Lam)
            and isinstance(normal.body, Lam)
            and isinstance(choice := normal.body.body, Var)
        ):
            return choice.index == 1
        raise _Failed(f"gave `{self._shown(value)}`, which is neither `true` nor `false`.")

    def _text(self, term: str, definitions: Mapping[str, str], moment: Moment) -> str:
        try:
            return self._shown(self._value(term, definitions, moment))
        except _Failed as failure:
            return f"({quote(term)} {failure})"
