"""Builds the tree as the parser reduces, so that nothing recurses. One method a grammar rule."""

from typing import TypeVar

from cau_core.calculus.nodes import Origin
from cau_core.calculus.trails import ARITY, CONTRACTIONS, LABELS, R, Trail, WrittenStep

from . import tree
from .problems import Malformed, quote, replacement
from .tokens import Token, canonical

_SPELLINGS = {"β": "beta", "β!": "beta!"}
_ALL_LABELS = ", ".join(LABELS)


_T = TypeVar("_T")
Terms = tuple[tree.Syntax, ...]  # of one item
_Binding = tuple[tree.Binder, tree.Syntax, int]  # with where it starts


def _binder(token: Token, role: tree.Role) -> tree.Binder:
    return tree.Binder(canonical(token.text), role, token.start, token.end)


def branch_template(label: str) -> str:
    """A branch of the right arity that ignores the folded parts."""
    parameters = " ".join("_" * ARITY[label])
    return f"{label} => \\{parameters}. 0" if parameters else f"{label} => 0"


class Builder:
    """lark passes a rule's parts as a list. Each is typed as the tuple that the grammar gives,
    without the optional separator that may stand before the last part.
    """

    def definition(self, parts: tuple[Token, Token, tree.Syntax]) -> Terms:
        return (parts[2],)

    def import_(self, parts: tuple[Token, Token]) -> Terms:
        return ()

    def assertion(self, parts: tuple[Token, tree.Syntax, Token, tree.Syntax]) -> Terms:
        return (parts[1], parts[3])

    def statement(self, parts: tuple[tree.Syntax]) -> Terms:
        return (parts[0],)

    def first(self, parts: list[_T]) -> list[_T]:
        return parts

    def more(self, parts: tuple[list[_T], _T] | tuple[list[_T], Token, _T]) -> list[_T]:
        parts[0].append(parts[-1])
        return parts[0]

    def name(self, parts: list[Token]) -> tree.Name:
        _, text, start, end = parts[0]
        return tree.Name(canonical(text), start, end)

    def numeral(self, parts: list[Token]) -> tree.Numeral:
        return tree.Numeral(*parts[0][1:])

    def group(self, parts: tuple[Token, tree.Syntax, Token]) -> tree.Group:
        return tree.Group(parts[1], parts[0].start, parts[2].end)

    def apply(self, parts: tuple[tree.Syntax, tree.Syntax]) -> tree.Apply:
        return tree.Apply(parts[0], parts[1])

    def bang(
        self, parts: tuple[Token, tree.Syntax] | tuple[Token, tree.WrittenTrail, tree.Syntax]
    ) -> tree.Bang:
        return tree.Bang(parts[1] if len(parts) == 3 else None, parts[-1], parts[0].start)

    def local(self, parts: tuple[tree.WrittenTrail, Token, tree.Syntax]) -> tree.Local:
        return tree.Local(parts[0], parts[2])

    def function(self, parts: tuple[Token, list[Token], Token, tree.Syntax]) -> tree.Lambda:
        sign, (first, *others), _, body = parts
        for token in reversed(others):
            body = tree.Lambda(_binder(token, "parameter"), body, token.start, True)
        return tree.Lambda(_binder(first, "parameter"), body, sign.start, False)

    def binding(
        self, parts: tuple[Token, Token, tree.Syntax] | tuple[Token, Token, Token, tree.Syntax]
    ) -> _Binding:
        role: tree.Role = "unpacked" if len(parts) == 4 else "local"
        return _binder(parts[-3], role), parts[-1], parts[0].start

    def let(self, parts: tuple[Token, list[_Binding], Token, tree.Syntax]) -> tree.Let:
        (first, *others), body = parts[1], parts[-1]
        for binder, bound, start in reversed(others):
            body = tree.Let(binder, bound, body, start, True)
        return tree.Let(first[0], first[1], body, parts[0].start, False)

    def label(self, parts: list[Token]) -> tree.Label:
        name = "".join(token.text for token in parts)
        return tree.Label(_SPELLINGS.get(name, name), parts[0].start, parts[-1].end)

    def branch(self, parts: tuple[list[tree.Label], Token, tree.Syntax]) -> tree.Branch:
        return tree.Branch(parts[0], parts[2])

    def inspect(self, parts: tuple[Token, Token, list[tree.Branch], Token]) -> tree.Inspect:
        keyword, branches = parts[0], parts[2]
        places: dict[str, int] = {}
        for place, branch in enumerate(branches):
            for name, start, end in branch.labels:
                if name not in ARITY and name != "_":
                    message = f"{quote(name)} is not a label. The labels are {_ALL_LABELS} and _."
                    raise Malformed(message, start, end)
                if name in places:
                    raise Malformed(f"The label `{name}` is repeated. Remove one.", start, end)
                places[name] = place
        if "_" not in places and (missing := [name for name in LABELS if name not in places]):
            last = branches[-1].body.end
            added = "".join(f", {branch_template(name)}" for name in missing)
            raise Malformed(
                f"This inspection has no branch for {', '.join(f'`{m}`' for m in missing)}. "
                "Add what is missing, or a branch `_ => …` for the rest.",
                keyword.start,
                keyword.end,
                replacement("Add the missing branches", last, last, added),
            )
        order = [places[name if name in places else "_"] for name in LABELS]
        return tree.Inspect(branches, order, keyword.start, parts[-1].end)

    def history(self, parts: tuple[Token, Trail, Token]) -> tree.WrittenTrail:
        return tree.WrittenTrail(parts[1], parts[0].start, parts[2].end)

    def sequence(self, parts: tuple[Trail, Token, Trail]) -> Trail:
        return Trail("t", (parts[0], parts[2]))

    def grouped_trail(self, parts: tuple[Token, Trail, Token]) -> Trail:
        return parts[1]

    def step(
        self, parts: tuple[tree.Label] | tuple[tree.Label, Token, list[Trail], Token]
    ) -> Trail:
        name, start, end = parts[0]
        trails = tuple(parts[2]) if len(parts) == 4 else ()
        if name not in ARITY:
            message = f"{quote(name)} is not a trail. Trails are made of {_ALL_LABELS}."
            raise Malformed(message, start, end)
        if len(trails) != ARITY[name]:
            wanted = {0: "no trails", 1: "one trail"}.get(ARITY[name], f"{ARITY[name]} trails")
            raise Malformed(f"`{name}` takes {wanted}, but has {len(trails)} here.", start, end)
        if name in CONTRACTIONS:
            return WrittenStep(name, Origin("", start, end))
        return Trail(name, trails) if trails else R
