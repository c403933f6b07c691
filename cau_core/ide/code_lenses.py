"""What can be run from the text: lenses above statements, and assertions for a testing view."""

from collections.abc import Iterator
from typing import Literal, NamedTuple
from weakref import WeakKeyDictionary

from cau_core.syntax.problems import excerpt

from .keystrokes import LastShown
from .places import Module, Place, Range, range_in

_shown: "WeakKeyDictionary[Module, LastShown[bool]]" = WeakKeyDictionary()


class CodeLens(NamedTuple):
    """The command acts on the range, which is empty and so means its item."""

    range: Range
    title: str
    command: Literal["cau.evaluate", "cau.exploreTrail"]


class Assertion(NamedTuple):
    range: Range
    label: str


def code_lenses(
    module: Module, *, has_explorer: bool, is_typing: bool = False
) -> Iterator[CodeLens]:
    """During typing none comes or goes, since that would move the lines."""
    shown = _shown.setdefault(module, LastShown())
    for entry in module.entries:
        can_run = entry.is_runnable and entry.parsed.kind == "statement"
        if shown.keep(entry) if is_typing else shown.note(entry, can_run):
            yield from _lenses(range_in(entry, 0, 0), has_explorer)
        if entry.item.height > 1 and (found := shown.swallowed(entry, is_typing=is_typing)):
            start = Place(found[0], entry.item.column)
            yield from _lenses(Range(start, start), has_explorer)


def _lenses(start: Range, has_explorer: bool) -> Iterator[CodeLens]:
    yield CodeLens(start, "Evaluate", "cau.evaluate")
    if has_explorer:
        yield CodeLens(start, "Trail", "cau.exploreTrail")


def assertions(module: Module) -> Iterator[Assertion]:
    for entry in module.entries:
        if entry.parsed.kind == "assertion":
            text = entry.parsed.text
            label = excerpt(text[len("assert") :], 80) or "assert"
            yield Assertion(range_in(entry, 0, len(text)), label)
