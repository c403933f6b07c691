"""The term that a paused run of the tuned loop stands for."""

from collections.abc import Sequence

from cau_core.calculus.budget import Budget
from cau_core.calculus.tau import head
from cau_core.calculus.terms import ELIDED, App, Bang, Inspect, Let, Marked, Ref, Term, Var
from cau_core.calculus.trails import LABELS, Trail

from . import code as op
from . import frames
from .frames import LoopFrame, gather
from .log import as_trail
from .loop import Loop
from .readback import ReadBack

_MOST_LEVELS = 40


def paused_term(
    loop: Loop, stop: LoopFrame | None, reader: ReadBack, budget: Budget
) -> tuple[Trail, Term]:
    """Up to the frame `stop`: the uncaptured trail, and the term with its redex marked."""
    operands, site = [reader.closure(each) for each in loop.operands], loop.redex
    term: Term
    if len(operands) == 1:
        assert isinstance(site, Let)
        term = site.rebuild([*operands, reader.term(site.body, loop.environment, 1)])
    else:
        term = App(operands[0], operands[1]) if len(operands) == 2 else Inspect(operands)
    term, frame, room = Marked(term), loop.frame, _MOST_LEVELS
    trail, boundary = gather(loop.trail, frame, budget, stop)
    while frame is not stop and frame is not frames.TOP:
        tag, _, times, chain, site, rest = frame
        if tag == frames.IN_BANG:
            term = Bang(trail, term, site.origin)
            trail, boundary = gather(as_trail(chain), rest, budget, stop)
        elif tag not in (frames.IN_DEFINITION, frames.IN_WATCHED, frames.IN_PROBE):
            for _ in range(min(times, _MOST_LEVELS + 1) if tag == frames.IN_REPEAT else 1):
                if room <= 0:
                    term, rest = App(ELIDED, term), boundary
                    break
                term, room = _around(frame, term, reader, budget), room - 1
        frame = rest
    return trail, term


def _around(frame: LoopFrame, hole: Term, reader: ReadBack, budget: Budget) -> Term:
    tag, x, y, _, site, _ = frame
    if tag in (frames.IN_ARGUMENT, frames.IN_REPEAT):
        return App(reader.closure(x), hole)
    if tag == frames.IN_UNIT:
        return Let(site.name, hole, reader.term(site.body, y, 1))
    if tag == frames.IN_BRANCH:
        waiting = [reader.term(branch, y) for branch in site.branches[len(x) + 1 :]]
        return Inspect([*(reader.closure(value) for value, _ in x), hole, *waiting])
    if x[0] == op.FOLD:
        branches = [reader.term(Var(index), y) for index in range(len(LABELS))]
        return App(hole, _Fold(x[1], branches, budget))
    return App(hole, reader.term(x[3], y))


class _Fold(Ref):
    """qϑ, built only as far as it is read."""

    __slots__ = ("_branches", "_budget", "_trail")

    def __init__(self, trail: Trail, branches: Sequence[Term], budget: Budget) -> None:
        super().__init__(None, None)
        self._trail, self._branches, self._budget = trail, branches, budget

    def compute(self) -> Term:
        outermost = head(self._trail, self._budget)
        term = self._branches[LABELS.index(outermost.kind)]
        for part in outermost.parts:
            term = App(term, _Fold(part, self._branches, self._budget))
        return term.target if isinstance(term, Ref) else term
