"""Trails (section 2), which may be shared and may be computed only when read."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, cast

from .budget import Budget, unlimited
from .nodes import Node, Origin
from .recursion import Recursive, drive

# The nine constructors with their arities, in the order of an inspection's branches.
ARITY = {"r": 0, "t": 2, "beta": 0, "beta!": 0, "ti": 0, "lam": 1, "app": 2, "let": 2, "tb": 9}
LABELS = tuple(ARITY)
CONTRACTIONS = ("beta", "beta!", "ti")
_LONGEST_WRITTEN = 40  # constructors


class Counts(NamedTuple):
    """Contractions by kind."""

    beta: int = 0
    unpack: int = 0
    inspection: int = 0

    @property
    def total(self) -> int:
        return self.beta + self.unpack + self.inspection

    def by_name(self) -> dict[str, int]:
        return dict(zip(CONTRACTIONS, self, strict=True))


class Trail(Node):
    """A constructor and its parts. The other fields cache what `tau` has found out."""

    __slots__ = ("counts", "empty", "head", "is_normal", "kind", "parts")

    def __init__(self, kind: str, parts: tuple["Trail", ...] = ()) -> None:
        self.kind = kind
        self.parts = parts
        self.head: Trail | None = None
        self.empty: bool | None = None
        self.counts: Counts | None = None
        self.is_normal = False

    @property
    def children(self) -> tuple[Node, ...]:
        return self.parts

    def rebuild(self, children: Sequence[Node]) -> "Trail":
        return Trail(self.kind, tuple(cast("Sequence[Trail]", children)))

    def unfolded(self, budget: Budget) -> tuple["Trail", ...]:
        return self.parts

    def summands(self, budget: Budget) -> tuple[Counts, Sequence["Trail"]]:
        """The contractions that are counted here, and the trails that hold the others."""
        return NO_STEPS, self.unfolded(budget)


NO_STEPS = Counts()
_ONE_STEP = {"beta": Counts(1, 0, 0), "beta!": Counts(0, 1, 0), "ti": Counts(0, 0, 1)}


class Contraction(Trail):
    """`beta`, `beta!` or `ti`, with the redex that caused it and the trail that a `ti` saw."""

    __slots__ = ("origin", "seen")

    def __init__(self, kind: str, origin: Origin | None = None, seen: Trail | None = None) -> None:
        self.kind = kind
        self.parts = ()
        self.head = None
        self.empty = False
        self.counts = _ONE_STEP[kind]
        self.is_normal = True
        self.origin = origin
        self.seen = seen


class WrittenStep(Contraction):
    """A contraction that no run performed. Its origin is its word in a written trail.

    `through` is the key of the definition whose evaluation reached it, if that was followed.
    """

    __slots__ = ("through",)

    def __init__(self, kind: str, origin: Origin | None, through: str | None = None) -> None:
        super().__init__(kind, origin)
        self.through = through


def is_written(trail: Trail) -> bool:
    """Whether it is short, and no run has added to it."""
    pending = [trail]
    for part in pending:
        if len(pending) > _LONGEST_WRITTEN or type(part) not in (Trail, WrittenStep):
            return False
        pending += part.parts
    return True


def rewritten(trail: Trail, replace: Callable[[WrittenStep], Trail]) -> Trail:
    """A copy of a written trail, with each step replaced."""

    def visit(part: Trail) -> Recursive[Trail]:
        parts = []
        for inner in part.parts:
            parts.append((yield visit(inner)))
        if isinstance(part, WrittenStep):
            return replace(part)
        return Trail(part.kind, tuple(parts)) if parts else part

    return drive(visit(trail), unlimited())


class Delayed(Trail):
    """Stands for the trail that `compute` gives, which is worked out at most once."""

    __slots__ = ()

    def __init__(self) -> None:
        super().__init__("delayed")

    def compute(self, budget: Budget) -> Trail:
        raise NotImplementedError

    def unfolded(self, budget: Budget) -> tuple[Trail, ...]:
        if not self.parts:
            self.parts = (self.compute(budget),)
        return self.parts


R = Trail("r")
R.empty, R.counts, R.is_normal = True, NO_STEPS, True


def then(first: Trail, second: Trail) -> Trail:
    """`first; second`, without a needless `r`."""
    if first is R:
        return second
    return first if second is R else Trail("t", (first, second))


def congruence(kind: str, *parts: Trail) -> Trail:
    """`kind(parts)`, or `r` if all the parts are."""
    for part in parts:
        if part is not R:
            return Trail(kind, parts)
    return R
