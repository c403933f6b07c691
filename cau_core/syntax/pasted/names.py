"""Names that other languages allow, such as `is-even`, `zero?` and `2nd`."""

import re
from collections.abc import Iterator
from itertools import pairwise

from ..problems import Edit, quote
from ..tokens import KEYWORDS, NAME, NAME_PART, Token
from .draft import Correction, Passage, insertion

_WORD = re.compile(
    rf'--[^\r\n]*|"[^"\r\n]*"|(?P<word>(?:(?<![0-9])[0-9]+)?{NAME}(?:-{NAME_PART}+)*(?:\?(?!{NAME_PART}))?)'
)
_BEFORE_A_NEW_NAME = re.compile(
    r"(?:(?:^|[\r\n;])\s*|\b(?:let|rec|def|define|val|fun)[\s(]+|[\\λ][\w\s,'?-]*)\Z"
)
_AFTER_A_NEW_NAME = re.compile(r"[\w\s,'?-]{0,80}(?::?=(?![=>])|\.|->|→)")
_DEFINE = re.compile(r"\bdefine[\s(]+\Z")
_LOOK_BACK = 80


def misspelt_names(passage: Passage) -> Iterator[Correction]:
    words = [match for match in _WORD.finditer(passage.text) if match["word"]]
    odd = [match for match in words if is_odd(match[0])]
    if not odd:
        return
    plain = {match[0] for match in words}
    introduced = {match[0] for match in odd if _is_introduced(match)}
    for match in odd:
        word = match[0]
        is_known = word in introduced or passage.meaning(word) != "none"
        if not is_known and (word[0].isdigit() or _is_subtraction(word, plain, passage)):
            continue
        name = _plain_name(word, is_known, passage)
        if word[0].isdigit():
            fault = "start with a digit"
        else:
            fault = "hold a hyphen" if "-" in word else "hold `?`"
        message = f"A name cannot {fault}. Write {quote(name)} for {quote(word)}, at each use."
        edit = Edit(*match.span(), name)
        is_hidden = name in plain
        yield Correction(
            message, f"Rename to {quote(name)}", *match.span(), (edit,), is_guess=is_hidden
        )


def is_odd(word: str) -> bool:
    return "-" in word or word.endswith("?") or word[:1].isdigit()


def _is_introduced(word: re.Match[str]) -> bool:
    """Whether it stands where a definition or a lambda names something."""
    window = (max(word.start() - _LOOK_BACK, 0), word.start())
    return bool(
        _DEFINE.search(word.string, *window)
        or (
            _AFTER_A_NEW_NAME.match(word.string, word.end())
            and _BEFORE_A_NEW_NAME.search(word.string, *window)
        )
    )


def _is_subtraction(word: str, plain: set[str], passage: Passage) -> bool:
    parts = word.split("-")
    if word.endswith("?"):
        return False
    if passage.is_defined("_".join(parts)) or passage.is_defined("".join(parts)):
        return False
    return all(len(p) == 1 or p.isdigit() or p in plain or passage.is_defined(p) for p in parts)


def _plain_name(word: str, is_known: bool, passage: Passage) -> str:
    name = word.replace("-", "_")
    if name.endswith("?"):
        name = name[:-1] if name.lower().startswith("is") else f"is_{name[:-1]}"
    if name[0].isdigit():
        name = f"_{name}"
    if not is_known:  # its definition may be mended already, or be the prelude's
        joined = name.replace("_", "")
        return joined if passage.is_defined(joined) and not passage.is_defined(name) else name
    while passage.meaning(name) != "none" or name in KEYWORDS:
        name += "'"
    return name


def _joined(passage: Passage) -> Iterator[tuple[Token, Token]]:
    for numeral, name in pairwise(passage.tokens):
        if numeral.type == "NUMERAL" and name.type == "NAME" and numeral.end == name.start:
            yield numeral, name


def coefficients(passage: Passage) -> Iterator[Correction]:
    """Beside an operator, `2x` is a product."""
    if any(token.text in ("+", "-", "*", "^") for token in passage.tokens):
        for numeral, name in _joined(passage):
            product = quote(f"times {numeral.text} {name.text}")
            message = f"A product is written {product}, not {quote(numeral.text + name.text)}."
            edits = (insertion(name.start, "*"),)
            yield Correction(message, "Write `times m n`", numeral.start, name.end, edits)


def joined_numerals(passage: Passage) -> Iterator[Correction]:
    for numeral, name in _joined(passage):
        apart = quote(f"{numeral.text} {name.text}")
        message = (
            f"{quote(numeral.text + name.text)} is read as {apart}, since a name cannot start "
            "with a digit. Put a space if that is meant, or else rename it."
        )
        edits = (insertion(name.start, " "),)
        yield Correction(
            message, f"Write {apart}", numeral.start, name.end, edits, "joined-numeral"
        )
