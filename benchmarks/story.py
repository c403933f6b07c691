"""The first screen of a story, against the run that it tells."""

import sys
from collections.abc import Iterator

from .measuring import Row, at_most, process

# Each takes about a million contractions.
PROGRAMS = {
    "arithmetic": "!times 1000 1000 id id",
    "a tree of recursive calls": (
        "walk = fix (\\walk l. isnil l (\\_. true) (\\_. and (walk (tail l)) (walk (tail l))) id)\n"
        "walk (15 (cons id) nil)"
    ),
    "a function called back 200,000 times": "flip = \\p. not p\n200000 flip true",
    "a function of no steps called back a million times": "1000000 (\\x. x) id",
    "a growing numeral": "step = \\n. succ n\n500000 step 0",
    "an inspection": "!(\\_. steps) (250000 id id)",
    "a loop that is stopped": "fix (\\loop n. loop (not n)) true",
}
_INSIDE = """
import contextlib, io, sys, time
from cau_core.cli.main import main
with contextlib.redirect_stdout(io.StringIO()):
    main([sys.argv[1], "-e", "id 1"])
    start = time.perf_counter()
    main([sys.argv[1], "--max-steps", "1300000", "-e", sys.argv[2]])
print(time.perf_counter() - start)
"""


def _cost(command: str, source: str) -> tuple[float, int]:
    _, peak, output = process(sys.executable, "-c", _INSIDE, command, source)
    return float(output), peak


def rows() -> Iterator[Row]:
    floor = _cost("explain", "1")[1]
    for name, source in PROGRAMS.items():
        samples = [[_cost(command, source) for command in ("explain", "run")] for _ in range(5)]
        (told, told_peak), (ran, ran_peak) = map(min, zip(*samples, strict=True))
        row = at_most(f"`cau explain`; `cau run`, a million steps: {name}", told, ran, 3)
        memory = (told_peak - floor) / (ran_peak - floor)
        figure = f"{row.figure}, memory {memory:.2f}×"
        yield row._replace(figure=figure, is_met=row.is_met and memory <= 3)
