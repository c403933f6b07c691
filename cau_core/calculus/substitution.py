"""Substitution as a meta-operation on terms of CAU⁻, which keeps what is shared."""

from collections.abc import Callable

from .budget import Budget
from .recursion import Recursive, drive
from .terms import Term, Var


def replace_free(root: Term, image: Callable[[int, int], Term], budget: Budget) -> Term:
    """Puts `image(index, depth)` for each free variable, which stands under `depth` binders."""
    finished: dict[tuple[Term, int], Term] = {}

    def visit(term: Term, depth: int) -> Recursive[Term]:
        if isinstance(term, Var):
            return image(term.index - depth, depth)
        if (term, depth) not in finished:
            children = list(term.children)
            for position, child in enumerate(children):
                inner = depth + term.binders(position)
                if isinstance(child, Term) and child.free > inner:
                    children[position] = yield visit(child, inner)
            finished[term, depth] = term.rebuild(children)
        return finished[term, depth]

    return drive(visit(root, 0), budget) if root.free else root


def free_indices(term: Term, budget: Budget) -> set[int]:
    found: set[int] = set()

    def note(index: int, depth: int) -> Term:
        found.add(index)
        return Var(index + depth)

    replace_free(term, note, budget)
    return found


def shift(term: Term, distance: int, budget: Budget) -> Term:
    if not distance:
        return term
    return replace_free(term, lambda index, depth: Var(index + depth + distance), budget)


def substitute(term: Term, value_of: Callable[[int], Term], budget: Budget) -> Term:
    """Replaces all free variables at once, without capture."""
    shifted: dict[tuple[int, int], Term] = {}

    def image(index: int, depth: int) -> Term:
        if (index, depth) not in shifted:
            shifted[index, depth] = shift(value_of(index), depth, budget)
        return shifted[index, depth]

    return replace_free(term, image, budget)


def instantiate(body: Term, value: Term, budget: Budget) -> Term:
    """M{N/x}, where x is the variable of the binder that `body` was under."""
    return substitute(body, lambda index: Var(index - 1) if index else value, budget)
