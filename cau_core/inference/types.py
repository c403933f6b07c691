"""Types and the evidence in them, as one graph whose nodes unification links."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from cau_core.calculus.budget import Budget
from cau_core.calculus.nodes import Origin
from cau_core.calculus.terms import Term

Why = Literal["made", "applied", "unpacked", "parameter", "branch"]


class Reason(NamedTuple):
    """The subterm that asked for a node."""

    why: Why
    origin: Origin | None


class Type:
    """A type or a piece of evidence. With a `link`, it stands for that one."""

    __slots__ = ("link", "parts", "reason")

    def __init__(self, reason: Reason, parts: tuple["Type", ...] = ()) -> None:
        self.reason, self.parts = reason, parts
        self.link: Type | None = None

    def copy(self, parts: tuple["Type", ...]) -> "Type":
        return type(self)(self.reason, parts)


class Variable(Type):
    __slots__ = ()


class Arrow(Type):
    """Its parts are the parameter's type and the result's."""

    __slots__ = ()


class Box(Type):
    """`[[s]] A`. Its parts are the evidence and the content's type."""

    __slots__ = ()


class Instance(Type):
    """A definition's type with fresh variables, which is copied only when it is looked into.

    After `b = pair a a`, the type of `b` has twice the variables of that of `a`.
    """

    __slots__ = ("scheme",)

    def __init__(self, scheme: "Scheme", reason: Reason) -> None:
        super().__init__(reason)
        self.scheme = scheme

    def copy(self, parts: tuple[Type, ...]) -> Type:
        return Instance(self.scheme, self.reason)


class Unknown(Type):
    """`?s`: any closed term."""

    __slots__ = ()


class Quoted(Type):
    """Evidence with no unknown in it. It is never linked, so all instances can share it."""

    __slots__ = ("term",)

    def __init__(self, term: Term, reason: Reason) -> None:
        super().__init__(reason)
        self.term = term

    def copy(self, parts: tuple[Type, ...]) -> Type:
        return self


class Formed(Type):
    """Evidence that has the constructor of `shape`, with `parts` for its subterms."""

    __slots__ = ("free", "shape")

    def __init__(self, shape: Term, reason: Reason, parts: tuple[Type, ...]) -> None:
        super().__init__(reason, parts)
        self.shape = shape
        self.free: int = max(0, *(free_in(p) - shape.binders(i) for i, p in enumerate(parts)))

    def copy(self, parts: tuple[Type, ...]) -> Type:
        return Formed(self.shape, self.reason, parts)

    def around(self, subterms: Sequence[Term]) -> Term:
        others = [child for child in self.shape.children if not isinstance(child, Term)]
        return self.shape.rebuild([*others, *subterms])


def free_in(evidence: Type) -> int:
    """As `Term.free`."""
    if isinstance(evidence, Quoted):
        return evidence.term.free
    return evidence.free if isinstance(evidence, Formed) else 0


def found(node: Type, budget: Budget) -> Type:
    """The node that it stands for."""
    while node.link is not None:
        budget.spend()
        node = node.link
    return node


def opened(node: Type, budget: Budget) -> Type:
    """As `found`, but never an `Instance`."""
    while isinstance(node := found(node, budget), Instance):
        node.link = node.scheme.instantiate(budget)
    return node


class Scheme:
    """The type of a closed term, so all its variables are general. Parts come before wholes."""

    __slots__ = ("_rows",)

    def __init__(self, root: Type, budget: Budget) -> None:
        self._rows: list[tuple[Type, tuple[int, ...]]] = []
        numbers: dict[Type, int] = {}
        pending = [found(root, budget)]
        while pending:
            budget.spend()
            node = pending[-1]
            parts = [] if node in numbers else [found(part, budget) for part in node.parts]
            if missing := [part for part in parts if part not in numbers]:
                pending += missing
            elif pending.pop() not in numbers:
                numbers[node] = len(self._rows)
                self._rows.append(self._row(node, tuple(numbers[part] for part in parts)))

    def _row(self, node: Type, parts: tuple[int, ...]) -> tuple[Type, tuple[int, ...]]:
        known = [row.term for part in parts if isinstance(row := self._rows[part][0], Quoted)]
        if isinstance(node, Formed) and len(known) == len(parts):
            return Quoted(node.around(known), node.reason), ()
        return node, parts

    def instantiate(self, budget: Budget) -> Type:
        budget.spend(len(self._rows))
        made: list[Type] = []
        for node, parts in self._rows:
            made.append(node.copy(tuple([made[part] for part in parts])))
        return made[-1]


def generalise(root: Type, budget: Budget) -> Scheme:
    root = found(root, budget)
    return root.scheme if isinstance(root, Instance) else Scheme(root, budget)
