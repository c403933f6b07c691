"""Turns a syntax tree into a term of the calculus."""

from collections.abc import Callable

from cau_core.calculus import terms
from cau_core.calculus.nodes import Origin
from cau_core.calculus.terms import Term
from cau_core.calculus.trails import R, Trail, WrittenStep, rewritten

from . import tree


def resolve(root: tree.Syntax, item: str, definition: Callable[[str, Origin], Term]) -> Term:
    """`item` goes into every origin; `definition` gives the term for a name that nothing binds."""
    done: list[Term] = []
    for node in reversed(list(tree.walk(root))):  # children come before parents, the last first
        if type(node) is tree.Group:
            continue
        origin = Origin(item, node.start, node.end)
        term: Term
        if isinstance(node, tree.Name):
            term = terms.Var(node.index, origin) if node.binder else definition(node.name, origin)
        elif isinstance(node, tree.Apply):
            term = terms.App(done.pop(), done.pop(), origin)
        elif isinstance(node, tree.Lambda):
            term = terms.Lam(node.binder.name, done.pop(), origin)
        elif isinstance(node, tree.Numeral):
            term = terms.numeral(int(node.digits), origin)
        elif isinstance(node, tree.Let):
            bound, body = done.pop(), done.pop()
            if node.unpacks:
                term = terms.Let(node.binder.name, bound, body, origin)
            else:
                term = terms.App(terms.Lam(node.binder.name, body, origin), bound, origin)
        elif isinstance(node, tree.Bang):
            term = terms.Bang(_placed(node.history, item), done.pop(), origin)
        elif isinstance(node, tree.Local):
            term = terms.Local(_placed(node.history, item), done.pop(), origin)
        else:
            assert isinstance(node, tree.Inspect)
            written = [done.pop() for _ in node.branches]
            term = terms.Inspect([written[place] for place in node.order], origin)
        done.append(term)
    return done[0]


def _placed(history: tree.WrittenTrail | None, item: str) -> Trail:
    def in_item(step: WrittenStep) -> Trail:
        return WrittenStep(step.kind, step.origin and step.origin._replace(item=item))

    return rewritten(history.trail, in_item) if history else R
