"""Repeats a short run one contraction at a time, so that its trail tells which step was which."""

from collections.abc import Sequence
from typing import NamedTuple

from cau_core.calculus.budget import Budget
from cau_core.calculus.nodes import Origin
from cau_core.calculus.terms import Let, Term
from cau_core.calculus.trails import NO_STEPS, Contraction, Counts, Delayed, R, Trail
from cau_core.evaluation.guard import Guard
from cau_core.evaluation.machine_run import MachineRun
from cau_core.machine.interface import Value

MOST_NUMBERED = 20_000
_NUMBERED = "numbered"  # in the place of an item's key


class Performed(NamedTuple):
    """A contraction. Those before the evaluation that is explored have numbers below 1."""

    number: int
    redex: Term
    operands: list[Value]


class Reach(NamedTuple):
    """The numbers in a trail. `carrier` is the unpacking that brought all of it, if one did."""

    first: int | None = None
    last: int | None = None
    carrier: Performed | None = None
    is_empty: bool = False

    def has(self, number: int) -> bool:
        return (
            self.first is not None and self.last is not None and self.first <= number <= self.last
        )


class _CarriedStep(Contraction):
    __slots__ = ("carrier", "original")

    def __init__(self, step: Contraction, carrier: Performed) -> None:
        super().__init__(step.kind, step.origin, step.seen)
        self.original: Contraction = original(step)
        self.carrier = carrier


def original(step: Contraction) -> Contraction:
    return step.original if isinstance(step, _CarriedStep) else step


class _Carried(Delayed):
    """A unit's trail, whose steps remember the latest unpacking that brought them."""

    __slots__ = ("carrier", "trail")

    def __init__(self, trail: Trail, carrier: Performed) -> None:
        super().__init__()
        self.trail: Trail = trail.trail if isinstance(trail, _Carried) else trail
        self.carrier, self.empty = carrier, trail.empty

    def compute(self, budget: Budget) -> Trail:
        trail = self.trail
        if isinstance(trail, Contraction):
            return _CarriedStep(trail, self.carrier)
        parts = tuple(_carried(part, self.carrier) for part in trail.unfolded(budget))
        return parts[0] if isinstance(trail, Delayed) else Trail(trail.kind, parts)

    def summands(self, budget: Budget) -> tuple[Counts, Sequence[Trail]]:
        return NO_STEPS, (self.trail,)


def _carried(trail: Trail, carrier: Performed) -> Trail:
    return R if trail is R else _Carried(trail, carrier)


class Numbering:
    """An empty one knows no numbers."""

    def __init__(self) -> None:
        self._performed: list[Performed] = []
        self._reaches: dict[Trail, Reach] = {}

    def perform(self, run: MachineRun, start: int, end: int, guard: Guard) -> None:
        """Takes a new run to the step `end`. The step after `start` is number 1."""
        run.advance(max(end - MOST_NUMBERED, 0))
        inner = run.inner
        for done in range(run.steps.total, end):
            step = Performed(done + 1 - start, inner.redex, inner.evaluated())
            unit = step.operands[0].unpacked() if isinstance(step.redex, Let) else None
            index = len(self._performed)
            inner.relabel(Origin(_NUMBERED, index, index), unit and _carried(unit[0], step))
            self._performed.append(step)
            inner.advance(1)
            guard.poll()
        inner.close()

    def of(self, step: Contraction) -> Performed | None:
        origin = step.origin
        return self._performed[origin.start] if origin and origin.item == _NUMBERED else None

    def reach(self, root: Trail, budget: Budget) -> Reach:
        if not self._performed:
            return Reach()
        known, pending = self._reaches, [root]
        while pending:
            trail = pending[-1]
            parts = (trail.trail,) if isinstance(trail, _Carried) else trail.unfolded(budget)
            if missing := [part for part in parts if part not in known]:
                budget.spend()
                pending += missing
                continue
            reach = self._joined(trail, [known[part] for part in parts])
            if isinstance(trail, _Carried | _CarriedStep):
                reach = reach._replace(carrier=trail.carrier)
            known[pending.pop()] = reach
        return known[root]

    def _joined(self, trail: Trail, parts: list[Reach]) -> Reach:
        if isinstance(trail, Contraction):
            step = self.of(trail)
            return Reach(step.number, step.number) if step else Reach()
        busy = [part for part in parts if not part.is_empty]
        if len(busy) < 2:
            return busy[0] if busy else Reach(is_empty=True)
        numbers = [n for part in busy for n in (part.first, part.last) if n is not None]
        carrier = busy[0].carrier if all(p.carrier is busy[0].carrier for p in busy) else None
        return Reach(min(numbers, default=None), max(numbers, default=None), carrier)
