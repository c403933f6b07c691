"""What every machine offers. Evaluation and history know machines only by these classes.

A `Run` is fast and stops only before a contraction. A `State` takes one rule at a time.
Both give `Value`s, which a `ReadBack` and a `Normaliser` turn into terms.
"""

from abc import ABC, abstractmethod
from collections.abc import Container, Iterator, Sequence
from typing import Literal, NamedTuple

from cau_core.calculus.budget import Budget
from cau_core.calculus.nodes import Origin
from cau_core.calculus.reduction import Stuck
from cau_core.calculus.terms import Ref, Term
from cau_core.calculus.trails import Counts, Trail

from .listening import Listener
from .readback import ReadBack
from .value import Value as Value

Halt = Literal["value", Stuck]
RunStatus = Literal["paused", Halt]
# The constructors that wait on a stack for their operands, in the paper's notation.
# Only the lazy strategies have the last four.
Waiting = Literal["@", "let", "!", "ι", "arg", "keep", "λ", "in"]


# What a run keeps: its trails, its evidence too, or no more than tells where in a place it failed.
Keeping = Literal["trails", "evidence"] | Origin


class Binding(NamedTuple):
    """A variable. Its trail is that of the unit that it was unpacked from, or else `r`."""

    name: str
    trail: Trail
    value: Value
    unit: Value | None = None  # that one, if the run keeps evidence


class Evaluation(ABC):
    """One evaluation of a watched subterm. It follows its run as that goes on."""

    place: Origin
    started_at: Counts

    @abstractmethod
    def steps(self) -> Counts:
        """Its own, so far."""

    @abstractmethod
    def result(self) -> tuple[Trail, Value] | None:
        """The trail of its own steps, and its value. None while the run is inside it."""

    @abstractmethod
    def so_far(self, reader: ReadBack, budget: Budget) -> tuple[Trail, Term]:
        """While the run is inside it: its trail, and its term with the redex marked."""

    @abstractmethod
    def inherited_trail(self, term: Term) -> Trail:
        """The trails of the free variables of `term`, as a bang there would capture them."""

    @abstractmethod
    def variable(self, index: int) -> Binding:
        """The one that has this de Bruijn index there. Its name is not known."""

    @abstractmethod
    def first_seen(self) -> Trail | None:
        """What the subterm saw, if it is an inspection and has finished."""


class Call(NamedTuple):
    site: Term
    function: Value
    argument: Value


class Lookout(ABC):
    """Watches a run over a stretch of contractions, for a proof that it never ends."""

    @abstractmethod
    def look(self) -> list[Call]:
        """Call it at each pause, one contraction apart. Gives the calls that repeat for ever."""


class Run(ABC):
    """A run that can be continued."""

    status: RunStatus
    steps: Counts
    redex: Term  # the one that is due, or stuck
    times_watched: dict[Origin, int]

    @abstractmethod
    def advance(self, contractions: int) -> RunStatus:
        """Performs at most that many more. Raises `LimitReached` if the budget runs out."""

    @abstractmethod
    def result(self) -> tuple[Trail, Value]:
        """With the status `value`: the trail outside every bang, and the value."""

    @abstractmethod
    def evaluated(self) -> list[Value]:
        """The operands of `redex`. When it is stuck, the first is the one that does not fit."""

    @abstractmethod
    def relabel(self, origin: Origin, carried: Trail | None) -> None:
        """Gives the contraction that is due another origin in the trail.

        If it unpacks a unit, `carried` is an equal trail to use in the place of the unit's.
        """

    @abstractmethod
    def lookout(self) -> Lookout:
        """In normal order, the term must hold no inspection: one outside every bang is no step."""

    @abstractmethod
    def evaluations(self) -> Iterator[Evaluation]:
        """The first `keep` of each watched place, in the order in which they began."""

    @abstractmethod
    def open_terms(self) -> Iterator[Term]:
        """The terms whose evaluation has begun and not ended, innermost first."""

    @abstractmethod
    def open_definitions(self) -> Iterator[Ref]:
        """The uses of definitions that are being evaluated, innermost first."""

    @abstractmethod
    def close(self) -> None:
        """Ends the run, so that its memory is freed without the cyclic collector."""

    @abstractmethod
    def forget(self) -> None:
        """Lets go of where a closed run stands. Its finished evaluations stay."""


class MachineRule(NamedTuple):
    number: int
    title: str
    contraction: str | None = None  # the kind, if it is one

    def __str__(self) -> str:
        return f"rule {self.number}: {self.title}"


class Frame:
    """An entry of a stack: `term` is to be evaluated, or only its top `node` is left to do.

    It stays the same object for as long as it is on the stack.
    """

    __slots__ = ()
    trail: Trail
    node: Waiting | None
    term: Term


class State(ABC):
    """A machine between two rules. It never changes, keeps evidence, and is not copied."""

    __slots__ = ()
    rule: MachineRule | Halt  # the next, or why there is none

    @abstractmethod
    def following(self, budget: Budget) -> "Iterator[State]":
        """The state after each further rule."""

    @abstractmethod
    def frames(self) -> Iterator[Frame]:
        """The stack, from the top."""

    @abstractmethod
    def bindings(self, frame: Frame) -> Iterator[Binding]:
        """The variables of one of its frames, innermost first."""

    @abstractmethod
    def values(self) -> Iterator[tuple[Trail, Value]]:
        """The dump, from the top. With the status `value` it holds the result."""

    @abstractmethod
    def offender(self) -> Value:
        """When it is stuck: the top frame's first operand."""

    @abstractmethod
    def history(self) -> Trail | None:
        """What an inspection would see in the place of the top frame. None outside every bang."""

    @abstractmethod
    def read_back(self, reader: ReadBack) -> Term:
        """The term that it denotes, with the top frame's part marked."""


class Machine(ABC):
    """One strategy. Its terms have no local trail: `trail` is the one that they start with."""

    @abstractmethod
    def start(
        self,
        trail: Trail,
        term: Term,
        budget: Budget,
        watched: Container[Origin] = (),
        keep: int = 0,
        scope: Sequence[Binding] = (),
        listener: Listener | None = None,
        *,
        keeping: Keeping = "trails",
    ) -> Run:
        """`scope` has the free variables, outermost first, as this machine's frames gave them.

        Terms keep their code, so those in `watched` must not have been run before.
        """

    @abstractmethod
    def initial(self, trail: Trail, term: Term) -> State: ...
