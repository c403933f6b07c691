"""Recognises `fix`, and the functions that it makes, in whatever names they are written."""

from typing import NamedTuple

from cau_core.calculus.budget import Budget, LimitReached
from cau_core.calculus.equality import same_term
from cau_core.calculus.terms import App, Iteration, Lam, Term, Var, expand

_NODES_SEARCHED = 2_000


class Recursion(NamedTuple):
    """`call` is `\\v. x x v`, where `x` is `half`, which is `\\x. functional (\\v. x x v)`."""

    call: Lam
    half: Lam
    functional: Term


def is_recursive_call(term: Term) -> bool:
    """Whether it is written `\\v. x x v`."""
    parts = _self_applied(term)
    if parts is None or not isinstance(parts[0], Var) or not isinstance(parts[1], Var):
        return False
    return parts[0].index == parts[1].index > 0


def _self_applied(term: Term) -> tuple[Term, Term] | None:
    if not isinstance(term, Lam) or not isinstance(body := term.body, App):
        return None
    if isinstance(body.function, App) and isinstance(last := body.argument, Var) and not last.index:
        return body.function.function, body.function.argument
    return None


def as_recursion(term: Term) -> Recursion | None:
    """For the closed term by which a function calls itself."""
    if (parts := _self_applied(term)) is None or parts[0].free or parts[1].free:
        return None
    half = expand(parts[0])
    if half is not expand(parts[1]) or not isinstance(half, Lam) or not isinstance(half.body, App):
        return None
    if half.body.function.free or not is_recursive_call(half.body.argument):
        return None
    assert isinstance(term, Lam)
    return Recursion(term, half, half.body.function)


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
