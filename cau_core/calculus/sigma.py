"""The syntax that CAU⁻σ adds (section 4), and its σ-normal forms in one pass.

The paper has only the index 1. Our `Var(n)` is its 1[↑ⁿ], and `Shift(n)` is ↑ ∘ (… ∘ ↑).
"""

from collections.abc import Sequence
from typing import cast

from .budget import Budget
from .nodes import Node
from .permutation import split, tau_normal
from .recursion import Recursive, drive
from .substitution import free_indices, substitute
from .terms import Term, Var, as_term
from .trails import Delayed, Trail

_UNKNOWN = 1 << 60  # which variables are free shows only in the σ-normal form


class Substitution(Node):
    __slots__ = ("images",)
    is_normal = False

    def __init__(self) -> None:
        self.images: dict[int, Term] = {}  # σ-normal, by index


def as_substitution(node: Node) -> Substitution:
    """Unchecked: in print, a `Marked` may stand in its place."""
    return cast("Substitution", node)


class Shift(Substitution):
    __slots__ = ("distance", "kind")

    def __init__(self, distance: int) -> None:
        super().__init__()
        self.distance = distance
        self.kind = "shift" if distance else "identity"


IDENTITY, LIFT = Shift(0), Shift(1)


class Cons(Substitution):
    """M · s"""

    __slots__ = ("first", "rest")
    kind = "cons"

    def __init__(self, first: Term, rest: Substitution) -> None:
        super().__init__()
        self.first, self.rest = first, rest

    @property
    def children(self) -> tuple[Term, Substitution]:
        return (self.first, self.rest)

    def rebuild(self, children: Sequence[Node]) -> "Cons":
        return Cons(as_term(children[0]), as_substitution(children[1]))


class Compose(Substitution):
    __slots__ = ("first", "second")
    kind = "compose"

    def __init__(self, first: Substitution, second: Substitution) -> None:
        super().__init__()
        self.first, self.second = first, second

    @property
    def children(self) -> tuple[Substitution, Substitution]:
        return (self.first, self.second)

    def rebuild(self, children: Sequence[Node]) -> Substitution:
        return compose(*map(as_substitution, children))


def compose(first: Substitution, second: Substitution) -> Substitution:
    """s ∘ t"""
    if isinstance(first, Shift) and first.distance == 1 and second.kind == "shift":
        assert isinstance(second, Shift)
        return Shift(second.distance + 1)
    return Compose(first, second)


class _Operator(Term):
    __slots__ = ("body", "sigma_normal")

    def __init__(self, body: Term) -> None:
        super().__init__(_UNKNOWN, _UNKNOWN, False, None)
        self.body = body
        self.sigma_normal: Term | None = None


class Substituted(_Operator):
    """M[s], which the paper calls a closure."""

    __slots__ = ("substitution",)
    kind = "closure"

    def __init__(self, body: Term, substitution: Substitution) -> None:
        super().__init__(body)
        self.substitution = substitution

    @property
    def children(self) -> tuple[Term, Substitution]:
        return (self.body, self.substitution)

    def rebuild(self, children: Sequence[Node]) -> Term:
        return close(as_term(children[0]), as_substitution(children[1]))


def close(term: Term, substitution: Substitution) -> Term:
    if isinstance(term, Var) and not term.index and substitution.kind == "shift":
        assert isinstance(substitution, Shift)
        return Var(substitution.distance)
    return Substituted(term, substitution)


class Erase(_Operator):
    """⌊M⌋"""

    __slots__ = ()
    kind = "erase"

    @property
    def children(self) -> tuple[Term]:
        return (self.body,)

    def rebuild(self, children: Sequence[Node]) -> "Erase":
        return Erase(as_term(children[0]))


class Extract(Delayed):
    """⌈M⌉. Whatever reads its normal form works it out."""

    __slots__ = ("term",)

    def __init__(self, term: Term) -> None:
        super().__init__()
        self.kind = "extract"
        self.term = term

    @property
    def children(self) -> tuple[Term]:
        return (self.term,)

    def rebuild(self, children: Sequence[Node]) -> "Extract":
        return Extract(as_term(children[0]))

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
                body = yield visit(term.body)
                if isinstance(term, Substituted):
                    term.sigma_normal = yield apply(body, term.substitution)
                else:
                    term.sigma_normal = split(body, budget, normal_trails=False)[1]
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
            if isinstance(substitution, Compose):
                inner = yield image(substitution.first, index)
                found = yield apply(inner, substitution.second)
            else:
                assert isinstance(substitution, Cons)
                first, rest = substitution.children
                found = yield image(rest, index - 1) if index else visit(first)
            substitution.images[index] = found
        return substitution.images[index]

    return drive(visit(root), budget)
