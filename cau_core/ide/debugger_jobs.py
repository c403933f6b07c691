"""The debugger's jobs. They keep a run in their evaluator's session."""

from collections.abc import Mapping

from cau_core.calculus.nodes import Origin
from cau_core.evaluation.outcome_printer import Detail
from cau_core.history import console
from cau_core.history.conditions import Trigger
from cau_core.history.debugger import Debugger, Stop, Variable
from cau_core.history.timeline import Breakpoint, Motion
from cau_core.program.limits import Limits
from cau_core.program.outcome import Outcome
from cau_core.program.visible import Visible

from .jobs import JobRunner
from .places import Refused


def start_debugger(runner: JobRunner, side: Origin, visible: Visible) -> None:
    runner.session.kept = debugger = Debugger(runner, side, visible)
    if debugger.refusal is not None:
        raise Refused(debugger.refusal.message)


def _debugger(runner: JobRunner) -> Debugger:
    """The run keeps its library, even if the evaluator has since begun another."""
    debugger = runner.session.kept
    assert isinstance(debugger, Debugger)
    if (library := debugger.printer.library) is not runner.library:
        library.add(runner.library.sources.values())
        runner.library = library
    return debugger


def move(
    runner: JobRunner, motion: Motion | None, breakpoints: Mapping[Breakpoint, Trigger]
) -> Stop:
    return _debugger(runner).move(motion, breakpoints)


def frames(runner: JobRunner, start: int, count: int) -> tuple[list[tuple[str, Origin]], int]:
    return _debugger(runner).frames(start, count)


def scopes(runner: JobRunner, frame: int) -> list[Variable]:
    return _debugger(runner).scopes(frame)


def evaluate(
    runner: JobRunner,
    frame: int,
    text: str,
    definitions: Mapping[str, str],
    levels: Mapping[str, int] | None,
    limits: Limits,
) -> Outcome:
    runner.limits = limits
    debugger = _debugger(runner)
    printer = runner.printer(debugger.key)
    with printer.guard:
        ending = console.value_of(
            text, definitions, printer, debugger.timeline.now.state, frame, levels
        )
        if isinstance(ending, Outcome):
            return ending
        printer.detail = Detail(evidence=True)
        return printer.value(debugger.key, ending, hidden=debugger.hidden(frame))
