"""Where each item starts and ends. docs/language.md gives the rule."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from .directives import meant_word
from .lines import Place, code_span, indent_width
from .skimming import CLOSERS, OPEN_ENDS, OPENER, SIGN, Skimmer
from .tokens import NAME, NAME_PART, SPACE

_ALWAYS_STARTS = re.compile(rf"(?:import|assert)(?!{NAME_PART})|{NAME}{SPACE}*(?::=|=(?![=>]))")
_CONTINUES = re.compile(rf"[)}}\]]|==|in(?!{NAME_PART})")
_MAY_BE_OPEN = (*OPEN_ENDS, ".", ",", ";", "|", "->", "→")
_ENDS_WITH_IN = re.compile(rf"(?<!{NAME_PART})in\Z")


class Extent(NamedTuple):
    line: int
    column: int
    last_line: int
    end_column: int

    def text(self, lines: list[str]) -> str:
        whole = [*lines[self.line : self.last_line], lines[self.last_line][: self.end_column]]
        return "".join(whole)[self.column :]


def extents(lines: list[str], begin: int = 0) -> Iterator[Extent]:
    """The items from line `begin` on.

    A line that is all a comment of another language ends no item, like one of ours. Between two
    items it is an item itself, so that it gets its error. A directive is such a line too.
    """
    first = last = -1
    column = depth = last_end = 0
    comments: list[Extent] = []
    unclosed: set[Place] = set()
    skimmer = Skimmer(lines, begin, unclosed)
    number = begin - 1
    while (number := number + 1) < len(lines):
        line = lines[number]
        start, end = code_span(line)
        if start >= end:
            continue
        code_line, code_column = number, start
        if SIGN.match(line, start):
            skimmer.read_to(number)
            (code_line, code_column), has_code = skimmer.after_comments(Place(number, start))
            if not has_code:
                code_column = end if meant_word(line, start) else code_column  # without a comment
                comments.append(Extent(number, start, code_line, code_column))
                number = code_line
                continue
        width = indent_width(line[:start]) if start else 0
        starts = first < 0 or width <= depth
        if starts and first >= 0 and not _ALWAYS_STARTS.match(lines[code_line], code_column):
            if _CONTINUES.match(lines[code_line], code_column):
                starts = False
            elif _may_be_open(lines[last], last_end):
                skimmer.read_to(number)
                starts = not skimmer.goes_on_at(Place(code_line, code_column))
        if starts:
            if first >= 0:
                yield Extent(first, column, last, last_end)
            yield from comments
            first, column, depth, skimmer = number, start, width, Skimmer(lines, number, unclosed)
        comments.clear()
        last, last_end = number, end
        if OPENER.search(line):
            skimmer.read_to(number + 1)
            number, last_end = skimmer.end
            last = number
    if first >= 0:
        yield Extent(first, column, last, last_end)
    yield from comments


def _may_be_open(line: str, end: int) -> bool:
    return bool(
        line.endswith(_MAY_BE_OPEN, 0, end)
        or _ENDS_WITH_IN.match(line, max(end - 2, 0), end)
        or SIGN.search(line, 0, end)
        or any(closer in line for closer in CLOSERS.values())
    )
