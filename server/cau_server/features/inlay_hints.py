"""Results in the text: inlay hints, code lenses, and the assertions for a testing view."""

import asyncio
import time
from typing import NamedTuple

from lsprotocol import types

from cau_core.ide.code_lenses import assertions, code_lenses
from cau_core.ide.inlay_hints import Awaited, inlay_hints

from ..documents import Document
from ..params import read
from ..protocol import outdated
from ..server import CauServer

_PATIENCE_SECONDS = 6.0  # Eglot gives up on a request after ten
_GLANCE_SECONDS = 0.02


class _File(NamedTuple):
    uri: str


def register(server: CauServer) -> None:
    server.feature(types.TEXT_DOCUMENT_INLAY_HINT)(on_inlay_hints)
    server.feature(types.TEXT_DOCUMENT_CODE_LENS)(on_code_lenses)
    server.feature("cau/assertions")(on_assertions)


async def _await_outcomes(server: CauServer, document: Document, first: int, last: int) -> None:
    """Until the statements on those lines have run, or patience ends. An edit outdates the wait."""
    version, deadline = document.version, time.monotonic() + _PATIENCE_SECONDS
    stamp, awaited = document.stamp, Awaited(document.module, first, last)
    while True:
        if server.document(document.uri) is not document or document.version != version:
            raise outdated()
        if stamp != document.stamp:  # an import has changed, and the client will not ask again
            stamp, awaited = document.stamp, Awaited(document.module, first, last)
        if awaited.is_over() or time.monotonic() > deadline:
            return
        await asyncio.sleep(_GLANCE_SECONDS)


async def on_inlay_hints(server: CauServer, params: types.InlayHintParams) -> list[types.InlayHint]:
    document = server.document(params.text_document.uri)
    first, last = params.range.start.line, params.range.end.line
    if document and server.settings.inlay_hints and not server.can_refresh("inlay_hint"):
        await _await_outcomes(server, document, first, last)  # this answer is the only one
    if document is None or not server.settings.inlay_hints:
        return []
    is_typing = server.typist.document is not None and server.can_refresh("inlay_hint")
    return [
        types.InlayHint(server.positions.of_place(document.module, place), label, padding_left=True)
        for place, label in inlay_hints(
            document.module, first, last, server.settings, is_typing=is_typing
        )
    ]


def on_code_lenses(server: CauServer, params: types.CodeLensParams) -> list[types.CodeLens]:
    document = server.document(params.text_document.uri)
    if document is None or not server.settings.code_lens:
        return []
    lenses, is_typing = [], server.typist.document is not None and server.can_refresh("code_lens")
    for lens in code_lenses(document.module, has_explorer=server.is_ours, is_typing=is_typing):
        span = server.positions.of_range(document.module, lens.range)
        target = {"uri": document.uri, "range": span}
        command = types.Command(title=lens.title, command=lens.command, arguments=[target])
        lenses.append(types.CodeLens(span, command))
    return lenses


def on_assertions(server: CauServer, params: object) -> list[dict[str, object]]:
    if (document := server.document(read(params, _File).uri)) is None:
        return []
    return [
        {"label": label, "range": server.positions.of_range(document.module, span)}
        for span, label in assertions(document.module)
    ]
