"""Converts an item between the ASCII and the Unicode spellings."""

from collections.abc import Iterator

from . import tree
from .parser import Parsed
from .problems import Edit
from .tokens import Token, tokenise

_UNICODE = {"\\": "λ", "->": "→", "|>": "▷", "=>": "⇒", "inspect": "ι", "beta": "β"}
_SPELLINGS = {"unicode": _UNICODE, "ascii": {symbol: word for word, symbol in _UNICODE.items()}}


def constructors(parsed: Parsed) -> Iterator[Token]:
    """The words that are trail constructors: those in square brackets, and branch labels."""
    if "[" not in parsed.text and "{" not in parsed.text:
        return
    inspections = (node for node in tree.walk(*parsed.terms) if isinstance(node, tree.Inspect))
    labels = {label.start for i in inspections for branch in i.branches for label in branch.labels}
    in_trail = False
    for token in tokenise(parsed.text):
        if token.type in ("LBRACKET", "RBRACKET"):
            in_trail = token.type == "LBRACKET"
        elif token.type in ("NAME", "LET") and (in_trail or token.start in labels):
            yield token


def respell(parsed: Parsed, notation: str) -> list[Edit]:
    """A broken item stays as it is."""
    if parsed.error is not None:
        return []
    spellings, words = _SPELLINGS[notation], set(constructors(parsed))
    return [
        Edit(token.start, token.end, spellings[token.text])
        for token in tokenise(parsed.text)
        if token.text in spellings and (token.type != "NAME" or token in words)
    ]
