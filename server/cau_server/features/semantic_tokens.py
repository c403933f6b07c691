"""Semantic tokens."""

from lsprotocol import types
from lsprotocol.types import SemanticTokenModifiers as Modifiers
from lsprotocol.types import SemanticTokenTypes as Types

from cau_core.ide.semantic_tokens import Modifier, TokenKind, tokens

from ..documents import Document
from ..server import CauServer

# Standard types that themes colour differently, so that every editor tells the roles apart.
_TYPES: dict[TokenKind, Types] = {
    "definition": Types.Function,
    "parameter": Types.Parameter,
    "local": Types.Variable,
    "unpacked": Types.Type,
    "constructor": Types.EnumMember,
}
_MODIFIERS: dict[Modifier, Modifiers] = {
    "binder": Modifiers.Declaration,
    "prelude": Modifiers.DefaultLibrary,
}
_NUMBERS = {kind: number for number, kind in enumerate(_TYPES)}
_BITS = {modifier: 1 << number for number, modifier in enumerate(_MODIFIERS)} | {None: 0}


def register(server: CauServer) -> None:
    legend = types.SemanticTokensLegend(list(_TYPES.values()), list(_MODIFIERS.values()))
    server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, legend)(full)
    server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, legend)(in_range)


def full(server: CauServer, params: types.SemanticTokensParams) -> types.SemanticTokens | None:
    document = server.document(params.text_document.uri)
    return _encode(server, document, 0, len(document.module.lines)) if document else None


def in_range(
    server: CauServer, params: types.SemanticTokensRangeParams
) -> types.SemanticTokens | None:
    document, span = server.document(params.text_document.uri), params.range
    return _encode(server, document, span.start.line, span.end.line) if document else None


def _encode(server: CauServer, document: Document, first: int, last: int) -> types.SemanticTokens:
    document.has_tokens = True
    data: list[int] = []
    last_line = last_start = 0
    lines, character = document.module.lines, server.positions.character
    for (line, column), (length, kind, modifier) in tokens(document.module, first, last):
        start, end = character(lines[line], column), character(lines[line], column + length)
        shift = start - last_start if line == last_line else start
        data += (line - last_line, shift, end - start, _NUMBERS[kind], _BITS[modifier])
        last_line, last_start = line, start
    return types.SemanticTokens(data)
