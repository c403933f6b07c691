"""The explorer's jobs. They keep a run in their evaluator's session."""

from collections.abc import Callable
from typing import Literal, NamedTuple, TypeVar

from cau_core.calculus.budget import LimitReached
from cau_core.calculus.nodes import Origin
from cau_core.history.replay import NothingToShow, Replay, Scene
from cau_core.history.story import telling
from cau_core.history.story.calls import Extent
from cau_core.history.story.finder import Found
from cau_core.history.story.telling import Shares, Story
from cau_core.history.trail_tree import View
from cau_core.program import limits
from cau_core.program.outcome import Outcome
from cau_core.program.visible import Visible
from cau_core.syntax.printer import Printed

from .jobs import JobRunner, Session

T = TypeVar("T")
Form = Literal["text", "latex"]

_PROFILED_UNASKED = 100_000  # steps
_VALUE_LENGTH = 60


class Subject(NamedTuple):
    """A subterm, and the statements that are searched for it."""

    origin: Origin
    runs: list[str]
    has_every_run: bool


class TrailQuery(NamedTuple):
    """
    is_cursor: an empty range means the term there, or the call that it heads, and not the item.
    position: how many contractions are done; None means all.
    form: how to write the state out in full, if that is wanted too.
    is_whole: draw the whole trail with that position marked, and not the trail so far.
    seeks_audit: go on from that position to the next unpacking or inspection.
    """

    is_cursor: bool = False
    position: int | None = None
    view: View = View()
    form: Form | None = None
    is_whole: bool = False
    seeks_audit: bool = False


class StoryQuery(NamedTuple):
    """
    opened: the names of the lines whose calls are wanted.
    search: part of a name, whose next call after the step `after` is to be shown.
    wants_profile: even if the run is long.
    """

    is_cursor: bool = False
    opened: frozenset[str] = frozenset()
    search: str = ""
    after: int = -1
    wants_profile: bool = False


class Explored(NamedTuple):
    outcome: Outcome
    is_alone: bool
    evaluations: int
    is_complete: bool
    scene: Scene
    text: Printed | None


class Told(NamedTuple):
    story: Story | None
    shares: Shares | None
    found: Found | None


class _KeptReplay(NamedTuple):
    subject: object  # all that the run depends on
    replay: Replay


def explore(
    runner: JobRunner, subject: Subject, visible: Visible, query: TrailQuery
) -> Explored | str:
    def look(replay: Replay) -> Explored:
        audit = replay.next_audit(query.position) if query.seeks_audit else None
        position = query.position if audit is None else audit
        scene = replay.scene(position, query.view, visible, query.is_whole)
        text = replay.written(position, latex=query.form == "latex") if query.form else None
        return Explored(
            replay.outcome, replay.is_alone, replay.evaluations, replay.is_complete, scene, text
        )

    return _with_replay(runner, subject, look)


def tell(runner: JobRunner, subject: Subject, visible: Visible, query: StoryQuery) -> Told | str:
    def look(replay: Replay) -> Told:
        origin, runs, found = subject.origin, replay.runs, None
        for after in dict.fromkeys([query.after, -1]) if query.search else ():
            found = found or telling.find(runner, origin, runs, query.search, after)
        extent = Extent(
            length=_VALUE_LENGTH, opened=query.opened.union(found.around if found else ())
        )
        is_profiled = query.wants_profile or replay.outcome.steps.total <= _PROFILED_UNASKED
        shares = telling.profile(runner, origin, runs) if is_profiled else None
        return Told(telling.tell(runner, origin, runs, visible, extent), shares, found)

    return _with_replay(runner, subject, look)


def _with_replay(runner: JobRunner, subject: Subject, look: Callable[[Replay], T]) -> T | str:
    """A string says why there is nothing to show."""
    whole, session = (subject, runner.limits), runner.session
    try:
        # It is put back only at the end: a job that is cancelled leaves its run half done.
        if (replay := _take_replay(session, whole)) is None:
            with session.replacing():
                replay = Replay(runner, *subject)
        seen = look(replay)
    except NothingToShow as reason:
        return str(reason)
    except LimitReached as reached:
        return f"It stopped at {limits.reached(runner.limits, reached.resource)}"
    session.kept = _KeptReplay(whole, replay)
    return seen


def _take_replay(session: Session, subject: object) -> Replay | None:
    """Leaves the session empty. A replay of another subject is closed."""
    kept, session.kept = session.kept, None
    if isinstance(kept, _KeptReplay):
        if kept.subject == subject:
            return kept.replay
        kept.replay.close()
    return None
