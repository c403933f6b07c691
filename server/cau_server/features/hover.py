"""Hovers."""

from lsprotocol import types

from cau_core.ide.hover import hover

from .. import runs
from ..server import CauServer


def register(server: CauServer) -> None:
    server.feature(types.TEXT_DOCUMENT_HOVER)(on_hover)


async def on_hover(server: CauServer, params: types.HoverParams) -> object:
    if (document := server.document(params.text_document.uri)) is None:
        return None
    module = document.module
    place = server.positions.place(module.lines, params.position)
    formats = server.supports("text_document.hover.content_format") or ()
    markdown = types.MarkupKind.Markdown in formats
    work = hover(module, place, server.settings, markdown=markdown)
    if (found := await runs.answer(server, document, work)) is None:
        return None
    kind = types.MarkupKind.Markdown if markdown else types.MarkupKind.PlainText
    contents = types.MarkupContent(kind, found.text)
    span = server.positions.of_range(module, found.range)
    if server.is_ours:
        return {"contents": contents, "range": span, "hasTrail": found.has_a_trail}
    return types.Hover(contents, span)
