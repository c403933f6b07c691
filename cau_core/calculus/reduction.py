"""What the rewriting engines have in common: how they report, and the fold of an inspection."""

from collections.abc import Generator, Sequence
from typing import Literal, NamedTuple

from .budget import Budget
from .nodes import Context, Node
from .recursion import Recursive, drive
from .tau import head
from .terms import App, Inspect, Term
from .trails import LABELS, Trail

Strategy = Literal["value", "name", "need", "normal"]
Stuck = Literal["stuck-application", "stuck-let", "inspection-locked"]


class Step(NamedTuple):
    """A rule that is about to fire. A contraction is named like the trail that it leaves."""

    rule: str
    context: Context
    redex: Node


class Ending(NamedTuple):
    """`focus` is the whole result if the status is `value`, and otherwise what is stuck."""

    status: Literal["value"] | Stuck
    context: Context
    focus: Term


Reduction = Generator[Step, None, Ending]

STUCK: dict[str, Stuck] = {
    "apply": "stuck-application",
    "unpack": "stuck-let",
    "inspect": "inspection-locked",
}
CONTRACTION_OF = {"apply": "beta", "unpack": "beta!", "inspect": "ti"}
# The constructor that a redex has in its first place.
PARTNER_OF = {"apply": "lambda", "unpack": "bang"}
# The parts that each strategy enters, in order.
BY_VALUE = {"apply": (0, 1), "unpack": (0,), "bang": (1,), "local": (1,), "inspect": (*range(9),)}
ENTERED = {
    "value": BY_VALUE,
    "name": BY_VALUE | {"apply": (0,), "inspect": ()},
    "normal": BY_VALUE | {"lambda": (0,), "unpack": (0, 1)},
}


def fold(trail: Trail, inspection: Inspect, branches: Sequence[Term], budget: Budget) -> Term:
    """Definition 1: qϑ, for the normal form q of `trail`."""
    finished: dict[Trail, Term] = {}

    def visit(trail: Trail) -> Recursive[Term]:
        outermost = head(trail, budget)
        term = branches[LABELS.index(outermost.kind)]
        for part in outermost.parts:
            term = App(term, finished.get(part) or (yield visit(part)), inspection.origin)
        finished[trail] = term
        return term

    return drive(visit(trail), budget)
