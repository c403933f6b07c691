"""What a name means, and where else it is used."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from cau_core.program.checks import Span
from cau_core.program.module import Entry, Module
from cau_core.syntax import tree
from cau_core.syntax.lines import Place


class Symbol(NamedTuple):
    """A variable or a definition, with the entry that binds it."""

    entry: Entry
    binder: tree.Binder

    @property
    def span(self) -> Span:
        return Span(self.entry, self.binder.start, self.binder.end)

    @property
    def is_definition(self) -> bool:
        return self.binder.role == "definition"


def defined_by(entry: Entry | None, name: str | None = None) -> Symbol | None:
    """`name` tells which of those of a `#free`."""
    if entry is None:
        return None
    found = entry.parsed.defines or next((b for b in entry.parsed.declared if b.name == name), None)
    return Symbol(entry, found) if found else None


def mentions(entry: Entry) -> Iterator[tuple[tree.Binder | tree.Name, Symbol | None]]:
    """Every binder and every use in an item, with what it means."""
    scope = entry.parsed.scope
    for binder in (*entry.parsed.declared, *scope.binders):
        symbol = Symbol(entry, binder)
        yield binder, symbol
        yield from ((use, symbol) for use in binder.uses)
    yield from ((use, defined_by(entry.uses.get(use.name), use.name)) for use in scope.globals)


def at(module: Module, place: Place) -> tuple[Span, Symbol] | None:
    """The name at a position, or just before it, and what it means."""
    if (entry := module.entry_at(place.line)) is None:
        return None
    offset = entry.item.offset(place)
    for name, symbol in mentions(entry):
        if symbol is not None and name.start <= offset <= name.end:
            return Span(entry, name.start, name.end), symbol
    return None


def uses(symbol: Symbol, modules: Iterable[Module]) -> Iterator[Span]:
    if not symbol.is_definition:
        yield from (Span(symbol.entry, use.start, use.end) for use in symbol.binder.uses)
        return
    # By place, since the prelude is a second module while it is open in the editor.
    name, home = symbol.binder.name, (symbol.entry.module.name, symbol.entry.line)
    for module in modules:
        for entry in module.entries:
            if (used := entry.uses.get(name)) and (used.module.name, used.line) == home:
                found = (use for use in entry.parsed.scope.globals if use.name == name)
                yield from (Span(entry, use.start, use.end) for use in found)
