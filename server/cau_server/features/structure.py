"""Symbols, folding and selection ranges."""

from lsprotocol import types

from cau_core.ide import document_symbols, folding_ranges, selection_ranges
from cau_core.ide.document_symbols import DocumentSymbol
from cau_core.ide.places import Location, Module

from ..positions import Json
from ..server import CauServer

_KINDS = {"function": types.SymbolKind.Function, "constant": types.SymbolKind.Constant}


def register(server: CauServer) -> None:
    server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)(symbols_of_document)
    server.feature(types.WORKSPACE_SYMBOL)(symbols_of_workspace)
    server.feature(types.TEXT_DOCUMENT_FOLDING_RANGE)(folds)
    server.feature(types.TEXT_DOCUMENT_SELECTION_RANGE)(selections)


def symbols_of_document(server: CauServer, params: types.DocumentSymbolParams) -> list[Json]:
    """It is asked after each edit, for the whole file, where LSP's types take twice as long."""
    if (document := server.document(params.text_document.uri)) is None:
        return []
    nests = server.supports("text_document.document_symbol.hierarchical_document_symbol_support")

    def converted(symbol: DocumentSymbol) -> Json:
        named: Json = {"name": symbol.name, "kind": _KINDS[symbol.kind]}
        name = server.positions.json_range(symbol.module.lines, symbol.name_range)
        if not nests:
            return named | {"location": {"uri": uri, "range": name}}
        whole = server.positions.json_range(symbol.module.lines, symbol.range)
        return named | {"detail": symbol.detail, "range": whole, "selectionRange": name}

    uri = server.documents.uri_of(document.module)
    return list(map(converted, document_symbols.of_module(document.module)))


def symbols_of_workspace(
    server: CauServer, params: types.WorkspaceSymbolParams
) -> list[types.SymbolInformation]:
    server.search_files()
    return [
        types.SymbolInformation(
            name=symbol.name,
            kind=_KINDS[symbol.kind],
            location=server.location(Location(symbol.module, symbol.name_range)),
        )
        for symbol in document_symbols.matching(server.project, params.query)
    ]


def folds(server: CauServer, params: types.FoldingRangeParams) -> list[types.FoldingRange]:
    if (document := server.document(params.text_document.uri)) is None:
        return []
    return [
        types.FoldingRange(first, last, kind=types.FoldingRangeKind.Comment if is_comment else None)
        for first, last, is_comment in folding_ranges.folds(document.module)
    ]


def selections(
    server: CauServer, params: types.SelectionRangeParams
) -> list[types.SelectionRange] | None:
    if (document := server.document(params.text_document.uri)) is None:
        return None
    return [_innermost(server, document.module, position) for position in params.positions]


def _innermost(server: CauServer, module: Module, position: types.Position) -> types.SelectionRange:
    whole, *inner = selection_ranges.around(module, server.positions.place(module.lines, position))
    found = types.SelectionRange(server.positions.of_range(module, whole))
    for span in inner:
        found = types.SelectionRange(server.positions.of_range(module, span), parent=found)
    return found
