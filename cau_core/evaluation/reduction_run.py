"""Runs a term on the eager, the explicit or the naive engine, within the limits."""

from collections.abc import Callable, Iterator

from cau_core.calculus import eager, explicit
from cau_core.calculus.budget import Budget, LimitReached, Resource, unlimited
from cau_core.calculus.nodes import Origin
from cau_core.calculus.permutation import split
from cau_core.calculus.reduction import Ending, Reduction, Step, Strategy
from cau_core.calculus.sigma import sigma_tau_normal
from cau_core.calculus.terms import Term, expand
from cau_core.calculus.trails import CONTRACTIONS, Counts
from cau_core.program.outcome import Outcome

from . import failures
from .engines import Calculus
from .machine_run import FinalValue
from .outcome_printer import OutcomePrinter

_WORK_PER_STEP = 2
# The flag asks for τ's steps too, which only the eager calculus would otherwise hide.
_REDUCERS: dict[Calculus, Callable[[Term, Strategy, Budget, bool], Reduction]] = {
    "eager": lambda term, order, budget, tau: eager.reduce(term, order, budget, tau_steps=tau),
    "explicit": lambda term, order, budget, _: explicit.reduce(term, order, budget),
    "naive": lambda term, order, budget, _: explicit.reduce(term, order, budget, naive=True),
}


class ReductionRun:
    """Iterating over it performs the steps. Afterwards `conclude` tells how they ended."""

    def __init__(
        self,
        term: Term,
        printer: OutcomePrinter,
        engine: Calculus,
        tau_steps: bool = False,
    ) -> None:
        self.ending: Ending | None = None
        self._term, self._printer = term, printer
        self._counts = dict.fromkeys(CONTRACTIONS, 0)
        self._resource: Resource = "steps"
        budget = printer.guard.rewriting_budget(_WORK_PER_STEP)
        self._steps = _REDUCERS[engine](term, printer.strategy, budget, tau_steps)

    def __iter__(self) -> Iterator[Step]:
        guard, left = self._printer.guard, self._printer.guard.limits.max_steps
        try:
            while True:
                step = next(self._steps)
                if step.rule in self._counts:
                    if not left:
                        return
                    self._counts[step.rule] += 1
                    left, guard.steps = left - 1, guard.steps + 1
                yield step
        except StopIteration as stopped:
            self.ending = stopped.value
        except LimitReached as reached:
            self._resource = reached.resource

    def conclude(self, whole: Origin) -> FinalValue | Outcome:
        steps, guard = Counts(*self._counts.values()), self._printer.guard
        try:
            if self.ending is not None:
                status, _, focus = self.ending
                if status == "value":
                    budget = guard.rewriting_budget(_WORK_PER_STEP)
                    return FinalValue(steps, *split(sigma_tau_normal(focus, budget), budget))
                offender, blame = expand(focus.subterms[0]), focus.origin or whole
                stuck = failures.stuck(status, focus, offender, blame, self._printer.library)
                return stuck._replace(steps=steps, blame=failures.smallest_part([focus], whole))
        except LimitReached as reached:
            self._resource = reached.resource
        _, term = split(self._term, unlimited(), normal_trails=False)
        stopped = failures.stopped(self._resource, whole.item, term, self._printer)
        return stopped._replace(steps=steps, blame=whole)


def evaluate(
    term: Term, whole: Origin, printer: OutcomePrinter, engine: Calculus
) -> FinalValue | Outcome:
    run = ReductionRun(term, printer, engine)
    for _ in run:
        pass
    return run.conclude(whole)
