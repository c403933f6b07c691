"""Where an entry ends, and the entries that come through a pipe."""

import os
import select
import sys
from collections.abc import Iterator

from cau_core.program.limits import MEGABYTE, Limits, file_too_large
from cau_core.syntax.items import Outline
from cau_core.syntax.tokens import tokenise

from ..inputs import BadInput

_OPEN_ENDS = (
    "IN", "EQUALS", "DOT", "COMMA", "SEMICOLON", "BAR", "ARROW", "DERIVES", "SAME", "ASSERT",
)  # fmt: skip
_NESTING = {"LPAREN": 1, "LBRACKET": 1, "LBRACE": 1, "RPAREN": -1, "RBRACKET": -1, "RBRACE": -1}


def is_unfinished(text: str) -> bool:
    """Whether its last item needs another line."""
    is_command, stripped = text.lstrip().startswith(":"), text.strip()
    if is_command and not stripped.startswith((":e", ":t")):
        return False
    items = Outline.of([*stripped.split(None, 1), ""][1] if is_command else text).items
    if not items or items[-1].parsed.error is None or items[-1].parsed.kind == "directive":
        return False
    kinds = [token.type for token in tokenise(items[-1].parsed.text)]
    is_open = sum(_NESTING.get(kind, 0) for kind in kinds) > 0
    return is_open or kinds[-1] in _OPEN_ENDS or kinds.count("LET") > kinds.count("IN")


def piped(limits: Limits) -> Iterator[str]:
    """A command by itself, or else as many whole items as have come.

    A finished item is given at once if nothing follows it yet, so another program can converse.
    """
    pending, rest = "", b""
    while (chunk := os.read(sys.stdin.fileno(), MEGABYTE)) or rest:
        *lines, rest = (rest + (chunk or b"\n")).split(b"\n")
        if len(pending) + len(rest) > limits.max_file_size * MEGABYTE:
            raise BadInput(f"<stdin> {file_too_large(limits)}")
        for line in map(_decoded, lines):
            is_command = line.startswith(":") and not line.startswith(":=")
            if is_command or (pending.startswith(":") and not is_unfinished(pending)):
                yield pending
                pending = ""
            pending += line + "\n"
        if not rest and not _has_more() and not is_unfinished(pending):
            yield pending
            pending = ""
    yield pending


def _decoded(line: bytes) -> str:
    return line.decode("utf-8-sig", "surrogateescape")


def _has_more() -> bool:
    return sys.platform != "win32" and bool(select.select([sys.stdin], [], [], 0)[0])
