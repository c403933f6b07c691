"""Keeps the top of a story. When there are too many calls, it gives up the deepest."""

from collections import Counter

from cau_core.calculus.terms import Lam
from cau_core.program.shapes import constructor_layout

from .calls import Call, Extent, Keeper

MOST_BESIDE = 200  # calls inside one call
_HEARD_AT_FIRST = 2_000  # so that a short run is known to its full depth


class Outline(Keeper):
    most_repeats = 12

    def __init__(self, extent: Extent) -> None:
        self._lines, self._opened = max(extent.lines, Extent().lines), extent.opened
        self._most = max(_HEARD_AT_FIRST, 4 * self._lines)
        # One level more, since the root may turn out to be the same as its call.
        self._deepest = self._most if extent.depth is None else extent.depth + 1
        self._at_level: Counter[int] = Counter()
        self._count = 0

    def has_room(self, parent: Call) -> bool:
        return parent.level < self._deepest and len(parent.calls) < max(MOST_BESIDE, self._lines)

    def opened(self, call: Call) -> None:
        self._at_level[call.level] += 1
        self._count += 1
        if self._opened and call.name in self._opened:
            call.level = 0
        if self._count > self._most:
            self._give_up_levels(call)

    def closed(self, call: Call) -> bool:
        parent = call.parent
        if parent is None or _says_nothing(call):
            return False
        if parent.level < self._deepest or call.result is None:
            parent.calls.append(call)
        else:
            parent.is_cut = True
        return True

    def _give_up_levels(self, latest: Call) -> None:
        self._deepest, self._count = 1, self._at_level[1]
        while self._at_level[self._deepest + 1] and self._count < self._lines:
            self._deepest += 1
            self._count += self._at_level[self._deepest]
        if self._count > 3 * self._lines and self._deepest > 1:
            self._count -= self._at_level[self._deepest]
            self._deepest -= 1
        self._at_level = Counter({n: self._at_level[n] for n in range(1, self._deepest + 1)})
        self._most = max(4 * self._lines, 2 * self._count)
        pending = [latest]
        while (around := pending[-1].parent) is not None:
            pending.append(around)
        for call in pending:
            if call.level < self._deepest:
                pending += call.calls
            elif call.calls:
                call.calls, call.is_cut = [], True


def _says_nothing(call: Call) -> bool:
    """Data that is only written out, as `cons 1 nil` is in `sort (cons 1 nil)`."""
    if call.calls or call.tallies or call.is_cut:
        return False
    if call.result is None:
        beside = call.parent.calls[-1:] if call.parent else []
        waits = any(each.result is None and each.kind != "written" for each in beside)
        return call.kind == "call" and (waits or len(call.operands) < 2)
    if call.kind in ("definition", "unpacking", "inspection"):
        return not call.steps
    if call.kind != "call" or not call.is_operand:
        return False
    function = call.operands[0].maker()
    layout = constructor_layout(function) if isinstance(function, Lam) else None
    return layout is not None and len(layout.recursive) == len(call.operands) - 1
