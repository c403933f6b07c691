"""Formatting."""

from lsprotocol import types

from cau_core.ide.vetting import Harmful, vet_layout
from cau_core.program.module import common_ends
from cau_core.syntax.formatter import format_outline
from cau_core.syntax.lines import Place, split_lines

from ..positions import Json
from ..protocol import LONE_SURROGATE, refusal
from ..server import CauServer


def register(server: CauServer) -> None:
    server.feature(types.TEXT_DOCUMENT_FORMATTING)(formatting)


def formatting(server: CauServer, params: types.DocumentFormattingParams) -> list[Json]:
    document = server.document(params.text_document.uri)
    if document is None or document.is_prelude or document.module.outline.is_too_large:
        return []
    old = document.module.lines
    new = split_lines(format_outline(document.module.outline, server.settings.format_width))
    if old == new:
        return []
    try:
        vet_layout(document.module, "".join(new))
    except Harmful as reason:
        raise refusal(str(reason)) from None
    first, after = common_ends(old, new)
    end = Place(len(old) - after, 0) if after else Place(len(old) - 1, len(old[-1]))
    span = server.positions.between(old, Place(first, 0), end)
    text = "".join(new[first : len(new) - after])
    if LONE_SURROGATE.search(text):
        raise refusal("Formatting would lose bytes that are not UTF-8. Save the file as UTF-8.")
    return [{"range": span, "newText": text}]
