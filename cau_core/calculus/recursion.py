"""Recursion on the heap, for functions that follow the depth of a user's term.

Such a function is a generator that writes `(yield f(x))` where it would write `f(x)`.
"""

from collections.abc import Generator
from typing import Any, TypeVar, cast

from .budget import Budget

T = TypeVar("T")
Recursive = Generator[Any, Any, T]


def drive(call: Recursive[T], budget: Budget) -> T:
    """Runs a recursive generator to its result, at one unit of work a call."""
    callers: list[Recursive[Any]] = []
    answer = None
    while True:
        try:
            callee = call.send(answer)
        except StopIteration as returned:
            if not callers:
                return cast(T, returned.value)
            call, answer = callers.pop(), returned.value
        else:
            budget.spend()
            callers.append(call)
            call, answer = callee, None
