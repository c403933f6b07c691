"""A document's diagnostics, as LSP has them."""

from heapq import nsmallest
from typing import TYPE_CHECKING

from cau_core.ide.places import location_in
from cau_core.program import checks
from cau_core.program.limits import file_too_large

from .documents import Document
from .positions import Json

if TYPE_CHECKING:
    from .server import CauServer

_SEVERITIES = {"error": 1, "warning": 2, "hint": 4}
_UNNECESSARY = 1
# Every keystroke sends all of a document's diagnostics again.
_MOST_SUSPECTS = 500
_MOST_UNTIDY = 150


def of_document(server: "CauServer", document: Document) -> list[Json]:
    module = document.module
    if module.outline.is_too_large:
        return [_at_start(f"This file {file_too_large(module.limits)}")]
    entries = set()
    groups = (module.suspects, module.doubtful, module.untidy)
    for group, most in zip(groups, (_MOST_SUSPECTS, _MOST_SUSPECTS, _MOST_UNTIDY), strict=True):
        entries.update(
            nsmallest(most, group, key=lambda e: abs(e.item.line - document.edited_line))
        )
    found = [
        convert(server, finding)
        for entry in sorted(entries, key=lambda entry: entry.item.line)
        for finding in checks.of_entry(entry)
    ]
    if (hidden := len(module.suspects - entries)) > 0:
        found.append(_at_start(f"{hidden:,} more items have problems. `cau check` lists them all."))
    return found


def _at_start(message: str) -> Json:
    start = {"line": 0, "character": 0}
    span = {"start": start, "end": start}
    return {"range": span, "severity": 2, "code": "limit", "source": "cau", "message": message}


def convert(server: "CauServer", finding: checks.Finding) -> Json:
    entry, problem, related = finding
    diagnostic: Json = {
        "range": server.positions.range(entry, problem.start, problem.end),
        "severity": _SEVERITIES[finding.severity],
        "code": problem.code,
        "source": "cau",
        "message": problem.message,
    }
    tags = server.supports("text_document.publish_diagnostics.tag_support.value_set") or ()
    if problem.code == "unused" and _UNNECESSARY in tags:
        diagnostic["tags"] = [_UNNECESSARY]
    if related:
        diagnostic["relatedInformation"] = [
            {"location": server.location(location_in(*span)), "message": text}
            for span, text in related
        ]
    return diagnostic
