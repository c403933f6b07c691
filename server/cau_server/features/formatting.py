"""Formatting."""

from lsprotocol import types

from cau_core.ide import formatting

from ..edits import text_edits
from ..protocol import refusing
from ..server import CauServer


def register(server: CauServer) -> None:
    server.feature(types.TEXT_DOCUMENT_FORMATTING)(format_document)


def format_document(
    server: CauServer, params: types.DocumentFormattingParams
) -> list[types.TextEdit]:
    if (document := server.document(params.text_document.uri)) is None or document.is_prelude:
        return []
    with refusing():
        edits = formatting.edits(document.module, server.settings.format_width)
    return text_edits(server, document.module, edits)
