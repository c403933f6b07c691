"""The machines for call by name, call by need and normal order, rule by rule.

They are Figure 5 with suspensions in the environment. docs/strategies.md has the rules.
"""

from collections.abc import Iterator
from typing import NamedTuple

from cau_core.calculus.budget import Budget
from cau_core.calculus.reduction import Strategy, fold
from cau_core.calculus.terms import App, Bang, Constant, Inspect, Lam, Let, Ref, Term, Var, expand
from cau_core.calculus.trails import LABELS, Contraction, R, Trail, congruence, then
from cau_core.calculus.variables import Abstraction, Variable

from .closure_value import values_of
from .code import translate
from .configurations import OPERANDS, Dump, DumpValue, Stack, Task, bindings, items, take
from .extraction import environment_trail
from .interface import Binding, Frame, Halt, MachineRule, Value, Waiting
from .readback import ReadBack
from .reference import BRANCHES, RULES, Next, ReferenceState, Transitions, materialise, node_trail
from .suspensions import suspended, term_of
from .values import Cell, Closure, Environment, Function, Lookup, NormalUnit, Suspension, Unit

_KEEP = MachineRule(11, "keep an argument's value")
_REUSE = MachineRule(12, "reuse an argument's value")
_SUSPEND_UNIT = MachineRule(13, "close a bang")
_ENTER_LAMBDA = MachineRule(14, "enter a lambda")
_REBUILD = MachineRule(15, "rebuild a normal form")
_ENTER_ARGUMENT = MachineRule(16, "enter an argument")
_ENTER_BODY = MachineRule(17, "enter the body of a let-bang")
_NUMBER = 6  # the place in a suspension that tells it from the others of its run


class _Kept(NamedTuple):
    since: int  # rules
    value: DumpValue


class _Run(NamedTuple):
    """What all the states of a run share. A state believes only what was kept before it."""

    strategy: Strategy
    kept: dict[int, _Kept]
    unkeepable: set[int]
    lookup: Lookup


class NameState(ReferenceState):
    __slots__ = ("clock", "run")

    def __init__(self, stack: Stack, dump: Dump, run: _Run, clock: int) -> None:
        self.stack, self.dump, self.run, self.clock = stack, dump, run, clock
        self.rule = self._next_rule()

    def following(self, budget: Budget) -> Iterator["NameState"]:
        state = self
        while isinstance(state.rule, MachineRule):
            state = NameState(*_Transition(state, budget).perform(), self.run, state.clock + 1)
            yield state

    def values(self) -> Iterator[tuple[Trail, Value]]:
        value = values_of(self.run.strategy)
        return ((trail, value(closure)) for trail, closure in items(self.dump))

    def bindings(self, frame: Frame) -> Iterator[Binding]:
        return bindings(frame, values_of(self.run.strategy))

    def read_back(self, reader: ReadBack) -> Term:
        term = super().read_back(reader)
        return reader.with_indices(term) if self.run.strategy == "normal" else term

    def kept(self, closure: Closure) -> DumpValue | None:
        kept = self.run.kept.get(closure[_NUMBER]) if isinstance(closure, list) else None
        return kept.value if kept is not None and kept.since < self.clock else None

    def _next_rule(self) -> MachineRule | Halt:
        if self.stack is None:
            return "value"
        task, stack = self.stack
        is_strong, term = self.run.strategy == "normal", expand(task.term)
        below = stack[0].node if stack else None
        if task.node is None:
            if isinstance(term, Var):
                is_kept = self.kept(self.run.lookup.cell(task.environment, term.index).closure)
                return _REUSE if is_kept else RULES["variable"]
            if isinstance(term, Inspect) and materialise(R, stack, self.dump) is not None:
                return RULES["ι"]
            if isinstance(term, Inspect) and not is_strong:
                return "inspection-locked"
            if is_strong and isinstance(term, Lam) and below != "arg":
                return _ENTER_LAMBDA
            if is_strong and isinstance(term, Bang) and below == "let":
                return _SUSPEND_UNIT
            return RULES["variable" if isinstance(term, Constant) else term.kind]
        operand = take(self.dump, OPERANDS[task.node])[0][0].closure
        if task.node == "arg" and isinstance(operand, Function):
            return RULES["@"]
        if task.node == "arg":
            return _ENTER_ARGUMENT if is_strong else "stuck-application"
        if task.node == "let" and not isinstance(operand, Unit):
            return _ENTER_BODY if is_strong else "stuck-let"
        return (
            RULES[task.node]
            if task.node in ("let", "!")
            else _KEEP
            if task.node == "keep"
            else _REBUILD
        )


def initial(trail: Trail, term: Term, strategy: Strategy) -> NameState:
    run = _Run(strategy, {}, set(), Lookup())
    return NameState((Task(trail, None, term, None), None), None, run, 0)


