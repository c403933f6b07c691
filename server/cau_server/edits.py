"""Edits of items, as LSP has them."""

from lsprotocol import types

from cau_core.ide import refusals
from cau_core.ide.places import FileEdits, Module, TextEdit

from .positions import Json
from .protocol import refusal
from .server import CauServer


def check_can_apply(server: CauServer) -> None:
    if not server.supports("workspace.apply_edit"):
        raise refusal(refusals.TAKES_NO_EDITS)


async def apply_edit(server: CauServer, edit: types.WorkspaceEdit | Json) -> None:
    """Fails unless the editor says that it has made the edit."""
    check_can_apply(server)
    answer = await server.protocol.ask_plain(types.WORKSPACE_APPLY_EDIT, {"edit": edit})
    answer = answer if isinstance(answer, dict) else {}
    if answer.get("applied") is not True:
        reason = answer.get("failureReason")
        raise refusal(refusals.not_applied(reason if isinstance(reason, str) else ""))


def workspace_edit(server: CauServer, edits: FileEdits) -> types.WorkspaceEdit:
    """It names the version of each open document, if the client can check that."""
    documents = server.documents
    if not server.supports("workspace.workspace_edit.document_changes"):
        changes = {documents.uri_of(m): text_edits(server, m, edits[m]) for m in edits}
        return types.WorkspaceEdit(changes=changes)

    def versioned(module: Module) -> types.TextDocumentEdit:
        document = documents.of_module(module)
        identifier = types.OptionalVersionedTextDocumentIdentifier(
            uri=documents.uri_of(module), version=document.version if document else None
        )
        return types.TextDocumentEdit(identifier, text_edits(server, module, edits[module]))

    return types.WorkspaceEdit(document_changes=list(map(versioned, edits)))


def text_edits(server: CauServer, module: Module, edits: list[TextEdit]) -> list[types.TextEdit]:
    return [types.TextEdit(server.positions.of_range(module, span), text) for span, text in edits]
