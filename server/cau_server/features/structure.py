"""Symbols, folding and selection ranges."""

from collections.abc import Iterator
from itertools import groupby, islice

from lsprotocol import types

from cau_core.ide import selection, symbols
from cau_core.ide.places import location_in
from cau_core.ide.symbols import Symbol
from cau_core.program.module import Module
from cau_core.program.workspace import prelude
from cau_core.syntax import tree
from cau_core.syntax.lines import Place
from cau_core.syntax.problems import excerpt

from ..positions import Json
from ..server import CauServer

_MOST_SYMBOLS = 500
_MOST_RANGES = 100  # they nest in the answer, and JSON readers recurse


def register(server: CauServer) -> None:
    server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)(document_symbols)
    server.feature(types.WORKSPACE_SYMBOL)(workspace_symbols)
    server.feature(types.TEXT_DOCUMENT_FOLDING_RANGE)(folding_ranges)
    server.feature(types.TEXT_DOCUMENT_SELECTION_RANGE)(selection_ranges)


def _definitions(module: Module) -> Iterator[Symbol]:
    return filter(None, map(symbols.defined_by, module.entries))


def _described(symbol: Symbol) -> Json:
    kind = types.SymbolKind.Function if symbol.entry.is_function else types.SymbolKind.Constant
    return {"name": symbol.binder.name, "kind": int(kind)}


def _located(server: CauServer, symbol: Symbol) -> Json:
    return _described(symbol) | {"location": server.location(location_in(*symbol.span))}


def document_symbols(server: CauServer, params: types.DocumentSymbolParams) -> list[Json]:
    if (document := server.document(params.text_document.uri)) is None:
        return []
    found = _definitions(document.module)
    if not server.supports("text_document.document_symbol.hierarchical_document_symbol_support"):
        return [_located(server, symbol) for symbol in found]
    return [
        _described(symbol)
        | {
            "detail": excerpt(symbol.entry.parsed.text[symbol.binder.end :]),
            "range": server.positions.range(symbol.entry, 0, len(symbol.entry.parsed.text)),
            "selectionRange": server.positions.range(*symbol.span),
        }
        for symbol in found
    ]


def workspace_symbols(server: CauServer, params: types.WorkspaceSymbolParams) -> list[Json]:
    def matches(symbol: Symbol) -> bool:
        letters = iter(symbol.binder.name.lower())
        return all(letter in letters for letter in params.query.lower())

    server.search_files()
    modules = {**server.project.workspace.modules, prelude().name: prelude()}
    files = (module for module in modules.values() if not server.project.is_double(module))
    found = (symbol for module in files for symbol in _definitions(module))
    return [_located(server, symbol) for symbol in islice(filter(matches, found), _MOST_SYMBOLS)]


def folding_ranges(server: CauServer, params: types.FoldingRangeParams) -> list[Json]:
    if (document := server.document(params.text_document.uri)) is None:
        return []
    module = document.module
    ends: dict[int, int] = {}
    for entry in module.entries:
        if entry.item.height > 1:
            ends[entry.line] = entry.line + entry.item.height - 1
            for node in tree.walk(*entry.parsed.terms):
                if isinstance(node, tree.Inspect | tree.Group):
                    ends.setdefault(
                        entry.item.place(node.start).line, entry.item.place(node.end).line
                    )
    found: list[Json] = [{"startLine": s, "endLine": e} for s, e in ends.items() if e > s]
    start = 0
    for is_comment, lines in groupby(module.lines, lambda line: line.lstrip().startswith("--")):
        height = len(list(lines))
        if is_comment and height > 1:
            found.append({"startLine": start, "endLine": start + height - 1, "kind": "comment"})
        start += height
    return sorted(found, key=lambda fold: fold["startLine"])


def selection_ranges(server: CauServer, params: types.SelectionRangeParams) -> list[Json] | None:
    if (document := server.document(params.text_document.uri)) is None:
        return None
    module = document.module
    return [
        _growing(server, module, server.positions.place(module.lines, p)) for p in params.positions
    ]


def _growing(server: CauServer, module: Module, place: Place) -> Json:
    subterm = selection.at(module, place)
    if subterm is None:
        return {"range": server.positions.between(module.lines, place, place)}
    entry, offset = subterm.entry, subterm.entry.item.offset(place)
    nodes = [n for n in subterm.path if not getattr(n, "is_tail", False)]
    spans = [(n.start, n.end) for n in nodes if n.start <= offset <= n.end][-_MOST_RANGES:]
    found: Json = {}
    for span in dict.fromkeys([(0, len(entry.parsed.text)), *spans]):
        found = {"range": server.positions.range(entry, *span)} | (
            {"parent": found} if found else {}
        )
    return found
