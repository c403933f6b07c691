"""The explorer's jobs. They keep a run in their evaluator's session."""

from collections.abc import Callable
from typing import Literal, NamedTuple, TypeVar

from cau_core.calculus.budget import LimitReached
from cau_core.calculus.nodes import Origin
from cau_core.history.playback import NothingToShow, Playback, Scene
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


class _KeptPlayback(NamedTuple):
    subject: object  # all that the run depends on
    playback: Playback


def explore(
    runner: JobRunner, subject: Subject, visible: Visible, query: TrailQuery
) -> Explored | str:
    def look(playback: Playback) -> Explored:
        audit = playback.next_audit(query.position) if query.seeks_audit else None
        position = query.position if audit is None else audit
        scene = playback.scene(position, query.view, visible, query.is_whole)
        text = playback.written(position, latex=query.form == "latex") if query.form else None
        return Explored(
            playback.outcome,
            playback.is_alone,
            playback.evaluations,
            playback.is_complete,
            scene,
            text,
        )

    return _with_playback(runner, subject, look)


def tell(runner: JobRunner, subject: Subject, visible: Visible, query: StoryQuery) -> Told | str:
    def look(playback: Playback) -> Told:
        origin, runs, found = subject.origin, playback.runs, None
        for after in dict.fromkeys([query.after, -1]) if query.search else ():
            found = found or telling.find(runner, origin, runs, query.search, after)
        extent = Extent(
            length=_VALUE_LENGTH, opened=query.opened.union(found.around if found else ())
        )
        is_profiled = query.wants_profile or playback.outcome.steps.total <= _PROFILED_UNASKED
        shares = telling.profile(runner, origin, runs) if is_profiled else None
        return Told(telling.tell(runner, origin, runs, visible, extent), shares, found)

    return _with_playback(runner, subject, look)


def _with_playback(runner: JobRunner, subject: Subject, look: Callable[[Playback], T]) -> T | str:
    """A string says why there is nothing to show."""
    whole, session = (subject, runner.limits), runner.session
    try:
        # It is put back only at the end: a job that is cancelled leaves its run half done.
        if (playback := _take_playback(session, whole)) is None:
            with session.replacing():
                playback = Playback(runner, *subject)
        seen = look(playback)
    except NothingToShow as reason:
        return str(reason)
    except LimitReached as reached:
        return f"It stopped at {limits.reached(runner.limits, reached.resource)}"
    session.kept = _KeptPlayback(whole, playback)
    return seen


def _take_playback(session: Session, subject: object) -> Playback | None:
    """Leaves the session empty. A playback of another subject is closed."""
    kept, session.kept = session.kept, None
    if isinstance(kept, _KeptPlayback):
        if kept.subject == subject:
            return kept.playback
        kept.playback.close()
    return None
