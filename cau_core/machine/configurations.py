"""The paper's configurations, a stack and a dump, and their well-formedness (Figure 4).

Both are linked, as `(top, rest)` or None, so that keeping a past state costs nothing.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeVar

from cau_core.calculus.terms import Term
from cau_core.calculus.trails import Trail

from .closure_value import ClosureValue
from .interface import Binding, Frame, Waiting
from .values import Closure, Environment

_T = TypeVar("_T")
Linked = tuple[_T, "Linked[_T]"] | None

# How many values a task takes from the dump.
OPERANDS: dict[Waiting | None, int] = {
    None: 0,
    "@": 2,
    "let": 1,
    "!": 1,
    "ι": 9,
    "arg": 1,
    "keep": 1,
    "λ": 1,
    "in": 2,
}


class Task(Frame):
    """The tuple (q|κ|e). Its code is `term` itself, or only the `node` at the top of `term`."""

    __slots__ = ("environment", "node", "term", "trail")

    def __init__(
        self, trail: Trail, node: Waiting | None, term: Term, environment: Environment
    ) -> None:
        self.trail = trail
        self.node = node
        self.term = term
        self.environment = environment


def bindings(frame: Frame, value: type[ClosureValue] = ClosureValue) -> Iterator[Binding]:
    assert isinstance(frame, Task)
    cell = frame.environment
    if cell is not None and frame.node in ("λ", "in"):
        cell = cell.rest  # its own variable is not in scope at the binder
    while cell is not None:
        yield Binding(
            cell.name, cell.trail, value(cell.closure), value(cell.unit) if cell.unit else None
        )
        cell = cell.rest


class DumpValue(NamedTuple):
    """q ▷ C"""

    trail: Trail
    closure: Closure


Stack = Linked[Task]
Dump = Linked[DumpValue]


class Surrounding(NamedTuple):
    """One level of a context: a node, the operands before its hole, and those after it."""

    task: Task
    before: list[DumpValue]
    after: list[Task]


class IllFormed(Exception):
    pass


def items(linked: Linked[_T]) -> Iterator[_T]:
    while linked is not None:
        item, linked = linked
        yield item


def take(dump: Dump, count: int) -> tuple[list[DumpValue], Dump]:
    """The top values of a dump, in the order in which they were evaluated, and the rest."""
    values = []
    for _ in range(count):
        if dump is None:
            raise IllFormed("the dump lacks an operand")
        value, dump = dump
        values.append(value)
    return values[::-1], dump


def surroundings(stack: Stack, dump: Dump) -> Iterator[Surrounding]:
    """The judgement `ctx`, from the hole outwards."""
    after: list[Task] = []
    for task in items(stack):
        if task.node is None:
            after.append(task)
            continue
        if len(after) >= OPERANDS[task.node]:
            raise IllFormed(f"{task.node} has too many operands")
        before, dump = take(dump, OPERANDS[task.node] - len(after) - 1)
        yield Surrounding(task, before, after)
        after = []
    if after or dump is not None:
        raise IllFormed("a term or a value belongs to no node")


def focus(stack: Stack, dump: Dump) -> tuple[Task | None, list[DumpValue], Iterator[Surrounding]]:
    """The judgement `tm`: the top task, if there is one, with its operands and its context."""
    task, stack = stack or (None, None)
    operands, dump = take(dump, 1 if task is None else OPERANDS[task.node])
    return task, operands, surroundings(stack, dump)
