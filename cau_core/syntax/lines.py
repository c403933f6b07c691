"""A text's lines, and where the code on each starts and ends."""

import re
from typing import NamedTuple

from .tokens import SPACE

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)")
_INDENT = re.compile(rf"{SPACE}*")
_BEFORE_COMMENT = re.compile(r'(?:"[^"\r\n]*"|[^-]|-(?!-))*')
_TAB_STOP = 8


class Place(NamedTuple):
    """A line and a column in code points, both from 0."""

    line: int
    column: int


def split_lines(text: str) -> list[str]:
    """Lines with their ends. The last has none, and may be empty."""
    complete = max(text.rfind("\n"), text.rfind("\r")) + 1
    return [*_LINE.findall(text, 0, complete), text[complete:]]


def newline_of(lines: list[str]) -> str:
    """The line end that a file uses."""
    return lines[0][len(lines[0].rstrip("\r\n")) :] or "\n"


def after_spaces(line: str, column: int = 0) -> int:
    return _INDENT.match(line, column).end()  # type: ignore[union-attr]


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


def visible_indent(indent: str) -> str:
    return indent.replace("\ufeff", "").replace("\f", "")


def indent_width(indent: str) -> int:
    return len(visible_indent(indent).expandtabs(_TAB_STOP))
