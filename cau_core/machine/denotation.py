"""Definition 3: the term that a configuration stands for."""

from typing import Protocol

from cau_core.calculus.budget import Budget
from cau_core.calculus.permutation import annotate
from cau_core.calculus.recursion import Recursive, drive
from cau_core.calculus.sigma import IDENTITY, Cons, Erase, Substitution, close, under_binder
from cau_core.calculus.terms import Bang, Let, Local, Marked, Term
from cau_core.calculus.trails import R
from cau_core.calculus.variables import Abstraction, Variable

from .configurations import Dump, DumpValue, Stack, Task, focus
from .suspensions import term_of
from .values import Closure, Environment, Function, Unit


class Reader(Protocol):
    """`Literally` writes these as the paper does; `ReadBack` gives their σ-normal forms."""

    def closure(self, closure: Closure) -> Term: ...

    def term(self, term: Term, environment: Environment, bound: int = 0) -> Term:
        """⌊M[e]⌋, under a binder if `bound` is 1."""


class Literally:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._finished: dict[int, tuple[Environment, Substitution]] = {}

    def closure(self, closure: Closure) -> Term:
        return drive(self._closure(closure), self._budget)

    def term(self, term: Term, environment: Environment, bound: int = 0) -> Term:
        substitution = drive(self._environment(environment), self._budget)
        return Erase(close(term, under_binder(substitution) if bound else substitution))

    def _closure(self, closure: Closure) -> Recursive[Term]:
        if isinstance(closure, Unit):
            return Bang(closure.trail, (yield self._closure(closure.content)))
        if isinstance(closure, list):
            return Erase(close(term_of(closure[2]), (yield self._environment(closure[3]))))
        assert isinstance(closure, Function)
        return Erase(close(closure.term, (yield self._environment(closure.environment))))

    def _environment(self, cell: Environment) -> Recursive[Substitution]:
        if cell is None:
            return IDENTITY
        if id(cell) not in self._finished:
            value = Local(cell.trail, (yield self._closure(cell.closure)))
            self._finished[id(cell)] = cell, Cons(value, (yield self._environment(cell.rest)))
        return self._finished[id(cell)][1]


def denote(stack: Stack, dump: Dump, reader: Reader, *, mark: bool = False) -> Term:
    """Raises `IllFormed` unless it is a term configuration. `mark` marks the top task's term."""
    task, operands, context = focus(stack, dump)

    def value(value: DumpValue) -> Term:
        return annotate(value.trail, reader.closure(value.closure))

    def code(task: Task, parts: list[Term]) -> Term:
        if task.node is None:
            return reader.term(task.term, task.environment)
        if task.node == "keep":
            return parts[0]
        if task.node in ("λ", "in"):
            assert task.environment is not None and isinstance(task.environment.closure, Variable)
            return Abstraction(task.term, task.environment.closure, tuple(parts), is_finished=False)
        if task.node == "arg":
            return task.term.rebuild([*parts, reader.term(task.term.subterms[1], task.environment)])
        if isinstance(task.term, Let):
            return task.term.rebuild([*parts, reader.term(task.term.body, task.environment, 1)])
        return task.term.rebuild([R, *parts] if task.node == "!" else parts)

    if task is None:
        term = value(operands[0])
    else:
        term = code(task, list(map(value, operands)))
        term = annotate(task.trail, Marked(term) if mark else term)
    for task, before, after in context:
        waiting = [annotate(each.trail, code(each, [])) for each in after]
        term = annotate(task.trail, code(task, [*map(value, before), term, *waiting]))
    return term
