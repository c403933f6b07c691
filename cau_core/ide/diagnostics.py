"""What is wrong in a file, as far as it has been run."""

from heapq import nsmallest
from typing import NamedTuple

from cau_core.program import checks
from cau_core.program.limits import file_too_large
from cau_core.program.module import Entry
from cau_core.syntax.problems import Code, Severity

from .places import Location, Module, Place, Range, location_in, range_in

# Every keystroke sends all of a file's diagnostics again.
_MOST_SUSPECTS = 500
_MOST_UNTIDY = 150


class EditorDiagnostic(NamedTuple):
    range: Range
    severity: Severity
    code: Code
    message: str
    related: tuple[tuple[Location, str], ...] = ()


def of_module(module: Module, edited_line: int = 0) -> list[EditorDiagnostic]:
    """If there are too many, those nearest to the edited line."""
    if module.outline.is_too_large:
        return [_about_the_file(f"This file {file_too_large(module.limits)}")]

    def nearest(most: int, group: set[Entry]) -> list[Entry]:
        return nsmallest(most, group, key=lambda entry: abs(entry.item.line - edited_line))

    entries = {
        *nearest(_MOST_SUSPECTS, module.suspects),
        *nearest(_MOST_SUSPECTS, module.doubtful),
        *nearest(_MOST_UNTIDY, module.untidy),
    }
    found = [
        of_finding(finding)
        for entry in sorted(entries, key=lambda entry: entry.item.line)
        for finding in checks.of_entry(entry)
    ]
    if hidden := len(module.suspects - entries):
        message = f"{hidden:,} more items have problems. `cau check` lists them all."
        found.append(_about_the_file(message))
    return found


def of_finding(finding: checks.Finding) -> EditorDiagnostic:
    entry, problem, related = finding
    span = range_in(entry, problem.start, problem.end)
    notes = tuple((location_in(*place), text) for place, text in related) if related else ()
    return EditorDiagnostic(span, finding.severity, problem.code, problem.message, notes)


def _about_the_file(message: str) -> EditorDiagnostic:
    return EditorDiagnostic(Range(Place(0, 0), Place(0, 0)), "warning", "limit", message)
