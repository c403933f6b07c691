"""The LALR parser. Building its tables takes longer than most runs, so they are cached."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from hashlib import sha256
from io import BytesIO
from typing import NoReturn, cast

import lark
from lark import Lark, UnexpectedToken
from lark.lexer import Lexer

from . import syntax_errors
from .builder import Builder, Terms
from .tokens import Token

GRAMMAR = os.path.join(os.path.dirname(__file__), "grammar.lark")
_Feed = Callable[[Token, bool], Terms]


class _Tokens(Lexer):
    """Tells lark to build no lexer: it is fed tokens."""

    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, *arguments: object) -> Iterator[NoReturn]:
        return iter(())


def cache_folder() -> str | None:
    given = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    folder = os.path.join(given or os.path.expanduser("~/.cache"), "cau")
    return folder if os.path.isabs(folder) else None


def _cache_file(grammar: str) -> str | None:
    """In the user's own cache, since it holds a pickle. Its name says what it was built from."""
    if (folder := cache_folder()) is None:
        return None
    sources = sha256(f"{lark.__version__} {grammar}".encode()).hexdigest()[:16]
    return os.path.join(folder, f"grammar-{sys.implementation.cache_tag}-{sources}")


def _read(path: str) -> Lark | None:
    """The file is a digest and then a pickle, which is read only if the digest is its own."""
    with suppress(Exception), open(path, "rb") as stream:
        if sys.platform != "win32" and os.fstat(stream.fileno()).st_uid != os.geteuid():
            return None
        digest, tables = stream.read(sha256().digest_size), stream.read()
        if digest == sha256(tables).digest():
            return Lark.load(BytesIO(tables))
    return None


def _write(path: str, parser: Lark) -> None:
    """Other processes may be starting, so the file appears whole or not at all."""
    parser.save(tables := BytesIO())
    temporary = f"{path}.{os.getpid()}"
    try:
        os.makedirs(os.path.dirname(path), mode=0o700, exist_ok=True)
        with open(temporary, "xb") as stream:
            stream.write(sha256(tables.getvalue()).digest() + tables.getvalue())
        os.replace(temporary, path)
    except OSError:
        with suppress(OSError):
            os.unlink(temporary)


def _load() -> Lark:
    with open(GRAMMAR, encoding="utf-8") as stream:
        grammar = stream.read()
    path = _cache_file(grammar)
    if path is not None and (parser := _read(path)) is not None:
        return parser
    parser = Lark(grammar, start="item", parser="lalr", lexer=_Tokens, transformer=Builder())
    if path is not None:
        _write(path, parser)
    return parser


_PARSER = _load()
_END = Token("$END", "", 0, 0)


def build(text: str, tokens: list[Token]) -> Terms:
    """Raises `Malformed`. lark reads only a token's `type`, so it is fed ours."""
    feed = cast("_Feed", _PARSER.parse_interactive("").parser_state.feed_token)
    position = 0
    try:
        for token in tokens:
            feed(token, False)
            position += 1
        return feed(_END, True)
    except UnexpectedToken:
        raise syntax_errors.explain(text, tokens, position, _accepted(tokens[:position])) from None


def _accepted(tokens: list[Token]) -> set[str]:
    """The tokens that may follow. A refused one has already caused reductions, so start again."""
    parser = _PARSER.parse_interactive("")
    for token in tokens:
        cast("_Feed", parser.parser_state.feed_token)(token, False)
    return set(parser.accepts())  # type: ignore[no-untyped-call]
