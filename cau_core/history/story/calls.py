"""A call as it is recorded, and the choice of which calls to keep."""

from abc import ABC, abstractmethod
from typing import Literal, NamedTuple

from cau_core.calculus.terms import Term
from cau_core.calculus.trails import Trail
from cau_core.machine.interface import Value
from cau_core.machine.listening import Callee

# A `callback` is a call of the user's function that is not written where it is made.
# The last three only stand for others: `repeats` of one callee, `more` beside, `deeper` inside.
Kind = Literal[
    "run", "call", "callback", "definition", "inspection", "unpacking", "written",
    "repeats", "more", "deeper",
]  # fmt: skip


class Extent(NamedTuple):
    """How much of a story is wanted."""

    lines: int = 60  # roughly
    depth: int | None = None
    length: int = 60  # of one value
    opened: frozenset[str] = frozenset()  # the names of lines whose calls are wanted in any case
    is_brief: bool = False  # leave out the calls that take a small share of the steps


class Tally:
    """The calls of one callee from one caller: how many were recorded, and the rest in sum."""

    __slots__ = ("heard", "steps", "times")

    def __init__(self) -> None:
        self.heard = self.times = self.steps = 0


class Call:
    """
    site: the term that was evaluated, or a callback's function.
    steps: from `start` to `end`, but for those of its operands that are calls beside it.
    due: the steps so far when its last operand was ready.
    inner: the steps of the calls that it made.
    level: its distance from the nearest call that was asked for.
    operands: the function and the arguments, as far as they were evaluated.
    trail: what an inspection saw, what an unpacking brought, or what was written.
    owner: the key of the definition whose work it is.
    recursions: how often its callee was called again inside it.
    is_cut: it made calls that are not in `calls`.
    """

    __slots__ = (
        "around", "beside", "callee", "calls", "depth", "due", "end", "inner", "is_cut",
        "is_operand", "kind", "level", "operands", "owner", "parent", "recursions", "result",
        "site", "start", "steps", "tallies", "times", "trail",
    )  # fmt: skip

    def __init__(self, kind: Kind, site: Term, parent: "Call | None", start: int) -> None:
        self.kind, self.site, self.parent = kind, site, parent
        self.start = self.due = self.end = start
        self.steps = self.inner = self.recursions = 0
        self.times = 1
        self.beside: int = parent.inner if parent else 0
        self.depth: int = parent.depth + 1 if parent else 0
        self.level: int = parent.level + 1 if parent else 0
        self.operands: list[Value] = []
        self.result: Value | None = None  # none while it is open
        self.trail: Trail | None = None
        self.callee: Callee | None = None
        self.owner = site.origin.item if site.origin else ""
        self.around: frozenset[str] = frozenset()  # the owners of the calls that it is in
        self.calls: list[Call] = []
        self.tallies: dict[Callee, Tally] = {}
        self.is_cut = self.is_operand = False

    @property
    def is_of_a_definition(self) -> bool:
        """As opposed to a lambda somewhere inside its owner."""
        if self.callee is not None:
            return self.callee.is_main
        return self.site.origin is not None and self.site.origin.item != self.owner

    @property
    def name(self) -> str:
        """The same in every recording of the run."""
        _, start, end = self.site.origin or ("", 0, 0)
        return f"{self.kind}.{self.start}.{self.depth}.{start}.{end}"


class Keeper(ABC):
    """Decides how much a `Recorder` hears, and what becomes of it."""

    most_repeats: float  # callbacks of one callee from one caller, before they are only counted
    is_done = False  # it needs no more of the run

    def expect(self, callee: Callee) -> None:  # noqa: B027 (few keepers care)
        """Before the run, for each function whose body it may hear."""

    @abstractmethod
    def has_room(self, parent: Call) -> bool:
        """For one more call inside it."""

    @abstractmethod
    def opened(self, call: Call) -> None: ...

    @abstractmethod
    def closed(self, call: Call) -> bool:
        """False leaves its steps to the call that takes its value, or else to its parent."""
