"""The τ-normal form of a term, in one pass: each local trail moves to the nearest bang."""

from .budget import Budget
from .recursion import Recursive, drive
from .tau import normalise
from .terms import CONGRUENCE_OF, Bang, Local, Marked, Term, as_term
from .trails import R, Trail, congruence, then


def split(term: Term, budget: Budget, *, normal_trails: bool = True) -> tuple[Trail, Term]:
    """The normal trail that no bang captures, and the τ-normal term under it.

    Without `normal_trails` the trails are only gathered, which is linear even if they double.
    """
    finish = normalise if normal_trails else _unchanged
    finished: dict[Term, tuple[Trail, Term]] = {}

    def visit(term: Term) -> Recursive[tuple[Trail, Term]]:
        if term.is_normal:
            return R, term
        if term in finished:
            return finished[term]
        if isinstance(term, Local):
            inner, body = yield visit(term.body)
            found = then(term.trail, inner), body
        elif isinstance(term, Bang):
            inner, body = yield visit(term.body)
            found = R, Bang(finish(then(term.trail, inner), budget), body, term.origin)
        elif isinstance(term, Marked):
            inner, body = yield visit(as_term(term.body))
            found = inner, Marked(body)
        else:
            trails, children = [], []
            for child in term.subterms:
                trail, child = (R, child) if child.is_normal else (yield visit(child))
                trails.append(trail)
                children.append(child)
            found = congruence(CONGRUENCE_OF[term.kind], *trails), term.rebuild(children)
        finished[term] = found
        return found

    trail, term = drive(visit(term), budget)
    return finish(trail, budget), term


def _unchanged(trail: Trail, budget: Budget) -> Trail:
    return trail


def annotate(trail: Trail, term: Term) -> Term:
    return term if trail is R else Local(trail, term)


def tau_normal(term: Term, budget: Budget) -> Term:
    return annotate(*split(term, budget))
