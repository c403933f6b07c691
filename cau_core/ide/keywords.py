"""What a keyword, a branch's label or a trail constructor means."""

from typing import NamedTuple

from cau_core.program.module import Entry
from cau_core.program.outcome import plural
from cau_core.syntax.abbreviations import NAME_OF
from cau_core.syntax.directives import ABOUT, ABOUT_STRATEGIES, IN_WORDS
from cau_core.syntax.spelling import constructors
from cau_core.syntax.tokens import tokenise
from cau_core.syntax.trail_words import MEANINGS, PARTS

_LET = "`let x = M in N` gives `x` the value of `M` in `N`. It takes one `beta` step."
_UNPACK = "`let !x = U in N` opens the unit `U`. Its history goes wherever `x` is used in `N`."
_KEYWORDS = {
    "INSPECT": "`inspect` folds the trail of the nearest bang, with a branch for each constructor.",
    "IN": "`in` ends the bindings of a `let`. They hold in what follows.",
    "ASSERT": "`assert A == B` compares normal forms, and any trails that `B` writes out.",
    "IMPORT": "`import` brings in the definitions of another file. Its path starts at this one's.",
}
_DEFAULT = (
    "`_` is the branch for every constructor that has none of its own. It takes 2 arguments for "
    "`t`, `app` and `let`, 1 for `lam`, 9 for `tb`, and none for the others."
)
_LONGEST_ITEM = 100_000


class Word(NamedTuple):
    start: int
    end: int
    meaning: str
    is_a_constructor: bool = False


def at(entry: Entry, offset: int) -> Word | None:
    text = entry.parsed.text
    if len(text) > _LONGEST_ITEM:
        return None
    if directive := entry.parsed.directive:
        chosen = directive.strategy
        how = f" {IN_WORDS[chosen].capitalize()}: {ABOUT_STRATEGIES[chosen]}" if chosen else ""
        return Word(0, len(text), ABOUT[directive.word] + how)
    tokens = tokenise(text)
    for token in constructors(entry.parsed):
        name = token.text.replace("β", "beta")
        is_unpack = name == "beta" and text.startswith("!", token.end)
        end = token.end + is_unpack
        if token.start <= offset < end:
            return Word(token.start, end, _constructor(name + "!" * is_unpack), True)
    for token, following in zip(tokens, [*tokens[1:], None], strict=True):
        if token.start <= offset < token.end:
            let = _UNPACK if following and following.type == "BANG" else _LET
            meaning = let if token.type == "LET" else _KEYWORDS.get(token.type)
            return Word(token.start, token.end, meaning) if meaning else None
    return None


def how_to_type(entry: Entry, offset: int) -> Word | None:
    symbol = entry.parsed.text[offset : offset + 1]
    if symbol not in NAME_OF:
        return None
    return Word(
        offset, offset + 1, f"To type `{symbol}`, write `\\{NAME_OF[symbol]}` and press Tab."
    )


def _constructor(name: str) -> str:
    if name not in PARTS:
        return _DEFAULT if name == "_" else f"Trails are made of `{'`, `'.join(PARTS)}`."
    parts = PARTS[name]
    shape = f"{name}({', '.join(parts)})" if parts else name
    takes = "takes no argument"
    if parts:
        takes = f"takes {plural(len(parts), 'argument')}: what the inspection gives for each part"
    return f"`{shape}` in a trail: {MEANINGS[name]}. Its branch in an inspection {takes}."
