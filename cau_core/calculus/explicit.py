"""CAU⁻σ (section 4) and the naive calculus (section 3), which differ in two Beta rules.

A σ-rule fires only to uncover the constructor that the strategy looks at, and a τ-rule only where
a trail stands between the two halves of a redex. So no contraction happens under a substitution.
"""

from collections.abc import Generator

from .budget import Budget
from .nodes import Context, Node, replace_child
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
from .rules import SIGMA, TAU
from .sigma import IDENTITY, Cons, Erase, Extract, close
from .terms import (
    App,
    Bang,
    Inspect,
    Lam,
    Let,
    Local,
    Ref,
    Term,
    Var,
    as_term,
    expand,
    numeral_value,
)
from .trails import Contraction, R, Trail

_WORK_PER_RULE = 12
_OPERATORS = ("closure", "erase", "compose")


def _t(first: Trail, second: Trail) -> Trail:
    return Trail("t", (first, second))


def contract(context: Context, redex: Term, budget: Budget, *, naive: bool = False) -> Term | None:
    """The lazy Beta rules. Gives the redex's replacement, or None if it is no redex."""
    if isinstance(redex, Inspect):
        return _inspect(context, redex, budget)
    if isinstance(redex, App) and isinstance(function := expand(redex.function), Lam):
        m, n, beta = function.body, redex.argument, Contraction("beta", redex.origin)
        if naive:
            return Local(beta, close(m, Cons(n, IDENTITY)))
        before = Trail("app", (Trail("lam", (Extract(m),)), Extract(n)))
        return Local(_t(before, beta), close(Erase(m), Cons(Erase(n), IDENTITY)))
    if isinstance(redex, Let) and isinstance(unit := expand(redex.unit), Bang):
        n, beta = redex.body, Contraction("beta!", redex.origin)
        unpacked = Cons(Local(unit.trail, unit.body), IDENTITY)
        if naive:
            return Local(beta, close(n, unpacked))
        return Local(_t(Trail("let", (R, Extract(n))), beta), close(Erase(n), unpacked))
    return None


def _inspect(context: Context, inspection: Inspect, budget: Budget) -> Term | None:
    """It erases the branches, unlike the paper's rule, which would count their trails twice."""
    body: Term = inspection
    while context is not None:
        budget.spend()
        parent, position, context = context
        if isinstance(parent, Bang):
            branches = inspection.branches
            before = Trail("tb", tuple(map(Extract, branches)))
            seen = _t(parent.trail, Extract(body))
            folded = fold(seen, inspection, list(map(Erase, branches)), budget)
            return Local(_t(before, Contraction("ti", inspection.origin, seen)), folded)
        body = replace_child(as_term(parent), position, body)
    return None


def _uncover(top: Context, node: Node, budget: Budget) -> Generator[Step, None, Term]:
    """σ-reduces until the outermost constructor is one of CAU⁻."""
    context = top
    while node.kind in _OPERATORS or context is not top:
        budget.spend(_WORK_PER_RULE)
        if node.kind not in _OPERATORS:
            assert context is not None
            parent, position, context = context
            node = replace_child(parent, position, node)
        elif _is_constant(first := node.children[0]):
            yield Step("σ constant", context, node)
            node = first
        elif rewrite := next(SIGMA.at(context, node), None):
            yield Step(*rewrite[:3])
            node = rewrite.result
        else:
            position = int(isinstance(first, Var) or node.kind == "compose")
            context, node = (node, position, context), node.children[position]
    return as_term(node)


def _is_constant(node: Node) -> bool:
    """σ would give a definition or a numeral back unchanged, after copying it part by part."""
    return isinstance(node, Ref) or (isinstance(node, Lam) and numeral_value(node) is not None)


def _hoist(context: Context, term: Term, budget: Budget) -> Generator[Step, None, Local]:
    """Moves the local trails in the first place of an application or a let-bang out of it."""
    inner: Context = (term, 0, context)
    first = term.children[0]
    while isinstance(first.children[1], Local):
        budget.spend(_WORK_PER_RULE)
        rewrite = next(TAU.at(inner, first))
        yield Step(*rewrite[:3])
        first = rewrite.result
    rewrite = next(TAU.at(context, replace_child(term, 0, first)))
    yield Step(*rewrite[:3])
    assert isinstance(rewrite.result, Local)
    return rewrite.result


def _completes_redex(context: Context, term: Term, budget: Budget) -> bool:
    """Whether this lambda or bang is the first part of a redex, but for local trails around it."""
    while context is not None and isinstance(context[0], Local):
        budget.spend()
        context = context[2]
    return context is not None and (PARTNER_OF.get(context[0].kind), context[1]) == (term.kind, 0)


def reduce(term: Term, strategy: Strategy, budget: Budget, *, naive: bool = False) -> Reduction:
    entered, by_value = ENTERED[strategy], strategy == "value"
    context: Context = None
    done = -1  # the last part of `term` that the strategy has finished with
    while True:
        budget.spend()
        is_due = False
        if done < 0:
            term = yield from _uncover(context, term, budget)
            if not by_value and _completes_redex(context, expand(term), budget):
                while not is_due:
                    assert context is not None
                    parent, position, context = context
                    term, is_due = (
                        replace_child(as_term(parent), position, term),
                        parent.kind != "local",
                    )
        shape = expand(term)
        following = [position for position in entered.get(shape.kind, ()) if position > done]
        if by_value:
            is_due = not following and shape.kind in STUCK
        elif isinstance(shape, Inspect):
            is_due = done < 0
        if is_due:
            if shape.kind in PARTNER_OF and isinstance(shape.children[0], Local):
                hoisted = yield from _hoist(context, shape, budget)
                context, shape = (hoisted, 1, context), hoisted.body
            if (result := contract(context, shape, budget, naive=naive)) is not None:
                yield Step(CONTRACTION_OF[shape.kind], context, shape)
                term, done = result, -1
                continue
            if by_value:
                return Ending(STUCK[shape.kind], context, shape)
        if following:
            context, done = (shape, following[0], context), -1
            term = as_term(shape.children[following[0]])
        elif context is None:
            return Ending("value", None, term)
        else:
            parent, done, context = context
            term = replace_child(as_term(parent), done, term)
