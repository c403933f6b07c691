"""Looks through a run for the next call of a definition."""

from math import inf
from typing import NamedTuple

from cau_core.program.library import Library

from .calls import Call, Keeper
from .profile import DEEPEST


class Found(NamedTuple):
    """`around` names the lines that must be open for the line `name` to show."""

    name: str
    around: list[str]
    due: int


class Finder(Keeper):
    most_repeats = inf

    def __init__(self, library: Library, name: str, after: int) -> None:
        self.found: Found | None = None
        self._library, self._name, self._after = library, name.casefold(), after
        self._start: int | None = None

    def has_room(self, parent: Call) -> bool:
        return not self.is_done and parent.depth < DEEPEST

    def opened(self, call: Call) -> None:
        if self._start is None and call.parent is not None:
            self._start = call.parent.start

    def closed(self, call: Call) -> bool:
        if not self.is_done and self._matches(call):
            path = [call]
            while (parent := path[-1].parent) is not None:
                path.append(parent)
            # A call ends after those inside it, but it was due before them.
            outermost = max(n for n, each in enumerate(path) if self._matches(each))
            first, *around = path[outermost:]
            self.found = Found(first.name, [c.name for c in around], first.due - path[-1].start)
            self.is_done = True
        return True

    def _matches(self, call: Call) -> bool:
        if call.due - (self._start or 0) <= self._after or not call.is_of_a_definition:
            return False
        binder = self._library.parsed(call.owner).defines
        return binder is not None and self._name in binder.name.casefold()
