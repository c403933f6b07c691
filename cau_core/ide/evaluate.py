"""The Evaluate command, and the line that sums a result up."""

from dataclasses import replace
from typing import NamedTuple

from cau_core.evaluation.in_context import Report
from cau_core.evaluation.outcome_printer import Detail
from cau_core.program.display import display, displayed
from cau_core.program.limits import Limits
from cau_core.program.outcome import INCOMPLETE, Outcome, plural
from cau_core.program.results import Result, result

from . import selection, subterms
from .anchors import Anchor, anchor
from .jobs import Work
from .places import Module, Range
from .selection import Subterm
from .settings import Settings

PROGRESS_TITLE = "Evaluating"
_MOST_IN_A_MESSAGE = 8


class Evaluated(NamedTuple):
    """`result` is that of the first evaluation."""

    range: Range
    result: Result
    summary: str
    context: str  # as `Report.how`
    evaluations: int
    is_complete: bool
    anchor: Anchor


def evaluate(module: Module, span: Range, settings: Settings) -> Work[list[Evaluated]]:
    selected = selection.selected(module, *span)
    reports = yield from subterms.reports(selected, settings.limits(Limits), Detail())
    return [
        _evaluated(subterm, report, settings.max_inline_output)
        for subterm, report in zip(selected, reports, strict=True)
    ]


def _evaluated(subterm: Subterm, report: Report, length: int) -> Evaluated:
    text, names, _ = displayed(report.outcomes[0], subterm.entry, length)
    return Evaluated(
        subterm.range,
        replace(result(subterm.entry, report.outcomes[0]), display=text),
        report_summary(subterm, report, length),
        report.how,
        report.evaluations,
        report.is_complete,
        anchor(subterm, names),
    )


def as_message(found: list[Evaluated]) -> str:
    """For an editor that cannot draw results in the text."""
    lines = [" ".join(filter(None, [each.summary, each.result.message])) for each in found]
    shown = lines[:_MOST_IN_A_MESSAGE] + ["…"] * (len(lines) > _MOST_IN_A_MESSAGE)
    return "\n".join(shown) or "There is no term here to evaluate."


def progress_message(steps: int) -> str:
    return f"{steps:,} steps"


def summary(subterm: Subterm, outcome: Outcome, length: int, how: str = "run") -> str:
    """The line that stands after a statement or a selection."""
    steps = plural(outcome.steps.total, "step")
    if outcome.status == "assertion":
        return f"✗ fail: it is {display(outcome, subterm.entry, length)}"
    if outcome.status != "value":
        return f"✗ {outcome.status}" + f" after {steps}" * bool(outcome.steps.total)
    if not subterm.path:
        return "✓ pass"
    remarks = {"run": steps, "alone": f"{steps}, run alone", "open": "variables left free"}
    return f"⇒ {display(outcome, subterm.entry, length)} · {remarks[how]}"


def report_summary(subterm: Subterm, report: Report, length: int) -> str:
    doubt = "" if report.is_complete else f"; {INCOMPLETE}"
    doubt += "; never needed" * report.is_unneeded
    return summary(subterm, report.outcomes[0], length, report.how) + doubt
