"""Which code actions are offered. `rewriting` carries them out."""

from collections.abc import Iterator

from lsprotocol import types

from cau_core.program import checks, fixes, selection
from cau_core.program.selection import Subterm
from cau_core.syntax.items import Place

from .. import diagnostics, offers
from ..documents import Document
from ..edits import workspace_edit
from ..positions import Json
from ..server import CauServer
from . import rewriting
from .evaluate import EVALUATE

_QUICK_FIX, _REWRITE, _SOURCE = "quickfix", "refactor.rewrite", "source.convertNotation"
_MOST_FIXED_ITEMS = 50


def register(server: CauServer) -> None:
    options = types.CodeActionOptions(code_action_kinds=["", _QUICK_FIX, _REWRITE, _SOURCE])
    server.feature(types.TEXT_DOCUMENT_CODE_ACTION, options)(code_actions)
    offers.register(server)


def code_actions(server: CauServer, params: types.CodeActionParams) -> list[Json]:
    if (document := server.document(params.text_document.uri)) is None:
        return []
    lines = document.module.lines
    start, end = server.positions.places(lines, params.range)
    target = {"uri": document.uri, "range": server.positions.between(lines, start, end)}
    actions = list(_quick_fixes(server, document, start, end))
    for title, name, kind in _commands(selection.selected(document.module, start, end)):
        command = {"title": title, "command": name, "arguments": [target]}
        actions.append({"title": title, "kind": kind, "command": command} if kind else command)
    wanted = tuple(f"{getattr(kind, 'value', kind)}." for kind in params.context.only or ())
    actions = [a for a in actions if not wanted or f"{a.get('kind', '')}.".startswith(wanted)]
    return offers.for_client(server, document, actions)


def _quick_fixes(server: CauServer, document: Document, start: Place, end: Place) -> Iterator[Json]:
    for entry in document.module.between(start.line, end.line)[:_MOST_FIXED_ITEMS]:
        low, high = entry.item.offset(start), entry.item.offset(end)
        for finding in checks.of_entry(entry):
            if finding.problem.start <= high and low <= finding.problem.end:
                for position, (title, edits) in enumerate(fixes.for_finding(finding)):
                    yield {
                        "title": title,
                        "kind": _QUICK_FIX,
                        "diagnostics": [diagnostics.convert(server, finding)],
                        "isPreferred": not position,
                        "edit": workspace_edit(server, {entry: edits}),
                    }


def _commands(selected: list[Subterm]) -> Iterator[tuple[str, str, str | None]]:
    if any(subterm.can_run for subterm in selected):
        yield "Evaluate", EVALUATE, None
        yield "Insert result as a comment", rewriting.INSERT_RESULT, _REWRITE
    if any(map(rewriting.can_be_asserted, selected)):
        yield "Turn into an assertion", rewriting.ASSERT, _REWRITE
    if len(selected) == 1 and rewriting.can_be_reduced(selected[0]):
        yield "Replace with normal form (changes the trail)", rewriting.NORMALISE, _REWRITE
        yield "Reduce one step (changes the trail)", rewriting.REDUCE, _REWRITE
    yield "Convert the file to Unicode notation", rewriting.TO_UNICODE, _SOURCE
    yield "Convert the file to ASCII notation", rewriting.TO_ASCII, _SOURCE
