"""Equality of terms up to bound names, in time linear in their shared size."""

from .budget import Budget
from .tau import same_trail
from .terms import Bang, Constant, Iteration, Local, Term, Var, expand


def same_term(left: Term, right: Term, budget: Budget, *, trails: bool = True) -> bool:
    """Trails are compared by their normal forms, or not at all."""
    compared = set()
    pending = [(left, right)]
    while pending:
        left, right = pair = pending.pop()
        left, right = expand(left), expand(right)
        if left is right or pair in compared:
            continue
        budget.spend()
        compared.add(pair)
        if left.kind != right.kind:
            return False
        if isinstance(left, Var) and isinstance(right, Var):
            if left.index != right.index:
                return False
        elif isinstance(left, Constant):
            if left.constants != right.constants:
                return False
        elif isinstance(left, Bang | Local) and isinstance(right, Bang | Local):
            if trails and not same_trail(left.trail, right.trail, budget):
                return False
            pending.append((left.body, right.body))
        elif isinstance(left, Iteration) and isinstance(right, Iteration):
            common = min(left.times, right.times)
            pending.append((left.function, right.function))
            pending.append((_inside(left, common), _inside(right, common)))
        else:
            pending += zip(left.subterms, right.subterms, strict=True)
    return True


def _inside(iteration: Iteration, applications: int) -> Term:
    remaining = iteration.times - applications
    if not remaining:
        return iteration.base
    return Iteration(iteration.function, remaining, iteration.base, iteration.origin)
