"""The LALR parser. Building its tables takes longer than most runs, so lark caches them."""

import os
import sys
from collections.abc import Iterator
from typing import Any

from lark import Lark, UnexpectedToken
from lark.lexer import Lexer

from .builder import Builder

__all__ = ["GRAMMAR", "PARSER", "UnexpectedToken"]

GRAMMAR = os.path.join(os.path.dirname(__file__), "grammar.lark")


class _Tokens(Lexer):
    """Tells lark to build no lexer: it is fed tokens."""

    def __init__(self, configuration: Any) -> None:
        pass

    def lex(self, *arguments: Any) -> Iterator[Any]:
        return iter(())


def _cache_file() -> str | bool:
    """In the user's own cache, not in lark's shared temporary folder: it holds a pickle."""
    given = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    folder = os.path.join(given or os.path.expanduser("~/.cache"), "cau")
    if not os.path.isabs(folder):
        return False
    try:
        os.makedirs(folder, mode=0o700, exist_ok=True)
    except OSError:
        return False
    return os.path.join(folder, f"grammar-{sys.implementation.cache_tag}")


def _load() -> Lark:
    with open(GRAMMAR, encoding="utf-8") as stream:
        grammar = stream.read()
    options: dict[str, Any] = {"parser": "lalr", "lexer": _Tokens, "transformer": Builder()}
    return Lark(grammar, start="item", cache=_cache_file(), **options)


PARSER = _load()
