"""The lines `#strategy NAME`, `#free NAME…` and `#typed`."""

import re
from collections.abc import Iterable
from typing import NamedTuple, get_args

from cau_core.calculus.reduction import Strategy

from .problems import Malformed, quote, replacement
from .tokens import KEYWORDS, Token, canonical, tokenise
from .tree import Binder

STRATEGIES: tuple[Strategy, ...] = get_args(Strategy)
IN_WORDS: dict[Strategy, str] = {
    "value": "by value", "name": "by name", "need": "by need", "normal": "in normal order",
}  # fmt: skip
ABOUT_STRATEGIES: dict[Strategy, str] = {
    "value": "An argument is evaluated before the call.",
    "name": "An argument is evaluated each time it is used.",
    "need": "As by name, with the same trail, but an argument's work is done once.",
    "normal": "The leftmost, outermost redex comes first, under lambdas too.",
}
ABOUT = {
    "strategy": "`#strategy` says how the statements below it in this file run.",
    "free": "`#free` declares names that stand for themselves. They run in normal order only.",
    "typed": "`#typed` asks for the type of each item below it. One that has none still runs.",
}
_SYNONYMS: dict[str, Strategy] = {
    "cbv": "value", "eager": "value", "strict": "value", "applicative": "value",
    "cbn": "name", "lazy": "need", "leftmost": "normal",
}  # fmt: skip
_LINE = re.compile(r"#([^\S\r\n]*)([^\W\d_]+)(?:[:=]|\b)(.*)")
_FILLERS = re.compile(r"\b(?:call|by|order)\b|[\W_]")


class Directive(NamedTuple):
    word: str
    strategy: Strategy | None = None
    names: tuple[Binder, ...] = ()


def _closest(word: str, choices: Iterable[str]) -> str | None:
    from difflib import get_close_matches  # a sound file starts faster without it

    return next(iter(get_close_matches(word.lower(), list(choices), 1, 0.74)), None)


def _meant_strategy(text: str) -> Strategy | None:
    word = _FILLERS.sub("", text.lower().replace("_", " "))
    close = _closest(word, [*STRATEGIES, *_SYNONYMS]) or ""
    return next((each for each in STRATEGIES if each == close), _SYNONYMS.get(close))


def meant_word(line: str, column: int = 0) -> str | None:
    """The directive that the text there is, or is a slip for."""
    if (match := _LINE.match(line, column)) is None:
        return None
    gap, written, rest = match.groups()
    if not gap and written in ABOUT:
        return written
    word = _closest(written, ABOUT) if len(written) < 12 else None
    if word == "strategy" and (not gap or _meant_strategy(rest.partition("--")[0])):
        return word
    return word if not gap and word and len(written) <= len(word) + 1 else None


def read(text: str, word: str) -> Directive:
    """`text` is an item for which `meant_word` gives `word`."""
    match = _LINE.match(text)
    assert match is not None
    as_comment = replacement("Write the comment with `--`", 0, 1, "--" if match[1] else "-- ")
    if text[: match.start(3)] != f"#{word}":
        rest = match[3].strip()
        rest = _meant_strategy(rest) or rest if word == "strategy" else rest
        fix = replacement(f"Change to `#{word}`", 0, len(text), f"#{word} {rest}".strip())
        message = f"{quote(text[: match.start(3)])} is not a directive. Did you mean `#{word}`?"
        raise Malformed(message, 0, match.start(3), fix, as_comment)
    tokens = [token for token in tokenise(text) if token.start >= match.start(3)]
    if word == "strategy":
        return Directive(word, _strategy(text, tokens))
    if word == "typed":
        if tokens:
            alone = replacement("Keep only `#typed`", 0, len(text), "#typed")
            message = "`#typed` stands alone on its line, and holds to the end of the file."
            raise Malformed(message, tokens[0].start, len(text), alone, as_comment)
        return Directive(word)
    if not tokens:
        raise Malformed("`#free` needs the names to declare, as in `#free m n`.", 0, len(text))
    names = [token for token in tokens if token.type == "NAME" and token.text != "_"]
    if stray := next((token for token in tokens if token not in names), None):
        why = "a reserved word" if stray.text in KEYWORDS else "not a name"
        message = f"`#free` takes names with spaces between them, and {quote(stray.text)} is {why}."
        only_names = " ".join(["#free", *(token.text for token in names)])
        fixes = [replacement("Keep only the names", 0, len(text), only_names)] * bool(names)
        raise Malformed(message, stray.start, stray.end, *fixes, as_comment)
    return Directive(
        word, names=tuple(Binder(canonical(t.text), "definition", *t[2:]) for t in names)
    )


def _strategy(text: str, tokens: list[Token]) -> Strategy:
    start = tokens[0].start if tokens else len(text)
    if strategy := next((each for each in STRATEGIES if each == text[start:]), None):
        return strategy
    meant = _meant_strategy(text[start:])
    fixes = [
        replacement(f"Change to `#strategy {each}`", 0, len(text), f"#strategy {each}")
        for each in ([meant] if meant else STRATEGIES)
    ]
    wrong = f"{quote(text[start:])} is not a strategy." if tokens else "`#strategy` needs a name."
    message = f"{wrong} They are `value`, `name`, `need` and `normal`."
    raise Malformed(message, start if tokens else 0, len(text), *fixes)
