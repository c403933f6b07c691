"""Publishes diagnostics. They go out at each keystroke, where LSP's types take twice as long."""

from functools import partial

from lsprotocol import types

from cau_core.ide import diagnostics
from cau_core.ide.diagnostics import EditorDiagnostic
from cau_core.ide.keystrokes import hushed
from cau_core.ide.places import Location

from ..documents import Document
from ..positions import Json, Lines
from ..server import CauServer

_SEVERITIES = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "hint": types.DiagnosticSeverity.Hint,
}


def register(server: CauServer) -> None:
    server.publishers.append(partial(_publish, server))


def _publish(server: CauServer, document: Document) -> None:
    found = diagnostics.of_module(document.module, document.edited_line)
    kept = found
    if server.typist.document is not None:
        kept = hushed(found, document.shown, server.typist.typed_lines(document))
    document.is_hushed = len(kept) < len(found)
    if document.is_hushed and kept == document.shown:
        return
    document.shown = kept
    params: Json = {
        "uri": document.uri,
        "diagnostics": as_json(server, document.module.lines, kept),
    }
    if not document.is_hushed:  # whoever waits for a version is to get all of them
        params["version"] = document.version
    server.protocol.send_plain(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, params)


def as_json(server: CauServer, lines: Lines, found: list[EditorDiagnostic]) -> list[Json]:
    tags = server.supports("text_document.publish_diagnostics.tag_support.value_set") or ()
    converted = []
    for span, severity, code, message, related in found:
        diagnostic: Json = {
            "range": server.positions.json_range(lines, span),
            "severity": _SEVERITIES[severity],
            "code": code,
            "source": "cau",
            "message": message,
        }
        if code == "unused" and types.DiagnosticTag.Unnecessary in tags:
            diagnostic["tags"] = [types.DiagnosticTag.Unnecessary]
        if related:
            diagnostic["relatedInformation"] = [
                {"location": _location(server, place), "message": text} for place, text in related
            ]
        converted.append(diagnostic)
    return converted


def _location(server: CauServer, location: Location) -> Json:
    uri = server.documents.uri_of(location.module)
    return {"uri": uri, "range": server.positions.json_range(location.module.lines, location.range)}
