"""The trail explorer: one page of a subterm's history, as a picture."""

from typing import Literal, NamedTuple

from cau_core.calculus.nodes import Origin
from cau_core.history.trail_tree import View as View
from cau_core.program.display import message
from cau_core.program.limits import Limits
from cau_core.program.module import with_dependencies
from cau_core.program.outcome import INCOMPLETE
from cau_core.program.results import cannot_run
from cau_core.program.visible import visible_definitions
from cau_core.syntax.problems import excerpt

from . import explorer_jobs, selection, subterms
from .evaluate import summary
from .jobs import EvaluatorLost, Needs, Work
from .places import Location, Module, Range, location_in
from .selection import Subterm
from .settings import Settings

Form = Literal["text", "latex"]


class TrailQuery(NamedTuple):
    """
    is_cursor: an empty range means the term there, or the call that it heads, and not the item.
    position: how many contractions are done; None means all.
    form: how to write the state out in full, if that is wanted too.
    """

    is_cursor: bool = False
    position: int | None = None
    view: View = View()
    form: Form | None = None


class TrailPage(NamedTuple):
    title: str
    range: Range
    is_item: bool
    summary: str
    message: str | None  # why the run failed
    total: int  # of contractions
    position: int
    term: str
    redex: Location | None
    svg: str
    origins: list[Location]  # by `data-origin`
    text: str | None
    is_cut: bool


def explore(
    module: Module, span: Range, query: TrailQuery, settings: Settings
) -> Work[TrailPage | str]:
    """A string says why there is nothing to show. Pages are quick if one evaluator does all."""
    if (subterm := _subject(module, span, query.is_cursor)) is None:
        return "There is no term here. Put the cursor on one."
    entry = subterm.entry
    if not subterm.can_run:
        return str(cannot_run(entry).message)
    every_run = selection.runs_that_may_reach(entry)
    runs = every_run[: subterms.MOST_RUNS]
    try:
        found = yield from Needs([entry, *runs], settings.limits(Limits)).call(
            explorer_jobs.explore,
            subterm.origin,
            [run.key for run in runs],
            len(runs) == len(every_run),
            visible_definitions(entry, runs[:1]),
            query.position,
            query.view,
            query.form,
        )
    except EvaluatorLost as lost:
        return str(lost)
    if isinstance(found, str):
        return found
    scene, text, entries = found.scene, found.text, with_dependencies([entry, *runs])

    def location(origin: Origin) -> Location:
        return location_in(entries[origin.item], origin.start, origin.end)

    return TrailPage(
        title=excerpt(subterm.text, 120),
        range=subterm.range,
        is_item=subterm.is_whole_run,
        summary=_summary(subterm, found, settings.max_inline_output),
        message=message(found.outcome, entry),
        total=found.outcome.steps.total,
        position=scene.position,
        term=scene.term,
        redex=location(scene.redex) if scene.redex else None,
        svg=scene.picture.svg,
        origins=list(map(location, scene.picture.origins)),
        text=text.text if text else None,
        is_cut=text is not None and text.is_cut,
    )


def _subject(module: Module, span: Range, is_cursor: bool) -> Subterm | None:
    found = next(iter(selection.selected(module, *span)), None)
    if is_cursor:
        found = (span.start == span.end and selection.at(module, span.start)) or found
        found = found and (selection.application_headed_by(found) or found)
    if found is not None and not found.path and found.entry.parsed.terms:
        left = found.entry.parsed.terms[0]  # of an assertion
        found = selection.covering(found.entry, left.start, left.end)
    return found


def _summary(subterm: Subterm, found: explorer_jobs.Explored, length: int) -> str:
    label = summary(subterm, found.outcome, length, "alone" if found.is_alone else "run")
    if found.evaluations > 1:
        times = "at least " * (not found.is_complete) + f"{found.evaluations:,}"
        label += f", in the first of {times} evaluations"
    if not (found.is_complete or subterm.is_whole_run):
        label += f"; {INCOMPLETE}"
    return label
