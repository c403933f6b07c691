"""Reads a trail as a picture shows it: a fold is one step, and so is what an unpacking carried."""

from collections.abc import Iterator
from functools import reduce

from cau_core.calculus.budget import Budget
from cau_core.calculus.recursion import Recursive, drive
from cau_core.calculus.tau import head, is_empty
from cau_core.calculus.trails import Contraction, R, Trail, then

from .numbering import Numbering, Performed, Reach


class _Group(Trail):
    """Its kind is `fold` or `carried`, and its one part has the steps."""

    __slots__ = ("carrier",)

    def __init__(self, kind: str, steps: Trail, carrier: Performed | None) -> None:
        super().__init__(kind, (steps,))
        self.carrier = carrier


def inside(step: Trail) -> tuple[Trail, ...]:
    """A congruence has its parts inside it, and an inspection what it saw."""
    return (step.seen,) if isinstance(step, Contraction) and step.seen else step.parts


def carrier_in(step: Trail, around: Performed | None) -> Performed | None:
    return step.carrier if isinstance(step, _Group) else around


class Grouping:
    def __init__(self, numbering: Numbering, budget: Budget) -> None:
        self._numbering, self._budget = numbering, budget

    def reach(self, trail: Trail) -> Reach:
        return self._numbering.reach(trail, self._budget)

    def _first(self, trail: Trail) -> tuple[Trail, Trail]:
        trail = head(trail, self._budget)
        return (trail.parts[0], trail.parts[1]) if trail.kind == "t" else (trail, R)

    def steps(self, trail: Trail, around: Performed | None) -> Iterator[Trail]:
        """`around` is the unpacking whose group these steps are in already."""
        step, rest = self._first(trail)
        while step.kind != "r":
            carrier = self.reach(step).carrier
            if carrier is not None and carrier is not around:
                carried = []
                while step.kind != "r" and self.reach(step).carrier is carrier:
                    carried.append(step)
                    step, rest = self._first(rest)
                joined = reduce(lambda later, earlier: then(earlier, later), reversed(carried))
                yield _Group("carried", joined, carrier)
                continue
            yield step
            # An inspection's place holds its fold from then on, so no other step follows there.
            if isinstance(step, Contraction) and step.seen and not is_empty(rest, self._budget):
                yield _Group("fold", rest, around)
                return
            step, rest = self._first(rest)

    def way_to(self, number: int, trails: list[Trail]) -> list[int]:
        """Which trail, and then in turn which step and which part. It is empty if none has it."""

        def search(parts: tuple[Trail, ...], around: Performed | None) -> Recursive[list[int]]:
            for position, part in enumerate(parts):
                steps = self.steps(part, around) if self.reach(part).has(number) else ()
                for index, step in enumerate(steps):
                    if self.reach(step).has(number):
                        way = (
                            (yield search(step.parts, carrier_in(step, around)))
                            if step.parts
                            else []
                        )
                        if way or not step.parts:
                            way += [index, position]
                            return way
            return []

        return drive(search(tuple(trails), None), self._budget)[::-1]
