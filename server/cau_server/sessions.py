"""Tasks for the workers that keep a run between calls: the explorer's, and each debugger's."""

import gc
from typing import Any, NamedTuple

from cau_core.calculus.budget import LimitReached
from cau_core.calculus.nodes import Origin
from cau_core.evaluation.item_runner import Runner
from cau_core.history import console
from cau_core.history.debugger import Debugger
from cau_core.history.replay import NothingToShow, Replay, Scene
from cau_core.history.states import Visible
from cau_core.history.trail_tree import View
from cau_core.program import limits
from cau_core.program.outcome import Outcome
from cau_core.syntax.printer import Printed

_replays: dict[Any, Replay] = {}  # at most one
_debuggers: list[Debugger] = []


class Explored(NamedTuple):
    outcome: Outcome
    is_alone: bool
    evaluations: int
    is_complete: bool
    scene: Scene
    text: Printed | None


def explore(
    runner: Runner,
    origin: Origin,
    runs: list[str],
    has_every_run: bool,
    visible: Visible,
    position: int | None,
    view: View,
    form: str | None,
) -> Explored | str:
    """A string says why there is nothing to show."""
    key = (origin, tuple(runs), has_every_run, runner.limits)
    try:
        # It is put back only at the end: a call that is cancelled leaves its run half done.
        if (replay := _replays.pop(key, None)) is None:
            while _replays:
                _replays.popitem()[1].close()
            gc.unfreeze()
            gc.collect()
            replay = Replay(runner, origin, runs, has_every_run)
            gc.freeze()  # the collector need not walk the trail after every call
        scene = replay.scene(position, view, visible)
        text = replay.written(position, latex=form == "latex") if form else None
    except NothingToShow as reason:
        return str(reason)
    except LimitReached as reached:
        return f"It stopped at {limits.reached(runner.limits, reached.resource)}"
    _replays[key] = replay
    return Explored(
        replay.outcome, replay.is_alone, replay.evaluations, replay.is_complete, scene, text
    )


def start_debugger(runner: Runner, side: Origin, visible: Visible) -> None:
    gc.disable()  # the process ends with its debugger, whose states hold no cycles
    _debuggers[:] = [Debugger(runner, side, visible)]


def ask_debugger(runner: Runner, method: str, *arguments: Any) -> Any:
    return getattr(_debuggers[0], method)(*arguments)


def evaluate_in_debugger(runner: Runner, *arguments: Any) -> Outcome:
    return console.evaluate(runner, _debuggers[0], *arguments)
