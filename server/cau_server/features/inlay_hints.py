"""Results in the text: inlay hints, code lenses, and the assertions for a testing view."""

import asyncio
import time
from typing import Any

from lsprotocol import types

from cau_core.ide import selection
from cau_core.ide.comments import as_comment
from cau_core.syntax.problems import excerpt

from ..documents import Document
from ..positions import Json
from ..protocol import field, outdated
from ..server import CauServer
from .evaluate import EVALUATE, summary

EXPLORE = "cau.exploreTrail"  # a command of the VS Code extension
_PATIENCE_SECONDS = 6.0  # Eglot gives up on a request after ten
_GLANCE_SECONDS = 0.02


def register(server: CauServer) -> None:
    server.feature(types.TEXT_DOCUMENT_INLAY_HINT)(inlay_hints)
    server.feature(types.TEXT_DOCUMENT_CODE_LENS)(code_lenses)
    server.feature("cau/assertions")(assertions)


async def _await_outcomes(server: CauServer, document: Document, span: types.Range) -> None:
    """Until the statements on those lines have run, or patience ends. An edit outdates the wait."""
    version, deadline = document.version, time.monotonic() + _PATIENCE_SECONDS
    stamp, due = None, []
    while True:
        if server.document(document.uri) is not document or document.version != version:
            raise outdated()
        if (
            stamp != document.stamp
        ):  # an import may have changed, and the client would not ask again
            stamp, due = document.stamp, document.module.between(span.start.line, span.end.line)
        while due and due[-1] not in document.module.awaiting:
            due.pop()
        if not due or time.monotonic() > deadline:
            return
        await asyncio.sleep(_GLANCE_SECONDS)


async def inlay_hints(server: CauServer, params: types.InlayHintParams) -> list[Json]:
    document = server.document(params.text_document.uri)
    if document and server.settings.inlay_hints and not server.can_refresh("inlay_hint"):
        await _await_outcomes(server, document, params.range)  # this answer is the only one
    if document is None or not server.settings.inlay_hints:
        return []
    hints, lines = [], document.module.lines
    for entry in document.module.between(params.range.start.line, params.range.end.line):
        # Other failures have a diagnostic that says it all.
        if entry.outcome is None or entry.outcome.status not in ("value", "assertion"):
            continue
        label = summary(selection.whole(entry), entry.outcome, server.settings.max_inline_output)
        end = entry.item.place(len(entry.parsed.text))
        if as_comment(label) not in lines[end.line][end.column :]:
            position = server.positions.position(lines, end)
            hints.append({"position": position, "label": label, "paddingLeft": True})
    return hints


def code_lenses(server: CauServer, params: types.CodeLensParams) -> list[Json]:
    document = server.document(params.text_document.uri)
    if document is None or not server.settings.code_lens:
        return []
    commands = [("Evaluate", EVALUATE)] + [("Trail", EXPLORE)] * server.is_ours
    lenses = []
    for entry in document.module.entries:
        if entry.is_runnable and entry.parsed.kind == "statement":
            start = server.positions.range(entry, 0, 0)
            arguments = [{"uri": document.uri, "range": start}]
            for title, name in commands:
                command = {"title": title, "command": name, "arguments": arguments}
                lenses.append({"range": start, "command": command})
    return lenses


def assertions(server: CauServer, params: Any) -> list[Json]:
    document = server.document(field(params, "uri", str))
    return [
        {
            "label": excerpt(entry.parsed.text[len("assert") :], 80) or "assert",
            "range": server.positions.range(entry, 0, len(entry.parsed.text)),
        }
        for entry in (document.module.entries if document else ())
        if entry.parsed.kind == "assertion"
    ]
