"""What is wrong with an item, at offsets within it."""

from collections.abc import Iterable
from typing import NamedTuple


class Edit(NamedTuple):
    start: int
    end: int
    text: str


class Fix(NamedTuple):
    title: str
    edits: tuple[Edit, ...]


class Problem(NamedTuple):
    code: str
    message: str
    start: int
    end: int
    fixes: tuple[Fix, ...] = ()


class Malformed(Exception):
    """Ends the parsing of one item."""

    def __init__(self, message: str, start: int, end: int, *fixes: Fix) -> None:
        super().__init__(message)
        self.problem = Problem("syntax", message, start, end, fixes)


def apply_edits(text: str, edits: Iterable[Edit]) -> str:
    parts, done = [], 0
    for start, end, new in sorted(edits):
        parts += [text[done:start], new]
        done = end
    return "".join(parts) + text[done:]


def replacement(title: str, start: int, end: int, text: str) -> Fix:
    return Fix(title, (Edit(start, end, text),))


def excerpt(code: str, longest: int = 40) -> str:
    """A piece of the user's code, on one line."""
    words = " ".join(code[: longest * 4].split())
    if len(words) > longest or len(code) > longest * 4:
        words = words[: longest - 1] + "…"
    return printable(words)


def quote(code: str, longest: int = 40) -> str:
    return f"`{excerpt(code, longest)}`"


def printable(text: str) -> str:
    """Text with nothing in it that a terminal would obey or an encoder refuse."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text)
