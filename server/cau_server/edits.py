"""Edits of items, as LSP has them."""

from collections.abc import Iterable, Mapping

from lsprotocol import types

from cau_core.program.module import Entry, Module
from cau_core.syntax.lines import newline_of
from cau_core.syntax.parser import LINE_END
from cau_core.syntax.problems import Edit, excerpt

from .positions import Json
from .protocol import refusal
from .server import CauServer


def check_can_apply(server: CauServer) -> None:
    if not server.supports("workspace.apply_edit"):
        raise refusal("This editor does not let a server edit a document (`workspace/applyEdit`).")


async def apply_edit(server: CauServer, edit: Json) -> None:
    """Fails unless the editor says that it has made the edit."""
    check_can_apply(server)
    answer = await server.protocol.ask_plain(types.WORKSPACE_APPLY_EDIT, {"edit": edit})
    answer = answer if isinstance(answer, dict) else {}
    if answer.get("applied") is not True:
        reason = answer.get("failureReason")
        ending = f": {excerpt(reason, 300)}" if reason and isinstance(reason, str) else "."
        raise refusal(f"The editor did not make the edit{ending}")


def workspace_edit(server: CauServer, edits: Mapping[Entry, Iterable[Edit]]) -> Json:
    """It names the version of each open document, if the client can check that."""
    by_module: dict[Module, list[Json]] = {}
    for entry, changes in edits.items():
        newline = newline_of(entry.module.lines)
        by_module.setdefault(entry.module, []).extend(
            {
                "range": server.positions.range(entry, start, end),
                "newText": LINE_END.sub(newline, text),
            }
            for start, end, text in changes
        )
    documents = server.documents
    if not server.supports("workspace.workspace_edit.document_changes"):
        return {"changes": {documents.uri_of(m): found for m, found in by_module.items()}}
    return {
        "documentChanges": [
            {
                "textDocument": {
                    "uri": documents.uri_of(module),
                    "version": getattr(documents.of_module(module), "version", None),
                },
                "edits": found,
            }
            for module, found in by_module.items()
        ]
    }
