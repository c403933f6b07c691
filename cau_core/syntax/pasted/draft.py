"""An item's text while rules rewrite it, and the way back to the places that the user wrote."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Literal, NamedTuple

from ..problems import Doubt, Edit
from ..tokens import Token, tokenise

# Where a name is defined, seen from an item. "later": only below it, or by the item itself.
Meaning = Literal["prelude", "import", "file", "later", "none"]
Meanings = Callable[[str], Meaning]

OPENING = ("LPAREN", "LBRACKET", "LBRACE")
CLOSING = ("RPAREN", "RBRACKET", "RBRACE")
ENDS_A_TERM = ("NAME", "NUMERAL", "RPAREN", "RBRACE")
_NOTHING = Token("", "", 0, 0)


class Correction(NamedTuple):
    """One thing that is not our notation, and its fix.

    warning: its code, if an item can run with this correction in it.
    is_guess: other fixes are as likely, so this one is made only when the user picks it.
    """

    message: str
    title: str
    start: int
    end: int
    edits: tuple[Edit, ...]
    warning: Doubt | None = None
    is_guess: bool = False


class Passage:
    """What a rule reads. `indent` and `newline` are those of the item in its file."""

    def __init__(self, text: str, meaning: Meanings, indent: str, newline: str) -> None:
        self.text = text
        self.meaning = meaning
        self.indent = indent
        self.newline = newline

    @cached_property
    def tokens(self) -> list[Token]:
        return tokenise(self.text)

    @cached_property
    def lambda_sign(self) -> str:
        return "λ" if "λ" in self.text else "\\"

    def at(self, position: int) -> Token:
        """Outside the text, a token of no type."""
        return self.tokens[position] if 0 <= position < len(self.tokens) else _NOTHING

    def is_defined(self, name: str) -> bool:
        return self.meaning(name) not in ("later", "none")

    def gap_before(self, position: int) -> str:
        return self.text[self.at(position - 1).end : self.tokens[position].start]

    def starts_a_line(self, position: int) -> bool:
        return any(end in self.gap_before(position) for end in "\r\n")

    def replace(self, token: Token, text: str, *, blanks: Literal["before", "after"]) -> Edit:
        """Replaces a token and the spaces on one side of it, but never a line's indent."""
        start, end = token.start, token.end
        if blanks == "after":
            while self.text[end : end + 1] in (" ", "\t"):
                end += 1
        else:
            while start and self.text[start - 1] in " \t":
                start -= 1
            if not start or self.text[start - 1] in "\r\n":
                start = token.start
        return Edit(start, end, text)


Rule = Callable[[Passage], Iterable[Correction]]


class _Shift(NamedTuple):
    start: int
    end: int
    old_start: int
    old_end: int


class Draft:
    """`corrections` have their places in the first text."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.corrections: list[Correction] = []
        self._rounds: list[list[_Shift]] = []

    def correct(self, corrections: list[Correction]) -> None:
        for correction in corrections:
            start, end = self.origin(correction.start, correction.end)
            self.corrections.append(correction._replace(start=start, end=end, edits=()))
        self.edit([edit for correction in corrections for edit in correction.edits])

    def edit(self, edits: list[Edit]) -> None:
        """Insertions at one place keep their order. Text that two edits remove goes once."""
        parts, shifts, done, length = [], [], 0, 0
        for start, end, new in sorted(edits, key=lambda edit: edit[:2]):
            start, end = max(start, done), max(end, done)
            parts += [self.text[done:start], new]
            length += start - done + len(new)
            shifts.append(_Shift(length - len(new), length, start, end))
            done = end
        if shifts:
            self.text = "".join(parts) + self.text[done:]
            self._rounds.append(shifts)

    def origin(self, start: int, end: int) -> tuple[int, int]:
        """The span of the first text that became this one."""
        for shifts in reversed(self._rounds):
            if before := bisect_right(shifts, start, key=lambda shift: shift.start):
                shift = shifts[before - 1]
                start = shift.old_start if start < shift.end else shift.old_end + start - shift.end
            if before := bisect_left(shifts, end, key=lambda shift: shift.start):
                shift = shifts[before - 1]
                end = shift.old_end + max(end - shift.end, 0)
        return start, max(start, end)


def insertion(offset: int, text: str) -> Edit:
    return Edit(offset, offset, text)


def put(token: Token, text: str) -> Edit:
    return Edit(token.start, token.end, text)


def partners(tokens: list[Token]) -> dict[int, int]:
    """The position of each bracket's closer, and of each `let`'s `in`, where it has one."""
    found, opened = {}, []
    for position, token in enumerate(tokens):
        if token.type in OPENING or starts_a_let(tokens, position):
            opened.append(position)
        elif token.type == "IN" and opened and tokens[opened[-1]].type == "LET":
            found[opened.pop()] = position
        elif token.type in CLOSING:
            while opened and tokens[opened[-1]].type == "LET":
                opened.pop()
            if opened and OPENING.index(tokens[opened[-1]].type) == CLOSING.index(token.type):
                found[opened.pop()] = position
    return found


def starts_a_let(tokens: list[Token], position: int) -> bool:
    """`let` is also a trail and a branch's label."""
    following = tokens[position + 1].type if position + 1 < len(tokens) else ""
    return tokens[position].type == "LET" and following in ("NAME", "BANG", "NUMERAL")
