"""Reads messages from clients that know more of LSP than lsprotocol does."""

from collections.abc import Callable
from enum import Enum, EnumMeta

from cattrs import Converter
from lsprotocol import types
from pygls.protocol import default_converter

_DEEPEST_CAPABILITY = 5


def converter() -> Converter:
    """An unknown value of an enumeration stays a plain number or string, as LSP asks."""
    made: Converter = default_converter()  # type: ignore[no-untyped-call]
    for kind in vars(types).values():
        if isinstance(kind, EnumMeta):
            made.register_structure_hook(kind, _member)
    return made


def _member(value: object, kind: type[Enum]) -> object:
    try:
        return kind(value)
    except ValueError:
        return value


def readable_capabilities(reader: Converter, given: object) -> object:
    """Without those of a shape that lsprotocol does not know: they count as not announced."""

    def is_readable(capabilities: object) -> bool:
        try:
            reader.structure(capabilities, types.ClientCapabilities)
        except Exception:  # cattrs lets through whatever a hook raises
            return False
        return True

    def kept(part: object, whole: Callable[[object], object], depth: int) -> object:
        if is_readable(whole(part)):
            return part
        if not isinstance(part, dict) or depth == _DEEPEST_CAPABILITY:
            return None

        def inside(name: str) -> object:
            return kept(part[name], lambda inner: whole({name: inner}), depth + 1)

        rest = {name: found for name in part if (found := inside(name)) is not None}
        return rest if is_readable(whole(rest)) else None

    return kept(given, lambda whole: whole, 0)
