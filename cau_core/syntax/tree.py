"""The surface syntax of a term. Offsets are code points from the start of its item."""

import itertools
from collections.abc import Iterator
from typing import Literal, NamedTuple

from cau_core.calculus.trails import Trail

Role = Literal["parameter", "unpacked", "local", "definition"]
ItemKind = Literal["definition", "import", "assertion", "statement", "directive"]


class Binder:
    """`uses` is filled in by `scope`."""

    __slots__ = ("end", "name", "role", "start", "uses")

    def __init__(self, name: str, role: Role, start: int, end: int) -> None:
        self.name = name
        self.role = role
        self.start = start
        self.end = end
        self.uses: list[Name] = []


class Label(NamedTuple):
    """A trail constructor, in a trail or before a branch."""

    name: str
    start: int
    end: int


class WrittenTrail(NamedTuple):
    """A written trail, with its square brackets."""

    trail: Trail
    start: int
    end: int


class Syntax:
    __slots__ = ("end", "start")
    start: int
    end: int

    @property
    def children(self) -> tuple["Syntax", ...]:
        return ()


class Name(Syntax):
    """`scope` fills in `binder` and the de Bruijn `index`; a definition's name has no binder."""

    __slots__ = ("binder", "index", "name")

    def __init__(self, name: str, start: int, end: int) -> None:
        self.name, self.start, self.end = name, start, end
        self.binder: Binder | None = None
        self.index = -1


class Numeral(Syntax):
    """Keeps its digits as text: there may be more than `int` accepts."""

    __slots__ = ("digits",)

    def __init__(self, digits: str, start: int, end: int) -> None:
        self.digits, self.start, self.end = digits.lstrip("0") or "0", start, end


class Lambda(Syntax):
    """One parameter. In `\\x y. M` the second lambda is a tail: its text starts at `y`."""

    __slots__ = ("binder", "body", "is_tail")

    def __init__(self, binder: Binder, body: Syntax, start: int, is_tail: bool) -> None:
        self.binder, self.body, self.is_tail = binder, body, is_tail
        self.start, self.end = start, body.end

    @property
    def children(self) -> tuple[Syntax, ...]:
        return (self.body,)


class Let(Syntax):
    """One binding, with or without a bang. Those after a `;` are tails."""

    __slots__ = ("binder", "body", "bound", "is_tail")

    def __init__(
        self, binder: Binder, bound: Syntax, body: Syntax, start: int, is_tail: bool
    ) -> None:
        self.binder, self.bound, self.body, self.is_tail = binder, bound, body, is_tail
        self.start, self.end = start, body.end

    @property
    def unpacks(self) -> bool:
        return self.binder.role == "unpacked"

    @property
    def children(self) -> tuple[Syntax, ...]:
        return (self.bound, self.body)


class Apply(Syntax):
    __slots__ = ("argument", "function")

    def __init__(self, function: Syntax, argument: Syntax) -> None:
        self.function, self.argument = function, argument
        self.start, self.end = function.start, argument.end

    @property
    def children(self) -> tuple[Syntax, ...]:
        return (self.function, self.argument)


class _Wrapper(Syntax):
    __slots__ = ("body",)
    body: Syntax

    @property
    def children(self) -> tuple[Syntax, ...]:
        return (self.body,)


class Bang(_Wrapper):
    __slots__ = ("history",)

    def __init__(self, history: WrittenTrail | None, body: Syntax, start: int) -> None:
        self.history, self.body, self.start, self.end = history, body, start, body.end


class Local(_Wrapper):
    __slots__ = ("history",)

    def __init__(self, history: WrittenTrail, body: Syntax) -> None:
        self.history, self.body, self.start, self.end = history, body, history.start, body.end


class Group(_Wrapper):
    """Round brackets."""

    __slots__ = ()

    def __init__(self, body: Syntax, start: int, end: int) -> None:
        self.body, self.start, self.end = body, start, end


class Branch(NamedTuple):
    labels: list[Label]
    body: Syntax


class Inspect(Syntax):
    """`order` gives, for each of the nine labels, its place among the written `branches`."""

    __slots__ = ("branches", "order")

    def __init__(self, branches: list[Branch], order: list[int], start: int, end: int) -> None:
        self.branches, self.order, self.start, self.end = branches, order, start, end

    @property
    def children(self) -> tuple[Syntax, ...]:
        return tuple(branch.body for branch in self.branches)


def ungrouped(node: Syntax) -> Syntax:
    while isinstance(node, Group):
        node = node.body
    return node


def spine(node: Syntax) -> tuple[Syntax, list[Syntax]]:
    """Reads `f a b` as its head and its arguments."""
    arguments = []
    while isinstance(node := ungrouped(node), Apply):
        arguments.append(node.argument)
        node = node.function
    return node, arguments[::-1]


def walk(*roots: Syntax) -> Iterator[Syntax]:
    """Every node, parents first, in the order of the text."""
    pending = list(reversed(roots))
    while pending:
        node = pending.pop()
        yield node
        pending += reversed(node.children)


def path_to(root: Syntax, start: int, end: int) -> list[Syntax]:
    """The nodes that cover a span, from `root` down to the smallest."""
    path = [root]
    while inner := [c for c in path[-1].children if c.start <= start and end <= c.end]:
        path.append(inner[-1])
    return path


def is_subterm(node: Syntax) -> bool:
    """Whether the node's text is a term by itself, and not just one in brackets."""
    return not (isinstance(node, Group) or (isinstance(node, Lambda | Let) and node.is_tail))


def binders_on(path: list[Syntax], node: Syntax) -> list[Binder]:
    """The binders in whose scope `node` lies, outermost first. `path` leads through it."""
    path = path[: path.index(node) + 1]
    return [
        outer.binder
        for outer, inner in itertools.pairwise(path)
        if isinstance(outer, Lambda | Let) and inner is outer.body
    ]
