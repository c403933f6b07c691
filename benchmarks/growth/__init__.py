"""For every command and request, on every shape of file: the cost at ten times n, against n."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from math import inf
from multiprocessing.pool import ThreadPool
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from ..measuring import Row, duration
from . import commands
from .commands import COMMANDS, STEP_BY_STEP
from .cpu import Cost
from .requests import REQUESTS, Server
from .shapes import SHAPES, Sample, Shape, write

MOST = 14
_TARGET = f"≤ {MOST}×"
_START_UPS = 3
_SHAPES_AT_ONCE = 2
_MOST_SECONDS_AT_N = 3  # over ten times what anything linear takes
_NOISE_SECONDS = 0.004  # a cost below this and a tenth of the start-up is lost in the noise
_OPERATIONS = [*COMMANDS, *REQUESTS]


class Growth(NamedTuple):
    """Both costs are without the start-up. There is no `large` if `small` was cut short."""

    n: int
    small: Cost
    large: Cost | None

    @property
    def ratio(self) -> float:
        return inf if self.large is None else self.large.seconds / self.small.seconds

    @property
    def is_doubtful(self) -> bool:
        return self.large is not None and not self.large.is_cut and self.ratio > MOST

    def __str__(self) -> str:
        if self.large is None:
            return f"over {_MOST_SECONDS_AT_N} s at the smaller size"
        costs = f"{duration(self.large.seconds)}, {duration(self.small.seconds)}"
        over, refused = "over " * self.large.is_cut, ", refused" * self.large.is_refused
        return f"{over}{self.ratio:.1f}× ({costs}){refused}"


def add_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("growth")
    for option, names in (("--shape", SHAPES), ("--operation", _OPERATIONS)):
        about = f"only these: {', '.join(names)}"
        group.add_argument(option, nargs="+", choices=names, metavar="NAME", help=about)
    group.add_argument("--scale", type=float, default=1, help="multiply each shape's n by this")
    group.add_argument("--cut", type=float, default=20, help="stop a larger run at this ratio")
    group.add_argument("--every-row", action="store_true", help="list what is met too")


@contextmanager
def _sample(shape: Shape, n: int) -> Iterator[Sample]:
    with TemporaryDirectory() as folder:
        yield write(shape, n, Path(folder))


@contextmanager
def _server(names: list[str]) -> Iterator[Server]:
    with _sample(SHAPES["statements"], 1) as tiny:
        server = Server(tiny, [name for name in names if name in REQUESTS])
        try:
            yield server
        finally:
            server.stop()


def _costs(server: Server, shape: Shape, n: int, allowances: dict[str, float]) -> dict[str, Cost]:
    with _sample(shape, n) as sample:
        return {
            name: (commands.cost if name in COMMANDS else server.cost)(name, sample, allowance)
            for name, allowance in allowances.items()
        }


def _start_up(names: list[str]) -> dict[str, Cost]:
    with _server(names) as server:
        allowances = dict.fromkeys(names, inf)
        tries = [_costs(server, SHAPES["statements"], 1, allowances) for _ in range(_START_UPS)]
    return {name: min(costs[name] for costs in tries) for name in names}


def _measure(shape: Shape, n: int, start_up: dict[str, float], cut: float) -> dict[str, Growth]:
    def net(name: str, cost: Cost, least: float) -> Cost:
        return cost._replace(seconds=max(cost.seconds - start_up[name], least))

    with _server(list(start_up)) as server:
        costs = _costs(server, shape, n, dict.fromkeys(start_up, _MOST_SECONDS_AT_N))
        small = {k: net(k, cost, _NOISE_SECONDS + start_up[k] / 10) for k, cost in costs.items()}
        allowances = {
            name: start_up[name] + max(cut * cost.seconds, 1)
            for name, cost in small.items()
            if not cost.is_cut
        }
        costs = _costs(server, shape, 10 * n, allowances)
    return {k: Growth(n, small[k], net(k, costs[k], 0) if k in costs else None) for k in small}


def _least(shape: Shape, n: int, start_up: dict[str, float], cut: float) -> dict[str, Growth]:
    """What grows too fast is measured again, start-up and all, in case the machine was busy.

    If there is still doubt, the sizes are doubled: noise weighs less there, and a square more.
    """

    def measure_again(names: list[str], n: int) -> None:
        if names:
            fresh = {name: cost.seconds for name, cost in _start_up(names).items()}
            for name, again in _measure(shape, n, fresh, cut).items():
                found[name] = min(found[name], again, key=lambda growth: growth.ratio)

    found = _measure(shape, n, start_up, cut)
    measure_again([name for name in found if found[name].ratio > MOST], n)
    measure_again([name for name in found if found[name].is_doubtful], 2 * n)
    return found


def _rows_of(title: str, start_up: dict[str, float], options: Namespace) -> list[Row]:
    def row(what: str, growth: Growth) -> Row:
        what = f"{what}, {title}: {10 * growth.n:,}; {growth.n:,}"
        return Row(what, str(growth), _TARGET, growth.ratio <= MOST)

    shape = SHAPES[title]
    n = max(round(shape.n * options.scale), 1)
    skipped = STEP_BY_STEP if shape.is_long_run else ()
    start_up = {name: seconds for name, seconds in start_up.items() if name not in skipped}
    found = _least(shape, n, start_up, max(options.cut, MOST + 1))
    shown = [name for name in found if options.every_row or found[name].ratio > MOST]
    made = [row(f"`{name}`", found[name]) for name in shown]
    if others := [name for name in found if name not in shown]:
        worst = max(others, key=lambda name: found[name].ratio)
        made.append(row(f"The worst of {len(others)}, `{worst}`", found[worst]))
    return made


def rows(options: Namespace) -> Iterator[Row]:
    if sys.platform != "linux":
        yield Row("Growth", "not measured: it reads CPU time from Linux's /proc", _TARGET)
        return
    start_up = {}
    wanted = [name for name in _OPERATIONS if name in (options.operation or _OPERATIONS)]
    for name, cost in _start_up(wanted).items():
        if name in COMMANDS and cost.is_refused:
            yield Row(f"`cau {COMMANDS[name]}`", "not measured: bad usage", _TARGET)
        else:
            start_up[name] = cost.seconds
    measure = partial(_rows_of, start_up=start_up, options=options)
    with ThreadPool(_SHAPES_AT_ONCE) as pool:
        for made in pool.imap(measure, options.shape or SHAPES):
            yield from made
