"""An import's path is a link, and follows its file when that is moved."""

from lsprotocol import types

from cau_core.ide import imports
from cau_core.ide.file_search import INCOMPLETE_SEARCH

from ..edits import workspace_edit
from ..server import CauServer
from ..uris import file_path


def register(server: CauServer) -> None:
    kinds = types.FileOperationPatternKind
    patterns = {"**/*.[cC][aA][uU]": kinds.File, "**": kinds.Folder}
    filters = [
        types.FileOperationFilter(types.FileOperationPattern(glob, kind), "file")
        for glob, kind in patterns.items()
    ]
    options = types.FileOperationRegistrationOptions(filters)
    server.feature(types.WORKSPACE_WILL_RENAME_FILES, options)(will_rename)
    server.feature(types.TEXT_DOCUMENT_DOCUMENT_LINK)(links)


def links(server: CauServer, params: types.DocumentLinkParams) -> list[types.DocumentLink]:
    if (document := server.document(params.text_document.uri)) is None:
        return []
    return [
        types.DocumentLink(
            server.positions.of_range(document.module, span), server.documents.uri_of(target)
        )
        for span, target in imports.links(server.project, document.module)
    ]


def will_rename(server: CauServer, params: types.RenameFilesParams) -> types.WorkspaceEdit | None:
    paths = ((file_path(each.old_uri), file_path(each.new_uri)) for each in params.files)
    moves = {old: new for old, new in paths if old and new}
    if not server.search_files("import"):
        server.tell(INCOMPLETE_SEARCH, types.MessageType.Warning)
    edits = imports.before_moving(server.project, moves)
    return workspace_edit(server, edits) if edits else None
