"""Normal forms: evaluates lazily, then goes on under binders and into arguments."""

from typing import NamedTuple

from cau_core.calculus.budget import Budget
from cau_core.calculus.terms import App, Bang, Inspect, Iteration, Lam, Let, NormalLam, Term, Var
from cau_core.calculus.trails import Counts, R

from .code import translate
from .lazy import Applied, LazyEnvironment, LazyMachine, LazyValue, Standing
from .lazy import NoNormalForm as NoNormalForm
from .values import Unit

# A recursion on an unknown argument unfolds for ever. No test can tell it from one that ends,
# so an impatient search allows only a little more work once unfoldings nest this deep.
_NESTED_UNFOLDINGS = 8
_SURELY_ENDLESS = 1_000  # only for the wording, once a limit is reached
SOME_PATIENCE = 60_000


class KeepsUnfolding(Exception):
    """An impatient search gave up on a recursive function."""


class _Repeated(NamedTuple):
    function: Var
    times: int


# What to build around the parts: a term like this one, an application, or many of one variable.
_Shape = Term | type[App] | _Repeated


class Normaliser:
    def __init__(self, budget: Budget, *, patience: int | None = None) -> None:
        """`patience` is the work allowed after that, if it is limited."""
        self.budget = budget
        self._patience = patience
        self._unfoldings = 0  # the most that were nested
        self._machine = LazyMachine(budget)

    @property
    def has_unfolded(self) -> bool:
        return self._unfoldings >= _NESTED_UNFOLDINGS

    @property
    def keeps_unfolding(self) -> bool:
        return self._unfoldings > _SURELY_ENDLESS

    @property
    def steps(self) -> Counts:
        return Counts(self._machine.betas, self._machine.unpacks, 0)

    def of_term(self, term: Term) -> Term:
        """The normal form of a term with no local trail. Its free variables stay free."""
        environment: LazyEnvironment = None
        for level in range(term.free):
            environment = (level, environment)
        return self.of_value([translate(term), environment], term.free)

    def of_value(self, value: LazyValue, depth: int = 0) -> Term:
        machine, budget = self._machine, self.budget
        give_up_at = None
        finished: dict[
            int | tuple[int, int], tuple[LazyValue, Term]
        ] = {}  # holding the value keeps its id unique
        terms: list[Term] = []
        # A task is (value, binders around it, unfoldings around it, shape). With no shape it
        # reads the value; with one it builds the value's term from the last few in `terms`.
        tasks: list[tuple[LazyValue, int, int, _Shape | None]] = [(value, depth, 0, None)]
        while tasks:
            value, depth, unfoldings, build = tasks.pop()
            if build is not None:
                term = _build(build, terms)
                finished[(id(value), depth) if term.free else id(value)] = value, term
                terms.append(term)
                continue
            budget.spend()
            before = machine.self_applications
            value = self._force(value)
            if type(value) is int:
                terms.append(Var(depth - 1 - value))
                continue
            if isinstance(value, Term):
                terms.append(value)
                continue
            known = finished.get(id(value)) or finished.get((id(value), depth))
            if known:
                terms.append(known[1])
                continue
            build, parts = self._open(value, depth)
            if machine.self_applications > before:
                unfoldings += 1
                self._unfoldings = max(self._unfoldings, unfoldings)
                is_deep = give_up_at is None and unfoldings >= _NESTED_UNFOLDINGS
                if is_deep and self._patience is not None:
                    give_up_at = budget.left - self._patience
            if give_up_at is not None and budget.left < give_up_at:
                raise KeepsUnfolding
            tasks.append((value, depth, 0, build))
            tasks += [(part, level, unfoldings, None) for part, level in reversed(parts)]
        machine.settle()
        return terms[0]

    def _force(self, value: LazyValue) -> LazyValue:
        if type(value) is not list:
            return value
        if value[0] is not None:
            value[0], value[1] = None, self._machine.evaluate(value[0], value[1])
        return value[1]

    def _open(self, value: LazyValue, depth: int) -> tuple[_Shape, list[tuple[LazyValue, int]]]:
        """What to build for an evaluated value, and from which parts at which depths."""
        if isinstance(value, tuple):
            function, environment = value
            return function, [([function.body_code, (depth, environment)], depth + 1)]
        if type(value) is Unit:
            return value.bang, [(value.content, depth)]
        if type(value) is Standing:
            term, environment = value.term, value.environment
            if isinstance(term, Let):
                body = [term.body.code, (depth, environment)]
                return term, [(value.unit, depth), (body, depth + 1)]
            shared = {branch: [branch.code, environment] for branch in term.subterms}
            return term, [(shared[branch], depth) for branch in term.subterms]
        level = value.function
        if type(level) is not int:
            return App, [(level, depth), (value.argument, depth)]
        # A variable applied over and over, as in a numeral, is counted instead of built.
        times, machine = 0, self._machine
        before = machine.self_applications
        while type(value) is Applied and value.function == level:
            times += 1
            if not times & 1023:
                if machine.self_applications - before >= times - 1:
                    self._unfoldings = max(self._unfoldings, times)
                self.budget.spend(1024 // 4)
            value = value.argument
            if machine.self_applications > before and self._patience is not None:
                break
            value = self._force(value)
        return _Repeated(Var(depth - 1 - level), times), [(value, depth)]


def _build(shape: _Shape, terms: list[Term]) -> Term:
    last = terms.pop()
    if shape is App:
        return App(terms.pop(), last)
    if isinstance(shape, _Repeated):
        function, times = shape
        return App(function, last) if times == 1 else Iteration(function, times, last, None)
    if isinstance(shape, Lam):
        return NormalLam(shape.name, last, shape.origin)
    if isinstance(shape, Let):
        return Let(shape.name, terms.pop(), last)
    if isinstance(shape, Bang):
        return Bang(R, last)
    branches = [*terms[-8:], last]
    del terms[-8:]
    return Inspect(branches)
