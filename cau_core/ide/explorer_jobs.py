"""The explorer's jobs. They keep a run in their evaluator's session."""

from typing import NamedTuple

from cau_core.calculus.budget import LimitReached
from cau_core.calculus.nodes import Origin
from cau_core.history.replay import NothingToShow, Replay, Scene
from cau_core.history.trail_tree import View
from cau_core.program import limits
from cau_core.program.outcome import Outcome
from cau_core.program.visible import Visible
from cau_core.syntax.printer import Printed

from .jobs import JobRunner, Session


class _KeptReplay(NamedTuple):
    subject: object  # all that the run depends on
    replay: Replay


class Explored(NamedTuple):
    outcome: Outcome
    is_alone: bool
    evaluations: int
    is_complete: bool
    scene: Scene
    text: Printed | None


def explore(
    runner: JobRunner,
    origin: Origin,
    runs: list[str],
    has_every_run: bool,
    visible: Visible,
    position: int | None,
    view: View,
    form: str | None,
) -> Explored | str:
    """A string says why there is nothing to show."""
    subject, session = (origin, runs, has_every_run, runner.limits), runner.session
    try:
        # It is put back only at the end: a job that is cancelled leaves its run half done.
        if (replay := _take_replay(session, subject)) is None:
            with session.replacing():
                replay = Replay(runner, origin, runs, has_every_run)
        scene = replay.scene(position, view, visible)
        text = replay.written(position, latex=form == "latex") if form else None
    except NothingToShow as reason:
        return str(reason)
    except LimitReached as reached:
        return f"It stopped at {limits.reached(runner.limits, reached.resource)}"
    session.kept = _KeptReplay(subject, replay)
    return Explored(
        replay.outcome, replay.is_alone, replay.evaluations, replay.is_complete, scene, text
    )


def _take_replay(session: Session, subject: object) -> Replay | None:
    """Leaves the session empty. A replay of another subject is closed."""
    kept, session.kept = session.kept, None
    if isinstance(kept, _KeptReplay):
        if kept.subject == subject:
            return kept.replay
        kept.replay.close()
    return None