class _Transition(Transitions):
    """Rules 3 to 8 are those of call by value, but that normal order makes a term of a unit."""

    def __init__(self, state: NameState, budget: Budget) -> None:
        self.budget, self.lookup = budget, state.run.lookup
        self._state, self._run = state, state.run
        self._suspensions = 0

    def perform(self) -> Next:
        state = self._state
        assert state.stack is not None and isinstance(state.rule, MachineRule)
        task, stack = state.stack
        q, m, e = task.trail, task.term, task.environment
        if isinstance(m, Ref) and task.node is None:
            m, e = m.target, None
        if state.rule in (_KEEP, _REBUILD):
            return (self.rule_11 if state.rule is _KEEP else self.rule_15)(task, stack, state.dump)
        if isinstance(m, Constant):
            return stack, (DumpValue(q, m), state.dump)
        if isinstance(m, Inspect) and state.rule.contraction:
            return self.rule_9(q, m, e, stack, state.dump)
        if isinstance(m, Bang) and state.rule is _SUSPEND_UNIT:
            return self.rule_13(q, m, e, stack, state.dump)
        if state.rule in (_ENTER_LAMBDA, _ENTER_BODY):
            assert isinstance(m, Lam | Let)
            return self.rule_14_or_17(q, m, e, stack, state.dump)
        if isinstance(m, App) and state.rule is _ENTER_ARGUMENT:
            return self.rule_16(q, m, e, stack, state.dump)
        return self.apply(task, stack, state.dump)

    def _suspend(self, m: Term, e: Environment) -> Closure:
        """A variable passes on what it has, so that it shares that."""
        if isinstance(m, Var):
            return self.lookup.cell(e, m.index).closure
        self._suspensions += 1
        number = self._state.clock * (len(LABELS) + 1) + self._suspensions
        suspension: Suspension = [*suspended(translate(m), e), number]
        return suspension

    def rule_1(self, q: Trail, m: App, e: Environment, stack: Stack, dump: Dump) -> Next:
        return (Task(R, None, m.function, e), (Task(q, "arg", m, e), stack)), dump

    def rule_2(self, q: Trail, m: App, e: Environment, stack: Stack, dump: Dump) -> Next:
        ((q1, function),), dump = take(dump, 1)
        assert isinstance(function, Function)
        q = then(q, then(congruence("app", q1, R), Contraction("beta", m.origin)))
        e = Cell(self._suspend(m.argument, e), function.environment, R, function.term.name)
        return (Task(q, None, function.term.body, e), stack), dump

    def rule_7(self, q: Trail, m: Bang, e: Environment, stack: Stack, dump: Dump) -> Next:
        ((q1, content),), rest = take(dump, 1)
        if not isinstance(content, Term):
            return super().rule_7(q, m, e, stack, dump)
        return stack, (DumpValue(q, NormalUnit(Unit(q1, content, m, e))), rest)

    def rule_9(self, q: Trail, m: Inspect, e: Environment, stack: Stack, dump: Dump) -> Next:
        seen, branches = materialise(q, stack, dump), None
        assert seen is not None
        for task in items(stack):
            if task.node == "!":
                break
            if task.node == "keep":
                self._run.unkeepable.add(_argument_of(task)[_NUMBER])
        for label, branch in zip(reversed(LABELS), reversed(m.branches), strict=True):
            branches = Cell(self._suspend(branch, e), branches, R, label)
        q = then(q, Contraction("ti", m.origin, seen))
        return (Task(q, None, fold(seen, m, BRANCHES, self.budget), branches), stack), dump

    def rule_10(self, q: Trail, m: Var, e: Environment, stack: Stack, dump: Dump) -> Next:
        cell = self.lookup.cell(e, m.index)
        closure = cell.closure
        if kept := self._state.kept(closure):  # rule 12
            return stack, (DumpValue(then(q, kept.trail), kept.closure), dump)
        if not isinstance(closure, list):
            return stack, (DumpValue(q, closure), dump)
        if self._run.strategy == "need":
            q, stack = R, (Task(q, "keep", Var(0, m.origin), cell), stack)
        return (Task(q, None, term_of(closure[2]), closure[3]), stack), dump

    def rule_11(self, task: Task, stack: Stack, dump: Dump) -> Next:
        (value,), dump = take(dump, 1)
        if (number := _argument_of(task)[_NUMBER]) not in self._run.unkeepable:
            self._run.kept.setdefault(number, _Kept(self._state.clock, value))
        return stack, (DumpValue(then(task.trail, value.trail), value.closure), dump)

    def rule_13(self, q: Trail, m: Bang, e: Environment, stack: Stack, dump: Dump) -> Next:
        inside = then(m.trail, environment_trail(m.body, e, self.lookup))
        return stack, (DumpValue(q, Unit(inside, self._suspend(m.body, e), m, e)), dump)

    def rule_14_or_17(
        self, q: Trail, m: Lam | Let, e: Environment, stack: Stack, dump: Dump
    ) -> Next:
        around = (task.environment for task in items(stack) if task.node in ("λ", "in"))
        outer = cell.closure if (cell := next(around, None)) else None
        e = Cell(Variable(m.name, outer if isinstance(outer, Variable) else None), e, R, m.name)
        node: Waiting = "λ" if isinstance(m, Lam) else "in"
        return (Task(R, None, m.body, e), (Task(q, node, m, e), stack)), dump

    def rule_15(self, task: Task, stack: Stack, dump: Dump) -> Next:
        operands, dump = take(dump, OPERANDS[task.node])
        parts = tuple(each.closure for each in operands if isinstance(each.closure, Term))
        if task.node in ("λ", "in"):
            assert task.environment is not None and isinstance(task.environment.closure, Variable)
            term: Term = Abstraction(task.term, task.environment.closure, parts)
        else:
            term = task.term.rebuild(parts)
        return stack, (DumpValue(node_trail(task, [each.trail for each in operands]), term), dump)

    def rule_16(self, q: Trail, m: App, e: Environment, stack: Stack, dump: Dump) -> Next:
        return (Task(R, None, m.argument, e), (Task(q, "@", m, e), stack)), dump


def _argument_of(keep: Task) -> Suspension:
    assert keep.environment is not None and isinstance(keep.environment.closure, list)
    return keep.environment.closure
