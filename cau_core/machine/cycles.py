"""Proves that a run never ends, by finding a call that comes back to itself.

If a call meets the same function on the same argument before it has returned, and no inspection
lies between, then so will the second call, and so on. Trails cannot matter without an inspection.
"""

from typing import NamedTuple

from cau_core.calculus.budget import Budget, LimitReached
from cau_core.calculus.equality import same_term
from cau_core.calculus.terms import App, Term

from . import frames
from .closure_value import values_of
from .frames import LoopFrame
from .interface import Call, Lookout
from .readback import ReadBack
from .running import Loop

_NEW_FRAMES = 200  # that one step may push and still be followed
_WORK_FOR_A_COMPARISON = 200
_WORK_AT_FIRST, _WORK_PER_STEP = 600, 4


class _Open(NamedTuple):
    """A call that has not returned, since the frame at `height` is still on the stack."""

    call: Call
    height: int
    consumer: int


class CycleLookout(Lookout):
    def __init__(self, loop: Loop) -> None:
        self._loop, self._value = loop, values_of(loop.strategy)
        self._stack: list[LoopFrame] = []  # the top of the machine's
        self._heights: dict[int, int] = {}
        self._open: list[_Open] = []
        self._oldest: dict[Term, int] = {}  # of the open calls at each site
        self._hopeless: set[Term] = set()
        self._inspections = loop.steps.inspection
        self._work = _WORK_AT_FIRST

    def look(self) -> list[Call]:
        loop = self._loop
        self._follow(loop.frame)
        if loop.steps.inspection != self._inspections:
            self._inspections = loop.steps.inspection
            self._open, self._oldest = [], {}
        if len(loop.operands) != 2 or not isinstance(site := loop.redex, App):
            return []
        function, argument = map(self._value, loop.operands)
        # Normal order goes on into a result, or not, by what waits for it.
        consumer = frames.consumer(loop.frame) if loop.strategy == "normal" else 0
        now = _Open(Call(site, function, argument), len(self._stack) - 1, consumer)
        self._work += _WORK_PER_STEP
        first = self._oldest.setdefault(site, len(self._open))
        if first < len(self._open) and self._is_same(self._open[first], now):
            return [each.call for each in self._open[first:]]
        self._open.append(now)
        return []

    def _follow(self, frame: LoopFrame) -> None:
        """Frames never change, so one that is still on the stack has never been left."""
        pushed: list[LoopFrame] = []
        while frame is not None and id(frame) not in self._heights and len(pushed) < _NEW_FRAMES:
            pushed.append(frame)
            frame = frame[5]
        kept = self._heights.get(id(frame), -1) + 1
        while len(self._stack) > kept:
            del self._heights[id(self._stack.pop())]
        while self._open and self._open[-1].height >= kept:
            site = self._open.pop().call.site
            if self._oldest[site] == len(self._open):
                del self._oldest[site]
        for each in reversed(pushed):
            self._heights[id(each)] = len(self._stack)
            self._stack.append(each)

    def _is_same(self, earlier: _Open, later: _Open) -> bool:
        site = later.call.site
        if earlier.consumer != later.consumer or site in self._hopeless or self._work <= 0:
            return False
        budget = Budget(allowance := min(self._work, _WORK_FOR_A_COMPARISON))
        reader = ReadBack(budget)
        try:
            return all(
                one == other
                or same_term(one.read_back(reader), other.read_back(reader), budget, trails=False)
                for one, other in zip(earlier.call[1:], later.call[1:], strict=True)
            )
        except LimitReached:
            self._hopeless.add(site)
            return False
        finally:
            self._work -= allowance - budget.left
            reader.close()
