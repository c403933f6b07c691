"""Code actions."""

from lsprotocol import types

from cau_core.program import selection

from ..positions import Json
from ..server import CauServer
from .evaluate import EVALUATE


def register(server: CauServer) -> None:
    server.feature(types.TEXT_DOCUMENT_CODE_ACTION)(code_actions)


def code_actions(server: CauServer, params: types.CodeActionParams) -> list[Json]:
    if (document := server.document(params.text_document.uri)) is None:
        return []
    lines = document.module.lines
    start, end = server.positions.places(lines, params.range)
    if not any(subterm.can_run for subterm in selection.selected(document.module, start, end)):
        return []
    target = {"uri": document.uri, "range": server.positions.between(lines, start, end)}
    command = {"title": "Evaluate", "command": EVALUATE, "arguments": [target]}
    return [{"title": "Evaluate", "command": command}]
