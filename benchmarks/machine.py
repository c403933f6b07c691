"""The machine: against native closures, against itself at other sizes, and against CAU⁻."""

import json
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import cau_core

from .measuring import CAU, Row, at_most, best, duration, process, timed
from .terms import as_python

ARITHMETIC = {
    "`pow 2 21`": "pow 2 21 id id",
    "`times`, nested": "times (times 100 100) (times 20 20) id id",
    "`plus` and `not`": "plus (pow 2 19) (pow 3 12) (\\p. not p) true",
}
# Each takes about `size` thousand contractions.
SHAPES = {
    "arithmetic": lambda size: f"!times {size} 1000 id id",
    "let-bang chain": lambda size: f"!times {size // 2} 1000 (\\u. let !x = u in !x) !id",
    "let-bang chain that passes its history on": lambda size: (
        f"!times {size // 3} 1000 (\\u. let !x = u in !id x) !id"
    ),
    "deep context": lambda size: f"!times {size // 3} 1000 (\\k x. id (k x)) id id",
}
PLOT = Path(".cache/bench/scaling.png")


def run(source: str) -> tuple[float, int, int]:
    """Seconds, peak bytes and contractions of `cau run`."""
    seconds, peak, output = process(CAU, "run", "--json", "--max-output", "200", "-e", source)
    return seconds, peak, sum(json.loads(output)["steps"].values())


_INSIDE = """
import sys, time, cau_core
cau_core.run("1")
start = time.perf_counter()
(result,) = cau_core.run(sys.argv[1], limits=cau_core.Limits(max_output=200))
assert result.status == "value", result.message
print(time.perf_counter() - start, sum(result.steps.values()))
"""


def run_inside(source: str) -> tuple[float, int, int]:
    """The same, timed inside a fresh process: a short run is lost in the noise of starting."""
    _, peak, output = process(sys.executable, "-c", _INSIDE, source)
    return float(output.split()[0]), peak, int(output.split()[1])


def rows() -> Iterator[Row]:
    start_up, floor, _ = min(run("1") for _ in range(5))
    for name, source in ARITHMETIC.items():
        native = compile(as_python(source), "<native>", "eval")
        ours, theirs = best(
            lambda source=source: run(f"!{source}")[0] - start_up,
            partial(timed, partial(eval, native)),
            rounds=5,
        )
        yield at_most(
            f"`cau run`, 4 to 5 million contractions of {name}; native closures", ours, theirs, 4
        )

    memory = []
    for name, shape in SHAPES.items():
        samples = [[run_inside(shape(size)) for size in (5_000, 500)] for _ in range(5)]
        (long, peak, many), (short, _, few) = map(min, zip(*samples, strict=True))
        each = long / many, short / few
        yield at_most(f"A contraction at 5 million; at 500,000: {name}", *each, 1.3)
        size = (peak - floor) / many
        memory.append(Row(f"Memory a contraction: {name}", f"{size:.0f} B", "≤ 150 B", size <= 150))
    yield from memory

    def inspection(size: int) -> float:
        return run_inside(f"!(\\_. steps) (times {size} 100 id id)")[0] / (100 * size)

    large, small = best(partial(inspection, 2_000), partial(inspection, 200), rounds=5)
    yield at_most(
        "An inspection, for each step that it reads: of 200,000; of 20,000", large, small, 1.3
    )
    yield scaling()


def scaling() -> Row:
    from matplotlib.figure import Figure

    limits = cau_core.Limits(max_steps=10**9, max_output=200)

    def seconds(engine: str, size: int) -> float:
        action = partial(
            cau_core.run, f"!{size // 2 - 1} (\\x. id x) id", limits=limits, engine=engine
        )
        return best(partial(timed, action), rounds=3 if size <= 1_000 else 1)[0]

    sizes = {"eager": [30, 100, 300, 1_000, 2_000]}
    sizes["machine"] = [*sizes["eager"], 10_000, 100_000, 1_000_000]
    times = {engine: {size: seconds(engine, size) for size in sizes[engine]} for engine in sizes}
    figure = Figure(figsize=(6.4, 4), layout="constrained")
    axes = figure.add_subplot(xlabel="contractions", ylabel="seconds", title="!n (λx. id x) id")
    for engine, points in times.items():
        axes.loglog(list(points), list(points.values()), marker="o", label=engine)
    axes.legend()
    axes.grid(alpha=0.3)
    PLOT.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(PLOT, dpi=110)
    eager, machine = times["eager"][1_000], times["machine"][1_000]
    figure_text = f"{eager / machine:,.0f}× faster ({duration(machine)}, {duration(eager)})"
    return Row("The machine at 1,000 contractions; the eager engine", figure_text, "report")
