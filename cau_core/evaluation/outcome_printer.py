"""Prints a value with its trails and its normal form, each within a budget of its own."""

from collections.abc import Sequence
from typing import NamedTuple

from cau_core.calculus.budget import Budget, LimitReached, Resource
from cau_core.calculus.nodes import Node
from cau_core.calculus.reduction import Strategy
from cau_core.calculus.replay import Claimed, proves
from cau_core.calculus.tau import count
from cau_core.calculus.terms import ELIDED, Bang, Term, expand
from cau_core.calculus.trails import Counts, Trail
from cau_core.machine.evidence import EvidenceReader
from cau_core.machine.interface import Value
from cau_core.machine.normal import SOME_PATIENCE, KeepsUnfolding, NoNormalForm, Normaliser
from cau_core.machine.readback import ReadBack
from cau_core.program import limits
from cau_core.program.library import Library
from cau_core.program.outcome import Evidence, Outcome, PrintedTrail, Proof, Status
from cau_core.program.sketch import Sketch, sketch
from cau_core.syntax.printer import PLAIN, Printed, Style, show

from .guard import Guard
from .machine_run import FinalValue
from .readings import Manner, Readings

_QUOTED = 120
_KEEPS_UNFOLDING = "No normal form was found: it is recursive, and keeps unfolding."
_UNITS_LISTED = 8
_EVIDENCE_ROWS = 1_000
_LEAST_FOR_A_PROOF, _SHARE_FOR_A_PROOF = 5_000, 20


class Detail(NamedTuple):
    """How much to print: `units` adds each unit's trail by itself."""

    units: bool = False
    variables: int = 0  # of a subterm, with their values
    trails: bool = True  # without them the outcome has no exact value either
    evidence: bool = False  # of a unit, which the run must then keep
    advises: bool = True  # at a limit, it tries other strategies


class Normal(NamedTuple):
    """A normal form, or the reason why there is none."""

    term: Term | None
    steps: Counts
    note: str | None = None


class Quoted(NamedTuple):
    """A term or a trail in a message."""

    text: str
    sketch: Sketch | None


def worded(status: Status, *parts: str | Quoted) -> Outcome:
    texts = [part if isinstance(part, str) else f"`{part.text}`" for part in parts]
    phrase: list[str | Sketch] = []
    for part, text in zip(parts, texts, strict=True):
        phrase += ["`", part.sketch, "`"] if isinstance(part, Quoted) and part.sketch else [text]
    return Outcome(status, message="".join(texts), phrase=tuple(phrase))


