"""Definition, references, highlights and rename."""

from lsprotocol import types

from cau_core.ide import navigation, renaming
from cau_core.ide.file_search import INCOMPLETE_SEARCH
from cau_core.ide.places import Module, Place

from ..edits import workspace_edit
from ..protocol import refusing
from ..server import CauServer

_KINDS = {"binder": types.DocumentHighlightKind.Write, "use": types.DocumentHighlightKind.Read}


def register(server: CauServer) -> None:
    server.feature(types.TEXT_DOCUMENT_DEFINITION)(definition)
    server.feature(types.TEXT_DOCUMENT_REFERENCES)(references)
    server.feature(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT)(highlights)
    server.feature(types.TEXT_DOCUMENT_PREPARE_RENAME)(prepare_rename)
    server.feature(types.TEXT_DOCUMENT_RENAME)(rename)


def _cursor_across_files(
    server: CauServer, params: types.ReferenceParams | types.RenameParams, *words: str
) -> tuple[Module, Place] | None:
    """Also loads the files that hold the name at the cursor, or any of the words."""
    server.prefer(params.text_document.uri)
    cursor = server.cursor(params.text_document, params.position)
    if cursor and (name := navigation.shared_name(*cursor)):
        if not server.search_files(name, *words):
            server.tell(INCOMPLETE_SEARCH, types.MessageType.Warning)
        cursor = server.cursor(params.text_document, params.position)  # the disk may have changed
    return cursor


def definition(server: CauServer, params: types.DefinitionParams) -> types.Location | None:
    cursor = server.cursor(params.text_document, params.position)
    found = navigation.definition(server.project, *cursor) if cursor else None
    return server.location(found) if found else None


def references(server: CauServer, params: types.ReferenceParams) -> list[types.Location]:
    if (cursor := _cursor_across_files(server, params)) is None:
        return []
    with_binder = params.context.include_declaration
    found = navigation.references(server.project, *cursor, with_binder=with_binder)
    return list(map(server.location, found))


def highlights(
    server: CauServer, params: types.DocumentHighlightParams
) -> list[types.DocumentHighlight]:
    if (cursor := server.cursor(params.text_document, params.position)) is None:
        return []
    return [
        types.DocumentHighlight(server.positions.of_range(cursor[0], span), _KINDS[kind])
        for span, kind in navigation.highlights(*cursor)
    ]


def prepare_rename(server: CauServer, params: types.PrepareRenameParams) -> types.Range | None:
    if (cursor := server.cursor(params.text_document, params.position)) is None:
        return None
    with refusing():
        span = renaming.prepare(server.project, *cursor)
    return server.positions.of_range(cursor[0], span) if span else None


def rename(server: CauServer, params: types.RenameParams) -> types.WorkspaceEdit | None:
    if (cursor := _cursor_across_files(server, params, params.new_name)) is None:
        return None
    with refusing():
        edits = renaming.rename(server.project, *cursor, params.new_name)
    return None if edits is None else workspace_edit(server, edits)
