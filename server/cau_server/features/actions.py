"""Which code actions are offered. `rewriting` carries them out."""

from collections.abc import Iterator

from lsprotocol import types

from cau_core.ide import quick_fixes, refactoring
from cau_core.ide.places import Range, file_edits
from cau_core.program import autofix, checks
from cau_core.program.module import Entry
from cau_core.syntax.lines import Place
from cau_core.syntax.problems import Edit, Fix

from .. import diagnostics, offers
from ..documents import Document
from ..edits import workspace_edit
from ..positions import Json
from ..server import CauServer

_QUICK_FIX, _REWRITE, _SOURCE = "quickfix", "refactor.rewrite", "source.convertNotation"
_FIX_ALL = "source.fixAll"
_MOST_FIXED_ITEMS = 50


def register(server: CauServer) -> None:
    kinds = ["", _QUICK_FIX, _REWRITE, _SOURCE, _FIX_ALL]
    options = types.CodeActionOptions(code_action_kinds=kinds)
    server.feature(types.TEXT_DOCUMENT_CODE_ACTION, options)(code_actions)
    offers.register(server)


def code_actions(server: CauServer, params: types.CodeActionParams) -> list[Json]:
    if (document := server.document(params.text_document.uri)) is None:
        return []
    lines = document.module.lines
    start, end = server.positions.places(lines, params.range)
    target = {"uri": document.uri, "range": server.positions.between(lines, start, end)}
    wanted = tuple(f"{getattr(kind, 'value', kind)}." for kind in params.context.only or ())
    actions: list[Json] = []
    if not wanted or f"{_QUICK_FIX}.".startswith(wanted):
        actions += _quick_fixes(server, document, start, end)
    # It reads the whole file, so a mere move of the cursor does not get it.
    is_invoked = not wanted and params.context.trigger_kind != types.CodeActionTriggerKind.Automatic
    if is_invoked or f"{_FIX_ALL}.".startswith(wanted):
        actions += _fix_all(server, autofix.safe_edits(document.module), _FIX_ALL)
    for title, name, effect in refactoring.offered(document.module, Range(start, end)):
        kind = {"evaluate": None, "rewrite": _REWRITE, "convert": _SOURCE}[effect]
        command = {"title": title, "command": name, "arguments": [target]}
        actions.append({"title": title, "kind": kind, "command": command} if kind else command)
    actions = [a for a in actions if not wanted or f"{a.get('kind', '')}.".startswith(wanted)]
    return offers.for_client(server, document, actions)


def _quick_fixes(server: CauServer, document: Document, start: Place, end: Place) -> Iterator[Json]:
    mended: set[Entry] = set()
    renamed: set[Entry] = set()
    for entry in document.module.between(start.line, end.line)[:_MOST_FIXED_ITEMS]:
        low, high = entry.item.offset(start), entry.item.offset(end)
        offered: dict[Fix, Json] = {}  # the corrections of an item share one fix
        for finding in checks.of_entry(entry):
            if finding.problem.start <= high and low <= finding.problem.end:
                for position, fix in enumerate(quick_fixes.for_finding(finding)):
                    if fix not in offered and not (
                        entry in renamed and fix in finding.problem.fixes
                    ):
                        edits = autofix.with_renames(entry, fix.edits)
                        renamed.update(edits.keys() - {entry})
                        mended.update(edits)
                        offered[fix] = {
                            "title": fix.title,
                            "kind": _QUICK_FIX,
                            "diagnostics": [],
                            "isPreferred": not position,
                            "edit": workspace_edit(server, file_edits(edits)),
                        }
                    if fix in offered:
                        offered[fix]["diagnostics"].append(diagnostics.convert(server, finding))
        yield from offered.values()
    if mended:
        safe = autofix.safe_edits(document.module)
        if len(mended - renamed) > 1 or not mended.issuperset(safe):
            yield from _fix_all(server, safe, _QUICK_FIX)


def _fix_all(server: CauServer, edits: dict[Entry, tuple[Edit, ...]], kind: str) -> Iterator[Json]:
    if edits:
        title = f"Fix all pasted notation in the file ({len(edits):,} item{'s' * (len(edits) > 1)})"
        yield {"title": title, "kind": kind, "edit": workspace_edit(server, file_edits(edits))}
