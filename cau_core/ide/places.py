"""How the features name places in files. Lines and columns count from 0, in code points."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from cau_core.program.module import Entry
from cau_core.program.module import Module as Module
from cau_core.syntax.lines import Place as Place
from cau_core.syntax.lines import newline_of
from cau_core.syntax.parser import LINE_END
from cau_core.syntax.problems import Edit


class Range(NamedTuple):
    start: Place
    end: Place


class Location(NamedTuple):
    module: Module
    range: Range


class TextEdit(NamedTuple):
    """`text` has the line ends of its file."""

    range: Range
    text: str


FileEdits = dict[Module, list[TextEdit]]


class Refused(Exception):
    """A request cannot be carried out. Its message tells the user why."""


def range_in(entry: Entry, start: int, end: int) -> Range:
    """From offsets in an item."""
    return Range(entry.item.place(start), entry.item.place(end))


def location_in(entry: Entry, start: int, end: int) -> Location:
    return Location(entry.module, range_in(entry, start, end))


def file_edits(edits: Mapping[Entry, Iterable[Edit]]) -> FileEdits:
    found: FileEdits = {}
    for entry, changes in edits.items():
        newline = newline_of(entry.module.lines)
        found.setdefault(entry.module, []).extend(
            TextEdit(range_in(entry, start, end), LINE_END.sub(newline, text))
            for start, end, text in changes
        )
    return found
