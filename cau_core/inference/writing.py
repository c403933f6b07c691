"""Writes types out, in part if they are large. One writer gives a variable one name."""

from collections import deque
from collections.abc import Iterator
from itertools import count

from cau_core.calculus.budget import Budget
from cau_core.calculus.recursion import Recursive, drive
from cau_core.calculus.terms import Constant, Ref, Term, is_literal
from cau_core.program.library import Library
from cau_core.program.sketch import Reading, Sketch, sketch
from cau_core.program.typings import Piece, TypeText

from .types import Arrow, Box, Formed, Quoted, Type, Variable, found, opened

_CHARACTERS_PER_NODE = 4
_CHARACTERS_FOR_EVIDENCE = 16


class _Shown:
    """A type as a tree, which is cut where there is no `node`."""

    __slots__ = ("node", "parts")

    def __init__(self) -> None:
        self.node: Type | None = None
        self.parts: list[_Shown] = []

    def as_an_operand(self) -> list["_Shown | Piece"]:
        """In the order of a stack."""
        return [")", self, "("] if isinstance(self.node, Arrow) else [self]


def _names(letters: str) -> Iterator[str]:
    return (f"{letter}{lap or ''}" for lap in count() for letter in letters)


class TypeWriter:
    def __init__(self, library: Library, budget: Budget) -> None:
        self._library, self._budget = library, budget
        self._variables: dict[Type, str] = {}
        self._terms: dict[Type, Term] = {}
        self._sketches: dict[tuple[Term, int], Sketch] = {}
        self._fresh, self._unknowns = _names("abcdefghijklmnopqr"), _names("stuvw")

    def write(self, root: Type, length: int) -> TypeText:
        """In about that many characters. What is nested deepest is left out first."""
        pieces: list[Piece] = []
        pending: list[_Shown | Piece] = [self._shown(root, length)]
        while pending:
            shown = pending.pop()
            if not isinstance(shown, _Shown):
                pieces.append(shown)
            elif (node := shown.node) is None:
                pieces.append("…")
            elif isinstance(node, Arrow):
                pending += [shown.parts[1], " -> ", *shown.parts[0].as_an_operand()]
            elif isinstance(node, Box):
                pieces += ["[[", self.evidence(node.parts[0], length), "]] "]
                pending += shown.parts[0].as_an_operand()
            else:
                if node not in self._variables:
                    self._variables[node] = next(self._fresh)
                pieces.append(self._variables[node])
        return TypeText(tuple(pieces), length)

    def _shown(self, root: Type, room: int) -> _Shown:
        whole = _Shown()
        due = deque([(root, whole)])
        while due:
            self._budget.spend()
            node, shown = due.popleft()
            if room <= 0:  # a variable is as short as the sign of a cut
                node = found(node, self._budget)
                shown.node = node if isinstance(node, Variable) else None
                continue
            shown.node = node = opened(node, self._budget)
            room -= _CHARACTERS_FOR_EVIDENCE if isinstance(node, Box) else _CHARACTERS_PER_NODE
            for part in node.parts[isinstance(node, Box) :]:
                shown.parts.append(_Shown())
                due.append((part, shown.parts[-1]))
        return whole

    def outermost(self, node: Type) -> Type:
        return opened(node, self._budget)

    def only_evidence(self, node: Type, length: int) -> TypeText:
        return TypeText((self.evidence(node, length),), length)

    def evidence(self, node: Type, length: int) -> Sketch:
        return self.sketch(drive(self.term(node), self._budget), length)

    def sketch(self, term: Term, length: int, free: tuple[str, ...] = ()) -> Sketch:
        if (term, length) not in self._sketches:
            self._sketches[term, length] = drawn = sketch(
                term, self._readings, most_rows=3 * length
            )
            self._budget.spend(len(drawn.rows))
        return self._sketches[term, length]._replace(free=free)

    def term(self, node: Type) -> Recursive[Term]:
        """Evidence as a term, in which an unknown is a constant."""
        node = found(node, self._budget)
        if isinstance(node, Quoted):
            return node.term
        if node not in self._terms:
            subterms = []
            for part in node.parts:
                subterms.append((yield self.term(part)))
            self._terms[node] = (
                node.around(subterms)
                if isinstance(node, Formed)
                else Constant("?" + next(self._unknowns))
            )
        return self._terms[node]

    def _readings(self, term: Term) -> Iterator[Reading]:
        while isinstance(term, Ref):
            if named := self._library.named_by(term):
                yield Reading(named)
            term = term.written or term.target
        yield Reading(None, (term,), is_literal(term))
