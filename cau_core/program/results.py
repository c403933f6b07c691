"""The results and diagnostics that programs see, in the one shape that they have everywhere."""

import os
from dataclasses import dataclass, field, fields
from typing import Any

from cau_core.calculus.trails import Counts

from . import checks, display
from .checks import Finding, Span
from .module import Entry
from .outcome import Outcome

_LARGEST_COUNT = 10**4000  # Python's own JSON reader refuses numbers that are much longer


@dataclass(frozen=True, kw_only=True)
class Result:
    """How one statement or assertion ended. docs/command-line.md describes the fields."""

    line: int
    status: str
    value: str | None
    trail: str | None
    normal: str | None
    steps: dict[str, int]
    display: str
    truncated: list[str]
    message: str | None
    note: str | None
    trail_counts: dict[str, int] | None
    unit_counts: list[dict[str, int] | None]

    def to_json(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}


@dataclass(frozen=True, kw_only=True)
class Diagnostic:
    """Lines and columns count from 1, in code points; the end is just past the last one."""

    path: str
    line: int
    column: int
    end_line: int
    end_column: int
    code: str
    severity: str
    message: str
    related: list["Diagnostic"] = field(default_factory=list)


def _by_name(counts: Counts | None) -> dict[str, int] | None:
    return counts.by_name() if counts is not None and counts.total < _LARGEST_COUNT else None


def result(entry: Entry, outcome: Outcome) -> Result:
    return Result(
        line=entry.line + 1,
        status=outcome.status,
        value=outcome.value,
        trail=outcome.trail.text if outcome.trail else None,
        normal=outcome.normal,
        steps=outcome.steps.by_name(),
        display=display.display(outcome, entry),
        truncated=list(outcome.truncated),
        message=display.message(outcome, entry),
        note=outcome.note,
        trail_counts=_by_name(outcome.trail.counts) if outcome.trail else None,
        unit_counts=[_by_name(unit.counts) for unit in outcome.units],
    )


def cannot_run(entry: Entry) -> Outcome:
    """The outcome of an entry with an obstacle, or of an import that failed."""
    culprit = entry.obstacle or entry
    problem = next(checks.obstacles(culprit))
    message = problem.message
    if culprit is not entry and culprit.parsed.defines is not None:
        where = f"line {culprit.line + 1}"
        if culprit.module is not entry.module:
            where += f" of {os.path.basename(culprit.module.name)}"
        name = culprit.parsed.defines.name
        name = next((used for used, by in entry.uses.items() if by is culprit), name)
        message = f"This needs `{name}`, whose definition on {where} has a problem. {message}"
    return Outcome("limit" if problem.code == "limit" else "error", message=message)


def diagnostic(finding: Finding) -> Diagnostic:
    entry, problem, related = finding
    notes = [_placed(span, problem.code, "note", text, []) for span, text in related]
    span = Span(entry, problem.start, problem.end)
    return _placed(span, problem.code, finding.severity, problem.message, notes)


def _placed(
    span: Span, code: str, severity: str, message: str, related: list[Diagnostic]
) -> Diagnostic:
    start, end = span.entry.item.place(span.start), span.entry.item.place(span.end)
    return Diagnostic(
        path=span.entry.module.name,
        line=start.line + 1,
        column=start.column + 1,
        end_line=end.line + 1,
        end_column=end.column + 1,
        code=code,
        severity=severity,
        message=message,
        related=related,
    )
