"""The τ-normal form of a trail, found lazily from the left and without losing any sharing."""

from collections.abc import Iterator, Sequence

from .budget import Budget
from .recursion import Recursive, drive
from .trails import Counts, Delayed, R, Trail, then


def head(trail: Trail, budget: Budget) -> Trail:
    """A trail with the normal form's outermost constructor. Its parts need `head` in turn."""
    if trail.is_normal:
        return trail
    if trail.head is not None:
        return trail.head
    step, rest = _first_step(trail, budget)
    following, rest = _first_step(rest, budget)
    while step.parts and following.kind == step.kind:
        step = Trail(step.kind, tuple(map(then, step.parts, following.parts)))
        step.empty = False
        following, rest = _first_step(rest, budget)
    found = then(step, then(following, rest))
    if found is not trail:
        trail.head = found
    return found


def _first_step(trail: Trail, budget: Budget) -> tuple[Trail, Trail]:
    """Splits off the first contraction or non-empty congruence, or `r` if there is none."""
    rest = R
    while True:
        kind = trail.kind
        if kind == "t":
            budget.spend()
            trail, second = trail.parts
            rest = then(second, rest)
        elif isinstance(trail, Delayed):
            (trail,) = trail.unfolded(budget)
        elif not is_empty(trail, budget):
            return trail, rest
        elif rest is R:
            return R, R
        else:
            trail, rest = rest, R


def is_empty(trail: Trail, budget: Budget) -> bool:
    """Whether the normal form is `r`. Looks no further than the first contraction."""
    if trail.empty is not None:
        return trail.empty
    path = [(trail, iter(trail.unfolded(budget)))]
    while path:
        for part in path[-1][1]:
            if part.empty is None:
                budget.spend()
                path.append((part, iter(part.unfolded(budget))))
                break
            if not part.empty:
                for holder, _ in path:
                    holder.empty = False
                return False
        else:
            path.pop()[0].empty = True
    return True


def steps(trail: Trail, budget: Budget) -> Iterator[Trail]:
    """The contractions and congruences that the normal form joins with `;`."""
    trail = head(trail, budget)
    while trail.kind == "t":
        yield trail.parts[0]
        trail = head(trail.parts[1], budget)
    if trail.kind != "r":
        yield trail


def normalise(trail: Trail, budget: Budget) -> Trail:
    """The whole normal form."""
    finished: dict[Trail, Trail] = {}

    def visit(trail: Trail) -> Recursive[Trail]:
        outermost = head(trail, budget)
        if outermost.is_normal:
            return outermost
        parts = []
        for part in outermost.parts:
            parts.append(part if part.is_normal else finished.get(part) or (yield visit(part)))
        normal = finished[trail] = Trail(outermost.kind, tuple(parts))
        normal.is_normal, normal.empty = True, False
        return normal

    return trail if trail.is_normal else drive(visit(trail), budget)


def count(trail: Trail, budget: Budget) -> Counts:
    """Contractions by kind. τ keeps them all, so nothing is normalised to count them."""
    # A trail comes up twice: to be taken apart, and with its summands once those are counted.
    pending: list[Trail | tuple[Trail, Counts, Sequence[Trail]]] = [trail]
    while True:
        if not pending:
            assert trail.counts is not None
            return trail.counts
        top = pending.pop()
        if isinstance(top, Trail):
            if top.counts is None:
                budget.spend()
                own, parts = top.summands(budget)
                pending.append((top, own, parts))
                pending += parts
            continue
        whole, (beta, unpack, inspection), parts = top
        if len(parts) == 1 and not (beta or unpack or inspection):
            whole.counts = parts[0].counts
            continue
        for part in parts:
            assert part.counts is not None
            more = part.counts
            beta, unpack, inspection = beta + more[0], unpack + more[1], inspection + more[2]
        if room := (beta + unpack + inspection).bit_length() >> 10:  # huge numbers take room
            budget.spend(room)
        whole.counts = Counts(beta, unpack, inspection)


def same_trail(left: Trail, right: Trail, budget: Budget) -> bool:
    """Whether two trails have one normal form."""
    compared = set()
    pending = [(left, right)]
    while pending:
        pair = pending.pop()
        if pair[0] is pair[1] or pair in compared:
            continue
        budget.spend()
        compared.add(pair)
        left, right = head(pair[0], budget), head(pair[1], budget)
        if left.kind != right.kind:
            return False
        pending += reversed(list(zip(left.parts, right.parts, strict=True)))
    return True
