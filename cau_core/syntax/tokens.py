"""Cuts an item's text into tokens. A character that belongs to none becomes an ILLEGAL token."""

import re
import unicodedata
from typing import NamedTuple


class Token(NamedTuple):
    type: str
    text: str
    start: int
    end: int


KEYWORDS = {
    "let": "LET", "in": "IN", "inspect": "INSPECT", "ι": "INSPECT",
    "import": "IMPORT", "assert": "ASSERT",
}  # fmt: skip
SYMBOLS = {
    "\\": "LAMBDA", "λ": "LAMBDA", ".": "DOT", "->": "DOT", "→": "DOT",
    "=": "EQUALS", ":=": "EQUALS", "==": "SAME", "=>": "ARROW", "⇒": "ARROW",
    "|>": "DERIVES", "▷": "DERIVES", "|": "BAR", "!": "BANG", ",": "COMMA", ";": "SEMICOLON",
    "(": "LPAREN", ")": "RPAREN", "[": "LBRACKET", "]": "RBRACKET", "{": "LBRACE", "}": "RBRACE",
}  # fmt: skip
_FIXED = KEYWORDS | SYMBOLS

SPACE = r"[\s\ufeff]"
# Letters beyond ASCII are told from symbols afterwards: `re` knows no Unicode categories.
_NEVER_IN_NAME = r"\s\ufeffλ→▷⇒\x00-&(-/:-@\[-^`{-\x7f"
NAME_PART = rf"[^{_NEVER_IN_NAME}]"
NAME = rf"[^{_NEVER_IN_NAME}0-9']{NAME_PART}*"

_TOKEN = re.compile(
    rf"(?P<NAME>{NAME})|(?P<NUMERAL>[0-9]+)|(?P<COMMENT>--[^\r\n]*)"
    r'|(?P<STRING>"[^"\r\n]*")|(?P<ILLEGAL>->|:=|==|=>|\|>|[^\s\ufeff])'
)
_WHOLE_NAME = re.compile(NAME)


def tokenise(text: str, *, comments: bool = False) -> list[Token]:
    tokens = []
    for match in _TOKEN.finditer(text):
        word = match[0]
        kind = _FIXED.get(word) or match.lastgroup or "ILLEGAL"
        start, end = match.span()
        if kind == "COMMENT" and not comments:
            continue
        if kind == "NAME" and not word.isascii() and (bad := _first_stray(word)) is not None:
            if bad:
                tokens.append(Token(kind, word[:bad], start, start + bad))
            kind, word, start = "ILLEGAL", word[bad:], start + bad
        tokens.append(Token(kind, word, start, end))
    return tokens


def _first_stray(word: str) -> int | None:
    for position, character in enumerate(word):
        category = unicodedata.category(character)
        if category[0] == "L" or character == "_":
            continue
        follows = category in ("Mn", "Mc", "Nd") or character == "'" or "₀" <= character <= "₉"
        if not (position and follows):
            return position
    return None


def canonical(name: str) -> str:
    """Names compare in NFC."""
    return name if name.isascii() else unicodedata.normalize("NFC", name)


def is_name(text: str) -> bool:
    return bool(_WHOLE_NAME.fullmatch(text)) and text not in KEYWORDS and _first_stray(text) is None
