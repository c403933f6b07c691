"""Definition, references, highlights and rename."""

from typing import Any

from lsprotocol import types

from cau_core.ide import renaming, symbols
from cau_core.ide.places import file_edits, location_in
from cau_core.ide.symbols import Symbol
from cau_core.program.checks import Span
from cau_core.program.workspace import prelude

from .. import prelude_view, project
from ..edits import workspace_edit
from ..positions import Json
from ..protocol import refusal
from ..server import CauServer

_READ, _WRITE = 2, 3
_TOP = {"line": 0, "character": 0}


def register(server: CauServer) -> None:
    server.feature(types.TEXT_DOCUMENT_DEFINITION)(definition)
    server.feature(types.TEXT_DOCUMENT_REFERENCES)(references)
    server.feature(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT)(highlights)
    server.feature(types.TEXT_DOCUMENT_PREPARE_RENAME)(prepare_rename)
    server.feature(types.TEXT_DOCUMENT_RENAME)(rename)


def _named(server: CauServer, params: Any) -> tuple[Span, Symbol] | None:
    if (document := server.document(params.text_document.uri)) is None:
        return None
    module = document.module
    return symbols.at(module, server.positions.place(module.lines, params.position))


def _named_across_files(server: CauServer, params: Any, *words: str) -> Symbol | None:
    server.prefer(params.text_document.uri)
    if (found := _named(server, params)) and found[1].is_definition:
        project.load_or_warn(server, found[1].binder.name, *words)
        found = _named(server, params)  # a file may have changed on disk
    return found[1] if found else None


def definition(server: CauServer, params: types.DefinitionParams) -> types.Location | Json | None:
    if found := _named(server, params):
        return server.location(location_in(*found[1].span))
    document, workspace = server.document(params.text_document.uri), server.documents.workspace
    entry = document.module.entry_at(params.position.line) if document else None
    target = workspace.modules.get(workspace.targets.get(entry, "")) if entry else None
    if target is None:
        return None
    return {"uri": server.documents.uri_of(target), "range": {"start": _TOP, "end": _TOP}}


def references(server: CauServer, params: types.ReferenceParams) -> list[types.Location]:
    if (symbol := _named_across_files(server, params)) is None:
        return []
    spans = [symbol.span] * params.context.include_declaration
    documents = server.documents
    modules = [
        module
        for module in documents.workspace.modules.values()
        if module is symbol.entry.module or not documents.is_double(module)
    ]
    if any(document.module is prelude() for document in documents):
        modules.append(prelude())
    spans += symbols.uses(symbol, modules)
    return [server.location(location_in(*span)) for span in spans]


def highlights(server: CauServer, params: types.DocumentHighlightParams) -> list[Json]:
    if (found := _named(server, params)) is None:
        return []
    module, symbol = found[0].entry.module, found[1]
    spans = [(symbol.span, _WRITE)] * (symbol.entry.module is module)
    spans += [(span, _READ) for span in symbols.uses(symbol, [module])]
    return [{"range": server.positions.range(*span), "kind": kind} for span, kind in spans]


def _check_writable(server: CauServer, symbol: Symbol) -> None:
    documents, module = server.documents, symbol.entry.module
    document = documents.of_module(module)
    if documents.prelude.is_file(module.name) or (document and document.is_prelude):
        raise refusal(prelude_view.READ_ONLY)


def prepare_rename(server: CauServer, params: types.PrepareRenameParams) -> Json | None:
    if (found := _named(server, params)) is None:
        return None
    try:
        renaming.check_renamable(found[1])
    except renaming.CannotRename as reason:
        raise refusal(str(reason)) from None
    _check_writable(server, found[1])
    return server.positions.range(*found[0])


def rename(server: CauServer, params: types.RenameParams) -> types.WorkspaceEdit | None:
    if (symbol := _named_across_files(server, params, params.new_name)) is None:
        return None
    try:
        edits = renaming.rename(server.documents.workspace, symbol, params.new_name)
    except renaming.CannotRename as reason:
        raise refusal(str(reason)) from None
    _check_writable(server, symbol)
    # A second view of a file follows when the first is saved. Two changed ones would conflict.
    is_double = server.documents.is_double
    return workspace_edit(
        server, file_edits({e: edits[e] for e in edits if not is_double(e.module)})
    )
