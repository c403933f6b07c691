"""The machine of Figure 5, rule by rule. Traces and the debugger run on it."""

from collections.abc import Iterator

from cau_core.calculus.budget import Budget
from cau_core.calculus.reduction import fold
from cau_core.calculus.terms import (
    CONGRUENCE_OF,
    App,
    Bang,
    Inspect,
    Lam,
    Let,
    Ref,
    Term,
    Var,
    expand,
)
from cau_core.calculus.trails import LABELS, Contraction, R, Trail, congruence, then

from .closure_value import ClosureValue
from .configurations import (
    OPERANDS,
    Dump,
    DumpValue,
    Stack,
    Task,
    bindings,
    items,
    surroundings,
    take,
)
from .denotation import denote
from .extraction import environment_trail, unpacked_trail
from .interface import Binding, Frame, Halt, MachineRule, State, Value
from .readback import ReadBack
from .values import Cell, Environment, Function, Lookup, Unit

# By the top task's node, or else by the kind of its term.
RULES = {
    "apply": MachineRule(1, "split an application"),
    "@": MachineRule(2, "apply a function (beta)", "beta"),
    "lambda": MachineRule(3, "close a lambda"),
    "unpack": MachineRule(4, "split a let-bang"),
    "let": MachineRule(5, "unpack a unit (beta!)", "beta!"),
    "bang": MachineRule(6, "enter a bang"),
    "!": MachineRule(7, "leave a bang"),
    "inspect": MachineRule(8, "split an inspection"),
    "ι": MachineRule(9, "inspect the trail (ti)", "ti"),
    "variable": MachineRule(10, "look up a variable"),
}
BRANCHES = [Var(index) for index in range(len(LABELS))]


class ReferenceState(State):
    """A configuration (π|D)."""

    __slots__ = ("dump", "rule", "stack")

    def __init__(self, stack: Stack, dump: Dump) -> None:
        self.stack = stack
        self.dump = dump
        self.rule = _next_rule(stack, dump)

    def following(self, budget: Budget) -> Iterator["ReferenceState"]:
        return Transitions(budget).after(self)

    def frames(self) -> Iterator[Frame]:
        return items(self.stack)

    def bindings(self, frame: Frame) -> Iterator[Binding]:
        return bindings(frame)

    def values(self) -> Iterator[tuple[Trail, Value]]:
        return ((trail, ClosureValue(closure)) for trail, closure in items(self.dump))

    def offender(self) -> Value:
        operands, _ = take(self.dump, OPERANDS[next(self.frames()).node])
        return ClosureValue(operands[0].closure)

    def history(self) -> Trail | None:
        if self.stack is None:
            return None
        task, stack = self.stack
        operands, dump = take(self.dump, OPERANDS[task.node])
        if task.node == "!":
            return operands[0].trail
        return materialise(node_trail(task, [each.trail for each in operands]), stack, dump)

    def read_back(self, reader: ReadBack) -> Term:
        return denote(self.stack, self.dump, reader, mark=True)


def initial(trail: Trail, term: Term) -> ReferenceState:
    return ReferenceState((Task(trail, None, term, None), None), None)


def _next_rule(stack: Stack, dump: Dump) -> MachineRule | Halt:
    if stack is None:
        return "value"
    task, stack = stack
    if task.node is None:
        return RULES[expand(task.term).kind]
    operands, dump = take(dump, OPERANDS[task.node])
    if task.node == "@" and not isinstance(operands[0].closure, Function):
        return "stuck-application"
    if task.node == "let" and not isinstance(operands[0].closure, Unit):
        return "stuck-let"
    if task.node == "ι" and materialise(R, stack, dump) is None:
        return "inspection-locked"
    return RULES[task.node]


def materialise(trail: Trail, stack: Stack, dump: Dump) -> Trail | None:
    """Figure 6: the history of the nearest bang, given the trail of a context's hole."""
    for task, before, after in surroundings(stack, dump):
        if task.node == "!":
            return trail
        trail = node_trail(task, [*(v.trail for v in before), trail, *(t.trail for t in after)])
    return None


def node_trail(task: Task, operands: list[Trail]) -> Trail:
    """A task's trail, followed by those of its operands."""
    if task.node in (None, "keep"):
        return then(task.trail, operands[0] if operands else R)
    put_off = [R] * (task.node in ("let", "arg"))
    return then(task.trail, congruence(CONGRUENCE_OF[task.term.kind], *operands, *put_off))


