"""The fixes that are offered for a range, and for a whole file. `refactoring.py` has commands."""

from collections.abc import Iterator
from typing import NamedTuple

from cau_core.program import autofix, checks
from cau_core.program.module import Entry
from cau_core.program.outcome import plural
from cau_core.syntax.problems import Edit, Fix

from . import diagnostics, quick_fixes
from .diagnostics import EditorDiagnostic
from .places import FileEdits, Module, Range, file_edits

_MOST_FIXED_ITEMS = 50


class FixAction(NamedTuple):
    """`resolves` is empty for a fix of the whole file."""

    title: str
    edits: FileEdits
    resolves: list[EditorDiagnostic]
    is_preferred: bool = False


def fixes(module: Module, span: Range) -> Iterator[FixAction]:
    """For the problems that touch a range, and then Fix All if that would do more."""
    mended: set[Entry] = set()
    renamed: set[Entry] = set()  # their own fix is part of one that was offered for another item
    for entry in module.between(span.start.line, span.end.line)[:_MOST_FIXED_ITEMS]:
        offered: dict[Fix, FixAction] = {}  # the corrections of an item share one fix
        for finding in _touching(entry, span):
            for rank, fix in enumerate(quick_fixes.for_finding(finding)):
                if fix not in offered:
                    if entry in renamed and fix in finding.problem.fixes:
                        continue
                    edits = autofix.with_renames(entry, fix.edits)
                    renamed.update(edits.keys() - {entry})
                    mended.update(edits)
                    offered[fix] = FixAction(fix.title, file_edits(edits), [], rank == 0)
                offered[fix].resolves.append(diagnostics.of_finding(finding))
        yield from offered.values()
    safe = autofix.safe_edits(module) if mended else {}
    if safe and (len(mended - renamed) > 1 or not mended.issuperset(safe)):
        yield _all_at_once(safe)


def fix_all(module: Module) -> FixAction | None:
    """It reads the whole file."""
    safe = autofix.safe_edits(module)
    return _all_at_once(safe) if safe else None


def _touching(entry: Entry, span: Range) -> list[checks.Finding]:
    low, high = map(entry.item.offset, span)
    return [f for f in checks.of_entry(entry) if f.problem.start <= high and low <= f.problem.end]


def _all_at_once(edits: dict[Entry, tuple[Edit, ...]]) -> FixAction:
    title = f"Fix all pasted notation in the file ({plural(len(edits), 'item')})"
    return FixAction(title, file_edits(edits), [])
