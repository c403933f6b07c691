"""A small term without trails as a flat table, which pickles at any depth and keeps its sharing."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from .budget import unlimited
from .recursion import Recursive, drive
from .terms import App, Bang, Inspect, Lam, Let, Ref, Term, Var, expand, numeral, numeral_value
from .trails import R

_OPAQUE = Lam("x", Var(0))  # stands in for what a name means


class PackedNode(NamedTuple):
    """`kind` is a term's, or `name` or `numeral`. `parts` are the numbers of earlier rows."""

    kind: str
    name: str = ""
    number: int = 0
    parts: tuple[int, ...] = ()


Packed = tuple[PackedNode, ...]  # the root comes last


def pack(
    root: Term, free: Sequence[str] = (), name_of: Callable[[Term], str | None] = lambda _: None
) -> Packed:
    """Free variables become their names, outermost first, as do terms that `name_of` knows.

    It spends no budget, so give it only a term that was printed whole.
    """
    rows: list[PackedNode] = []
    done: dict[tuple[Term, int], int] = {}

    def visit(written: Term, depth: int) -> Recursive[int]:
        term, depth = expand(written), depth if written.free else 0
        if (term, depth) not in done:
            if name := None if term.free else name_of(written):
                row = PackedNode("name", name)
            elif isinstance(term, Var) and term.index >= depth:
                row = PackedNode("name", free[depth - 1 - term.index])
            elif isinstance(term, Var):
                row = PackedNode(term.kind, number=term.index)
            elif (value := numeral_value(term)) is not None:
                row = PackedNode("numeral", number=value)
            else:
                parts = []
                for position, child in enumerate(term.children):
                    if isinstance(child, Term):
                        parts.append((yield visit(child, depth + term.binders(position))))
                name = term.name if isinstance(term, Lam | Let) else ""
                row = PackedNode(term.kind, name, parts=tuple(parts))
            done[term, depth] = len(rows)
            rows.append(row)
        return done[term, depth]

    drive(visit(root, 0), unlimited())
    return tuple(rows)


def unpack(rows: Packed) -> Term:
    """Each name becomes a `Ref` with that name. A binder that would capture one gets a prime."""
    terms: list[Term] = []
    names: list[frozenset[str]] = []
    for kind, name, number, numbers in rows:
        parts = [terms[part] for part in numbers]
        inside = frozenset([name] if kind == "name" else ()).union(*(names[n] for n in numbers))
        while name and numbers and name in names[numbers[-1]]:
            name += "'"
        terms.append(_BUILDERS[kind](name, number, parts))
        names.append(inside)
    return terms[-1]


_BUILDERS: dict[str, Callable[[str, int, list[Term]], Term]] = {
    "name": lambda name, number, parts: Ref(name, _OPAQUE),
    "numeral": lambda name, number, parts: numeral(number),
    "variable": lambda name, number, parts: Var(number),
    "lambda": lambda name, number, parts: Lam(name, parts[0]),
    "apply": lambda name, number, parts: App(parts[0], parts[1]),
    "unpack": lambda name, number, parts: Let(name, parts[0], parts[1]),
    "bang": lambda name, number, parts: Bang(R, parts[0]),
    "local": lambda name, number, parts: parts[0],
    "inspect": lambda name, number, parts: Inspect(parts),
}
