"""One pass over an item's terms: binds the variables and notes what the checks ask about."""

from . import tree
from .tree import Syntax, ungrouped


class Scope:
    """
    globals: the uses of names that no binder of the item binds.
    bare: inspections and such names that are under no bang and no lambda.
    stuck: literal bangs that are applied, and let-bangs of literal functions.
    depth: how deep terms nest, or brackets if that is more. The function of an application
        is no deeper than the application.
    """

    __slots__ = ("bare", "binders", "depth", "globals", "largest_numeral", "stuck")

    def __init__(self, terms: tuple[Syntax, ...]) -> None:
        self.globals: list[tree.Name] = []
        self.binders: list[tree.Binder] = []
        self.bare: list[tree.Name | tree.Inspect] = []
        self.stuck: list[tree.Apply | tree.Let] = []
        self.largest_numeral: tree.Numeral | None = None
        self.depth = 0
        for term in terms:
            self._visit(term)

    @property
    def has_unused(self) -> bool:
        return any(map(is_unused, self.binders))

    def _visit(self, root: Syntax) -> None:
        bound: dict[str, list[tuple[tree.Binder, int]]] = {}
        level = 0
        # A binder is pushed twice. For it the last field is True on entering its scope.
        pending: list[tuple[Syntax | tree.Binder, int, int, bool]] = [(root, 0, 0, True)]
        while pending:
            node, depth, brackets, bare = pending.pop()
            if type(node) is tree.Name:
                self.depth = max(self.depth, depth, brackets)
                if shadowing := bound.get(node.name):
                    node.binder, bound_at = shadowing[-1]
                    node.index = level - bound_at
                    node.binder.uses.append(node)
                else:
                    self.globals.append(node)
                    if bare:
                        self.bare.append(node)
            elif type(node) is tree.Apply:
                if type(ungrouped(node.function)) is tree.Bang:
                    self.stuck.append(node)
                pending.append((node.argument, depth + 1, brackets, bare))
                pending.append((node.function, depth, brackets, bare))
            elif isinstance(node, tree.Binder):
                level += 1 if bare else -1
                if node.name == "_":
                    continue
                if bare:
                    self.binders.append(node)
                    bound.setdefault(node.name, []).append((node, level))
                else:
                    bound[node.name].pop()
            elif isinstance(node, tree.Lambda | tree.Let):
                is_let = isinstance(node, tree.Let)
                pending.append((node.binder, 0, 0, False))
                pending.append((node.body, depth + 1, brackets, bare and is_let))
                pending.append((node.binder, 0, 0, True))
                if isinstance(node, tree.Let):
                    pending.append((node.bound, depth + 1, brackets, bare))
                    if node.unpacks and type(ungrouped(node.bound)) in (tree.Lambda, tree.Numeral):
                        self.stuck.append(node)
            elif type(node) is tree.Group:
                pending.append((node.body, depth, brackets + 1, bare))
            elif type(node) is tree.Numeral:
                self.depth = max(self.depth, depth, brackets)
                largest = self.largest_numeral
                if largest is None or magnitude(node.digits) > magnitude(largest.digits):
                    self.largest_numeral = node
            else:
                if bare and type(node) is tree.Inspect:
                    self.bare.append(node)
                bare = bare and type(node) is not tree.Bang
                pending += [(child, depth + 1, brackets, bare) for child in reversed(node.children)]


def is_unused(binder: tree.Binder) -> bool:
    """A leading `_` says that this is meant."""
    return not binder.uses and not binder.name.startswith("_")


def magnitude(digits: str) -> tuple[int, str]:
    """Orders numerals without converting them."""
    return len(digits), digits
