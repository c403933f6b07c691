"""Closures and environments. Both machines and the normaliser share these plain shapes.

A function is the tuple `(Lam, environment)`. An environment is `None`, or `(closure, rest)` where
the value's trail is `r`, or `(closure, rest, trail)` where let-bang unpacked it. The reference
machine adds the variable's name.
"""

from typing import Any

from cau_core.calculus.terms import Term
from cau_core.calculus.trails import R, Trail

Closure = Any
Environment = Any

_NEAR = 24


class Unit:
    """The closure `![trail] content`, made by the term `bang`."""

    __slots__ = ("bang", "content", "trail")

    def __init__(self, trail: Trail, content: Closure, bang: Term) -> None:
        self.trail = trail
        self.content = content
        self.bang = bang


def maker_of(closure: Closure) -> Term:
    """The bang or the lambda that it is the value of."""
    term: Term = closure.bang if isinstance(closure, Unit) else closure[0]
    return term


def trail_of(entry: Environment) -> Trail:
    return entry[2] if len(entry) > 2 else R


class Lookup:
    """Finds an environment's entries.

    Walking to a far entry every time would be quadratic under thousands of binders, so the last
    deep environment is kept as an array, which the next one usually extends.
    """

    __slots__ = ("_entries", "_positions")

    def __init__(self) -> None:
        self._entries: list[Environment] = []
        self._positions: dict[int, int] = {}

    def entry(self, environment: Environment, index: int) -> Environment:
        if index < _NEAR:
            while index:
                environment = environment[1]
                index -= 1
            return environment
        entries, positions = self._entries, self._positions
        fresh = []
        while environment is not None and id(environment) not in positions:
            fresh.append(environment)
            environment = environment[1]
        depth = 0 if environment is None else positions[id(environment)] + 1
        found = fresh[index] if index < len(fresh) else entries[depth + len(fresh) - 1 - index]
        if fresh:
            while len(entries) > depth:
                del positions[id(entries.pop())]
            for entry in reversed(fresh):
                positions[id(entry)] = len(entries)
                entries.append(entry)
        return found
