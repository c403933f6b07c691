"""Splits a file into items, and keeps the split up to date as lines change."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate
from operator import attrgetter
from typing import NamedTuple

from .parser import Parsed
from .problems import Edit, apply_edits
from .tokens import NAME, NAME_PART, SPACE

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)")
_INDENT = re.compile(rf"{SPACE}*")
_BEFORE_COMMENT = re.compile(r'(?:"[^"\r\n]*"|[^-]|-(?!-))*')
_ALWAYS_STARTS = re.compile(rf"(?:import|assert)(?!{NAME_PART})|{NAME}{SPACE}*(?::=|=(?![=>]))")
_CONTINUES = re.compile(rf"[)}}\]]|==|in(?!{NAME_PART})")
_OPEN_ENDS = ("=", ".", "(", "{", "[", ",", ";", "|", "=>", "|>", "->", "→", "⇒", "▷")
_ENDS_WITH_IN = re.compile(rf"(?<!{NAME_PART})in\Z")
_TAB_STOP = 8
_LINE_OF = attrgetter("line")


class Place(NamedTuple):
    """A line and a column in code points, both from 0."""

    line: int
    column: int


class Item:
    """A parsed text and where it stands: from its first token to its last."""

    __slots__ = ("column", "height", "line", "parsed")

    def __init__(self, parsed: Parsed, line: int, column: int, height: int) -> None:
        self.parsed = parsed
        self.line = line
        self.column = column
        self.height = height

    def place(self, offset: int) -> Place:
        row = self.parsed.line_of(offset) if self.height > 1 else 0
        if not row:
            return Place(self.line, max(self.column + offset, 0))
        return Place(self.line + row, offset - self.parsed.line_starts[row])

    def offset(self, place: Place) -> int:
        """Negative before the item's text, and beyond its length after it."""
        row = place.line - self.line
        if row < 0:
            return -1
        if row >= self.height:
            return len(self.parsed.text) + 1
        return self.parsed.line_starts[row] + place.column if row else place.column - self.column


class Change(NamedTuple):
    """`added` stands where `removed` stood, from `position`. An item that only moved is in both."""

    position: int
    removed: list[Item]
    added: list[Item]


def split_lines(text: str) -> list[str]:
    """Lines with their ends. The last has none, and may be empty."""
    complete = max(text.rfind("\n"), text.rfind("\r")) + 1
    return [*_LINE.findall(text, 0, complete), text[complete:]]


def newline_of(lines: list[str]) -> str:
    """The line end that a file uses."""
    return lines[0][len(lines[0].rstrip("\r\n")) :] or "\n"


def code_span(line: str) -> tuple[int, int]:
    """Where a line's code starts and ends, without spaces and comment."""
    start = _INDENT.match(line).end()  # type: ignore[union-attr]
    end = line.find("--")
    if end < 0:
        end = len(line)
    elif '"' in line:
        end = _BEFORE_COMMENT.match(line).end()  # type: ignore[union-attr]
    while end > start and (line[end - 1].isspace() or line[end - 1] == "\ufeff"):
        end -= 1
    return start, end


def _width(indent: str) -> int:
    return len(indent.replace("\ufeff", "").replace("\f", "").expandtabs(_TAB_STOP))


class Outline:
    """A text as lines and items. While it is larger than `capacity`, it has no items."""

    def __init__(self, capacity: int = 1 << 62) -> None:
        self.lines = [""]
        self.items: list[Item] = []
        self._capacity = capacity
        self._size = 0

    @staticmethod
    def of(text: str) -> "Outline":
        outline = Outline()
        outline.replace(0, 1, split_lines(text))
        return outline

    def text_with(self, edits: Mapping[Item, Iterable[Edit]]) -> str:
        """The whole text as it would be after these edits of items."""
        starts = [0, *accumulate(map(len, self.lines))]
        moved = [
            Edit(base + start, base + end, text)
            for item in self.items
            for base in [starts[item.line] + item.column]
            for start, end, text in edits.get(item, ())
        ]
        return apply_edits("".join(self.lines), moved)

    @property
    def is_too_large(self) -> bool:
        return self._size > self._capacity

    def index_at(self, line: int) -> int:
        """The last item that starts on or before a line, or -1."""
        return bisect_right(self.items, line, key=_LINE_OF) - 1

    def replace(self, first: int, stop: int, lines: list[str]) -> Change:
        """Puts `lines` for the lines from `first` up to `stop`; parses only text that is new."""
        items, shift = self.items, len(lines) - (stop - first)
        self._size += sum(map(len, lines)) - sum(map(len, self.lines[first:stop]))
        self.lines[first:stop] = lines
        if self.is_too_large:
            self.items = []
            return Change(0, items, [])
        # A changed line may join the item before it, and so may change where later ones start.
        low = max(self.index_at(first - 1), 0)
        begin = min(items[low].line, first) if items else 0
        high = bisect_left(items, stop, key=_LINE_OF)
        spans = []
        for span in self._spans(begin):
            while high < len(items) and items[high].line + shift < span[0]:
                high += 1
            if high < len(items) and items[high].line + shift == span[0]:
                break
            spans.append(span)
        else:
            high = len(items)
        removed = items[low:high]
        reusable: dict[str, list[Item]] = {}
        for item in reversed(removed):
            reusable.setdefault(item.parsed.text, []).append(item)
        added = []
        for line, column, last, end in spans:
            text = "".join([*self.lines[line:last], self.lines[last][:end]])[column:]
            if same := reusable.get(text):
                item = same.pop()
                item.line, item.column = line, column
            else:
                item = Item(Parsed(text), line, column, last - line + 1)
            added.append(item)
        if shift:
            for item in items[high:]:
                item.line += shift
        items[low:high] = added
        return Change(low, removed, added)

    def _spans(self, begin: int) -> Iterator[tuple[int, int, int, int]]:
        """The first line and column, and the last line and column, of each item from `begin`."""
        lines = self.lines
        first = -1
        column = depth = last = last_end = 0
        is_open = False
        for number in range(begin, len(lines)):
            line = lines[number]
            start, end = code_span(line)
            if start >= end:
                continue
            width = _width(line[:start]) if start else 0
            if first < 0 or (
                width <= depth
                and (
                    not (is_open or _CONTINUES.match(line, start))
                    or _ALWAYS_STARTS.match(line, start)
                )
            ):
                if first >= 0:
                    yield first, column, last, last_end
                first, column, depth = number, start, width
            last, last_end = number, end
            is_open = line.endswith(_OPEN_ENDS, 0, end) or bool(
                _ENDS_WITH_IN.match(line, max(end - 2, 0), end)
            )
        if first >= 0:
            yield first, column, last, last_end

    def documentation(self, item: Item) -> str:
        """The comment lines directly above an item."""
        found = []
        for number in range(item.line - 1, -1, -1):
            line = self.lines[number].replace("\ufeff", "").strip()
            if not line.startswith("--"):
                break
            found.append(line[2:].strip())
        return "\n".join(reversed(found))
