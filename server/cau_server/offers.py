"""Fits code actions to the client: only those that it can carry out, in a form that it reads."""

from lsprotocol import types

from .documents import Document
from .edits import apply_edit
from .positions import Json
from .protocol import field, refusal
from .server import CauServer

APPLY_FIX = "cau.applyFix"
_LITERALS = "text_document.code_action.code_action_literal_support"


def register(server: CauServer) -> None:
    server.command(APPLY_FIX)(_apply_fix)


def takes_literals(server: CauServer) -> bool:
    return server.supports(_LITERALS) is not None


def for_client(server: CauServer, document: Document, actions: list[Json]) -> list[Json]:
    """An action with a kind is a literal, and edits the document. Any other is a bare command."""
    can_apply, has_literals = server.supports("workspace.apply_edit"), takes_literals(server)
    if document.is_prelude:
        return [action for action in actions if "kind" not in action]
    fitted = []
    for action in actions:
        if "kind" not in action or (has_literals and (can_apply or "edit" in action)):
            fitted.append(action)
        elif can_apply:
            fitted.append(action.get("command") or _as_command(document, action))
    return fitted


def _as_command(document: Document, action: Json) -> Json:
    fix = {"uri": document.uri, "version": document.version, "edit": action["edit"]}
    return {"title": action["title"], "command": APPLY_FIX, "arguments": [fix]}


async def _apply_fix(server: CauServer, params: types.ExecuteCommandParams) -> None:
    fix: Json = (params.arguments or [None])[0] or {}
    if server.open_document(field(fix, "uri", str)).version != fix.get("version"):
        raise refusal("The text has changed since this fix was offered. Ask for it again.")
    await apply_edit(server, field(fix, "edit", dict))
