"""Which functions a story looks into: the user's, but for those that only hold or tie a knot."""

from collections.abc import Iterator

from cau_core.calculus.terms import App, Lam, Ref, Term, Var, expand, is_literal, is_tail
from cau_core.evaluation.fixed_points import is_combinator, is_recursive_call
from cau_core.machine.listening import Callee
from cau_core.program.library import Library
from cau_core.program.shapes import selection


def is_let(term: Term) -> bool:
    """Whether it was written `let x = M in N`."""
    return isinstance(term, App) and term.function.origin == term.origin


def is_call(term: Term) -> bool:
    return isinstance(term, App) and not is_let(term)


def is_folded(definition: Term, library: Library) -> bool:
    origin = definition.origin
    return origin is None or library.sources[origin.item].is_prelude or is_combinator(definition)


def is_fixed_point(definition: Term) -> bool:
    """Whether it is `fix F`, which calls nothing of the user's yet."""
    if not isinstance(definition, App) or not is_combinator(expand(definition.function)):
        return False
    functional = expand(definition.argument)
    return isinstance(functional, Lam) and isinstance(functional.body, Lam)


def callees(root: Term, library: Library) -> Iterator[Callee]:
    pending, seen = [(root, False)], set()
    while pending:
        term, is_main = pending.pop()
        if term in seen or is_literal(term):
            continue
        seen.add(term)
        if isinstance(term, Ref):
            if not is_folded(term.target, library):
                pending.append((term.target, True))
        elif isinstance(term, Lam):
            lambdas = [term]
            while isinstance(body := lambdas[-1].body, Lam) and not is_literal(body):
                lambdas.append(body)
            if not (_only_passes_on(term) or is_recursive_call(term)):
                yield Callee(lambdas, is_main=is_main)
            pending.append((body, False))
        elif isinstance(term, App) and is_let(term):
            pending += [(term.function.subterms[0], is_main), (term.argument, False)]
        else:
            is_main &= is_fixed_point(term)
            pending += [(child, is_main) for child in term.children if isinstance(child, Term)]


def _only_passes_on(function: Lam) -> bool:
    """As `true` and `pair` do. It must not be one that applies its first parameter."""
    found = selection(function)
    if found is None or not is_tail(function, function.body):
        return False
    fields = [each.index if isinstance(each, Var) else -1 for each in found.arguments]
    return all(index > found.chosen for index in fields)
