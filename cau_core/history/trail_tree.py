"""Chooses the part of a history that is shown: a few dozen steps, however long it is."""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from cau_core.calculus.budget import Budget, LimitReached
from cau_core.calculus.nodes import Origin
from cau_core.calculus.tau import count, is_empty, steps
from cau_core.calculus.terms import Bang, Iteration, Term, expand
from cau_core.calculus.trails import Contraction, Counts, Trail

_TOP_PAGE, _INNER_PAGE = 30, 8  # steps of one sequence
_OPENED_STEPS = 90  # unfolded without being asked
_OPENED_DEPTH = 7
_DEEPEST = 12  # a congruence this deep is drawn by itself when it is opened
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
    is_too_deep: bool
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


def inside(step: Trail) -> tuple[Trail, ...]:
    """A congruence has its parts inside it, and an inspection what it saw."""
    return (step.seen,) if isinstance(step, Contraction) and step.seen else step.parts


def unfold(found: list[Layer], view: View, budget: Budget) -> list[Layer]:
    """Fills in the layers' sequences, breadth first. With a root, gives one layer around it."""
    if view.root is not None and (root := _find(found, view.root, budget)) is not None:
        found = [Layer(root)]
        found[0].sequence = ShownSequence("", 1, 0, [ShownStep(view.root, root, False)], False)
    else:
        for number, layer in enumerate(found):
            layer.sequence = _page(str(number), layer.trail, 0, view, budget)
    pending = deque((step, 1) for layer in found if layer.sequence for step in layer.sequence.steps)
    shown = []
    while pending:
        step, depth = pending.popleft()
        shown.append(step)
        has_room = len(shown) + len(pending) < _OPENED_STEPS and depth <= _OPENED_DEPTH
        is_open = view.opened.get(step.name, has_room and bool(step.trail.parts))
        if (is_open and not step.is_too_deep) or step.name == view.root:
            for number, part in enumerate(inside(step.trail)):
                step.parts.append(_page(f"{step.name}.{number}", part, depth, view, budget))
                pending += [(inner, depth + 1) for inner in step.parts[-1].steps]
    # The innermost are counted first, so that those around them only add up.
    for step in reversed(shown):
        seen = step.trail.seen if isinstance(step.trail, Contraction) else None
        step.counts = _counted(seen or step.trail, budget)
    for layer in found:
        layer.counts = _counted(layer.trail, budget)
    return found


def _counted(trail: Trail, budget: Budget) -> Counts | None:
    try:
        return count(trail, budget)
    except LimitReached:
        return None


def _page(name: str, trail: Trail, depth: int, view: View, budget: Budget) -> ShownSequence:
    size, skipped = _INNER_PAGE if depth else _TOP_PAGE, view.skipped.get(name, 0)
    found = list(islice(steps(trail, budget), skipped, skipped + size + 1))
    if skipped and not found:  # the trail has become shorter
        return _page(name, trail, depth, View(), budget)
    shown = [
        ShownStep(f"{name}/{i}", step, depth >= _DEEPEST) for i, step in enumerate(found, skipped)
    ]
    return ShownSequence(name, size, skipped, shown[:size], len(found) > size)


def _find(found: list[Layer], name: str, budget: Budget) -> Trail | None:
    try:
        layer, *path = (int(number) for number in name.replace("/", ".").split("."))
        trail = found[layer].trail
        for position, number in enumerate(path):
            if position % 2:
                trail = inside(trail)[number]
            else:
                trail = next(islice(steps(trail, budget), number, None))
    except (ValueError, IndexError, StopIteration):
        return None
    return trail if len(path) % 2 else None
