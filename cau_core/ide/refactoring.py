"""The commands that act on a selection: which are offered, and the edits that they make."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from cau_core.syntax import tree

from . import selection
from .places import Module, Range
from .selection import Subterm

Refactoring = Literal[
    "cau.insertResult",
    "cau.assert",
    "cau.replaceWithNormalForm",
    "cau.reduceOneStep",
    "cau.toUnicode",
    "cau.toAscii",
]


class Offer(NamedTuple):
    """`evaluate` edits nothing, `rewrite` edits the selection, and `convert` the whole file."""

    title: str
    command: Refactoring | Literal["cau.evaluate"]
    kind: Literal["evaluate", "rewrite", "convert"]


def offered(module: Module, span: Range) -> Iterator[Offer]:
    selected = selection.selected(module, *span)
    if any(subterm.can_run for subterm in selected):
        yield Offer("Evaluate", "cau.evaluate", "evaluate")
        yield Offer("Insert result as a comment", "cau.insertResult", "rewrite")
    if any(map(can_be_asserted, selected)):
        yield Offer("Turn into an assertion", "cau.assert", "rewrite")
    if len(selected) == 1 and can_be_reduced(selected[0]):
        title = "Replace with normal form (changes the trail)"
        yield Offer(title, "cau.replaceWithNormalForm", "rewrite")
        yield Offer("Reduce one step (changes the trail)", "cau.reduceOneStep", "rewrite")
    yield Offer("Convert the file to Unicode notation", "cau.toUnicode", "convert")
    yield Offer("Convert the file to ASCII notation", "cau.toAscii", "convert")


def can_be_asserted(subterm: Subterm) -> bool:
    if not subterm.path or not subterm.can_run:
        return False
    (start, end), parsed = subterm.span, subterm.entry.parsed
    names = [node for node in tree.walk(subterm.node) if isinstance(node, tree.Name)]
    # The assertion goes below the item, where a definition's own name means something new.
    own = parsed.defines and parsed.defines.name
    return all(start <= n.binder.start < end if n.binder else n.name != own for n in names)


def can_be_reduced(subterm: Subterm) -> bool:
    """Comments in it would be lost."""
    if not subterm.path or not subterm.can_run or "--" in subterm.text:
        return False
    uses = subterm.entry.uses
    return any(
        isinstance(node, tree.Apply | tree.Let)
        or (isinstance(node, tree.Name) and not node.binder and not uses[node.name].is_function)
        for node in tree.walk(subterm.node)
    )
