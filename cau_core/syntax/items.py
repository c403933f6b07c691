"""A file's items, kept up to date as its lines change."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from itertools import accumulate
from operator import attrgetter
from typing import NamedTuple

from .lines import Place, split_lines
from .parser import Parsed
from .problems import Edit, apply_edits
from .skimming import CLOSERS, OPENER, SIGN
from .splitting import extents

_LINE_OF = attrgetter("line")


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
        changed = "".join([*self.lines[first:stop], *lines])
        self.lines[first:stop] = lines
        if self.is_too_large:
            self.items = []
            return Change(0, items, [])
        low = self._first_affected(first, changed)
        begin = min(items[low].line, first) if items else 0
        high = bisect_left(items, stop, key=_LINE_OF)
        spans = []
        for span in extents(self.lines, begin):
            while high < len(items) and items[high].line + shift < span.line:
                high += 1
            is_old = high < len(items) and items[high].line + shift == span.line
            if is_old and not SIGN.match(items[high].parsed.text):
                break
            spans.append(span)
        else:
            high = len(items)
        removed = items[low:high]
        reusable: dict[str, list[Item]] = {}
        for item in reversed(removed):
            reusable.setdefault(item.parsed.text, []).append(item)
        added = []
        for span in spans:
            (line, column, last, _), text = span, span.text(self.lines)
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

    def _first_affected(self, line: int, changed: str) -> int:
        """The item from which a change at `line` may split the text differently."""
        # A changed line may join the item before it, or close a block comment further up.
        items, low = self.items, max(self.index_at(line - 1), 0)
        has_marks = OPENER.search(changed) or any(mark in changed for mark in CLOSERS.values())
        for position in range(low if has_marks else 0):
            if items[position].parsed.error and OPENER.search(items[position].parsed.text):
                low = position
                break
        while low and SIGN.match(items[low].parsed.text):  # it depends on the item above
            low -= 1
        return low

    def documentation(self, item: Item) -> str:
        """The comment lines directly above an item."""
        found = []
        for number in range(item.line - 1, -1, -1):
            line = self.lines[number].replace("\ufeff", "").strip()
            if not line.startswith("--"):
                break
            found.append(line[2:].strip())
        return "\n".join(reversed(found))
