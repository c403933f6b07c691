"""What an evaluator reports. It holds only text, numbers and origins, so it pickles safely."""

from typing import Literal, NamedTuple

from cau_core.calculus.nodes import Origin
from cau_core.calculus.reduction import Strategy
from cau_core.calculus.trails import NO_STEPS, Counts
from cau_core.syntax.printer import Printed

from .sketch import Sketch

Status = Literal[
    "value", "stuck-application", "stuck-let", "inspection-locked", "limit", "assertion", "error"
]

INCOMPLETE = "not every run was searched to its end"


class PrintedTrail(NamedTuple):
    """A printed trail. `counts` is None if counting it passed a limit."""

    text: str
    counts: Counts | None


# What replaying a unit's trail on its evidence showed. One that takes too long is unchecked.
Proof = Literal["proved", "claimed", "unchecked"]


class Evidence(NamedTuple):
    exact: Printed
    sketch: Sketch
    proof: Proof


class RightSide(NamedTuple):
    """Of an assertion. `head` has the bangs and trails, and `text` the normal form inside them."""

    head: str
    text: str
    sketch: Sketch
    is_in_a_bang: bool

    def __str__(self) -> str:
        is_bracketed = self.is_in_a_bang and " " in self.text
        return self.head + (f"({self.text})" if is_bracketed else self.text)


class Outcome(NamedTuple):
    status: Status
    steps: Counts = NO_STEPS
    message: str | None = None
    value: str | None = None
    trail: PrintedTrail | None = None
    normal: str | None = None
    truncated: tuple[str, ...] = ()
    units: tuple[PrintedTrail, ...] = ()  # of the value's nested bangs, outermost first
    note: str | None = None  # why there is no normal form
    sketch: Sketch | None = None  # of the value, for `display`
    evidence: Evidence | None = None  # if it was asked for, and the value is a unit
    has_inner_trails: bool = False  # `value` shows trails that `units` does not
    hidden: frozenset[str] = frozenset()  # names that mean something else where it stands
    blame: Origin | None = None
    related: tuple[tuple[Origin, str], ...] = ()
    passing: RightSide | None = None  # for a failed assertion
    phrase: tuple[str | Sketch, ...] = ()  # the message again, if it quotes terms
    strategy: Strategy = "value"
    ends_by: Strategy | None = None  # for a failure, a strategy that would do
    hit_limit: bool = False  # a higher limit might say more


def number(count: int) -> str:
    """Exact up to a thousand digits."""
    return f"{count:,}" if count.bit_length() < 3322 else f"about 2^{count.bit_length() - 1}"


def plural(count: int, noun: str) -> str:
    return f"{number(count)} {noun}{'s' * (count != 1)}"


def by_kind(counts: Counts) -> str:
    """Such as "3 steps: 2 beta, 1 ti"."""
    kinds = ", ".join(f"{number(n)} {kind}" for kind, n in counts.by_name().items() if n)
    return f"{plural(counts.total, 'step')}: {kinds}" if kinds else "no steps"


def titled_trails(outcome: Outcome) -> list[tuple[str, PrintedTrail]]:
    """The trail outside every bang, and those of the units. Empty ones say nothing."""
    titles = ["trail", "unit's trail"]
    titles += (f"trail of the unit at depth {n}" for n in range(2, len(outcome.units) + 1))
    trails = zip(titles, (outcome.trail, *outcome.units), strict=False)
    return [(title, trail) for title, trail in trails if trail and trail.text != "r"]
