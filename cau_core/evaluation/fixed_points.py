"""Recognises `fix` and `Y`, and the functions that they make, under any name."""

from typing import NamedTuple

from cau_core.calculus.budget import Budget, LimitReached
from cau_core.calculus.equality import same_term
from cau_core.calculus.terms import App, Iteration, Lam, Term, Var, expand

_NODES_SEARCHED = 2_000


class Recursion(NamedTuple):
    """`half` is `\\x. functional (x x)`, or with `\\v. x x v` in the place of `x x`."""

    half: Lam
    functional: Term


def _self_application(term: Term) -> App | None:
    """`A B`, or that in `\\v. A B v`."""
    if isinstance(term, Lam) and isinstance(body := term.body, App):
        is_passed_on = isinstance(body.argument, Var) and not body.argument.index
        return body.function if is_passed_on and isinstance(body.function, App) else None
    return term if isinstance(term, App) else None


def is_recursive_call(term: Term) -> bool:
    """Whether it is written `x x` or `\\v. x x v`."""
    if (both := _self_application(term)) is None:
        return False
    left, right = both.function, both.argument
    is_outer = isinstance(left, Var) and left.index >= isinstance(term, Lam)
    return is_outer and isinstance(right, Var) and left.free == right.free


def as_recursion(term: Term) -> Recursion | None:
    """For the closed term by which a function calls itself."""
    if (both := _self_application(term)) is None or both.free:
        return None
    half = expand(both.function)
    if half is not expand(both.argument) or not isinstance(half, Lam):
        return None
    if not isinstance(half.body, App) or half.body.function.free:
        return None
    return Recursion(half, half.body.function) if is_recursive_call(half.body.argument) else None


def recursion_in(function: Lam) -> Recursion | None:
    """The first such term in a function's own text."""
    pending: list[Term] = [function.body]
    for term in pending:
        if len(pending) > _NODES_SEARCHED:
            break
        if not term.free and (found := as_recursion(expand(term))):
            return found
        if (term.free or isinstance(term, App | Lam)) and not isinstance(term, Iteration):
            pending += [child for child in term.children if isinstance(child, Term)]
    return None


def is_combinator(term: Term) -> bool:
    """Whether it is `\\f. H H`, as `fix` and `Y` are."""
    if not isinstance(term, Lam) or not isinstance(body := term.body, App):
        return False
    try:
        is_open = isinstance(body.function, Lam) and body.function.free > 0
        return is_open and same_term(body.function, body.argument, Budget(100))
    except LimitReached:
        return False
