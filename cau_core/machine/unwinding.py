"""The term that a paused run of the tuned loop stands for."""

from cau_core.calculus.budget import Budget
from cau_core.calculus.terms import ELIDED, App, Bang, Inspect, Let, Marked, Term
from cau_core.calculus.trails import Trail
from cau_core.calculus.variables import Abstraction

from . import frames
from .frames import LoopFrame, gather
from .log import as_trail
from .readback import ReadBack
from .running import Loop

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
        elif tag not in frames.UNSEEN:
            for _ in range(min(times, _MOST_LEVELS + 1) if tag == frames.IN_REPEAT else 1):
                if room <= 0:
                    term, rest = App(ELIDED, term), boundary
                    break
                term, room = _around(frame, term, reader), room - 1
        frame = rest
    return trail, term


def _around(frame: LoopFrame, hole: Term, reader: ReadBack) -> Term:
    tag, x, y, _, site, _ = frame
    if tag in (frames.IN_ARGUMENT, frames.IN_REPEAT):
        return App(reader.closure(x), hole)
    if tag == frames.IN_UNIT:
        return Let(site.name, hole, reader.term(site.body, y, 1))
    if tag == frames.IN_BRANCH:
        waiting = [reader.term(branch, y) for branch in site.branches[len(x) + 1 :]]
        return Inspect([*(reader.closure(value) for value, _ in x), hole, *waiting])
    if tag == frames.IN_BODY:
        return Abstraction(site, x, (*y[:1], hole), is_finished=False)
    return App(hole, reader.closure(x) if tag == frames.IN_HEAD else reader.code(x, y))
