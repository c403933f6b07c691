"""The role of each name and trail constructor, for colouring."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple
from weakref import WeakKeyDictionary

from cau_core.syntax.parser import Parsed
from cau_core.syntax.spelling import constructors
from cau_core.syntax.tree import Role

from .places import Module, Place

TokenKind = Literal[Role, "constructor"]
Modifier = Literal["binder", "prelude"] | None


class SemanticToken(NamedTuple):
    """It holds no place, so that an item's tokens last while the item moves."""

    length: int
    kind: TokenKind
    modifier: Modifier = None


# Each has its offset, and the name if it is a use of a definition.
_Found = list[tuple[int, SemanticToken, str | None]]
_found: WeakKeyDictionary[Parsed, _Found] = WeakKeyDictionary()
_token = lru_cache(maxsize=1024)(SemanticToken)  # few differ, and a long file has many


def tokens(
    module: Module, first_line: int, last_line: int
) -> Iterator[tuple[Place, SemanticToken]]:
    """In order, of the items with text on those lines. A name that is not defined has none."""
    for entry in module.between(first_line, last_line):
        for start, token, name in _of_item(entry.parsed):
            if name is not None:
                if (used := entry.uses.get(name)) is None:
                    continue
                if used.module is module.prelude:
                    token = _token(token.length, token.kind, "prelude")
            yield entry.item.place(start), token


def _of_item(parsed: Parsed) -> _Found:
    if (found := _found.get(parsed)) is None:
        found = _found[parsed] = []
        for binder in (*parsed.declared, *parsed.scope.binders):
            role = binder.role
            found.append((binder.start, _token(binder.end - binder.start, role, "binder"), None))
            found += [(use.start, _token(use.end - use.start, role), None) for use in binder.uses]
        for use in parsed.scope.globals:
            found.append((use.start, _token(use.end - use.start, "definition"), use.name))
        for _, _, start, end in constructors(parsed):
            end += parsed.text.startswith("!", end)
            found.append((start, _token(end - start, "constructor"), None))
        found.sort(key=lambda each: each[0])
    return found
