"""What type inference reports. It holds only text, sketches and origins, so it pickles safely."""

from typing import NamedTuple

from cau_core.calculus.nodes import Origin

from .sketch import Sketch

Piece = str | Sketch  # a sign in ASCII, a variable, or evidence


class TypeText(NamedTuple):
    pieces: tuple[Piece, ...]
    length: int  # that its evidence may take in all


Phrase = tuple[str | TypeText, ...]


class Typing(NamedTuple):
    """An item's type, or why it has none.

    summary: that reason in one sentence, which the item's users repeat.
    needs: the key of the definition with no type that it uses, if nothing else is wrong.
    """

    type: TypeText | None
    phrase: Phrase = ()
    summary: str = ""
    blame: Origin | None = None
    related: tuple[tuple[Origin, str], ...] = ()
    needs: str | None = None
    hit_limit: bool = False
