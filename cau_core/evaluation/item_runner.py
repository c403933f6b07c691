"""Runs or normalises one statement or assertion."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from cau_core.calculus.budget import unlimited
from cau_core.calculus.nodes import Origin
from cau_core.calculus.permutation import split
from cau_core.machine.interface import Keeping
from cau_core.program import limits
from cau_core.program.library import Library
from cau_core.program.limits import Limits
from cau_core.program.outcome import Outcome
from cau_core.syntax.tree import Syntax, ungrouped

from . import assertions, failures
from .engines import Engine
from .guard import Guard, Progress
from .machine_run import FinalValue, MachineRun
from .outcome_printer import Detail, OutcomePrinter

if TYPE_CHECKING:
    from cau_core.inference.checker import Checker


class Runner:
    def __init__(
        self,
        library: Library,
        limits: Limits,
        detail: Detail | None = None,
        progress: Progress | None = None,
    ) -> None:
        self.library = library
        self.limits = limits
        self.detail = detail or Detail()
        self._progress = progress

    def printer(self, key: str, library: Library | None = None) -> OutcomePrinter:
        """For a run of the item `key`."""
        guard = Guard(self.limits, self.library.largest_item, self._progress)
        return OutcomePrinter(
            library or self.library, guard, self.detail, self.library.strategy(key)
        )

    def run(self, key: str, engine: Engine = "machine") -> Outcome:
        printer = self.printer(key)
        if not printer.detail.trails and self._reads_its_trail(key):
            printer.detail = printer.detail._replace(trails=True)
        with printer.guard:
            try:
                return self._run(key, printer, engine)
            except MemoryError:
                pass
        return self.out_of_memory()

    def _reads_its_trail(self, key: str) -> bool:
        _, *right = self.library.parsed(key).terms
        compares = any(
            trail is not None for side in right for trail in assertions.written_trails(side)
        )
        return compares or self.library.may_inspect(key)

    def _run(self, key: str, printer: OutcomePrinter, engine: Engine) -> Outcome:
        values = []
        for side in self.library.parsed(key).terms:
            ending = evaluate(key, side, printer, engine)
            if isinstance(ending, Outcome):
                return ending
            values.append(ending)
        if len(values) == 1:
            return printer.value(key, values[0])
        return assertions.judge(key, values[0], values[1], printer)

    def normalize(self, key: str) -> Outcome:
        printer = self.printer(key)
        printer.strategy = "normal"
        with printer.guard:
            term = self.library.term(key, self.library.parsed(key).terms[0])
            _, term = split(term, unlimited(), normal_trails=False)
            normal = printer.normal_form(term, patient=True)
            if normal.term is None:
                return Outcome("limit", normal.steps, normal.note)
            return printer.normal(key, normal)

    @contextmanager
    def checker(self) -> Iterator["Checker"]:
        from cau_core.inference.checker import Checker  # a run starts faster without it

        with Guard(self.limits, self.library.largest_item, self._progress) as guard:
            yield Checker(self.library, self.limits, guard.poll)

    def out_of_memory(self) -> Outcome:
        message = f"The run stopped at {limits.reached(self.limits, 'memory')}"
        return Outcome("limit", message=message)


def origin_of(key: str, node: Syntax) -> Origin:
    node = ungrouped(node)
    return Origin(key, node.start, node.end)


def evaluate(
    key: str,
    node: Syntax,
    printer: OutcomePrinter,
    engine: Engine = "machine",
) -> FinalValue | Outcome:
    """The value of a closed part of an item, or the outcome that says why it has none."""
    library, guard = printer.library, printer.guard
    term, whole = library.term(key, node), origin_of(key, node)
    if refusal := failures.before_running(term, whole, engine, printer.strategy):
        return refusal
    reduced: FinalValue | None = None
    if engine != "machine":
        from . import reduction_run  # its tables of rules would slow every start

        ending = reduction_run.evaluate(term, whole, printer, engine)
        if isinstance(ending, Outcome) or not printer.detail.evidence:
            return ending
        reduced = ending
    keeping: Keeping = "evidence" if printer.detail.evidence else "trails"
    if not printer.detail.trails:
        keeping = whole
    run = MachineRun(term, printer.strategy, guard, keeping=keeping).finish()
    if run.status != "value":
        return failures.of_run(run, whole, printer)
    trail, value = run.inner.result()
    return reduced._replace(twin=value) if reduced else FinalValue(run.steps, trail, value)
