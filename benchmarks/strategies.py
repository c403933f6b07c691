"""The machines for the other strategies: against call by value, and against the eager engine."""

from collections.abc import Iterator
from functools import partial

import cau_core

from .machine import run, run_inside
from .measuring import Row, at_most, best, duration, timed

# Each takes about `size` thousand contractions in every strategy, and needs all of them.
SHAPES = {
    "arithmetic": lambda size: f"!times {size // 3} 1000 not true",
    "calls": lambda size: f"!times {size // 4} 1000 (\\k. (\\a b. b a) k id) id",
    "let-bang chain": lambda size: f"!times {size // 2} 1000 (\\u. let !x = u in !x) !id",
}


def _each(strategy: str, source: str, floor: int) -> tuple[float, float]:
    """Seconds and bytes for a contraction."""
    seconds, peak, steps = min(run_inside(f"#strategy {strategy}\n{source}") for _ in range(3))
    return seconds / steps, (peak - floor) / steps


def rows() -> Iterator[Row]:
    floor = run("1")[1]
    for name, shape in SHAPES.items():
        by_value, _ = _each("value", shape(3_000), floor)
        for strategy in ("name", "need"):
            (long, many), (short, few) = (_each(strategy, shape(n), floor) for n in (3_000, 300))
            yield at_most(f"A contraction by {strategy}; by value: {name}", long, by_value, 3)
            row = at_most(f"By {strategy}, at 3 million; at 300,000: {name}", long, short, 1.3)
            figure = f"{row.figure}, memory {many:.0f} B and {few:.0f} B"
            yield row._replace(figure=figure, is_met=row.is_met and many <= 1.3 * few)

    limits = cau_core.Limits(max_output=200)  # or printing the trail would be most of it

    def normal_order(engine: str) -> float:
        return timed(
            partial(cau_core.run, "!fact 5", limits=limits, engine=engine, strategy="normal")
        )

    machine, eager = best(partial(normal_order, "machine"))[0], normal_order("eager")
    figure = f"{eager / machine:,.0f}× faster ({duration(machine)}, {duration(eager)})"
    what = "`!fact 5` in normal order: the machine; the eager engine"
    yield Row(what, figure, "≥ 500×", eager >= 500 * machine)
