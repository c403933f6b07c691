"""What is wrong with an item, at offsets within it."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

# The item runs as it is written, but likely not as it was meant.
Doubt = Literal[
    "eager-branches", "indented-item", "joined-letters", "joined-numeral", "latex-lambda",
    "own-name",
]  # fmt: skip
# Every code that a diagnostic can have. docs/editor.md says what each means.
Code = Literal[
    "syntax", "unbound-name", "import", "stuck-application", "stuck-let", "inspection-locked",
    "assertion", "type", "limit", "error", "unused", Doubt,
]  # fmt: skip
Severity = Literal["error", "warning", "hint"]


class Edit(NamedTuple):
    start: int
    end: int
    text: str


class Fix(NamedTuple):
    title: str
    edits: tuple[Edit, ...]


class Problem(NamedTuple):
    code: Code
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
