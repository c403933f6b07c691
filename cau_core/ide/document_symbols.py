"""The definitions of one file, and a search among those of all files."""

from collections.abc import Iterator
from itertools import islice
from typing import Literal, NamedTuple

from cau_core.program.workspace import prelude
from cau_core.syntax.problems import excerpt

from . import symbols
from .places import Module, Range, range_in
from .symbols import Symbol
from .workspace import Project

_MOST_FOUND = 500


class DocumentSymbol(NamedTuple):
    name: str
    kind: Literal["function", "constant"]
    detail: str
    module: Module
    range: Range
    name_range: Range


def of_module(module: Module) -> list[DocumentSymbol]:
    return list(map(_described, _definitions(module)))


def matching(project: Project, query: str) -> list[DocumentSymbol]:
    """Of the files that are loaded: the names that hold the query's letters in order."""

    def matches(symbol: Symbol) -> bool:
        letters = iter(symbol.binder.name.lower())
        return all(letter in letters for letter in query.lower())

    modules = {**project.workspace.modules, prelude().name: prelude()}
    files = (module for module in modules.values() if not project.is_double(module))
    found = (symbol for module in files for symbol in _definitions(module) if matches(symbol))
    return list(map(_described, islice(found, _MOST_FOUND)))


def _definitions(module: Module) -> Iterator[Symbol]:
    return filter(None, map(symbols.defined_by, module.entries))


def _described(symbol: Symbol) -> DocumentSymbol:
    entry, binder = symbol
    return DocumentSymbol(
        binder.name,
        "function" if entry.is_function else "constant",
        excerpt(entry.parsed.text[binder.end :]),
        entry.module,
        range_in(entry, 0, len(entry.parsed.text)),
        range_in(entry, binder.start, binder.end),
    )