Next = tuple[Stack, Dump]


class Transitions:
    """Each rule takes the top task (q|m|e), the rest of the stack and the dump."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.lookup = Lookup()

    def after(self, state: ReferenceState) -> Iterator[ReferenceState]:
        while state.stack is not None and isinstance(state.rule, MachineRule):
            state = ReferenceState(*self.apply(*state.stack, state.dump))
            yield state

    def apply(self, task: Task, stack: Stack, dump: Dump) -> Next:
        q, m, e = task.trail, task.term, task.environment
        if isinstance(m, Ref):
            m, e = m.target, None
        if isinstance(m, Var):
            return self.rule_10(q, m, e, stack, dump)
        if isinstance(m, App):
            return (self.rule_2 if task.node else self.rule_1)(q, m, e, stack, dump)
        if isinstance(m, Lam):
            return self.rule_3(q, m, e, stack, dump)
        if isinstance(m, Let):
            return (self.rule_5 if task.node else self.rule_4)(q, m, e, stack, dump)
        if isinstance(m, Bang):
            return (self.rule_7 if task.node else self.rule_6)(q, m, e, stack, dump)
        assert isinstance(m, Inspect)
        return (self.rule_9 if task.node else self.rule_8)(q, m, e, stack, dump)

    def rule_1(self, q: Trail, m: App, e: Environment, stack: Stack, dump: Dump) -> Next:
        stack = (Task(R, None, m.argument, e), (Task(q, "@", m, e), stack))
        return (Task(R, None, m.function, e), stack), dump

    def rule_2(self, q: Trail, m: App, e: Environment, stack: Stack, dump: Dump) -> Next:
        ((q1, function), (q2, argument)), dump = take(dump, 2)
        assert isinstance(function, Function)
        q = then(q, then(congruence("app", q1, q2), Contraction("beta", m.origin)))
        e = Cell(argument, function.environment, R, function.term.name)
        return (Task(q, None, function.term.body, e), stack), dump

    def rule_3(self, q: Trail, m: Lam, e: Environment, stack: Stack, dump: Dump) -> Next:
        return stack, (DumpValue(q, Function(m, e)), dump)

    def rule_4(self, q: Trail, m: Let, e: Environment, stack: Stack, dump: Dump) -> Next:
        return (Task(R, None, m.unit, e), (Task(q, "let", m, e), stack)), dump

    def rule_5(self, q: Trail, m: Let, e: Environment, stack: Stack, dump: Dump) -> Next:
        ((q1, unit),), dump = take(dump, 1)
        assert isinstance(unit, Unit)
        q = then(q, then(congruence("let", q1, R), Contraction("beta!", m.origin)))
        q = then(q, unpacked_trail(m.body, unit.trail))
        e = Cell(unit.content, e, unit.trail, m.name, unit)
        return (Task(q, None, m.body, e), stack), dump

    def rule_6(self, q: Trail, m: Bang, e: Environment, stack: Stack, dump: Dump) -> Next:
        inside = then(m.trail, environment_trail(m.body, e, self.lookup))
        return (Task(inside, None, m.body, e), (Task(q, "!", m, e), stack)), dump

    def rule_7(self, q: Trail, m: Bang, e: Environment, stack: Stack, dump: Dump) -> Next:
        ((q1, content),), dump = take(dump, 1)
        return stack, (DumpValue(q, Unit(q1, content, m, e)), dump)

    def rule_8(self, q: Trail, m: Inspect, e: Environment, stack: Stack, dump: Dump) -> Next:
        stack = (Task(q, "ι", m, e), stack)
        for branch in reversed(m.branches):
            stack = (Task(R, None, branch, e), stack)
        return stack, dump

    def rule_9(self, q: Trail, m: Inspect, e: Environment, stack: Stack, dump: Dump) -> Next:
        branches, dump = take(dump, 9)
        q = then(q, congruence("tb", *(branch.trail for branch in branches)))
        seen = materialise(q, stack, dump)
        assert seen is not None
        e = None
        for label, branch in zip(reversed(LABELS), reversed(branches), strict=True):
            e = Cell(branch.closure, e, R, label)
        q = then(q, Contraction("ti", m.origin, seen))
        return (Task(q, None, fold(seen, m, BRANCHES, self.budget), e), stack), dump

    def rule_10(self, q: Trail, m: Var, e: Environment, stack: Stack, dump: Dump) -> Next:
        return stack, (DumpValue(q, self.lookup.cell(e, m.index).closure), dump)
