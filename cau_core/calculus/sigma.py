"""The syntax that CAU⁻σ adds (section 4), and its σ-normal forms in one pass.

The paper has only the index 1. Our `Var(n)` is its 1[↑ⁿ], and `Shift(n)` is ↑ ∘ (… ∘ ↑).
"""

from collections.abc import Sequence
from typing import Any

from .budget import Budget
from .nodes import Node
from .permutation import split, tau_normal
from .recursion import Recursive, drive
from .substitution import free_indices, substitute
from .terms import Term, Var
from .trails import Delayed, Trail

_UNKNOWN = 1 << 60  # which variables are free shows only in the σ-normal form


class Substitution(Node):
    __slots__ = ("images", "parts")
    is_normal = False

    def __init__(self, *parts: Any) -> None:
        self.parts = parts
        self.images: dict[int, Term] = {}  # σ-normal, by index

    @property
    def children(self) -> tuple[Any, ...]:
        return self.parts


class Shift(Substitution):
    __slots__ = ("distance", "kind")

    def __init__(self, distance: int) -> None:
        super().__init__()
        self.distance = distance
        self.kind = "shift" if distance else "identity"


IDENTITY, LIFT = Shift(0), Shift(1)


class Cons(Substitution):
    """M · s"""

    __slots__ = ()
    kind = "cons"

    def rebuild(self, children: Sequence[Any]) -> "Cons":
        return Cons(*children)


class _Compose(Substitution):
    __slots__ = ()
    kind = "compose"

    def rebuild(self, children: Sequence[Any]) -> Substitution:
        return compose(*children)


def compose(first: Substitution, second: Substitution) -> Substitution:
    """s ∘ t"""
    if isinstance(first, Shift) and first.distance == 1 and second.kind == "shift":
        assert isinstance(second, Shift)
        return Shift(second.distance + 1)
    return _Compose(first, second)


class _Operator(Term):
    __slots__ = ("parts", "sigma_normal")

    def __init__(self, *parts: Any) -> None:
        super().__init__(_UNKNOWN, _UNKNOWN, False, None)
        self.parts = parts
        self.sigma_normal: Term | None = None

    @property
    def children(self) -> tuple[Any, ...]:
        return self.parts


class _Closure(_Operator):
    __slots__ = ()
    kind = "closure"

    def rebuild(self, children: Sequence[Any]) -> Term:
        return close(*children)


def close(term: Term, substitution: Substitution) -> Term:
    """M[s]"""
    if isinstance(term, Var) and not term.index and substitution.kind == "shift":
        assert isinstance(substitution, Shift)
        return Var(substitution.distance)
    return _Closure(term, substitution)


class Erase(_Operator):
    """⌊M⌋"""

    __slots__ = ()
    kind = "erase"

    def rebuild(self, children: Sequence[Any]) -> "Erase":
        return Erase(*children)


class Extract(Delayed):
    """⌈M⌉. Whatever reads its normal form works it out."""

    __slots__ = ("term",)

    def __init__(self, term: Term) -> None:
        super().__init__()
        self.kind = "extract"
        self.term = term

    @property
    def children(self) -> tuple[Any, ...]:
        return (self.term,)

    def rebuild(self, children: Sequence[Any]) -> "Extract":
        return Extract(*children)

    def compute(self, budget: Budget) -> Trail:
        return split(_without_operators(self.term, budget), budget, normal_trails=False)[0]


def under_binder(substitution: Substitution) -> Substitution:
    """1 · (s ∘ ↑)"""
    return Cons(Var(0), compose(substitution, LIFT))


def sigma_tau_normal(term: Term, budget: Budget) -> Term:
    """στ(M)"""
    return tau_normal(_without_operators(term, budget), budget)


def _without_operators(root: Term, budget: Budget) -> Term:
    """An equivalent term with no closure and no erasure. Extractions stay, as delayed trails."""
    finished: dict[Term, Term] = {}

    def visit(term: Term) -> Recursive[Term]:
        if term.is_normal:
            return term
        if isinstance(term, _Operator):
            if term.sigma_normal is None:
                body = yield visit(term.parts[0])
                if isinstance(term, Erase):
                    term.sigma_normal = split(body, budget, normal_trails=False)[1]
                else:
                    term.sigma_normal = yield apply(body, term.parts[1])
            return term.sigma_normal
        if term not in finished:
            children = []
            for child in term.children:
                children.append((yield visit(child)) if isinstance(child, Term) else child)
            finished[term] = term.rebuild(children)
        return finished[term]

    def apply(term: Term, substitution: Substitution) -> Recursive[Term]:
        images = {}
        for index in free_indices(term, budget):
            images[index] = yield image(substitution, index)
        return substitute(term, images.__getitem__, budget)

    def image(substitution: Substitution, index: int) -> Recursive[Term]:
        if isinstance(substitution, Shift):
            return Var(index + substitution.distance)
        if index not in substitution.images:
            first, second = substitution.parts
            if isinstance(substitution, Cons):
                found = yield image(second, index - 1) if index else visit(first)
            else:
                found = yield apply((yield image(first, index)), second)
            substitution.images[index] = found
        return substitution.images[index]

    return drive(visit(root), budget)
