"""Keeps the editor still while the user types: no new error, and no hint that comes and goes."""

from collections.abc import Iterable
from typing import Generic, TypeVar

from cau_core.program.module import Entry, entry_numbered

from .diagnostics import EditorDiagnostic
from .places import Module, Range

T = TypeVar("T")

_LONGEST_KEY = 2  # a bracket brings its partner
_LONGEST_WORD = 40
_REMEMBERED = 2_000  # items


def is_keystroke(span: Range | None, new: str, *, is_typing: bool) -> bool:
    """Between keystrokes, a word that is completed or deleted counts as one."""
    if span is None:
        return False
    (first, start), (last, end) = span
    removed = end - start if first == last else end + (last - first - 1) * _LONGEST_WORD
    longest = _LONGEST_WORD if is_typing else _LONGEST_KEY
    return len(new) <= _LONGEST_WORD and max(removed, len(new.strip())) <= longest


def lines_being_typed(module: Module, line: int) -> range:
    """Those of the item on a line, or else above it, since a new line may go on with that."""
    if (position := module.outline.index_at(line)) < 0:
        return range(line + 1)
    entry = module.entries[position]
    return range(entry.line, max(entry.line + entry.item.height, line + 1))


def hushed(
    found: list[EditorDiagnostic], shown: Iterable[EditorDiagnostic], typed: range
) -> list[EditorDiagnostic]:
    """None on the typed lines, and below them only those that are `shown` already."""
    known = {(each.code, each.message) for each in shown}
    return [
        each
        for each in found
        if each.range.start.line < typed.start
        or (each.range.start.line not in typed and (each.code, each.message) in known)
    ]


class LastShown(Generic[T]):
    """What was last drawn at each item. An edited item inherits it from the one on its line."""

    def __init__(self) -> None:
        self._by_serial: dict[int, T | None] = {}
        self._serials: dict[int, int] = {}  # by line
        self._beginnings: dict[str, int] = {}  # serials, by the text of the first line

    def note(self, entry: Entry, shown: T | None) -> T | None:
        if len(self._by_serial) > _REMEMBERED + len(entry.module.entries):
            self._by_serial, self._serials, self._beginnings = {}, {}, {}
        self._by_serial[entry.serial], self._serials[entry.line] = shown, entry.serial
        self._beginnings[entry.module.lines[entry.line]] = entry.serial
        return shown

    def swallowed(self, entry: Entry, *, is_typing: bool) -> tuple[int, T] | None:
        """The line of an item that `entry` has run into, and what was drawn there.

        A line such as `f = \\x.` goes on in the next. If it still does at a pause, that is meant.
        """
        for line in range(entry.line + 1, entry.line + entry.item.height):
            text = entry.module.lines[line]
            if (serial := self._beginnings.get(text)) is None:
                continue
            if (other := entry_numbered(serial)) is not None and other.is_current:
                continue
            if not is_typing:
                del self._beginnings[text]
            elif shown := self._by_serial.get(serial):
                return line, shown
        return None

    def keep(self, entry: Entry) -> T | None:
        serial = entry.serial
        if serial not in self._by_serial:
            serial = self._serials.get(entry.line, 0)
            if (other := entry_numbered(serial)) is not None and other.is_current:
                serial = 0  # it has only moved
        return self.note(entry, self._by_serial.get(serial))
