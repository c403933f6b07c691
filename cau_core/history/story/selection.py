"""Chooses the calls that are shown, and sums up the others."""

import heapq
from collections.abc import Iterator
from itertools import count

from cau_core.machine.listening import Callee

from .calls import Call, Extent, Kind

DEEPEST = 100  # levels that are ever shown
_PARTS_IN_BRIEF = 16
_BESIDE_AN_OPEN_CALL = 8
_INSPECTIONS = 20
_EXAMPLES = 3  # of calls that are grouped
_OUTER_OPEN, _INNER_OPEN = 6, 4  # open calls that are shown at each end


def open_calls(root: Call) -> list[Call]:
    """From the root inwards. A call that waits for an operand is passed over."""
    path = [root] * (root.result is None)
    while path and (inner := [c for c in path[-1].calls if c.result is None and c.trail is None]):
        path.append(inner[0])
    return path


def inspections(root: Call) -> list[Call]:
    """The first few, in the order of the run."""
    found: list[Call] = []
    pending = [root]
    while pending and len(found) < _INSPECTIONS:
        call = pending.pop()
        found += [call] * (call.kind == "inspection" and call.trail is not None)
        pending += reversed(call.calls)
    return found


def _summing(kind: Kind, like: Call, times: int, steps: int, calls: list[Call]) -> Call:
    summed = Call(kind, like.site, like.parent, like.start)
    summed.times, summed.steps, summed.calls, summed.end = times, steps, calls, like.end
    summed.operands, summed.result = like.operands[:1], like.result
    summed.callee = like.callee
    return summed


def shorten_open_calls(root: Call, innermost: list[Call] | None) -> None:
    """Leaves out the middle ones. `innermost` come from elsewhere, if these do not reach them."""
    path = open_calls(root)
    if innermost is None and len(path) <= _OUTER_OPEN + _INNER_OPEN + 1:
        return
    last = path[: _OUTER_OPEN + 1][-1]
    resumed = (path if innermost is None else innermost)[-_INNER_OPEN:][:1]
    skipped = len(path) - _OUTER_OPEN - 1 - _INNER_OPEN if innermost is None else 0
    first_skipped = path[_OUTER_OPEN + 1 :][:1]
    last.calls = [call for call in last.calls if call not in first_skipped]
    for call in (first_skipped or resumed)[:1]:
        last.calls.append(_summing("deeper", call, skipped, call.steps, resumed))
        last.calls[-1].is_cut = not resumed
    last.tallies = last.tallies if first_skipped else {}


def _grouped(call: Call, most: int) -> list[Call]:
    calls: list[Call] = []
    groups: dict[Callee | None, Call] = {}
    for each in call.calls:
        tally = call.tallies.get(each.callee) if each.kind == "callback" and each.callee else None
        if tally is None or not tally.times:
            calls.append(each)
            continue
        if each.callee not in groups:
            groups[each.callee] = _summing("repeats", each, tally.times, tally.steps, [])
            calls.append(groups[each.callee])
        group = groups[each.callee]
        group.times, group.steps, group.end = group.times + 1, group.steps + each.steps, call.end
        group.calls += [each] * (len(group.calls) < _EXAMPLES)
    for group in groups.values():
        rest = group.steps - sum(each.steps for each in group.calls)
        group.calls.append(_summing("more", group, group.times - len(group.calls), rest, []))
    call.is_cut |= any(t.times and callee not in groups for callee, t in call.tallies.items())
    if len(calls) > most + 1:
        others, is_open = calls[most:], calls[-1].result is None
        others, last = (others[:-1], others[-1:]) if is_open else (others, [])
        times, steps = sum(c.times for c in others), sum(c.steps for c in others)
        calls = [*calls[:most], _summing("more", others[0], times, steps, []), *last]
    return calls


def choose(root: Call, extent: Extent) -> dict[Call, list[Call]]:
    """The calls that are shown inside each. Level by level, the largest first, while they fit."""
    lines, depth, _, opened, is_brief = extent
    least = root.steps // _PARTS_IN_BRIEF if is_brief else 0
    shown: dict[Call, list[Call]] = {}
    order: Iterator[int] = count()
    pending = [(0, 0, next(order), root)]
    left = lines - 1
    while pending:
        level, _, _, call = heapq.heappop(pending)
        is_wanted = call is root or call.name in opened or call.result is None
        if level in (depth, DEEPEST) or (left <= 0 and not is_wanted):
            continue
        if least:
            kept = [c for c in call.calls if c.steps > least or c.trail or c.result is None]
            call.calls, call.is_cut = kept, call.is_cut or (bool(call.calls) and not kept)
        inner = _grouped(
            call, lines if call.result or call is root else min(lines, _BESIDE_AN_OPEN_CALL)
        )
        if is_wanted or len(inner) <= left:
            shown[call], left = inner, left - len(inner)
            for each in inner:
                heapq.heappush(pending, (level + 1, -each.steps, next(order), each))
    return shown
