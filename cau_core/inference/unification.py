"""First-order unification, of types and of evidence up to bound names and definitions."""

from typing import Literal, NamedTuple

from cau_core.calculus.budget import Budget
from cau_core.calculus.equality import same_term
from cau_core.calculus.terms import Term, expand

from .types import Formed, Instance, Quoted, Type, Unknown, Variable, found, free_in, opened


class Clash(NamedTuple):
    """The parts of two types that cannot be made equal. For evidence, the whole of each."""

    kind: Literal["constructor", "evidence", "infinite"]
    actual: Type
    expected: Type


class _Pair(NamedTuple):
    actual: Type
    expected: Type
    within: Clash | None = None  # the evidence that they are parts of
    is_done: bool = False  # their parts are equal now


def unify(actual: Type, expected: Type, budget: Budget) -> Clash | None:
    """After a clash the types are as they were before."""
    linked: list[Type] = []
    pending = [_Pair(actual, expected)]
    while pending:
        budget.spend()
        left, right, within, is_done = pending.pop()
        left, right = found(left, budget), found(right, budget)
        if left is right:
            continue
        if not is_done and not _is_a_variable(left) and not _is_a_variable(right):
            is_done = _are_of_one_scheme(left, right)
            if not is_done:
                left, right = opened(left, budget), opened(right, budget)
        if within is None and isinstance(left, Unknown | Quoted | Formed):
            within = Clash("evidence", left, right)
        clash = None
        if is_done or _is_a_variable(left) or _is_a_variable(right):
            is_kept = isinstance(left, Quoted) or _is_a_variable(right)
            source, target = (right, left) if is_kept else (left, right)
            if not is_done and (free_in(target) or _occurs(source, target, budget)):
                clash = Clash("infinite", left, right)
            else:
                source.link = target
                linked.append(source)
        elif (parts := _paired_parts(left, right, budget)) is None:
            clash = Clash("constructor", left, right)
        elif parts:
            pending.append(_Pair(left, right, within, is_done=True))
            pending += (_Pair(*pair, within) for pair in reversed(parts))
        if clash is not None:
            for node in linked:
                node.link = None
            return within or clash
    return None


def _is_a_variable(node: Type) -> bool:
    return isinstance(node, Variable | Unknown)


def _are_of_one_scheme(left: Type, right: Type) -> bool:
    return (
        isinstance(left, Instance) and isinstance(right, Instance) and left.scheme is right.scheme
    )


def _occurs(variable: Type, root: Type, budget: Budget) -> bool:
    pending, seen = [root], {root}
    for node in pending:
        for part in node.parts:
            if (part := found(part, budget)) not in seen:
                seen.add(part)
                pending.append(part)
    budget.spend(len(pending) // 2)
    return variable in seen


def _paired_parts(left: Type, right: Type, budget: Budget) -> list[tuple[Type, Type]] | None:
    """None if their outermost constructors differ."""
    if isinstance(left, Quoted) and isinstance(right, Quoted):
        return [] if same_term(left.term, right.term, budget) else None
    if _constructor(left) != _constructor(right):
        return None
    return list(zip(_parts(left), _parts(right), strict=True))


def _constructor(node: Type) -> object:
    if isinstance(node, Quoted):
        return expand(node.term).kind
    return node.shape.kind if isinstance(node, Formed) else type(node)


def _parts(node: Type) -> tuple[Type, ...]:
    if not isinstance(node, Quoted):
        return node.parts
    children = expand(node.term).children
    return tuple(Quoted(child, node.reason) for child in children if isinstance(child, Term))
