"""The LALR parser. Building its tables takes longer than most runs, so they are cached."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from hashlib import sha256
from io import BytesIO
from typing import Any

import lark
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


def _cache_file(grammar: str) -> str | None:
    """In the user's own cache, since it holds a pickle. Its name says what it was built from."""
    given = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    folder = os.path.join(given or os.path.expanduser("~/.cache"), "cau")
    if not os.path.isabs(folder):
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


PARSER = _load()
