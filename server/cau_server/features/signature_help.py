"""Signature help."""

from lsprotocol import types

from cau_core.ide.markup import Markup
from cau_core.ide.signature_help import signature_help

from ..server import CauServer

_INFORMATION = "text_document.signature_help.signature_information"


def register(server: CauServer) -> None:
    options = types.SignatureHelpOptions(trigger_characters=[" "])
    server.feature(types.TEXT_DOCUMENT_SIGNATURE_HELP, options)(on_signature_help)


def on_signature_help(
    server: CauServer, params: types.SignatureHelpParams
) -> types.SignatureHelp | None:
    cursor = server.cursor(params.text_document, params.position)
    if (found := signature_help(*cursor) if cursor else None) is None:
        return None
    label, spans, active, about = found
    markdown = types.MarkupKind.Markdown in (
        server.supports(f"{_INFORMATION}.documentation_format") or ()
    )
    markup = Markup(markdown=markdown)
    markup.prose(about)
    takes_offsets = server.supports(f"{_INFORMATION}.parameter_information.label_offset_support")
    character = server.positions.character
    parameters = [
        types.ParameterInformation(
            (character(label, start), character(label, end)) if takes_offsets else label[start:end]
        )
        for start, end in spans
    ]
    documentation = (
        types.MarkupContent(types.MarkupKind.Markdown, str(markup)) if markdown else about
    )
    signature = types.SignatureInformation(
        label,
        documentation=documentation if about else None,
        parameters=parameters,
        active_parameter=active,
    )
    return types.SignatureHelp([signature], active_signature=0, active_parameter=active)
