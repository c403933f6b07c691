"""The paper's configurations, and their well-formedness (Figure 4).

Stacks and dumps are linked, as `(top, rest)` or None, so that keeping a past state costs nothing.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from cau_core.calculus.terms import Term
from cau_core.calculus.trails import Trail

from .values import Closure, Environment

Linked = Any

# How many values each node of the syntax tree waits for.
OPERANDS = {"@": 2, "let": 1, "!": 1, "ι": 9}


class Task(NamedTuple):
    """The tuple (q|κ|e). Its code is `term` itself, or only the `node` at the top of `term`."""

    trail: Trail
    node: str | None
    term: Term
    environment: Environment


class Value(NamedTuple):
    """q ▷ C"""

    trail: Trail
    closure: Closure


class Configuration(NamedTuple):
    stack: Linked
    dump: Linked


class Surrounding(NamedTuple):
    """One level of a context: a node, the operands before its hole, and those after it."""

    task: Task
    before: list[Value]
    after: list[Task]


class IllFormed(Exception):
    pass


def items(linked: Linked) -> Iterator[Any]:
    while linked is not None:
        item, linked = linked
        yield item


def take(dump: Linked, count: int) -> tuple[list[Value], Linked]:
    """The top values of a dump, in the order in which they were evaluated, and the rest."""
    values = []
    for _ in range(count):
        if dump is None:
            raise IllFormed("the dump lacks an operand")
        value, dump = dump
        values.append(value)
    return values[::-1], dump


def surroundings(stack: Linked, dump: Linked) -> Iterator[Surrounding]:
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


def focus(configuration: Configuration) -> tuple[Task | None, list[Value], Iterator[Surrounding]]:
    """The judgement `tm`: the top task, if there is one, with its operands and its context."""
    task, stack = configuration.stack or (None, None)
    operands, dump = take(configuration.dump, 1 if task is None else OPERANDS.get(task.node, 0))
    return task, operands, surroundings(stack, dump)
