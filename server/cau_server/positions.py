"""The one place where code points become LSP positions, and the other way round."""

from bisect import bisect_right
from itertools import accumulate

from lsprotocol import types

from cau_core.ide.places import Module, Place, Range

Json = dict[str, object]
Lines = list[str] | dict[int, str]


class Positions:
    def __init__(self, encoding: str) -> None:
        self._encoding = encoding
        self._line = ""
        self._starts = [0]

    def _starts_in(self, line: str) -> list[int]:
        """The unit at which each code point starts. One long line is often asked about again."""
        if line is not self._line:
            width = _utf8_width if self._encoding == "utf-8" else _utf16_width
            self._line, self._starts = line, [0, *accumulate(map(width, map(ord, line)))]
        return self._starts

    def character(self, line: str, column: int) -> int:
        if self._encoding == "utf-32" or line.isascii():
            return min(column, len(line))
        return self._starts_in(line)[min(column, len(line))]

    def place(self, lines: list[str], position: types.Position) -> Place:
        """A position past the end of its line, or of the text, means that end."""
        if position.line >= len(lines):
            return Place(len(lines) - 1, len(lines[-1]))
        line, column = lines[position.line], position.character
        if self._encoding != "utf-32" and not line.isascii():
            column = bisect_right(self._starts_in(line), column) - 1
        return Place(position.line, min(column, _content_length(line)))

    def of_place(self, module: Module, place: Place) -> types.Position:
        return types.Position(place.line, self.character(module.lines[place.line], place.column))

    def of_range(self, module: Module, span: Range) -> types.Range:
        return types.Range(self.of_place(module, span.start), self.of_place(module, span.end))

    def json_range(self, lines: Lines, span: Range) -> Json:
        """`of_range` for a reply that is built without LSP's types."""
        (first, start), (last, end) = span
        return {
            "start": {"line": first, "character": self.character(lines[first], start)},
            "end": {"line": last, "character": self.character(lines[last], end)},
        }

    def places(self, lines: list[str], span: types.Range) -> Range:
        return Range(*sorted([self.place(lines, span.start), self.place(lines, span.end)]))


def _utf8_width(code: int) -> int:
    if 0xDC80 <= code <= 0xDCFF:  # it stands for one byte that is not UTF-8
        return 1
    return 1 + (code > 0x7F) + (code > 0x7FF) + (code > 0xFFFF)


def _utf16_width(code: int) -> int:
    return 1 + (code > 0xFFFF)


def _content_length(line: str) -> int:
    return len(line) - (2 if line.endswith("\r\n") else line.endswith(("\n", "\r")))
