"""The delayed trail extractions ⌈…⌉ of rules 5 and 6."""

from collections.abc import Callable

from cau_core.calculus.budget import Budget
from cau_core.calculus.recursion import Recursive, drive
from cau_core.calculus.terms import CONGRUENCE_OF, Term, Var
from cau_core.calculus.trails import Delayed, R, Trail, congruence

from .values import Environment, Lookup, trail_of


class _Extraction(Delayed):
    """The trails of a term's free variables, each in its place, but for those under a bang."""

    __slots__ = ("_term", "_trail_at")

    def __init__(self, term: Term, trail_at: Callable[[int], Trail]) -> None:
        super().__init__()
        self._term = term
        self._trail_at = trail_at

    def compute(self, budget: Budget) -> Trail:
        finished: dict[tuple[Term, int], Trail] = {}

        def visit(term: Term, depth: int) -> Recursive[Trail]:
            if isinstance(term, Var):
                return self._trail_at(term.index - depth)
            if (term, depth) not in finished:
                parts = []
                for position, child in enumerate(term.children):
                    inner = depth + term.binders(position)
                    parts.append((yield visit(child, inner)) if child.exposed > inner else R)
                finished[term, depth] = congruence(CONGRUENCE_OF[term.kind], *parts)
            return finished[term, depth]

        return drive(visit(self._term, 0), budget)


def unpacked_trail(body: Term, trail: Trail) -> Trail:
    """Rule 5's q_{N,e,V}: the unit's trail at each use of the new variable, and no other."""
    if trail is R or not body.exposed:
        return R
    return _Extraction(body, lambda index: R if index else trail)


def environment_trail(
    term: Term, environment: Environment, lookup: Lookup, bound: int = 0
) -> Trail:
    """Rule 6's ⌈M[e]⌉. The first `bound` indices belong to binders around M, not to `e`."""
    if term.exposed <= bound:
        return R

    def trail_at(index: int) -> Trail:
        return R if index < bound else trail_of(lookup.entry(environment, index - bound))

    return _Extraction(term, trail_at)
