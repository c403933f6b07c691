"""Runs a statement again, to tell the story of one of its subterms or of all of it."""

from collections.abc import Iterable
from typing import NamedTuple

from cau_core.calculus.nodes import Origin
from cau_core.calculus.trails import R
from cau_core.evaluation import failures
from cau_core.evaluation.item_runner import Runner, origin_of
from cau_core.evaluation.machine_run import MachineRun
from cau_core.evaluation.outcome_printer import OutcomePrinter
from cau_core.evaluation.watching import Watch
from cau_core.program.outcome import Outcome
from cau_core.program.visible import Visible

from . import selection
from .calls import Call, Extent, Keeper
from .finder import Finder, Found
from .lines import Line, LineWriter
from .outline import Outline
from .profile import Profile, Share
from .recorder import Recorder

_LAST_STEPS = 1_000  # that are heard again, to find the calls in which a long run stopped


class Story(NamedTuple):
    root: Line
    inspections: list[Line]  # the first few that were recorded, shown or not
    failure: Outcome | None  # why the run did not get to the end of it


class Shares(NamedTuple):
    rows: list[Share]
    steps: int
    is_cut: bool
    failure: Outcome | None


class _Recording:
    """Of the first evaluation of `origin` in the run of `side`."""

    def __init__(self, runner: Runner, origin: Origin, side: Origin, keeper: Keeper) -> None:
        library = runner.library.with_fresh_terms()
        self.printer: OutcomePrinter = runner.printer(side.item, library)
        self.recorder = Recorder(library, keeper)
        self.was_deaf, self._keeper = False, keeper
        self._watch, self._side = Watch(origin, library), side

    def start(self, *, is_watching: bool = True) -> MachineRun:
        library, key = self.printer.library, self._side.item
        term = library.term(key, library.subterm(self._side)[0])
        watched = [self._watch.place] * is_watching
        strategy, guard = library.strategy(key), self.printer.guard
        return MachineRun(term, strategy, guard, watched, 1, listener=self.recorder)

    def finish(self) -> tuple[Call | None, Outcome | None]:
        """The root, if the run reached it, and why that is still open."""
        run, recorder = self.start(), self.recorder
        run.advance(
            self.printer.guard.limits.max_steps,
            until=lambda: recorder.is_finished or self._keeper.is_done,
        )
        has_failed = recorder.root is not None and not recorder.is_finished
        run.stop()
        self.was_deaf = recorder.is_deaf
        recorder.finish(run.steps.total)
        failure = failures.of_run(run, self._side, self.printer) if has_failed else None
        run.inner.forget()
        if (root := recorder.root) is not None and self._watch.written_trail is not R:
            recorder.note_written(self._watch.written_trail, root.site, root, root.start)
            root.calls = root.calls[-1:] + root.calls[:-1]
        return root, failure


def _sides(runner: Runner, origin: Origin, runs: list[str]) -> Iterable[Origin]:
    """With no runs, the subterm runs alone."""
    sides = [origin_of(key, side) for key in runs for side in runner.library.parsed(key).terms]
    around = [s for s in sides if s.item == origin.item and s.start <= origin.start < s.end]
    return around or sides or [origin]


def tell(
    runner: Runner, origin: Origin, runs: list[str], visible: Visible, extent: Extent
) -> Story | None:
    """Of the subterm's first evaluation in the statements `runs`. None if they never reach it."""
    for side in _sides(runner, origin, runs):
        recording = _Recording(runner, origin, side, Outline(extent))
        printer, recorder = recording.printer, recording.recorder
        with printer.guard:
            root, failure = recording.finish()
            if root is None:
                continue
            writer = LineWriter(printer, origin.item, visible, recorder, extent.length)
            root = writer.without_repetition(root, origin)
            if failure is not None and extent.depth is None:
                since = recorder.deaf_since if recording.was_deaf else None
                innermost = None if since is None else _innermost(runner, side, since, root.end)
                selection.shorten_open_calls(root, innermost)
            inspections = selection.inspections(root)
            shown = selection.choose(root, extent)
            normal = printer.normal_form(root.result).term if root.result else None
            line = writer.story(root, origin, shown, normal)
            story = Story(line, [writer.alone(each, root) for each in inspections], failure)
            writer.close()
            return story
    return None


def _innermost(runner: Runner, side: Origin, since: int, end: int) -> list[Call]:
    """The calls that began shortly before the step `end`, and were open then."""
    recording = _Recording(runner, side, side, Outline(Extent(4 * _LAST_STEPS)))
    with recording.printer.guard:
        run = recording.start(is_watching=False)
        run.advance(max(since + 1, end - _LAST_STEPS))
        root = recording.recorder.wake(run.term, run.steps.total)
        if run.status == "paused":
            run.advance(end - run.steps.total)
        recording.recorder.finish(run.stop().steps.total)
    return selection.open_calls(root)[1:]


def profile(runner: Runner, origin: Origin, runs: list[str]) -> Shares | None:
    """It hears every call, so it is slower than the run by a factor."""
    for side in _sides(runner, origin, runs):
        keeper = Profile()
        recording = _Recording(runner, origin, side, keeper)
        with recording.printer.guard:
            root, failure = recording.finish()
        if root is not None:
            return Shares(keeper.shares(runner.library), root.steps, keeper.is_cut, failure)
    return None


def find(runner: Runner, origin: Origin, runs: list[str], name: str, after: int) -> Found | None:
    """The first call of a definition with `name` in its name that is due after that many steps."""
    for side in _sides(runner, origin, runs):
        keeper = Finder(runner.library, name, after)
        recording = _Recording(runner, origin, side, keeper)
        with recording.printer.guard:
            if recording.finish()[0] is not None:
                return keeper.found
    return None
