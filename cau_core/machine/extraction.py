"""The delayed trail extractions ⌈…⌉ of rules 5 and 6."""

from collections.abc import Sequence

from cau_core.calculus.budget import Budget
from cau_core.calculus.recursion import Recursive, drive
from cau_core.calculus.terms import CONGRUENCE_OF, Bang, Term, Var
from cau_core.calculus.trails import NO_STEPS, Counts, Delayed, R, Trail, congruence, then

from .values import Lookup, PackedEnvironment, trail_of

_FEW_USES = 6
_NODES_SEARCHED = 40


def few_exposed(root: Term) -> tuple[int, ...] | None:
    """The index at each use of a free variable under no bang, or None if they may be many."""
    found: list[int] = []
    pending = [(root, 0)] if root.exposed else []
    for _ in range(_NODES_SEARCHED):
        if not pending:
            return tuple(found) if len(found) <= _FEW_USES else None
        term, depth = pending.pop()
        if isinstance(term, Var):
            found.append(term.index - depth)
        for position, child in enumerate(term.subterms):
            if child.exposed > (inner := depth + term.binders(position)):
                pending.append((child, inner))
    return None


class _Extraction(Delayed):
    """The trails of a term's free variables, each in its place, but for those under a bang."""

    __slots__ = ("_term",)
    _term: Term

    def _trail_at(self, index: int) -> Trail:
        raise NotImplementedError

    def compute(self, budget: Budget) -> Trail:
        return drive(self._visit(self._term, 0, {}), budget)

    def _visit(
        self, term: Term, depth: int, finished: dict[tuple[Term, int], Trail]
    ) -> Recursive[Trail]:
        if isinstance(term, Var):
            return self._trail_at(term.index - depth)
        if (term, depth) not in finished:
            parts = []
            for position, child in enumerate(term.subterms):
                inner = depth + term.binders(position)
                is_used = child.exposed > inner
                parts.append((yield self._visit(child, inner, finished)) if is_used else R)
            finished[term, depth] = congruence(CONGRUENCE_OF[term.kind], *parts)
        return finished[term, depth]


class _OfOneVariable(_Extraction):
    """Where only one variable has a trail. `uses` is how often it occurs, if that is known."""

    __slots__ = ("_index", "_trail", "_uses")

    def __init__(self, term: Term, index: int, trail: Trail, uses: int | None) -> None:
        super().__init__()
        self._term, self._index, self._trail, self._uses = term, index, trail, uses

    def _trail_at(self, index: int) -> Trail:
        return self._trail if index == self._index else R

    def summands(self, budget: Budget) -> tuple[Counts, Sequence[Trail]]:
        if self._uses is None:
            return super().summands(budget)
        return NO_STEPS, (self._trail,) * self._uses


class _OfEnvironment(_Extraction):
    __slots__ = ("_bound", "_environment", "_lookup")

    def __init__(
        self, term: Term, environment: PackedEnvironment, lookup: Lookup, bound: int
    ) -> None:
        super().__init__()
        self._term, self._environment, self._lookup, self._bound = term, environment, lookup, bound

    def _trail_at(self, index: int) -> Trail:
        if index < self._bound:
            return R
        return trail_of(self._lookup.cell(self._environment, index - self._bound))


def unpacked_trail(body: Term, trail: Trail) -> Trail:
    """Rule 5's q_{N,e,V}: the unit's trail at each use of the new variable, and no other."""
    if trail is R or not body.exposed:
        return R
    return _OfOneVariable(body, 0, trail, None)


def single_use(bang: Bang, trail: Trail) -> Trail:
    """What a bang captures, if it has one use of one variable and that has this trail."""
    exposed = few_exposed(bang.body)
    assert exposed is not None
    return _OfOneVariable(bang.body, exposed[0], trail, 1)


def environment_trail(
    term: Term, environment: PackedEnvironment, lookup: Lookup, bound: int = 0
) -> Trail:
    """Rule 6's ⌈M[e]⌉. The first `bound` indices belong to binders around M, not to `e`."""
    return R if term.exposed <= bound else _OfEnvironment(term, environment, lookup, bound)


def captured_trail(
    bang: Bang, exposed: tuple[int, ...] | None, environment: PackedEnvironment, lookup: Lookup
) -> Trail:
    """The trail that rule 6 starts a unit with: the bang's own, then its variables'.

    `exposed` is from `few_exposed`. If only one variable has a trail, the environment is not kept.
    """
    body, carrier, trail, uses = bang.body, None, R, 0
    for index in exposed or ():
        if (found := trail_of(lookup.cell(environment, index))) is not R:
            if uses and index != carrier:
                exposed = None
            carrier, trail, uses = index, found, uses + 1
    if exposed is None:
        trail = environment_trail(body, environment, lookup)
    elif carrier is not None and not isinstance(body, Var):
        trail = _OfOneVariable(body, carrier, trail, uses)
    return then(bang.trail, trail)
