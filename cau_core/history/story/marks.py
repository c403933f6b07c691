"""The written steps in a trail, each with the definition that brought it in."""

from typing import NamedTuple

from cau_core.calculus.budget import Budget
from cau_core.calculus.nodes import Origin
from cau_core.calculus.terms import Bang, Ref
from cau_core.calculus.trails import Trail, WrittenStep, rewritten
from cau_core.machine.listening import Listener
from cau_core.program.library import Library


class Mark(NamedTuple):
    """In `width = measured 3`, the source is `width`, and the step is written in `measured`."""

    kind: str
    name: str | None  # of the source, if that is a definition
    source: Origin
    written: Origin


class Marker(Listener):
    """Notes on each written step which definition reached it. By itself it hears nothing else."""

    def __init__(self, library: Library) -> None:
        self.has_written = False
        self._library = library
        self._written: dict[tuple[Bang, str | None], Trail] = {}

    def written(self, bang: Bang, use: Ref | None) -> Trail:
        self.has_written = True
        named = self._library.named_by(use) if use else None
        through = named.key if named else None
        if (bang, through) not in self._written:
            self._written[bang, through] = rewritten(
                bang.trail, lambda step: WrittenStep(step.kind, step.origin, through)
            )
        return self._written[bang, through]


def mark_of(step: WrittenStep, library: Library) -> Mark | None:
    if step.origin is None:
        return None
    key = step.through or step.origin.item
    binder = library.parsed(key).defines
    source = Origin(key, binder.start, binder.end) if binder else step.origin
    return Mark(step.kind, binder.name if binder else None, source, step.origin)


def marks(trails: list[Trail], library: Library, budget: Budget) -> list[Mark]:
    """Each once. Those of the older definitions come first."""
    pending, seen = list(trails), set(trails)
    found: dict[Mark, None] = {}
    for trail in pending:
        budget.spend()
        if isinstance(trail, WrittenStep) and (mark := mark_of(trail, library)):
            found[mark] = None
        fresh = [part for part in dict.fromkeys(trail.summands(budget)[1]) if part not in seen]
        seen.update(fresh)
        pending += fresh
    return sorted(found, key=lambda mark: (len(mark.source.item), mark.source))
