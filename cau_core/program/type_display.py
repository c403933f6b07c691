"""Prints types and their errors, with evidence in the names that are in scope."""

from cau_core.syntax.notation import Notation

from .display import sketched
from .module import Entry
from .typings import TypeText, Typing
from .visible import notation_at

_SHORTEST_EVIDENCE = 16


def type_text(
    written: TypeText,
    entry: Entry,
    notation: Notation | None = None,
    hidden: frozenset[str] = frozenset(),
) -> str:
    notation = notation or notation_at(entry)
    signs = {" -> ": notation.arrow, "…": notation.cut, "(": "(", ")": ")"}
    signs["[["], signs["]] "] = notation.box
    boxes = sum(not isinstance(piece, str) for piece in written.pieces)
    room = max(written.length // max(boxes, 1), _SHORTEST_EVIDENCE)
    return "".join(
        signs.get(piece) or notation.name(piece)
        if isinstance(piece, str)
        else sketched(piece, entry, room, hidden, notation).text
        for piece in written.pieces
    )


def type_error(typing: Typing, entry: Entry) -> str:
    """It has several lines."""
    return "".join(p if isinstance(p, str) else type_text(p, entry) for p in typing.phrase)
