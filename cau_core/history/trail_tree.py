"""Chooses the part of a history that is shown: a few dozen steps, however long it is."""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from cau_core.calculus.budget import Budget, LimitReached
from cau_core.calculus.nodes import Origin
from cau_core.calculus.tau import count, is_empty
from cau_core.calculus.terms import Bang, Iteration, Term, expand
from cau_core.calculus.trails import Contraction, Counts, Trail

from .grouping import Grouping, carrier_in, inside
from .numbering import Numbering, Performed

_TOP_PAGE, _INNER_PAGE = 30, 12  # steps of one sequence
_OPENED_STEPS = 90  # unfolded without being asked
_OPENED_DEPTH = 10
_DEEPEST = 16  # a congruence this deep is drawn by itself when it is opened
_MOST_UNITS = 12
_NODES_SEARCHED = 3_000


class View(NamedTuple):
    """What the user has changed. A sequence is named like `0/3.1`, and its steps like `0/3.1/0`:
    the unit, then each step's number and the number of the part that is entered.
    """

    opened: Mapping[str, bool] = {}
    skipped: Mapping[str, int] = {}  # steps before a sequence's page
    root: str | None = None  # the one step that is drawn


@dataclass
class ShownStep:
    name: str
    trail: Trail
    carrier: Performed | None  # the unpacking that brought it
    is_too_deep: bool
    is_current: bool = False
    number: int | None = None  # of its first contraction
    parts: "list[ShownSequence]" = field(default_factory=list)  # none while it is folded
    counts: Counts | None = None


@dataclass
class ShownSequence:
    """The part of a sequence that is shown: at most `size` steps, after `skipped` others."""

    name: str
    size: int
    skipped: int
    steps: list[ShownStep]
    goes_on: bool


@dataclass
class Layer:
    """The trail of a unit, or that outside every bang, and the units in its term."""

    trail: Trail
    is_unit: bool = False
    origin: Origin | None = None
    inner: "list[Layer]" = field(default_factory=list)
    hides_units: bool = False
    sequence: ShownSequence | None = None
    counts: Counts | None = None


def layers(trail: Trail, term: Term, budget: Budget) -> list[Layer]:
    """The outermost first. A unit with no history is left out, unless it is the term itself."""
    found, seen = [Layer(trail)], set()
    pending = [(term, found[0], True)]
    for _ in range(_NODES_SEARCHED):
        if not pending:
            return found
        term, layer, is_whole = pending.pop()
        if (term := expand(term)) in seen:
            continue
        seen.add(term)
        if isinstance(term, Bang) and (is_whole or not is_empty(term.trail, budget)):
            if len(found) > _MOST_UNITS:
                layer.hides_units = True
                continue
            found.append(Layer(term.trail, True, term.origin))
            layer.inner.append(layer := found[-1])
        parts = (term.base,) if isinstance(term, Iteration) else term.children
        is_whole &= isinstance(term, Bang)
        pending += [(part, layer, is_whole) for part in reversed(parts) if isinstance(part, Term)]
    return found


def unfold(
    found: list[Layer], view: View, numbering: Numbering, current: int | None, budget: Budget
) -> list[Layer]:
    """Fills in the layers' sequences, breadth first, and down to the step numbered `current`.

    With a root, it gives one layer around that.
    """
    grouping = Grouping(numbering, budget)
    way = grouping.way_to(current, [layer.trail for layer in found]) if current else []
    return _Unfolder(view, grouping, way, budget).fill(found)


class _Unfolder:
    def __init__(self, view: View, grouping: Grouping, way: list[int], budget: Budget) -> None:
        self._view, self._grouping, self._budget = view, grouping, budget
        if len(way) > 2 * _DEEPEST and view.root is None:
            outer = (len(way) // 2 - _DEEPEST // 2) // (_DEEPEST // 2) * (_DEEPEST // 2)
            self._view = view._replace(root=_name(way[: 2 * outer]))
        self._way = _name(way)

    def _leads_on(self, name: str) -> bool:
        return self._way == name or self._way.startswith((f"{name}.", f"{name}/"))

    def fill(self, found: list[Layer]) -> list[Layer]:
        view = self._view
        if view.root is not None and (root := self._find(found, view.root)) is not None:
            found = [Layer(root.trail)]
            found[0].sequence = ShownSequence("", 1, 0, [root], False)
        else:
            for number, layer in enumerate(found):
                layer.sequence = self._page(str(number), layer.trail, 0, None)
        pending = deque((s, 1) for layer in found if layer.sequence for s in layer.sequence.steps)
        shown = []
        while pending:
            step, depth = pending.popleft()
            shown.append(step)
            has_room = len(shown) + len(pending) < _OPENED_STEPS and depth <= _OPENED_DEPTH
            is_on_the_way = self._leads_on(step.name)
            is_plain = bool(step.trail.parts) and step.trail.kind != "fold"
            is_open = view.opened.get(step.name, is_plain and (has_room or is_on_the_way))
            if (is_open and not step.is_too_deep) or step.name == view.root:
                for number, part in enumerate(inside(step.trail)):
                    step.parts.append(
                        self._page(f"{step.name}.{number}", part, depth, step.carrier)
                    )
                    pending += [(inner, depth + 1) for inner in step.parts[-1].steps]
            step.is_current = is_on_the_way and (step.name == self._way or not step.parts)
        # The innermost are counted first, so that those around them only add up.
        for step in reversed(shown):
            seen = step.trail.seen if isinstance(step.trail, Contraction) else None
            step.counts = self._counted(seen or step.trail)
            step.number = self._grouping.reach(step.trail).first
        for layer in found:
            layer.counts = self._counted(layer.trail)
        return found

    def _counted(self, trail: Trail) -> Counts | None:
        try:
            return count(trail, self._budget)
        except LimitReached:
            return None

    def _page(
        self, name: str, trail: Trail, depth: int, carrier: Performed | None
    ) -> ShownSequence:
        size = _INNER_PAGE if depth else _TOP_PAGE
        wanted = self._way[len(name) + 1 :].partition(".")[0] if self._leads_on(name) else "0"
        skipped = self._view.skipped.get(name, int(wanted) // size * size)
        found = list(islice(self._grouping.steps(trail, carrier), skipped, skipped + size + 1))
        if skipped and not found:  # the trail has become shorter
            skipped, found = 0, list(islice(self._grouping.steps(trail, carrier), size + 1))
        shown = [
            ShownStep(f"{name}/{i}", step, carrier_in(step, carrier), depth >= _DEEPEST)
            for i, step in enumerate(found, skipped)
        ]
        return ShownSequence(name, size, skipped, shown[:size], len(found) > size)

    def _find(self, found: list[Layer], name: str) -> ShownStep | None:
        try:
            layer, *path = (int(number) for number in name.replace("/", ".").split("."))
            trail, carrier = found[layer].trail, None
            for position, number in enumerate(path):
                if position % 2:
                    trail = inside(trail)[number]
                else:
                    trail = next(islice(self._grouping.steps(trail, carrier), number, None))
                    carrier = carrier_in(trail, carrier)
        except (ValueError, IndexError, StopIteration):
            return None
        return ShownStep(name, trail, carrier, False) if len(path) % 2 else None


def _name(way: list[int]) -> str:
    return "".join(f"{'./'[i % 2]}{number}" for i, number in enumerate(way))[1:]
