"""Reads closures back as τ-normal terms, each closure only when it is looked at."""

from cau_core.calculus.budget import Budget
from cau_core.calculus.recursion import Recursive, drive
from cau_core.calculus.terms import App, Bang, Inspect, Lam, Ref, Term, Var, expand
from cau_core.calculus.trails import LABELS, then
from cau_core.calculus.variables import with_indices

from .code import APPLY, APPLY_VARIABLE, APPLY_VARIABLES, CONSTANT, FOLD, VARIABLE, Code, folded
from .extraction import environment_trail
from .suspensions import Fold, Folder, maker_of, term_of
from .values import Lookup, PackedClosure, PackedEnvironment, Unit

_OF_A_FOLD = (FOLD, APPLY, APPLY_VARIABLE, APPLY_VARIABLES)


class ReadBack:
    """Closures that are shared become terms that are shared."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._lookup = Lookup()
        self._terms: dict[int, Term] = {}

    def closure(self, closure: PackedClosure) -> Term:
        while isinstance(closure, list) and isinstance(variable := closure[2][3], Var):
            closure = self._lookup.cell(closure[3], variable.index)[0]
        maker = maker_of(closure)
        if isinstance(closure, Term) or (isinstance(maker, Lam | Ref) and not maker.free):
            return maker
        if id(closure) not in self._terms:
            self._terms[id(closure)] = _Unread(closure, self)
        return self._terms[id(closure)]

    def code(self, code: Code, environment: PackedEnvironment) -> Term:
        if not isinstance(code[3], Inspect) or code[0] not in _OF_A_FOLD:
            return self.term(term_of(code), environment)
        branches = [self.term(Var(index), environment) for index in range(len(LABELS))]
        folder = Folder(code[3], environment, branches, self._budget)
        return drive(self._fold(code, folder), self._budget)

    def _fold(self, code: Code, folder: Folder) -> Recursive[Term]:
        (operation, a, b, _), branches = code, folder.branches
        if operation in (FOLD, VARIABLE):
            return Fold(folded(a), folder) if operation == FOLD else branches[a]
        function = (yield self._fold(a, folder)) if operation == APPLY else branches[a]
        is_variable = operation == APPLY_VARIABLES
        return App(function, branches[b] if is_variable else (yield self._fold(b, folder)))

    def unit(self, unit: Unit[PackedClosure]) -> Term:
        return Bang(unit.trail, self.closure(unit.content), unit.bang.origin)

    def with_indices(self, term: Term) -> Term:
        """For whatever is read from a run in normal order."""
        return with_indices(term, self._budget)

    def close(self) -> None:
        """Lets go of the closures, so that they are freed without the cyclic collector."""
        self._terms.clear()

    def term(self, term: Term, environment: PackedEnvironment, bound: int = 0) -> Term:
        """⌊term[environment]⌋, under `bound` binders: bangs capture the trails, the rest go."""
        finished: dict[tuple[Term, int], Term] = {}

        def visit(term: Term, depth: int) -> Recursive[Term]:
            if term.free <= depth:
                return term
            if isinstance(term, Var):
                return self.closure(self._lookup.cell(environment, term.index - depth)[0])
            if (term, depth) in finished:
                return finished[term, depth]
            if isinstance(term, Bang):
                captured = environment_trail(term.body, environment, self._lookup, depth)
                children = [then(term.trail, captured), (yield visit(term.body, depth))]
            else:
                children = []
                for position, child in enumerate(term.subterms):
                    children.append((yield visit(child, depth + term.binders(position))))
            finished[term, depth] = term.rebuild(children)
            return finished[term, depth]

        return drive(visit(term, bound), self._budget)


class _Unread(Ref):
    __slots__ = ("_closure", "_reader")

    def __init__(self, closure: PackedClosure, reader: ReadBack) -> None:
        super().__init__(None, None)
        self._closure = closure
        self._reader = reader
        # With this it can be normalised without being read.
        self.code = (CONSTANT, closure, None, maker_of(closure))

    def compute(self) -> Term:
        closure = self._closure
        if isinstance(closure, Unit):
            return self._reader.unit(closure)
        if isinstance(closure, list):
            return expand(self._reader.code(closure[2], closure[3]))
        assert isinstance(closure, tuple)
        return self._reader.term(*closure)
