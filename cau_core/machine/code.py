"""Translates terms into the instructions that the tuned loop and the normaliser run.

An instruction is `(operation, a, b, term)`. The comments give `a` and `b`.
"""

from collections.abc import Container
from typing import Any

from cau_core.calculus.budget import Budget
from cau_core.calculus.nodes import Origin
from cau_core.calculus.tau import head
from cau_core.calculus.terms import (
    App,
    Bang,
    Constant,
    Inspect,
    Iteration,
    Lam,
    Let,
    Ref,
    Term,
    Var,
)
from cau_core.calculus.trails import LABELS, Trail

from .extraction import few_exposed
from .log import Chain, as_trail, beta_links, repeated

Operand = Any  # its type depends on the number at the head of its tuple
Code = tuple[int, Operand, Operand, Term]

VARIABLE = 0  # index
APPLY_VARIABLES = 1  # the function's index, the argument's index
APPLY_VARIABLE = 2  # the function's index, the argument's code
APPLY = 3  # the function's code, the argument's code
LAMBDA = 4
CONSTANT = 5  # a closure
REPEAT = 6  # a numeral's body: its number of applications less one; if few, `repeated` of that
UNPACK = 7  # the unit's code, the body's code
BANG = 8  # the body's code, what `few_exposed` gives for the body
INSPECT = 9  # the branches' codes
DEFINITION = 10  # the definition's code
FOLD = 11  # what an inspection has yet to fold: a trail, or a chain
WATCH = 12  # a watched subterm's code, its place
ENTER = 13  # a function's body, its `Callee`
PROBE = 14  # a term that a listener hears
FORCE = 15  # the code of an argument that a listener hears when it is needed

_MOST_PREPARED = 100
_BRANCH_CODE: dict[str, Code] = {
    label: (VARIABLE, i, None, Var(i)) for i, label in enumerate(LABELS)
}


def translate(root: Term, watched: Container[Origin] = ()) -> Code:
    """The code of a term with no local trail. Terms keep their code, so each is done once.

    The outermost term from each place in `watched` reports its evaluations. If it is a
    reference to another such term, it reports for both, so that a chain of names takes no time.
    """
    pending = [root]
    outermost: dict[Origin, Term] = {}
    while pending:
        term = pending[-1]
        if term.code is None:
            if (place := term.origin) is not None and place in watched:
                outermost.setdefault(place, term)
            missing = [part for part in _operands(term) if part.code is None]
            if missing:
                pending += missing
                continue
            is_watched = place is not None and outermost.get(place) is term
            code = _reference(term, is_watched) if isinstance(term, Ref) else _instruction(term)
            term.code = (WATCH, code, place, term) if is_watched else code
        pending.pop()
    translated: Code = root.code
    return translated


def _is_repeat(term: Term) -> bool:
    if not isinstance(term, Iteration) or not isinstance(term.base, Var):
        return False
    return term.times > 1 and (term.function.index, term.base.index) == (1, 0)


def _operands(term: Term) -> tuple[Term, ...]:
    if isinstance(term, Ref):
        return (term.written or term.target,)
    if _is_repeat(term):
        return ()
    return (term.body,) if isinstance(term, Bang) else term.subterms


def _instruction(term: Term) -> Code:
    if isinstance(term, Var):
        return VARIABLE, term.index, None, term
    if isinstance(term, Constant):
        return CONSTANT, term, None, term
    if isinstance(term, Iteration) and _is_repeat(term):
        times = term.times - 1
        return REPEAT, times, repeated(times, term) if times <= _MOST_PREPARED else None, term
    if isinstance(term, App):
        return _application(term.function.code, term.argument.code, term)
    if isinstance(term, Lam):
        term.body_code = term.body.code
        return LAMBDA, None, None, term
    if isinstance(term, Let):
        return UNPACK, term.unit.code, term.body.code, term
    if isinstance(term, Bang):
        return BANG, term.body.code, few_exposed(term.body), term
    assert isinstance(term, Inspect)
    return INSPECT, tuple(branch.code for branch in term.branches), None, term


def _reference(term: Ref, is_watched: bool) -> Code:
    code = (term.written or term.target).code
    if is_watched and code[0] == WATCH:
        code = code[1]
    if code[0] in (LAMBDA, CONSTANT):
        return CONSTANT, (term.target, None) if code[0] == LAMBDA else code[1], None, term
    # A name for a name needs one frame, however long the chain is.
    return DEFINITION, code[1] if code[0] == DEFINITION else code, None, term


def _application(function: Code, argument: Code, site: Term) -> Code:
    if function[0] != VARIABLE:
        return APPLY, function, argument, site
    if argument[0] != VARIABLE:
        return APPLY_VARIABLE, function[1], argument, site
    return APPLY_VARIABLES, function[1], argument[1], site


_R, _T, _BETA, _APP = map(LABELS.index, ("r", "t", "beta", "app"))
_R_CODE, _BETA_CODE = _BRANCH_CODE["r"], _BRANCH_CODE["beta"]


def fold_code(trail: Trail | Chain, inspection: Term, budget: Budget) -> Code:
    """Rule 9's J, in part: a branch applied to the folds of the trail's parts."""
    if links := beta_links(trail):
        budget.spend(len(links))
        return _fold_of_links(links, inspection)
    outermost = head(folded(trail), budget)
    code = _BRANCH_CODE[outermost.kind]
    for part in outermost.parts:
        is_leaf = part.is_normal and not part.parts
        argument = _BRANCH_CODE[part.kind] if is_leaf else (FOLD, part, None, inspection)
        code = _application(code, argument, inspection)
    return code


def folded(trail: Trail | Chain) -> Trail:
    return as_trail(trail) if type(trail) is tuple else trail


def _fold_of_links(links: list[Chain], site: Term) -> Code:
    """`app(…); beta; app(…); beta; …` is τ-normal as it stands, so no `Trail` need be made."""
    t_beta, code = (APPLY_VARIABLES, _T, _BETA, site), _BETA_CODE
    for link in links:
        if link is not links[0]:
            code = (APPLY, t_beta, code, site)
        function, argument = link[1:3] if len(link) == 4 else (None, link[1])
        if function is None and argument is None:
            continue
        if function is None:
            step: Code = (APPLY_VARIABLES, _APP, _R, site)
        else:
            step = (APPLY_VARIABLE, _APP, (FOLD, function, None, site), site)
        step = (APPLY, step, _R_CODE if argument is None else (FOLD, argument, None, site), site)
        code = (APPLY, (APPLY_VARIABLE, _T, step, site), code, site)
    return code
