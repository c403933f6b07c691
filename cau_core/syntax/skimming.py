"""Follows an item without parsing it: where comments of other languages are, and if it goes on.

In an item that parses it finds no such comment, and every line that ends open is open.
"""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from .lines import Place, after_spaces
from .tokens import NAME, NAME_PART, SPACE

LAMBDA_WORDS = frozenset(("lambda", "fun", "fn", "function", "lam"))
LAMBDA_GLYPHS = "\U0001d6cc\U0001d706\U0001d740\U0001d77a\U0001d7b4ƛΛ\uf06c"
CLOSERS = {"(*": "*)", "{-": "-}", "/*": "*/", "#|": "|#"}
OPENER = re.compile(r"\(\*|\{-|/\*|#\|")
SIGN = re.compile(r"[#%;–—]|//|/\*|\(\*|\{-")  # any comment of another language starts so
OPEN_ENDS = ("=", "(", "{", "[", "=>", "|>", "⇒", "▷", "≡", "≜", "≔", "↦")

_WORD = re.compile(rf'--|"[^"\r\n]*"|->|=>|\|>|[–—]|{NAME}|[^\s\ufeff]')
_WORDS = re.compile(NAME)
_LINE_COMMENT = re.compile(r"#+|%+|;+|//+|[–—]+")
_COMMENT_AFTER_CODE = re.compile(r"#(?![tf]\b|\d)|%%|//|—|–\s*[^\W\d]{2}")
_NOTHING_MORE = re.compile(rf";+{SPACE}*(?:$|--|#|//|/\*|\(\*|\{{-)")
_DEFINITION = re.compile(rf";+(?:{SPACE}*{NAME}(?!{NAME_PART})){{1,9}}{SPACE}*(?::?=|≡)")
_BINDING = re.compile(rf";{SPACE}*(?:!|in(?!{NAME_PART})|{NAME}{SPACE}*(?:$|--))")
_BINDING_BELOW = re.compile(rf"!?{SPACE}*(?:{NAME}{SPACE}*)?(?:$|--|:?=)")
_DEPTHS = {"(": 1, "{": 1, ")": -1, "}": -1}
_LONGEST_STATEMENT = 200  # characters after a `;` that are read to tell code from prose


class Comment(NamedTuple):
    """`closer` is empty if the comment runs to the end of its line."""

    start: Place
    end: Place
    opener: str
    closer: str


