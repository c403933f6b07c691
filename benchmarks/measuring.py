"""Timing, fresh processes, and the rows of the report."""

import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

CAU = str(Path(sys.executable).with_name("cau"))


class Row(NamedTuple):
    what: str
    figure: str
    target: str
    is_met: bool | None = None  # None if it is only reported

    def __str__(self) -> str:
        verdict = {True: "met", False: "**missed**", None: ""}[self.is_met]
        return f"| {self.what} | {self.figure} | {self.target} | {verdict} |"


def duration(seconds: float) -> str:
    for unit, scale in (("s", 1), ("ms", 1e3), ("µs", 1e6)):
        if seconds * scale >= 1:
            return f"{seconds * scale:.3g} {unit}"
    return f"{seconds * 1e9:.3g} ns"


def at_most(what: str, ours: float, theirs: float, times: float) -> Row:
    figure = f"{ours / theirs:.2f}× ({duration(ours)}, {duration(theirs)})"
    return Row(what, figure, f"≤ {times:g}×", ours <= times * theirs)


def timed(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def best(*measures: Callable[[], float], rounds: int = 3) -> list[float]:
    """The least of each. They take turns, so that a slow spell falls on all of them."""
    samples = [[measure() for measure in measures] for _ in range(rounds)]
    return [min(column) for column in zip(*samples, strict=True)]


class Finished(NamedTuple):
    seconds: float
    peak_bytes: int
    output: str


# A child's peak memory starts at its parent's, so a small parent stands between.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - start, usage.ru_maxrss, end="")
sys.exit(bool(status))
"""


def process(*command: str, may_fail: bool = False) -> Finished:
    launch = [sys.executable, "-S", "-c", _LAUNCHER, *command]
    printed = subprocess.run(launch, stdout=subprocess.PIPE, text=True, check=not may_fail).stdout
    output, _, figures = printed.rpartition("\n")
    seconds, peak = figures.split()
    return Finished(float(seconds), int(peak) * (1 if sys.platform == "darwin" else 1024), output)
