"""What an evaluator reports. It holds only text, numbers and origins, so it pickles safely."""

from typing import Literal, NamedTuple

from cau_core.calculus.nodes import Origin
from cau_core.calculus.packing import Packed
from cau_core.calculus.trails import NO_STEPS, Counts

Status = Literal[
    "value", "stuck-application", "stuck-let", "inspection-locked", "limit", "assertion", "error"
]

INCOMPLETE = "not every run was searched to its end"


class PrintedTrail(NamedTuple):
    """A printed trail. `counts` is None if counting it passed a limit."""

    text: str
    counts: Counts | None


class Shown(NamedTuple):
    """What `display` starts from: a term, or the start of its text if it is too long.

    names: the definitions that it names, with their keys.
    """

    term: Packed | str
    names: tuple[tuple[str, str], ...] = ()


class RightSide(NamedTuple):
    """Of an assertion. `head` has the bangs and trails, and `text` the normal form inside them."""

    head: str
    text: str
    term: Packed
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
    shown: tuple[Shown, ...] = ()  # the best first
    hidden: frozenset[str] = frozenset()  # names that mean something else where it stands
    blame: Origin | None = None
    related: tuple[tuple[Origin, str], ...] = ()
    passing: RightSide | None = None  # for a failed assertion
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
