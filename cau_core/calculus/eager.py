"""CAU⁻ (section 2): contract a redex, then τ-normalise the whole term."""

from collections.abc import Iterator

from .budget import Budget
from .nodes import Context, plug
from .permutation import tau_normal
from .reduction import (
    CONTRACTION_OF,
    ENTERED,
    PARTNER_OF,
    STUCK,
    Ending,
    Reduction,
    Step,
    Strategy,
    fold,
)
from .rules import TAU
from .substitution import instantiate
from .terms import App, Bang, Inspect, Lam, Let, Local, Term, as_term, expand
from .trails import Contraction

Focus = tuple[Context, Term]


def nearest_bang(context: Context) -> Bang | None:
    while context is not None:
        parent, _, context = context
        if isinstance(parent, Bang):
            return parent
    return None


def is_redex(context: Context, term: Term) -> bool:
    if isinstance(term, Inspect):
        return nearest_bang(context) is not None
    return term.kind in PARTNER_OF and expand(term.subterms[0]).kind == PARTNER_OF[term.kind]


def contract(context: Context, redex: Term, budget: Budget) -> Term:
    """The three principal contractions, for a redex in a τ-normal term. Gives its replacement."""
    if isinstance(redex, App):
        function = expand(redex.function)
        assert isinstance(function, Lam)
        body = instantiate(function.body, redex.argument, budget)
        return Local(Contraction("beta", redex.origin), body)
    if isinstance(redex, Let):
        unit = expand(redex.unit)
        assert isinstance(unit, Bang)
        body = instantiate(redex.body, Local(unit.trail, unit.body), budget)
        return Local(Contraction("beta!", redex.origin), body)
    bang = nearest_bang(context)
    assert isinstance(redex, Inspect) and bang is not None
    folded = fold(bang.trail, redex, redex.branches, budget)
    return Local(Contraction("ti", redex.origin, bang.trail), folded)


def redexes(root: Term, budget: Budget) -> Iterator[Focus]:
    """From the outside in, and from left to right: the first is normal order's."""
    pending: list[Focus] = [(None, root)]
    while pending:
        budget.spend()
        context, term = pending.pop()
        term = expand(term)
        if is_redex(context, term):
            yield context, term
        for position in reversed(ENTERED["normal"].get(term.kind, ())):
            pending.append(((term, position, context), as_term(term.children[position])))


def _next_weak(root: Term, strategy: Strategy, budget: Budget) -> Focus | None:
    """The leftmost application, let-bang or inspection that has values where the strategy looks."""
    context: Context = None
    term = expand(root)
    while True:
        for position in ENTERED[strategy].get(term.kind, ()):
            budget.spend()
            child = expand(as_term(term.children[position]))
            if isinstance(child, Bang) and isinstance(term, Bang):
                break  # looking through every bang of a tower in turn would be quadratic
            if not _is_value(child, budget):
                break
        else:
            return (context, term) if term.kind in STUCK else None
        context, term = (term, position, context), child


def _is_value(term: Term, budget: Budget) -> bool:
    while isinstance(term, Bang):
        budget.spend()
        term = expand(term.body)
    return isinstance(term, Lam)


def reduce(term: Term, strategy: Strategy, budget: Budget, *, tau_steps: bool = False) -> Reduction:
    """With `tau_steps` each τ-rule fires by itself, and is reported."""
    while True:
        while tau_steps and (rewrite := next(TAU.within(term, budget), None)):
            yield Step(*rewrite[:3])
            term = as_term(plug(rewrite.context, rewrite.result))
        term = tau_normal(term, budget)
        if strategy != "normal":
            place = _next_weak(term, strategy, budget)
        else:
            place = next(redexes(term, budget), None)
        if place is None:
            return Ending("value", None, term)
        context, redex = place
        if not is_redex(context, redex):
            return Ending(STUCK[redex.kind], context, redex)
        yield Step(CONTRACTION_OF[redex.kind], context, redex)
        term = as_term(plug(context, contract(context, redex, budget)))
