"""Reads a unit's evidence off the environment in which its bang was evaluated."""

from cau_core.calculus.budget import Budget
from cau_core.calculus.permutation import annotate
from cau_core.calculus.recursion import Recursive, drive
from cau_core.calculus.terms import Bang, Ref, Term, Var
from cau_core.calculus.trails import R

from .readback import ReadBack
from .values import PackedClosure, PackedEnvironment, Unit, unit_of

_Unit = Unit[PackedClosure]


class EvidenceReader(ReadBack):
    """It reads a unit as `!` and its evidence. The run must have kept evidence.

    Like any closure, evidence is read only as far as it is looked at, and stays shared.
    """

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget)
        self._evidence: dict[_Unit, Term] = {}

    def close(self) -> None:
        super().close()
        self._evidence.clear()

    def unit(self, unit: _Unit) -> Term:
        return Bang(R, self.evidence(unit), unit.bang.origin)

    def evidence(self, unit: _Unit) -> Term:
        passed_on = []  # by `let !x = … in !x`, which may go on for long
        while unit not in self._evidence:
            self._budget.spend()
            bang = unit.bang
            if not isinstance(bang.body, Var) or bang.trail is not R:
                self._evidence[unit] = _UnreadEvidence(unit, self) if bang.free else _claimed(bang)
                break
            cell = self._lookup.cell(unit.environment, bang.body.index)
            if (source := unit_of(cell)) is None:
                self._evidence[unit] = self.closure(cell[0])
                break
            passed_on.append(unit)
            unit = source
        self._evidence.update(dict.fromkeys(passed_on, self._evidence[unit]))
        return self._evidence[unit]

    def term(self, term: Term, environment: PackedEnvironment, bound: int = 0) -> Term:
        """An unpacked variable stands for its evidence under a bang, and else for its value."""
        finished: dict[tuple[Term, int, bool], Term] = {}

        def visit(term: Term, depth: int, is_quoted: bool) -> Recursive[Term]:
            if term.free <= depth:
                return term
            if isinstance(term, Var):
                cell = self._lookup.cell(environment, term.index - depth)
                source = unit_of(cell) if is_quoted else None
                return self.evidence(source) if source else self.closure(cell[0])
            if (term, depth, is_quoted) not in finished:
                children, quotes = list(term.children), is_quoted or isinstance(term, Bang)
                for position, child in enumerate(children):
                    if isinstance(child, Term):
                        inner = depth + term.binders(position)
                        children[position] = yield visit(child, inner, quotes)
                finished[term, depth, is_quoted] = term.rebuild(children)
            return finished[term, depth, is_quoted]

        return drive(visit(term, bound, False), self._budget)


def _claimed(bang: Bang) -> Term:
    return annotate(bang.trail, bang.body)


class _UnreadEvidence(Ref):
    __slots__ = ("_reader", "_unit")

    def __init__(self, unit: _Unit, reader: EvidenceReader) -> None:
        super().__init__(None, None)
        self._unit, self._reader = unit, reader

    def compute(self) -> Term:
        bang = self._reader.term(self._unit.bang, self._unit.environment)
        assert isinstance(bang, Bang)
        return _claimed(bang)
