"""The audited operations against plain arithmetic, and what a check and a loop cost."""

from collections.abc import Iterator
from functools import partial

from .machine import SHAPES, run
from .measuring import CAU, Row, at_most, best, process

PLAIN = "!19 2 not true"
AUDITED = {
    "an inspection's fold": "!(\\d. pair d steps) (16 2 not true)",
    "a let-bang chain that passes its history on": SHAPES[
        "let-bang chain that passes its history on"
    ](2_000),
}
UNREAD = {
    "arithmetic": "!20 2 not true",
    "deep recursion": "!50000 (\\k b. id (k (20 not b))) id true",
}
LOOPS = [r"(\x. x x) (\x. x x)", r"(\x. id (x x)) (\x. id (x x))", r"fix (\f n. f n) 0"]


def rows() -> Iterator[Row]:
    start_up, floor, _ = min(run("1") for _ in range(5))

    def each(source: str) -> tuple[float, float]:
        seconds, peak, steps = min(run(source) for _ in range(3))
        return (seconds - start_up) / steps, (peak - floor) / steps

    plain, _ = each(PLAIN)
    for name, source in AUDITED.items():
        seconds, size = each(source)
        yield at_most(f"A contraction of {name}; one of `{PLAIN}`", seconds, plain, 3)
        yield Row(f"Memory a contraction: {name}", f"{size:.0f} B", "≤ 150 B", size <= 150)

    def checked(source: str) -> int:
        return process(CAU, "check", "--max-steps", "10000000", "-e", source).peak_bytes

    for name, source in UNREAD.items():
        more = (checked(source) - checked("1")) / 1e6
        what = f"`cau check`, 4 million contractions of {name}; an idle process"
        yield Row(what, f"{more:.0f} MB more", "< 20 MB", more < 20)

    def seconds(source: str) -> float:
        return process(CAU, "run", "-e", source, may_fail=True).seconds

    for source in LOOPS:
        times = best(partial(seconds, source), partial(seconds, "!plus 1 1"), rounds=7)
        yield at_most(f"`cau run` on `{source}`; on one line", *times, 2)