def read_back(content: Value | Term, reader: ReadBack) -> Term:
    return content if isinstance(content, Term) else content.read_back(reader)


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
    def __init__(self, library: Library, guard: Guard, detail: Detail, strategy: Strategy) -> None:
        self.library = library
        self.guard = guard
        self.detail = detail
        self.strategy = strategy

    def normal_form(self, content: Value | Term, *, patient: bool = False) -> Normal:
        normaliser = Normaliser(self.guard.budget(), patience=None if patient else SOME_PATIENCE)
        try:
            if isinstance(content, Term):
                return Normal(normaliser.of_term(content), normaliser.steps)
            return Normal(content.normal_form(normaliser), normaliser.steps)
        except NoNormalForm:
            note = "It has no normal form: reducing it comes back to the same term."
        except KeepsUnfolding:
            note = _KEEPS_UNFOLDING
        except (LimitReached, MemoryError) as error:
            self.guard.was_exhausted = True
            is_work = isinstance(error, LimitReached) and error.resource == "work"
            resource: Resource = "steps" if is_work else "memory"
            note = f"No normal form was found within {limits.reached(self.guard.limits, resource)}"
            note += " But it is recursive, and may have none." * normaliser.has_unfolded
            note = _KEEPS_UNFOLDING if normaliser.keeps_unfolding else note
        return Normal(None, normaliser.steps, note)

    def print(
        self, node: Node, limit: int = 0, style: Style = PLAIN, free: Sequence[str] = ()
    ) -> Printed:
        limit = limit or self.guard.limits.max_output
        budget = self.guard.budget(2, 4 * limit)
        try:
            printed = show(node, limit, budget, style, free)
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

    def readings(self, key: str, manner: Manner = "value") -> Readings:
        return Readings(self.library, key, self.strategy, manner, self.guard.poll)

    def sketch(self, key: str, term: Term, normal: Term | None, free: Sequence[str] = ()) -> Sketch:
        """Of a result in the item `key`, whose normal form has been looked for."""
        readings = self.readings(key)
        return sketch(readings.of_a_result(term, normal), readings, free)

    def quoted(self, key: str, normal: Term | Trail, value: Term | None = None) -> Quoted:
        """`value` is what it is the normal form of."""
        text = self.print(normal, _QUOTED).text
        if isinstance(normal, Trail):
            return Quoted(text, None)
        return Quoted(text, self.sketch(key, value or normal, normal))

    def reader(self) -> ReadBack:
        return ReadBack(self.guard.budget(2, 4 * self.guard.limits.max_output))

    def evidence(self, key: str, value: Value) -> Evidence | None:
        """Of a unit whose run kept it."""
        if (unit := value.unpacked()) is None:
            return None
        reader = EvidenceReader(self.guard.budget(2, 4 * self.guard.limits.max_output))
        try:
            term = value.evidence(reader)
        except LimitReached:
            term = None
        readings = self.readings(key, "names")
        rows = min(self.guard.limits.max_output, _EVIDENCE_ROWS)
        drawn = sketch(term or ELIDED, readings, shows_trails=True, most_rows=rows)
        exact = self.print(term) if term else Printed("…", True)
        proof = self._proof(term, *unit) if term else "unchecked"
        reader.close()
        return Evidence(exact, drawn, proof)

    def _proof(self, evidence: Term, trail: Trail, content: Value) -> Proof:
        share = limits.work_allowance(self.guard.limits) // _SHARE_FOR_A_PROOF
        budget = Budget(max(share, _LEAST_FOR_A_PROOF), self.guard.poll)
        if (counts := self.counts(trail)) is None or counts.total > budget.left:
            return "unchecked"
        reader = ReadBack(budget)
        try:
            is_proved = proves(evidence, trail, content.read_back(reader), budget)
        except Claimed:
            return "claimed"
        except LimitReached:
            return "unchecked"
        finally:
            reader.close()
        return "proved" if is_proved else "unchecked"

    def value(
        self,
        key: str,
        value: FinalValue,
        normal: Normal | None = None,
        *,
        hidden: frozenset[str] = frozenset(),
    ) -> Outcome:
        steps, trail, content, twin = value
        normal = normal or self.normal_form(content)
        if not self.detail.trails:
            drawn = self.sketch(key, read_back(content, reader := self.reader()), normal.term)
            reader.close()
            outcome = self._exact(normal)._replace(steps=steps, sketch=drawn, hidden=hidden)
            return outcome._replace(strategy=self.strategy, hit_limit=self.guard.was_exhausted)
        trails = unit_trails(content, _UNITS_LISTED)
        # Counting comes first: it is fastest on a trail that printing has not yet unfolded.
        counts, *unit_counts = map(self.counts, [trail, *trails])
        reader = self.reader()
        term = read_back(content, reader)
        drawn = self.sketch(key, term, normal.term)
        printed = {"value": self.print(term), "trail": self.print(trail)}
        reader.close()
        outcome = self._exact(normal)
        unit = content if isinstance(content, Value) else twin
        evidence = self.evidence(key, unit) if unit and self.detail.evidence else None
        printed |= {"evidence": evidence.exact} if evidence else {}
        texts = [self.print(unit).text if self.detail.units else "" for unit in trails]
        listed = sum(counts is None or counts.total > 0 for counts in unit_counts)
        return outcome._replace(
            steps=steps,
            value=printed["value"].text,
            trail=PrintedTrail(printed["trail"].text, counts),
            units=tuple(map(PrintedTrail, texts, unit_counts)),
            truncated=(*(name for name, p in printed.items() if p.is_cut), *outcome.truncated),
            sketch=drawn,
            evidence=evidence,
            strategy=self.strategy,
            has_inner_trails=printed["value"].text.count("![") > listed,
            hidden=hidden,
            hit_limit=self.guard.was_exhausted,
        )

    def normal(
        self,
        key: str,
        normal: Normal,
        free: Sequence[str] = (),
        *,
        hidden: frozenset[str] = frozenset(),
    ) -> Outcome:
        drawn = self.sketch(key, normal.term, normal.term, free) if normal.term else None
        return self._exact(normal, free)._replace(sketch=drawn, hidden=hidden)

    def _exact(self, normal: Normal, free: Sequence[str] = ()) -> Outcome:
        if normal.term is None:
            return Outcome("value", normal.steps, note=normal.note)
        text, is_cut = self.print(normal.term, free=free)
        return Outcome("value", normal.steps, normal=text, truncated=("normal",) * is_cut)
