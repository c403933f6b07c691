"""Drops the trails of a tuned loop's state, for a run whose trail nobody will read.

It is done at a pause, so the loop itself pays nothing. A chain keeps one link: its newest call in
the statement, at which a failure would be marked.
"""

from cau_core.calculus.nodes import Origin
from cau_core.calculus.terms import Iteration, Var

from . import frames
from .frames import LoopFrame
from .log import Chain


class _Bare(tuple[object, ...]):
    """A frame that has no trails in it or below it."""

    __slots__ = ()


def bare_chain(chain: Chain, statement: Origin) -> Chain:
    item, start, end = statement
    while chain is not None:
        if len(chain) > 2 and type(site := chain[-1]) is not Iteration:
            origin = site.origin
            if origin is not None and origin[0] == item and start <= origin[1] < end:
                return None, None, Var(0, origin)
        chain = chain[0]
    return None


def bare_stack(frame: LoopFrame, statement: Origin) -> LoopFrame:
    fresh = []
    while type(frame) is not _Bare and frame is not frames.TOP:
        fresh.append(frame)
        frame = frame[5]
    for tag, x, y, chain, site, _ in reversed(fresh):
        y = None if tag == frames.IN_ARGUMENT else y
        frame = _Bare((tag, x, y, chain and bare_chain(chain, statement), site, frame))  # type: ignore[assignment]
    return frame
