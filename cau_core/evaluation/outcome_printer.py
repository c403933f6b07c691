"""Prints a value with its trails and its normal form, each within a budget of its own."""

from collections.abc import Sequence
from typing import NamedTuple

from cau_core.calculus.budget import LimitReached, Resource
from cau_core.calculus.nodes import Node
from cau_core.calculus.packing import pack
from cau_core.calculus.tau import count
from cau_core.calculus.terms import Bang, Term, expand
from cau_core.calculus.trails import Counts, Trail
from cau_core.machine.interface import Value
from cau_core.machine.normal import KeepsUnfolding, NoNormalForm, Normaliser
from cau_core.machine.readback import ReadBack
from cau_core.program import limits
from cau_core.program.outcome import Outcome, PrintedTrail, Shown
from cau_core.syntax.printer import PLAIN, Printed, Style, show

from .guard import Guard
from .library import Library
from .machine_run import FinalValue

_SHOWN_LENGTH = 4_000
_UNITS_LISTED = 8


class Detail(NamedTuple):
    """How much to print: `units` adds each unit's trail by itself."""

    width: int | None = None
    units: bool = False


class Normal(NamedTuple):
    """A normal form, or the reason why there is none."""

    term: Term | None
    steps: Counts
    note: str | None = None


def unit_trails(content: Value | Term, most: int) -> list[Trail]:
    """Of a unit and the units directly inside it, outermost first."""
    trails: list[Trail] = []
    while len(trails) < most and (unit := _unpacked(content)):
        trail, content = unit
        trails.append(trail)
    return trails


def _unpacked(content: Value | Term) -> tuple[Trail, Value | Term] | None:
    if isinstance(content, Value):
        return content.unpacked()
    term = expand(content)
    return (term.trail, term.body) if isinstance(term, Bang) else None


class OutcomePrinter:
    def __init__(self, library: Library, guard: Guard, detail: Detail) -> None:
        self.library = library
        self.guard = guard
        self._detail = detail
        self._style = Style(width=detail.width)

    def normal_form(self, content: Value | Term, *, patient: bool = False) -> Normal:
        normaliser = Normaliser(self.guard.budget(), patient=patient)
        try:
            if isinstance(content, Term):
                return Normal(normaliser.of_term(content), normaliser.steps)
            return Normal(content.normal_form(normaliser), normaliser.steps)
        except NoNormalForm:
            note = "It has no normal form: reducing it comes back to the same term."
        except KeepsUnfolding:
            note = "No normal form was found: it is recursive, and keeps unfolding."
        except (LimitReached, MemoryError) as error:
            self.guard.was_exhausted = True
            is_work = isinstance(error, LimitReached) and error.resource == "work"
            resource: Resource = "steps" if is_work else "memory"
            note = f"No normal form was found within {limits.reached(self.guard.limits, resource)}"
        return Normal(None, normaliser.steps, note)

    def print(
        self, node: Node, limit: int = 0, style: Style | None = None, free: Sequence[str] = ()
    ) -> Printed:
        limit = limit or self.guard.limits.max_output
        budget = self.guard.budget(2, 4 * limit)
        try:
            printed = show(node, limit, budget, style or self._style, free)
        except (LimitReached, MemoryError):
            printed = Printed("…", True)
        self.guard.was_exhausted |= budget.left < 0
        return printed

    def counts(self, trail: Trail) -> Counts | None:
        try:
            return count(trail, self.guard.budget(4))
        except (LimitReached, MemoryError):
            self.guard.was_exhausted = True
            return None

    def history(self, trail: Trail) -> PrintedTrail:
        counts = self.counts(trail)
        return PrintedTrail(self.print(trail).text, counts)

    def value(
        self,
        value: FinalValue,
        normal: Normal | None = None,
        *,
        hidden: frozenset[str] = frozenset(),
    ) -> Outcome:
        steps, trail, content = value
        normal = normal or self.normal_form(content)
        trails = unit_trails(content, _UNITS_LISTED)
        # Counting comes first: it is fastest on a trail that printing has not yet unfolded.
        counts, *unit_counts = map(self.counts, [trail, *trails])
        reader = ReadBack(self.guard.budget(2, 4 * self.guard.limits.max_output))
        term = content if isinstance(content, Term) else content.read_back(reader)
        printed = {"value": self.print(term), "trail": self.print(trail)}
        outcome = self.normal(normal, hidden=hidden)
        shown = outcome.shown or self._with_names(term, hidden)
        reader.close()
        texts = [self.print(unit).text if self._detail.units else "" for unit in trails]
        return outcome._replace(
            steps=steps,
            value=printed["value"].text,
            trail=PrintedTrail(printed["trail"].text, counts),
            units=tuple(map(PrintedTrail, texts, unit_counts)),
            truncated=(*(name for name, p in printed.items() if p.is_cut), *outcome.truncated),
            shown=shown,
            hit_limit=self.guard.was_exhausted,
        )

    def normal(
        self, normal: Normal, free: Sequence[str] = (), *, hidden: frozenset[str] = frozenset()
    ) -> Outcome:
        if normal.term is None:
            return Outcome("value", normal.steps, note=normal.note, hidden=hidden)
        printed = self.print(normal.term, free=free)
        shown = printed
        if printed.is_cut or self._detail.width or len(printed.text) > _SHOWN_LENGTH:
            shown = self.print(normal.term, _SHOWN_LENGTH, PLAIN, free)
        truncated = ("normal",) if printed.is_cut else ()
        return Outcome(
            "value",
            normal.steps,
            normal=printed.text,
            truncated=truncated,
            shown=(Shown(shown.text if shown.is_cut else pack(normal.term, free)),),
            hidden=hidden,
        )

    def _with_names(self, term: Term, hidden: frozenset[str]) -> tuple[Shown, ...]:
        """A value with no normal form is best read with the names of its definitions."""
        names: dict[str, str] = {}

        def name_of(term: Term) -> str | None:
            found = self.library.defined_as(term)
            if found is None or found[0] in hidden or names.setdefault(*found) != found[1]:
                return None
            return found[0]

        def fold(term: Term) -> tuple[str, Sequence[Term]] | None:
            return (name, ()) if (name := name_of(term)) else None

        named = self.print(term, _SHOWN_LENGTH, Style(fold=fold, hide_trails=True))
        plain = self.print(term, _SHOWN_LENGTH, Style(hide_trails=True))
        best = named.text if named.is_cut else pack(term, name_of=name_of)
        return Shown(best, tuple(names.items())), Shown(plain.text if plain.is_cut else pack(term))
