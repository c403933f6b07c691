"""One-step rewriting by a table of rules.

A pattern is a string, which stands for any node, or a tuple of a kind and its parts' patterns.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from . import sigma
from .budget import Budget
from .nodes import Context, Node
from .terms import Local, Ref, Var
from .trails import R, Trail

Pattern = str | tuple["Pattern", ...]

# For what a rule builds anew. Other nodes are rebuilt from the match, to keep names and origins.
_CONSTRUCTORS: dict[str, Callable[..., Node]] = {
    "r": lambda: R,
    "one": lambda: Var(0),
    "shift": lambda: sigma.LIFT,
    "local": Local,
    "closure": sigma.close,
    "erase": sigma.Erase,
    "extract": sigma.Extract,
    "cons": sigma.Cons,
    "compose": sigma.compose,
}


class Rule(NamedTuple):
    name: str
    left: Pattern
    right: Pattern


class Rewrite(NamedTuple):
    rule: str
    context: Context
    redex: Node
    result: Node


class System:
    def __init__(self, rules: Iterable[Rule]) -> None:
        self._by_kind: dict[str, list[Rule]] = {}
        for rule in rules:
            self._by_kind.setdefault(str(rule.left[0]), []).append(rule)

    def at(self, context: Context, node: Node) -> Iterator[Rewrite]:
        """The rewrites of this very node."""
        for name, left, right in self._by_kind.get(node.kind, ()):
            found: dict[str, Node] = {}
            if _match(left, node, found):
                yield Rewrite(name, context, node, _build(right, found))

    def within(self, root: Node, budget: Budget) -> Iterator[Rewrite]:
        """The rewrites of a node and of its parts, from the outside in and from left to right."""
        pending: list[tuple[Context, Node]] = [(None, root)]
        while pending:
            context, node = pending.pop()
            if not node.is_normal:
                budget.spend()
                yield from self.at(context, node)
                parts = [((node, i, context), child) for i, child in enumerate(node.children)]
                pending += reversed(parts)


def _in_paper_syntax(node: Node) -> tuple[str, tuple[Node, ...]]:
    if isinstance(node, Var):
        return ("closure", (Var(0), sigma.Shift(node.index))) if node.index else ("one", ())
    if isinstance(node, sigma.Shift) and node.distance > 1:
        return "compose", (sigma.LIFT, sigma.Shift(node.distance - 1))
    return node.kind, node.children


# These two recurse on the depth of a pattern, never on that of a term.
def _match(pattern: Pattern, node: Node, found: dict[str, Node]) -> bool:
    if isinstance(pattern, str):
        found[pattern] = node
        return True
    node = node.target if isinstance(node, Ref) else node
    kind, children = _in_paper_syntax(node)
    if pattern[0] == "lifted":
        found["lifted"] = node
        return kind == "closure" and isinstance(node, Var)
    if kind != pattern[0]:
        return False
    found[kind] = node
    return all(_match(p, child, found) for p, child in zip(pattern[1:], children, strict=True))


def _build(pattern: Pattern, found: dict[str, Node]) -> Node:
    if isinstance(pattern, str):
        return found[pattern]
    kind = str(pattern[0])
    parts = [_build(part, found) for part in pattern[1:]]
    if kind in _CONSTRUCTORS:
        return _CONSTRUCTORS[kind](*parts)
    return (found.get(kind) or Trail(kind)).rebuild(parts)
