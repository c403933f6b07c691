"""Semantic tokens."""

from collections.abc import Iterable
from weakref import WeakKeyDictionary

from lsprotocol import types

from cau_core.program.module import Entry
from cau_core.syntax.parser import Parsed
from cau_core.syntax.spelling import constructors

from ..documents import Document
from ..positions import Json
from ..server import CauServer

# Standard types that themes colour differently, so that every editor tells the roles apart.
_TYPES = {
    "definition": "function",
    "parameter": "parameter",
    "local": "variable",
    "unpacked": "type",
    "constructor": "enumMember",
}
_NUMBERS = {role: number for number, role in enumerate(_TYPES)}
_DECLARATION, _FROM_PRELUDE = 1, 2

# Start, end, type, modifiers, and the name if it is a definition's.
Word = tuple[int, int, int, int, str | None]
_words: "WeakKeyDictionary[Parsed, list[Word]]" = WeakKeyDictionary()


def register(server: CauServer) -> None:
    legend = types.SemanticTokensLegend(
        token_types=list(_TYPES.values()), token_modifiers=["declaration", "defaultLibrary"]
    )
    server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, legend)(full)
    server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, legend)(in_range)


def full(server: CauServer, params: types.SemanticTokensParams) -> Json | None:
    document = server.document(params.text_document.uri)
    return _encode(server, document, document.module.entries) if document else None


def in_range(server: CauServer, params: types.SemanticTokensRangeParams) -> Json | None:
    if (document := server.document(params.text_document.uri)) is None:
        return None
    entries = document.module.between(params.range.start.line, params.range.end.line)
    return _encode(server, document, entries)


def _words_of(parsed: Parsed) -> list[Word]:
    if (words := _words.get(parsed)) is None:
        words = _words[parsed] = []
        for binder in filter(None, [parsed.defines, *parsed.scope.binders]):
            kind = _NUMBERS[binder.role]
            words.append((binder.start, binder.end, kind, _DECLARATION, None))
            words += [(use.start, use.end, kind, 0, None) for use in binder.uses]
        words += [(use.start, use.end, 0, 0, use.name) for use in parsed.scope.globals]
        for _, _, start, end in constructors(parsed):
            end += parsed.text.startswith("!", end)
            words.append((start, end, _NUMBERS["constructor"], 0, None))
        words.sort(key=lambda word: word[0])
    return words


def _encode(server: CauServer, document: Document, entries: Iterable[Entry]) -> Json:
    module, document.has_tokens = document.module, True
    data: list[int] = []
    last_line = last_start = 0
    character = server.positions.character
    for entry in entries:
        for start, end, kind, modifiers, name in _words_of(entry.parsed):
            if name is not None:
                if (used := entry.uses.get(name)) is None:
                    continue
                modifiers = _FROM_PRELUDE if used.module is module.prelude else 0
            line, column = entry.item.place(start)
            text = module.lines[line]
            start, end = character(text, column), character(text, column + end - start)
            shift = start - last_start if line == last_line else start
            data += (line - last_line, shift, end - start, kind, modifiers)
            last_line, last_start = line, start
    return {"data": data}
