"""Hovers."""

from lsprotocol import types

from cau_core.ide.hover import hover
from cau_core.ide.workspace import BackgroundLimits

from .. import runs
from ..server import CauServer


def register(server: CauServer) -> None:
    server.feature(types.TEXT_DOCUMENT_HOVER)(on_hover)


async def on_hover(server: CauServer, params: types.HoverParams) -> types.Hover | None:
    if (document := server.document(params.text_document.uri)) is None:
        return None
    module, settings = document.module, server.settings
    place = server.positions.place(module.lines, params.position)
    limits = settings.limits(BackgroundLimits, max_output=settings.max_hover_output)
    formats = server.supports("text_document.hover.content_format") or ()
    markdown = types.MarkupKind.Markdown in formats
    found = await runs.answer(server, document, hover(module, place, limits, markdown=markdown))
    if found is None:
        return None
    kind = types.MarkupKind.Markdown if markdown else types.MarkupKind.PlainText
    contents = types.MarkupContent(kind, found.text)
    return types.Hover(contents, server.positions.of_range(module, found.range))