class Skimmer:
    """Reads each line once, from `line` on, and only when it is asked about a later one.

    `unclosed` collects the openers of comments that have no end, so that each is searched once.
    """

    def __init__(
        self,
        lines: list[str],
        line: int,
        unclosed: set[Place],
        is_known: Callable[[str], bool] = lambda _: False,
    ) -> None:
        self._lines = lines
        self._unclosed = unclosed
        self._is_known = is_known
        self._unread = line
        self._lets = self._squares = self._brackets = 0
        self._is_open = False
        self._sign = ""  # of the lambda whose parameters are being read
        self._previous = ""
        self.end = Place(line, 0)  # of the last code or foreign comment that was read

    def read_to(self, stop: int) -> list[Comment]:
        """Reads the lines before `stop`, and those that a block comment joins to them."""
        comments: list[Comment] = []
        while self._unread < stop:
            comments += self._read_line()
        return comments

    def goes_on_at(self, code: Place) -> bool:
        """Whether what was read leaves the item open for the code at that place."""
        if self._previous == ";" and self._lets and not self._squares:
            return bool(_BINDING_BELOW.match(self._lines[code.line], code.column))
        return self._is_open

    def after_comments(self, place: Place) -> tuple[Place, bool]:
        """The first code from the start of a line, or else the end of its foreign comments."""
        while comment := self._comment_at(place, is_first=True):
            line = self._lines[comment.end.line]
            place = Place(comment.end.line, after_spaces(line, comment.end.column))
            if place.column == len(line) or line.startswith("--", place.column):
                return comment.end, False
        return place, True

    def _read_line(self) -> Iterator[Comment]:
        number, column, is_first = self._unread, 0, True
        while (match := _WORD.search(self._lines[number], column)) and match[0] != "--":
            comment = None
            if SIGN.match(match.string, match.start()):
                comment = self._comment_at(Place(number, match.start()), is_first)
            if comment is None:
                self._follow(match[0])
                column, is_first = match.end(), False
            else:
                number, column = comment.end
                yield comment
            self.end = Place(number, column)
        self._unread = number + 1

    def _follow(self, word: str) -> None:
        is_open = word.endswith(OPEN_ENDS)
        if word in (".", "->", "→", "=>", "↦") or (word == ":" and self._sign == "lambda"):
            is_open, self._sign = is_open or bool(self._sign), ""
        elif word in ("\\", "λ", "^") or word in LAMBDA_WORDS or word[0] in LAMBDA_GLYPHS:
            self._sign = word
        elif word in (",", "|"):
            is_open = bool(self._sign or self._brackets or self._squares)
        elif word == ";":
            is_open = bool(self._squares)
        elif word == "let":
            self._lets += 1
        elif word == "in" and self._lets:
            is_open, self._lets = True, self._lets - 1
        elif word in ("[", "]"):
            self._squares = max(self._squares + (1 if word == "[" else -1), 0)
        elif word in _DEPTHS:
            self._brackets = max(self._brackets + _DEPTHS[word], 0)
        self._previous, self._is_open = word, is_open

    def _comment_at(self, place: Place, is_first: bool) -> Comment | None:
        line, column = self._lines[place.line], place.column
        if OPENER.match(line, column):
            is_ours = line.startswith("{--", column) and self._previous in ("inspect", "ι")
            if not is_ours and (block := _block(self._lines, place, self._unclosed)):
                return block
        if not (sign := _LINE_COMMENT.match(line, column)):
            return None
        if line[column] == ";":
            is_comment = not self._separates(line, column, is_first)
        else:
            is_comment = is_first or bool(_COMMENT_AFTER_CODE.match(line, column))
        end = Place(place.line, len(line.rstrip()))
        return Comment(place, end, sign[0], "") if is_comment else None

    def _separates(self, line: str, column: int, is_first: bool) -> bool:
        """Whether this `;` ends a binding or an item, and does not start a comment."""
        is_followed = _NOTHING_MORE.match(line, column) or _DEFINITION.match(line, column)
        if self._squares or (self._lets and (is_followed or _BINDING.match(line, column))):
            return True
        if is_first or is_followed:
            return not is_first
        rest = line[column + 1 : column + _LONGEST_STATEMENT].partition("--")[0].strip()
        if line[column - 1].isspace() or not (rest[:1].isalnum() or rest[:1] in "(!\\_"):
            return False
        is_code = rest.endswith(";") or rest.lstrip("(!").startswith(("\\", "λ"))
        return is_code or all(map(self._is_known, _WORDS.findall(rest)))


def _block(lines: list[str], start: Place, unclosed: set[Place]) -> Comment | None:
    opener = lines[start.line][start.column : start.column + 2]
    closer, column = CLOSERS[opener], start.column + 2
    if start in unclosed or (opener == "(*" and _is_product(lines[start.line], column)):
        return None
    marks, opened = re.compile(f"{re.escape(closer)}|{re.escape(opener)}"), [start]
    for number in range(start.line, len(lines)):
        for mark in marks.finditer(lines[number], column):
            if mark[0] == opener:
                opened.append(Place(number, mark.start()))
            elif opened.pop() == start or opener == "/*":  # C's comments do not nest
                return Comment(start, Place(number, mark.end()), opener, closer)
        column = 0
    unclosed.update(opened)
    return None


def _is_product(line: str, column: int) -> bool:
    """Lisp's `(* m n)` closes its bracket on the same line, without a star."""
    rest = line[column : column + _LONGEST_STATEMENT]
    return rest.count(")") > rest.count("(") and "*)" not in rest
