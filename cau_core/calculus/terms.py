"""Terms of CAU⁻ with de Bruijn indices from 0. Names are only hints for printing.

A term is a graph: definitions, values and inspection branches are shared. Whatever walks one
must skip what it has seen, or spend a budget.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, cast

from .nodes import Node, Origin
from .trails import Trail


class Term(Node):
    """Each term knows a few facts about its parts, which let walks skip them.

    free: one more than its greatest free index; 0 if it is closed.
    exposed: the same, counting only variables that are under none of its bangs.
    is_normal: it is τ-normal and has no local trail.
    constants: the names of the `Constant`s in it.
    code: the machine's translation of it, once there is one.
    """

    __slots__ = ("code", "constants", "exposed", "free", "is_normal", "origin")

    def __init__(
        self,
        free: int,
        exposed: int,
        is_normal: bool,
        origin: Origin | None,
        constants: frozenset[str] = frozenset(),
    ) -> None:
        self.constants = constants
        self.free = free
        self.exposed = exposed
        self.is_normal = is_normal
        self.origin = origin
        self.code: Any = None

    @property
    def subterms(self) -> tuple["Term", ...]:
        """The children of a term that holds no trail and no substitution."""
        return cast("tuple[Term, ...]", self.children)

    def binders(self, position: int) -> int:
        """How many variables this term binds in the child at `position`."""
        return 0

    def rebuild(self, children: Sequence[Node]) -> "Term":
        return self


def as_term(node: Node) -> Term:
    """For a child whose place in its parent holds a term."""
    assert isinstance(node, Term)
    return node


class Var(Term):
    __slots__ = ("index",)
    kind = "variable"

    def __init__(self, index: int, origin: Origin | None = None) -> None:
        super().__init__(index + 1, index + 1, True, origin)
        self.index = index


class Lam(Term):
    __slots__ = ("body", "body_code", "name")
    kind = "lambda"

    def __init__(self, name: str, body: Term, origin: Origin | None = None) -> None:
        free, exposed = body.free, body.exposed
        super().__init__(
            free and free - 1, exposed and exposed - 1, body.is_normal, origin, body.constants
        )
        self.name = name
        self.body = body
        self.body_code: Any = None

    @property
    def children(self) -> tuple[Term]:
        return (self.body,)

    def binders(self, position: int) -> int:
        return 1

    def rebuild(self, children: Sequence[Node]) -> "Lam":
        return Lam(self.name, as_term(children[0]), self.origin)


class NormalLam(Lam):
    """A lambda that is known to have no redex inside."""

    __slots__ = ()


class App(Term):
    __slots__ = ("argument", "function")
    kind = "apply"

    def __init__(self, function: Term, argument: Term, origin: Origin | None = None) -> None:
        super().__init__(
            max(function.free, argument.free),
            max(function.exposed, argument.exposed),
            function.is_normal and argument.is_normal,
            origin,
            function.constants | argument.constants if argument.constants else function.constants,
        )
        self.function = function
        self.argument = argument

    @property
    def children(self) -> tuple[Term, Term]:
        return (self.function, self.argument)

    def rebuild(self, children: Sequence[Node]) -> "App":
        return App(as_term(children[0]), as_term(children[1]), self.origin)


class Iteration(App):
    """`f (f (… base))` with `times` uses of a variable: an application that unfolds when read."""

    __slots__ = ("base", "times")
    function: Var

    def __init__(self, function: Var, times: int, base: Term, origin: Origin | None) -> None:
        super().__init__(function, base, origin)
        self.times = times
        self.base = base
        if times > 1:
            del self.argument

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name != "argument":
                raise AttributeError(name)
            self.argument = Iteration(self.function, self.times - 1, self.base, self.origin)
            return self.argument


class Let(Term):
    """`let !name = unit in body`."""

    __slots__ = ("body", "name", "unit")
    kind = "unpack"

    def __init__(self, name: str, unit: Term, body: Term, origin: Origin | None = None) -> None:
        super().__init__(
            max(unit.free, body.free - 1),
            max(unit.exposed, body.exposed - 1),
            unit.is_normal and body.is_normal,
            origin,
            unit.constants | body.constants if body.constants else unit.constants,
        )
        self.name = name
        self.unit = unit
        self.body = body

    @property
    def children(self) -> tuple[Term, Term]:
        return (self.unit, self.body)

    def binders(self, position: int) -> int:
        return position

    def rebuild(self, children: Sequence[Node]) -> "Let":
        return Let(self.name, as_term(children[0]), as_term(children[1]), self.origin)


class _Annotated(Term):
    __slots__ = ("body", "trail")
    trail: Trail
    body: Term

    @property
    def children(self) -> tuple[Trail, Term]:
        return (self.trail, self.body)


class Bang(_Annotated):
    """An audited unit, `![trail] body`."""

    __slots__ = ()
    kind = "bang"

    def __init__(self, trail: Trail, body: Term, origin: Origin | None = None) -> None:
        super().__init__(body.free, 0, body.is_normal and trail.is_normal, origin, body.constants)
        self.trail = trail
        self.body = body

    def rebuild(self, children: Sequence[Node]) -> "Bang":
        return Bang(cast("Trail", children[0]), as_term(children[1]), self.origin)


class Local(_Annotated):
    """A local trail, `[trail] |> body`."""

    __slots__ = ()
    kind = "local"

    def __init__(self, trail: Trail, body: Term, origin: Origin | None = None) -> None:
        super().__init__(body.free, body.exposed, False, origin, body.constants)
        self.trail = trail
        self.body = body

    def rebuild(self, children: Sequence[Node]) -> "Local":
        return Local(cast("Trail", children[0]), as_term(children[1]), self.origin)


class Inspect(Term):
    """A trail inspection, with its nine branches in the order of `trails.LABELS`."""

    __slots__ = ("branches",)
    kind = "inspect"

    def __init__(self, branches: Sequence[Term], origin: Origin | None = None) -> None:
        super().__init__(
            max(branch.free for branch in branches),
            max(branch.exposed for branch in branches),
            all(branch.is_normal for branch in branches),
            origin,
            frozenset().union(*(branch.constants for branch in branches)),
        )
        self.branches = tuple(branches)

    @property
    def children(self) -> tuple[Term, ...]:
        return self.branches

    def rebuild(self, children: Sequence[Node]) -> "Inspect":
        return Inspect([*map(as_term, children)], self.origin)


class Constant(Term):
    """A name that stands for itself, as `#free` declares."""

    __slots__ = ("name",)
    kind = "constant"

    def __init__(self, name: str) -> None:
        super().__init__(0, 0, True, None, frozenset([name]))
        self.name = name


class Ref(Term):
    """Stands for a closed term with no local trail, such as a definition where it is used.

    It is no part of the calculus: it keeps the name and the place of the use.
    """

    __slots__ = ("_target", "name", "written")
    kind = "reference"

    def __init__(self, name: str | None, target: Term | None, origin: Origin | None = None) -> None:
        super().__init__(0, 0, True, origin, target.constants if target else frozenset())
        self.name = name
        self.written = target  # may be another reference, where `target` never is
        self._target = None if target is None else expand(target)

    def compute(self) -> Term:
        """Subclasses that are made without a target work it out here, when it is first read."""
        raise NotImplementedError

    @property
    def target(self) -> Term:
        if self._target is None:
            self._target = self.compute()
        return self._target


class Marked(Term):
    """Highlights a subterm in print."""

    __slots__ = ("body",)
    kind = "mark"

    def __init__(self, body: Node) -> None:
        free, exposed = (body.free, body.exposed) if isinstance(body, Term) else (0, 0)
        super().__init__(free, exposed, False, None)
        self.body, self.constants = body, body.constants if isinstance(body, Term) else frozenset()

    @property
    def children(self) -> tuple[Node]:
        return (self.body,)

    def rebuild(self, children: Sequence[Node]) -> "Marked":
        return Marked(children[0])


# The congruence trail that records work inside each kind of term.
CONGRUENCE_OF = {"lambda": "lam", "apply": "app", "unpack": "let", "inspect": "tb"}


def expand(term: Term) -> Term:
    return term.target if isinstance(term, Ref) else term


ELIDED = Ref("…", Lam("x", Var(0)))  # stands for a part that is not shown


def numeral(value: int, origin: Origin | None = None) -> Lam:
    """The Church numeral, in constant space."""
    body = Iteration(Var(1), value, Var(0), origin) if value else Var(0)
    return Lam("f", Lam("x", body, origin), origin)


def is_literal(term: Term) -> bool:
    """Whether it was written in digits: then both its lambdas have one origin."""
    if not isinstance(term, Lam) or not isinstance(term.body, Lam):
        return False
    has_one_origin = term.origin is not None and term.origin == term.body.origin
    return has_one_origin and numeral_value(term) is not None


def is_tail(function: Term, body: Term) -> bool:
    """Whether two lambdas were written as one, `\\x y. M`. Without origins, assume so."""
    if not isinstance(function, Lam) or not isinstance(body, Lam) or is_literal(body):
        return False
    outer, inner = function.origin, body.origin
    return outer is None or inner is None or (outer.item, outer.end) == (inner.item, inner.end)


def numeral_value(term: Term) -> int | None:
    """The number that a term is the Church numeral of, if any."""
    if term.free or not isinstance(term, Lam) or not isinstance(term.body, Lam):
        return None
    value, body = 0, term.body.body
    while isinstance(body, App) and isinstance(body.function, Var) and body.function.index == 1:
        times, body = (body.times, body.base) if isinstance(body, Iteration) else (1, body.argument)
        value += times
    return value if isinstance(body, Var) and body.index == 0 else None


def has_an_inspection(root: Term) -> bool:
    pending, seen = [root], {root}
    for term in pending:
        if isinstance(term, Inspect):
            return True
        parts = (term.base,) if isinstance(term, Iteration) else term.children
        for part in (term.target,) if isinstance(term, Ref) else parts:
            if isinstance(part, Term) and part not in seen:
                seen.add(part)
                pending.append(part)
    return False
