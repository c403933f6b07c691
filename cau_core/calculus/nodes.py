"""What terms, trails and substitutions have in common: a constructor and its parts.

Nodes compare and hash by identity, and print without their parts, so depth is never a danger.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar, cast


class Origin(NamedTuple):
    """A span of source text: an item's key, and offsets within that item."""

    item: str
    start: int
    end: int


class Node:
    __slots__ = ()
    kind: str
    is_normal: bool

    @property
    def children(self) -> tuple["Node", ...]:
        return ()

    def rebuild(self, children: Sequence["Node"]) -> "Node":
        """The same constructor, name and origin around other children of the same sorts."""
        return self

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.kind}>"


# A node with a hole in it, from the hole outwards: (parent, which child, the parent's context).
Context = tuple[Node, int, "Context"] | None
_N = TypeVar("_N", bound=Node)


def replace_child(parent: _N, position: int, child: Node) -> _N:
    children = list(parent.children)
    if children[position] is child:
        return parent
    children[position] = child
    return cast("_N", parent.rebuild(children))


def plug(context: Context, node: Node) -> Node:
    while context is not None:
        parent, position, context = context
        node = replace_child(parent, position, node)
    return node
