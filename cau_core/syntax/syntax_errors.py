"""Words a syntax error, knowing the usual mistakes."""

import itertools
import unicodedata

from .problems import Malformed, quote
from .skimming import CLOSERS
from .tokens import KEYWORDS, Token

_CLOSERS = {"LPAREN": "RPAREN", "LBRACKET": "RBRACKET", "LBRACE": "RBRACE"}
_SHOWN = {
    "IN": "`in`", "DOT": "`.`", "EQUALS": "`=`", "SAME": "`==`", "ARROW": "`=>`",
    "DERIVES": "`|>`", "RPAREN": "`)`", "RBRACKET": "`]`", "RBRACE": "`}`", "LBRACE": "`{`",
    "COMMA": "`,`", "SEMICOLON": "`;`", "STRING": "a path in double quotes",
}  # fmt: skip
_INDENT = "If the next line goes on with it, indent that line."
_COMPARE = "Compare numbers with `leq m n`, `eq m n` and `not`."
_OPERATORS = {"+": "plus", "-": "minus", "*": "times", "^": "pow"}


def explain(text: str, tokens: list[Token], position: int, accepted: set[str]) -> Malformed:
    """The parser refused `tokens[position]`, or the end, and would have taken `accepted`."""
    if position == len(tokens):
        return _unfinished(tokens, accepted)
    kind, word, start, end = tokens[position]
    if kind == "ILLEGAL":
        return _illegal(text, start, accepted)
    following = tokens[position + 1].type if position + 1 < len(tokens) else None
    if word in KEYWORDS and "NAME" in accepted and following in ("EQUALS", "DOT"):
        message = f"`{word}` is a reserved word, so it cannot be a name. Choose another."
    elif position and tokens[position - 1].text in KEYWORDS and kind == "EQUALS":
        _, word, start, end = tokens[position - 1]
        message = f"`{word}` is a reserved word, so it cannot be defined. Choose another name."
    elif kind in _CLOSERS.values() and _unclosed(tokens[:position]) is None:
        message = f"This `{word}` closes nothing. Remove it, or open it earlier."
    elif not position:
        message = f"An item cannot begin with {quote(word)}. "
        message += "If this line goes on with the one above, indent it."
    elif kind == "EQUALS" and text.startswith("!=", start - 1):
        message, start = f"There is no operator `!=`. {_COMPARE}", start - 1
    elif kind == "EQUALS" and "SAME" in accepted:
        message = "An assertion compares with `==`."
    elif kind == "SAME" and "$END" in accepted and tokens[0].type != "ASSERT":
        message = "`==` belongs in an assertion: `assert M == N`."
    elif word in ("->", "→", "=>", "⇒") and "$END" in accepted:
        message = f"A reduction is not written with `{word}`. To check one, write `assert M == N`."
    elif kind == "LBRACKET" and "NUMERAL" in accepted and not _has_a_derivation(tokens[position:]):
        message = "Square brackets hold a trail. A list is built with `cons` and `nil`, and the "
        message += "substitution `M[x := N]` is written `let x = N in M`."
    elif kind in ("LET", "LBRACKET") and "NUMERAL" in accepted:
        what = "A `let`" if kind == "LET" else "A term with a local trail"
        message = f"{what} needs round brackets when it is an argument."
    else:
        message = f"Expected {_expectation(accepted)}, but found {quote(word)}."
        if kind == "EQUALS" and tokens[position - 1].type == "NAME" and "$END" in accepted:
            message += " If a definition starts here, indent it no deeper than the item above."
    return Malformed(message, start, end)


def _has_a_derivation(tokens: list[Token]) -> bool:
    return any(token.type == "DERIVES" for token in tokens)


def _unfinished(tokens: list[Token], accepted: set[str]) -> Malformed:
    last = tokens[-1]
    if "IN" in accepted:
        keyword = _open_let(tokens)
        return Malformed(f"This `let` has no `in`. {_INDENT}", keyword.start, keyword.end)
    if accepted & set(_CLOSERS.values()) and (opener := _unclosed(tokens)):
        return Malformed(f"This `{opener.text}` is never closed. {_INDENT}", *opener[2:])
    message = f"Expected {_expectation(accepted)} after {quote(last.text)}. {_INDENT}"
    return Malformed(message, last.start, last.end)


def _unclosed(tokens: list[Token]) -> Token | None:
    opened = []
    for token in tokens:
        if token.type in _CLOSERS:
            opened.append(token)
        elif opened and token.type == _CLOSERS[opened[-1].type]:
            opened.pop()
    return opened[-1] if opened else None


def _open_let(tokens: list[Token]) -> Token:
    opened = []
    for token, following in itertools.pairwise(tokens):
        if token.type == "LET" and following.type in ("NAME", "BANG"):
            opened.append(token)
        elif token.type == "IN":
            opened.pop()
    return opened[-1]


def _expectation(accepted: set[str]) -> str:
    options = [shown for kind, shown in _SHOWN.items() if kind in accepted]
    if "NUMERAL" in accepted:
        options.insert(0, "a term" if "LET" in accepted else "an argument")
    elif "LET" in accepted:
        options.insert(0, "a trail" if "LPAREN" in accepted else "a label")
    elif "NAME" in accepted:
        options.insert(0, "a name")
    if "$END" in accepted:
        options.append("the end of the item")
    return " or ".join(filter(None, [", ".join(options[:-1]), options[-1]]))


def _illegal(text: str, start: int, accepted: set[str]) -> Malformed:
    character = text[start]
    if (opener := text[max(start - 1, 0) : start + 1]) in CLOSERS or (
        opener := text[start : start + 2]
    ) in CLOSERS:
        message = f"A comment starts with `--`, not `{opener}`."
        message += f" This one has no `{CLOSERS[opener]}`." * (CLOSERS[opener] not in text)
    elif "\udc80" <= character <= "\udcff":
        message = f"The byte 0x{ord(character) - 0xDC00:02X} is not UTF-8: the file is in a "
        message += "legacy encoding such as Windows-1252. Save it as UTF-8."
    elif character == "\ufffd":
        message = "A character here could not be decoded. Reopen the file in the encoding that it "
        message += "was written in, and save it as UTF-8."
    elif character == '"':
        message = 'This path has no closing `"`.'
    elif "STRING" in accepted:
        message = 'A path goes in plain double quotes: `import "file.cau"`.'
    elif character in "<>":
        message = f"There is no operator `{character}`. {_COMPARE}"
    elif character in _OPERATORS:
        message = f"There is no operator `{character}`. Write `{_OPERATORS[character]} m n`."
    else:
        name = unicodedata.name(character, "").lower()
        shown = f"“{character}” " if character.isprintable() else ""
        described = f"U+{ord(character):04X} {name}".strip()
        message = f"The character {shown}({described}) has no meaning here."
    return Malformed(message, start, start + 1)
