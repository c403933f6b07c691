"""One term's evaluation, step by step, as text."""

from collections.abc import Iterator
from itertools import chain, starmap
from typing import NamedTuple

from cau_core.calculus.budget import LimitReached, unlimited
from cau_core.calculus.nodes import Context, Node, plug
from cau_core.calculus.permutation import split
from cau_core.calculus.reduction import Strategy
from cau_core.calculus.terms import Marked
from cau_core.calculus.trails import CONTRACTIONS, Counts
from cau_core.evaluation import failures
from cau_core.evaluation.engines import Engine
from cau_core.evaluation.item_runner import evaluate, origin_of
from cau_core.evaluation.machine_run import FinalValue
from cau_core.evaluation.outcome_printer import OutcomePrinter
from cau_core.evaluation.reduction_run import ReductionRun
from cau_core.machine.interface import MachineRule
from cau_core.machine.registry import MACHINES
from cau_core.program.outcome import Outcome
from cau_core.syntax.printer import Style

from .states import StatePrinter

_WORK_PER_LEVEL = 10  # of a context that is put together again


class TraceRow(NamedTuple):
    """A state, and the rule that fires in it. The last state has none."""

    rule: MachineRule | str | None
    term: str
    stack: list[str] | None = None
    dump: list[str] | None = None


class Trace:
    """Iterating over it performs the steps; `outcome` then tells how they ended.

    Of an assertion it follows the left side.
    """

    def __init__(
        self,
        key: str,
        printer: OutcomePrinter,
        style: Style,
        engine: Engine,
        tau: bool,
    ) -> None:
        self.outcome = Outcome("limit")
        self._key, self._side = key, printer.library.parsed(key).terms[0]
        self._term = printer.library.term(key, self._side)
        self._printer = printer
        self._counts = dict.fromkeys(CONTRACTIONS, 0)
        is_explicit = engine in ("explicit", "naive")
        style = style._replace(nameless=is_explicit, raw_trails=is_explicit or tau)
        guard = printer.guard
        self._states = StatePrinter(style, guard.limits.max_output, guard.rewriting_budget())
        if refusal := failures.before_running(
            self._term, origin_of(key, self._side), engine, printer.strategy
        ):
            self.outcome, self._rows = refusal, iter(list[TraceRow]())
        elif engine == "machine":
            self._rows = self._transitions(printer.strategy)
        else:
            self._rows = self._rewrites(ReductionRun(self._term, printer, engine, tau))

    def __iter__(self) -> Iterator[TraceRow]:
        try:
            yield from self._rows
        except LimitReached as reached:
            _, term = split(self._term, unlimited(), normal_trails=False)
            stopped = failures.stopped(reached.resource, self._key, term, self._printer)
            self.outcome = stopped._replace(steps=Counts(*self._counts.values()))

    def _transitions(self, strategy: Strategy) -> Iterator[TraceRow]:
        states, limits = self._states, self._printer.guard.limits
        start = MACHINES[strategy].initial(*split(self._term, unlimited(), normal_trails=False))
        kind = None  # of the contraction that led to the state
        for state in chain([start], start.following(states.budget)):
            if kind:
                self._counts[kind] += 1
            rule = state.rule if isinstance(state.rule, MachineRule) else None
            kind = rule.contraction if rule else None
            if kind and sum(self._counts.values()) == limits.max_steps:
                raise LimitReached("steps")
            stack = states.within_limit(states.frame(state, frame) for frame in state.frames())
            dump = states.within_limit(starmap(states.value, state.values()))
            yield TraceRow(rule, states.denoted(state), stack, dump)
        self._conclude(evaluate(self._key, self._side, self._printer))

    def _rewrites(self, run: ReductionRun) -> Iterator[TraceRow]:
        for rule, context, redex in run:
            yield TraceRow(rule, self._marked(context, redex))
            if rule in self._counts:
                self._counts[rule] += 1
        if run.ending is not None:
            status, context, focus = run.ending
            is_value = status == "value"
            yield TraceRow(
                None, self._states.print(focus) if is_value else self._marked(context, focus)
            )
        self._conclude(run.conclude(origin_of(self._key, self._side)))

    def _marked(self, context: Context, redex: Node) -> str:
        level = context
        while level is not None:
            self._states.budget.spend(_WORK_PER_LEVEL)
            level = level[2]
        return self._states.print(plug(context, Marked(redex)))

    def _conclude(self, ending: FinalValue | Outcome) -> None:
        self.outcome = (
            ending if isinstance(ending, Outcome) else self._printer.value(self._key, ending)
        )
