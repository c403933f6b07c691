"""Keeps one piece of evaluation within its memory, and lets its caller watch and stop it."""

import gc
import sys
import time
from collections.abc import Callable
from copy import copy
from dataclasses import asdict

from cau_core.calculus.budget import Budget, LimitReached
from cau_core.program.limits import MEGABYTE, FirstPassLimits, Limits, work_allowance

# Counting Python's live blocks works on every system and, unlike the process's size, falls again.
_BYTES_PER_BLOCK = 100
_SECONDS_BETWEEN_CHECKS = 0.02
_OBJECTS_BETWEEN_COLLECTIONS = 50_000
# One contraction can take as long, and as much room, as the largest item has characters.
_CHARACTERS_BETWEEN_POLLS = 4_000_000

Progress = Callable[[int], None]


def _address_space() -> int | None:
    if sys.platform == "win32":
        return None
    import resource

    cap = resource.getrlimit(resource.RLIMIT_AS)[0]
    return None if cap == resource.RLIM_INFINITY else cap


class _Census:
    """Counts live objects where Python's allocator does not, as under PYTHONMALLOC=malloc.

    Listing them is slow. Between collections, the collector's tally says how many have come since.
    """

    def __init__(self) -> None:
        self._collections = -1
        self._untallied = 0

    def count(self) -> int:
        collections = sum(generation["collections"] for generation in gc.get_stats())
        if collections != self._collections:
            self._collections = collections
            self._untallied = len(gc.get_objects()) - gc.get_count()[0]
        return self._untallied + gc.get_count()[0]


class Guard:
    """A context manager. `progress` hears of the steps so far now and then, and may raise."""

    def __init__(self, limits: Limits, largest_item: int, progress: Progress | None) -> None:
        self.limits = limits
        self.steps = 0
        self.interval = min(max(_CHARACTERS_BETWEEN_POLLS // max(largest_item, 1), 16), 20_000)
        self.was_exhausted = False  # some part of the answer is missing for want of work
        self._progress = progress
        self._next_check = time.monotonic() + _SECONDS_BETWEEN_CHECKS / 4
        self._most_blocks: int | None = None
        self._census = _Census()

    def __enter__(self) -> "Guard":
        # The collector would rescan the growing trail over and over; trails have no cycles.
        self._was_collecting, self._thresholds = gc.isenabled(), gc.get_threshold()
        gc.disable()
        return self

    def __exit__(self, *exception: object) -> None:
        gc.set_threshold(*self._thresholds)
        if self._was_collecting:
            gc.enable()

    def within(self, steps: int, **limits: int) -> "Guard":
        """For a side task, under the same watch on memory."""
        inner = copy(self)
        inner.limits = FirstPassLimits(**asdict(self.limits) | {"max_steps": steps} | limits)
        return inner

    def budget(self, times: int = 1, extra: int = 0) -> Budget:
        return Budget(times * work_allowance(self.limits) + extra, self.poll, self.interval)

    def rewriting_budget(self, times: int = 1) -> Budget:
        """For the calculi and for traces, where one step costs the size of the whole term.

        They also leave garbage in cycles, which is collected from now on.
        """
        if self._was_collecting:
            gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
            gc.enable()
        allowance = times * max(self.limits.max_steps, Limits.max_steps)
        return Budget(allowance, self.poll, self.interval)

    def poll(self) -> None:
        now = time.monotonic()
        if now < self._next_check:
            return
        blocks = sys.getallocatedblocks() or self._census.count()
        # Counting takes longer as the heap grows, so it is done less often then.
        self._next_check = now + _SECONDS_BETWEEN_CHECKS + 20 * (time.monotonic() - now)
        if self._most_blocks is None:
            room = self.limits.max_memory * MEGABYTE
            if (cap := _address_space()) is not None:
                room = min(room, cap * 6 // 10)
            self._most_blocks = blocks + room // _BYTES_PER_BLOCK
        if blocks > self._most_blocks:
            raise LimitReached("memory")
        if self._progress is not None:
            self._progress(self.steps)
