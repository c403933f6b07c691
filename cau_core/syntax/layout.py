"""Breaks a stream of text and markers into lines, for the formatter."""

import re
from collections.abc import Sequence

OPEN = 0  # starts a group, which stays on one line if it fits
CLOSE = 1
LINE = 2  # a space, or in a broken group an indented line
OUTER_LINE = 3  # the same, but not indented
FILL = 4  # a space, or an indented line if what follows does not fit
HUG = 5  # a space, or an indented line if not even the start of what follows fits
HARD = 6  # always an indented line; it breaks every group around it
OUTER_HARD = 7  # the same, but not indented

Piece = str | int


class Aside(str):
    """A comment: it ends its line, and its length is no reason to break that line."""


DEFAULT_WIDTH = 100
_STEP = 2
_OUTER = (OUTER_LINE, OUTER_HARD)
_NARROW = re.compile("[ -~α-ω·×…→⇒▷✓✗⟦⟧]*")  # our own signs
_TOO_WIDE = 1 << 40


def cells(text: str) -> int:
    """How wide printable text is in a font of fixed width."""
    if text.isascii() or _NARROW.fullmatch(text):
        return len(text)
    from wcwidth import wcswidth  # its tables would slow every start

    return max(wcswidth(text), 0)


def lay_out(pieces: Sequence[Piece], width: int, newline: str = "\n") -> str:
    sizes = _measure(pieces)
    out: list[str] = []
    column = indent = 0
    groups = [(0, True)]  # the indentation of the line where it starts, and whether it is broken
    for piece, size in zip(pieces, sizes, strict=True):
        if isinstance(piece, str):
            out.append(piece)
            column += len(piece)
        elif piece == OPEN:
            groups.append((indent, column + size > width))
        elif piece == CLOSE:
            groups.pop()
        else:
            base, broken = groups[-1]
            # Deep terms stop moving right, or the text would be quadratic.
            target = base if piece in _OUTER else min(base + _STEP, width // 2)
            if piece in (FILL, HUG):
                broken = broken and column + size > width and column > target
            if broken or piece >= HARD:
                column = indent = target
                out.append(newline + " " * indent)
            else:
                out.append(" ")
                column += 1
    return "".join(out)


def _measure(pieces: Sequence[Piece]) -> list[int]:
    """For a group or a break: the width up to the next break that is not inside it."""
    sizes = [0] * len(pieces)
    inside: list[list[int]] = [[]]  # for each open group: itself and its last break
    ended: list[int] = []  # what the next break ends, however deep that break is
    position = 0
    for index, piece in enumerate(pieces):
        if isinstance(piece, str):
            position += 0 if type(piece) is Aside else len(piece)
        elif piece == CLOSE:
            ended += inside.pop()
        elif piece == OPEN:
            sizes[index] = -position
            inside.append([index])
        else:
            group = inside[-1]
            if group and pieces[group[-1]] != OPEN:
                ended.append(group.pop())
            while ended:
                sizes[ended.pop()] += position
            sizes[index] = -position
            (ended if piece == HUG else group).append(index)
            position += _TOO_WIDE if piece >= HARD else 1
    for index in ended + [index for group in inside for index in group]:
        sizes[index] += position
    return sizes
