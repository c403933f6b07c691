"""The trail explorer: one page of a subterm's history, as a picture."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from cau_core.calculus.nodes import Origin
from cau_core.history.numbering import MOST_NUMBERED
from cau_core.history.trail_tree import View as View
from cau_core.program import display
from cau_core.program.limits import Limits
from cau_core.program.module import entry_of
from cau_core.program.outcome import INCOMPLETE
from cau_core.program.results import cannot_run
from cau_core.program.visible import Visible, visible_definitions
from cau_core.syntax.problems import excerpt

from . import explorer_jobs, selection, subterms
from .evaluate import summary
from .explorer_jobs import Form as Form
from .explorer_jobs import Subject
from .explorer_jobs import TrailQuery as TrailQuery
from .jobs import EvaluatorLost, JobRunner, Needs, Work
from .places import Location, Module, Range, location_in
from .selection import Subterm
from .settings import Settings

T = TypeVar("T")
Q = TypeVar("Q")

_EVIDENCE_LENGTH = 300
_UNNUMBERED = f"Above {MOST_NUMBERED:,} steps, the picture does not follow the slider."


class TrailPage(NamedTuple):
    title: str
    range: Range
    is_item: bool
    summary: str
    message: str | None  # why the run failed
    evidence: str | None  # of a unit
    standing: str | None  # of that: proved or claimed
    total: int  # of contractions
    position: int
    term: str
    redex: Location | None
    svg: str
    origins: list[Location]  # by `data-origin`
    text: str | None
    is_cut: bool
    is_part: bool  # the picture shows only a part of the trail
    audits: int  # unpackings and inspections
    note: str | None


def explore(
    module: Module, span: Range, query: TrailQuery, settings: Settings
) -> Work[TrailPage | str]:
    """A string says why there is nothing to show. Pages are quick if one evaluator does all."""
    if isinstance(subterm := subject(module, span, query.is_cursor), str):
        return subterm
    found = yield from ask(subterm, settings, explorer_jobs.explore, query)
    if isinstance(found, str):
        return found
    entry, scene, text, steps = subterm.entry, found.scene, found.text, found.outcome.steps
    evidence, hidden = found.outcome.evidence, found.outcome.hidden

    def location(origin: Origin) -> Location:
        return location_in(entry_of(origin.item) or entry, origin.start, origin.end)

    return TrailPage(
        title=excerpt(subterm.text, 120),
        range=subterm.range,
        is_item=subterm.is_whole_run,
        summary=_summary(subterm, found, settings.max_inline_output),
        message=display.message(found.outcome, entry),
        evidence=evidence and display.evidence(evidence, entry, _EVIDENCE_LENGTH, hidden),
        standing=evidence and display.standing(evidence),
        total=steps.total,
        position=scene.position,
        term=scene.term,
        redex=location(scene.redex) if scene.redex else None,
        svg=scene.picture.svg,
        origins=list(map(location, scene.picture.origins)),
        text=text.text if text else None,
        is_cut=text is not None and text.is_cut,
        is_part=scene.picture.is_part,
        audits=steps.total - steps.beta,
        note=_UNNUMBERED if steps.total > MOST_NUMBERED else None,
    )


def ask(
    subterm: Subterm,
    settings: Settings,
    job: Callable[[JobRunner, Subject, Visible, Q], T | str],
    query: Q,
) -> Work[T | str]:
    entry = subterm.entry
    every_run = selection.runs_that_may_reach(entry)
    runs = every_run[: subterms.MOST_RUNS]
    searched = Subject(subterm.origin, [run.key for run in runs], len(runs) == len(every_run))
    needs = Needs([entry, *runs], settings.limits(Limits))
    try:
        return (yield from needs.call(job, searched, visible_definitions(entry, runs), query))
    except EvaluatorLost as lost:
        return str(lost)


def subject(module: Module, span: Range, is_cursor: bool) -> Subterm | str:
    """A string says why there is none that can run."""
    found = next(iter(selection.selected(module, *span)), None)
    if is_cursor:
        found = (span.start == span.end and selection.at(module, span.start)) or found
        found = found and (selection.application_headed_by(found) or found)
    if found is not None and not found.path and found.entry.parsed.terms:
        left = found.entry.parsed.terms[0]  # of an assertion
        found = selection.covering(found.entry, left.start, left.end)
    if found is None:
        return "There is no term here. Put the cursor on one."
    return found if found.can_run else str(cannot_run(found.entry).message)


def _summary(subterm: Subterm, found: explorer_jobs.Explored, length: int) -> str:
    label = summary(subterm, found.outcome, length, "alone" if found.is_alone else "run")
    if found.evaluations > 1:
        times = "at least " * (not found.is_complete) + f"{found.evaluations:,}"
        label += f", in the first of {times} evaluations"
    if not (found.is_complete or subterm.is_whole_run):
        label += f"; {INCOMPLETE}"
    return label
