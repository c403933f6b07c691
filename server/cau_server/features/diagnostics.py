"""Publishes diagnostics. They go out at each keystroke, where LSP's types take twice as long."""

from functools import partial

from lsprotocol import types

from cau_core.ide import diagnostics
from cau_core.ide.diagnostics import EditorDiagnostic
from cau_core.ide.places import Location, Module

from ..documents import Document
from ..positions import Json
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
    params = {
        "uri": document.uri,
        "version": document.version,
        "diagnostics": as_json(server, document.module, found),
    }
    server.protocol.send_plain(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, params)


def as_json(server: CauServer, module: Module, found: list[EditorDiagnostic]) -> list[Json]:
    tags = server.supports("text_document.publish_diagnostics.tag_support.value_set") or ()
    converted = []
    for span, severity, code, message, related in found:
        diagnostic: Json = {
            "range": server.positions.json_range(module, span),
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
    return {"uri": uri, "range": server.positions.json_range(*location)}
