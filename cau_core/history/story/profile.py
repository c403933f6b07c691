"""Sums a run's steps by definition. The prelude's own calls count for the one that was called."""

from collections import Counter
from math import inf
from typing import NamedTuple

from cau_core.calculus.nodes import Origin
from cau_core.machine.listening import Callee
from cau_core.program.library import Library

from .calls import Call, Keeper

DEEPEST = 20_000  # calls; what is deeper counts for the call at this depth


class Share(NamedTuple):
    """`total` has the steps of what it called too. Most of `own` was spent for `caller`."""

    name: str | None  # None is the statement itself
    origin: Origin
    calls: int
    own: int
    total: int
    caller: str | None


class Profile(Keeper):
    most_repeats = inf

    def __init__(self) -> None:
        self.is_cut = False
        self._entered: set[str] = set()  # the definitions whose bodies are heard
        self._calls: Counter[str] = Counter()
        self._total: Counter[str] = Counter()
        self._own: dict[str, Counter[str | None]] = {}  # by caller
        self._callers: dict[Call, str | None] = {}  # of the calls that are open and have made one

    def expect(self, callee: Callee) -> None:
        if callee.is_main and (origin := callee.lambdas[0].origin):
            self._entered.add(origin.item)

    def has_room(self, parent: Call) -> bool:
        self.is_cut |= parent.depth >= DEEPEST
        return parent.depth < DEEPEST

    def opened(self, call: Call) -> None:
        if (parent := call.parent) is not None:
            is_known = parent.owner in parent.around
            call.around = parent.around if is_known else parent.around | {parent.owner}
            if parent not in self._callers:
                self._callers[parent] = self._caller(parent)

    def _caller(self, call: Call) -> str | None:
        if (parent := call.parent) is None:
            return None
        return parent.owner if parent.owner != call.owner else self._callers.get(parent)

    def closed(self, call: Call) -> bool:
        owner = call.owner
        uncounted = sum(tally.steps for tally in call.tallies.values())
        own = self._own.get(owner) or self._own.setdefault(owner, Counter())
        own[self._caller(call)] += call.steps - call.inner + uncounted
        self._callers.pop(call, None)
        if owner not in call.around:
            self._total[owner] += call.steps
        is_partial = call.kind == "call" and call.callee is None and owner in self._entered
        self._calls[owner] += call.is_of_a_definition and not is_partial
        return True

    def shares(self, library: Library) -> list[Share]:
        """The largest own share first."""

        def name(key: str | None) -> str | None:
            binder = library.parsed(key).defines if key else None
            return binder.name if binder else None

        shares = []
        for key, own in self._own.items():
            parsed = library.parsed(key)
            place = parsed.defines or parsed.terms[0]
            origin, caller = Origin(key, place.start, place.end), name(own.most_common(1)[0][0])
            calls, total = self._calls[key], self._total[key]
            shares.append(Share(name(key), origin, calls, own.total(), total, caller))
        return sorted((s for s in shares if s.total), key=lambda s: (-s.own, -s.total))
