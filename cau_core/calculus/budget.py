"""Allowances for work that can grow without bound."""

from collections.abc import Callable
from typing import Literal

Resource = Literal["steps", "work", "memory"]


class LimitReached(Exception):
    """An allowance ran out. The program layer words the message."""

    def __init__(self, resource: Resource) -> None:
        super().__init__(resource)
        self.resource = resource


class Budget:
    """Counts units of work. Now and then it calls `poll`, which may raise to stop the work."""

    __slots__ = ("_next_poll", "interval", "left", "poll")

    def __init__(
        self, allowance: int, poll: Callable[[], None] = lambda: None, interval: int = 20_000
    ) -> None:
        self.left = allowance
        self.poll = poll
        self.interval = interval
        self._next_poll = max(allowance - interval, 0)

    def spend(self, amount: int = 1) -> None:
        self.left -= amount
        if self.left < self._next_poll:
            if self.left < 0:
                raise LimitReached("work")
            self._next_poll = max(self.left - self.interval, 0)
            self.poll()


def unlimited() -> Budget:
    """For work that is linear in a text whose size is already limited."""
    return Budget(1 << 62)
