"""The machine of Figure 5, rule by rule. Traces and the debugger run on it."""

from collections.abc import Callable
from typing import Any

from cau_core.calculus.budget import Budget
from cau_core.calculus.reduction import fold
from cau_core.calculus.terms import CONGRUENCE_OF, Ref, Term, Var, expand
from cau_core.calculus.trails import LABELS, Contraction, R, Trail, congruence, then

from .configurations import Configuration, Linked, Task, Value, surroundings, take
from .extraction import environment_trail, unpacked_trail
from .values import Environment, Lookup, Unit

RULES = {
    1: "split an application",
    2: "apply a function (beta)",
    3: "close a lambda",
    4: "split a let-bang",
    5: "unpack a unit (beta!)",
    6: "enter a bang",
    7: "leave a bang",
    8: "split an inspection",
    9: "inspect the trail (ti)",
    10: "look up a variable",
}
CONTRACTION_BY_RULE = {2: "beta", 5: "beta!", 9: "ti"}

_RULE_FOR = {
    "apply": 1, "@": 2, "lambda": 3, "unpack": 4, "let": 5,
    "bang": 6, "!": 7, "inspect": 8, "ι": 9, "variable": 10,
}  # fmt: skip
_BRANCHES = [Var(index) for index in range(len(LABELS))]


def initial(trail: Trail, term: Term) -> Configuration:
    return Configuration((Task(trail, None, term, None), None), None)


def next_rule(configuration: Configuration) -> int | str:
    """The number of the rule that applies, or the status if none does."""
    stack, dump = configuration
    if stack is None:
        return "value"
    task = stack[0]
    rule = _RULE_FOR[task.node or expand(task.term).kind]
    if rule == 2 and isinstance(dump[1][0].closure, Unit):
        return "stuck-application"
    if rule == 5 and not isinstance(dump[0].closure, Unit):
        return "stuck-let"
    if rule == 9 and materialise(R, stack[1], take(dump, 9)[1]) is None:
        return "inspection-locked"
    return rule


def materialise(trail: Trail, stack: Linked, dump: Linked) -> Trail | None:
    """Figure 6: the history of the nearest bang, given the trail of a context's hole."""
    for task, before, after in surroundings(stack, dump):
        if task.node == "!":
            return trail
        trail = node_trail(task, [*(v.trail for v in before), trail, *(t.trail for t in after)])
    return None


def node_trail(task: Task, operands: list[Trail]) -> Trail:
    """A tuple's trail, followed by those of its operands."""
    if task.node is None:
        return task.trail
    body = [R] * (task.node == "let")
    return then(task.trail, congruence(CONGRUENCE_OF[task.term.kind], *operands, *body))


class Transitions:
    """Each rule takes the top tuple (q|m|e), the rest of the stack and the dump.

    An environment's entries are `(closure, rest, trail, name)`.
    """

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.lookup = Lookup()
        self._rules: dict[int, Callable[..., tuple[Linked, Linked]]] = {
            number: getattr(self, f"rule_{number}") for number in RULES
        }

    def apply(self, rule: int, configuration: Configuration) -> Configuration:
        ((q, _, m, e), stack), dump = configuration
        if isinstance(m, Ref):
            m, e = m.target, None
        return Configuration(*self._rules[rule](q, m, e, stack, dump))

    def rule_1(self, q: Trail, m: Any, e: Environment, stack: Linked, dump: Linked) -> Any:
        stack = (Task(R, None, m.argument, e), (Task(q, "@", m, e), stack))
        return (Task(R, None, m.function, e), stack), dump

    def rule_2(self, q: Trail, m: Any, e: Environment, stack: Linked, dump: Linked) -> Any:
        (q1, argument), ((q2, (function, e)), dump) = dump
        q = then(q, then(congruence("app", q2, q1), Contraction("beta", m.origin)))
        return (Task(q, None, function.body, (argument, e, R, function.name)), stack), dump

    def rule_3(self, q: Trail, m: Any, e: Environment, stack: Linked, dump: Linked) -> Any:
        return stack, (Value(q, (m, e)), dump)

    def rule_4(self, q: Trail, m: Any, e: Environment, stack: Linked, dump: Linked) -> Any:
        return (Task(R, None, m.unit, e), (Task(q, "let", m, e), stack)), dump

    def rule_5(self, q: Trail, m: Any, e: Environment, stack: Linked, dump: Linked) -> Any:
        (q1, unit), dump = dump
        q = then(q, then(congruence("let", q1, R), Contraction("beta!", m.origin)))
        q = then(q, unpacked_trail(m.body, unit.trail))
        return (Task(q, None, m.body, (unit.content, e, unit.trail, m.name)), stack), dump

    def rule_6(self, q: Trail, m: Any, e: Environment, stack: Linked, dump: Linked) -> Any:
        inside = then(m.trail, environment_trail(m.body, e, self.lookup))
        return (Task(inside, None, m.body, e), (Task(q, "!", m, e), stack)), dump

    def rule_7(self, q: Trail, m: Any, e: Environment, stack: Linked, dump: Linked) -> Any:
        (q1, content), dump = dump
        return stack, (Value(q, Unit(q1, content, m)), dump)

    def rule_8(self, q: Trail, m: Any, e: Environment, stack: Linked, dump: Linked) -> Any:
        stack = (Task(q, "ι", m, e), stack)
        for branch in reversed(m.branches):
            stack = (Task(R, None, branch, e), stack)
        return stack, dump

    def rule_9(self, q: Trail, m: Any, e: Environment, stack: Linked, dump: Linked) -> Any:
        branches, dump = take(dump, 9)
        q = then(q, congruence("tb", *(branch.trail for branch in branches)))
        seen = materialise(q, stack, dump)
        assert seen is not None
        e = None
        for label, branch in zip(reversed(LABELS), reversed(branches), strict=True):
            e = (branch.closure, e, R, label)
        q = then(q, Contraction("ti", m.origin, seen))
        return (Task(q, None, fold(seen, m, _BRANCHES, self.budget), e), stack), dump

    def rule_10(self, q: Trail, m: Any, e: Environment, stack: Linked, dump: Linked) -> Any:
        return stack, (Value(q, self.lookup.entry(e, m.index)[0]), dump)


def named_entries(environment: Environment) -> list[Environment]:
    """Innermost first."""
    entries = []
    while environment is not None:
        entries.append(environment)
        environment = environment[1]
    return entries
