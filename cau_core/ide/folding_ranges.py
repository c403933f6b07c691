"""What can be folded: an item, an inspection, brackets, and a block of comments."""

from itertools import groupby
from typing import NamedTuple

from cau_core.syntax import tree

from .places import Module


class Fold(NamedTuple):
    first_line: int
    last_line: int
    is_comment: bool = False


def folds(module: Module) -> list[Fold]:
    """In order. Of the terms that start on one line, only the outermost folds."""
    ends: dict[int, int] = {}
    for entry in module.entries:
        if entry.item.height > 1:
            ends[entry.line] = entry.line + entry.item.height - 1
            for node in tree.walk(*entry.parsed.terms):
                if isinstance(node, tree.Inspect | tree.Group):
                    first, last = entry.item.place(node.start), entry.item.place(node.end)
                    ends.setdefault(first.line, last.line)
    found = [Fold(first, last) for first, last in ends.items() if last > first]
    start = 0
    for is_comment, lines in groupby(module.lines, lambda line: line.lstrip().startswith("--")):
        height = len(list(lines))
        if is_comment and height > 1:
            found.append(Fold(start, start + height - 1, is_comment=True))
        start += height
    return sorted(found, key=lambda fold: fold.first_line)
