"""Runs one term on a machine, within the limits."""

from collections.abc import Callable, Container, Sequence
from typing import Literal, NamedTuple

from cau_core.calculus.budget import LimitReached, Resource, unlimited
from cau_core.calculus.nodes import Origin
from cau_core.calculus.permutation import split
from cau_core.calculus.reduction import Strategy
from cau_core.calculus.terms import Term
from cau_core.calculus.trails import Counts, Trail
from cau_core.machine.interface import Binding, RunStatus, Value
from cau_core.machine.listening import Listener
from cau_core.machine.registry import MACHINES
from cau_core.program.outcome import Outcome

from .guard import Guard

_WORK_PER_STEP = 8  # entering bangs and folding trails is work between contractions


class FinalValue(NamedTuple):
    """What any engine ends with: a machine's value, or another engine's τ-normal term."""

    steps: Counts
    trail: Trail
    content: Value | Term
    twin: Value | None = None  # of such a term: the machine's value, for its evidence


class MachineRun:
    """`status` is that of the `inner` run, or `limit`; `resource` then says which."""

    def __init__(
        self,
        term: Term,
        strategy: Strategy,
        guard: Guard,
        watched: Container[Origin] = (),
        keep: int = 0,
        scope: Sequence[Binding] = (),
        listener: Listener | None = None,
        *,
        keeps_evidence: bool = False,
    ) -> None:
        trail, self.term = split(term, unlimited(), normal_trails=False)
        budget = guard.budget(_WORK_PER_STEP)
        machine = MACHINES[strategy]
        self.inner = machine.start(
            trail, self.term, budget, watched, keep, scope, listener, keeps_evidence=keeps_evidence
        )
        self.status: RunStatus | Literal["limit"] = "paused"
        self.resource: Resource = "steps"
        self.failure: Outcome | None = None  # once it has been put into words
        self._guard = guard

    @property
    def steps(self) -> Counts:
        return self.inner.steps

    def advance(self, contractions: int, until: Callable[[], bool] = lambda: False) -> None:
        """`until` is asked only now and then, so the run may go some way past it."""
        guard = self._guard
        try:
            while True:
                before = self.steps.total
                self.status = self.inner.advance(min(contractions, guard.interval))
                contractions -= self.steps.total - before
                guard.steps += self.steps.total - before
                if self.status != "paused" or contractions <= 0 or until():
                    return
                guard.poll()
        except LimitReached as reached:
            self.status, self.resource = "limit", reached.resource
        except MemoryError:
            self.status, self.resource = "limit", "memory"
        except BaseException:
            self.inner.close()
            raise

    def finish(self) -> "MachineRun":
        if self.status == "paused":
            self.advance(self._guard.limits.max_steps - self.steps.total)
        return self.stop()

    def stop(self) -> "MachineRun":
        if self.status == "paused":
            self.status = "limit"
        if self.status == "limit":
            self._guard.was_exhausted = True
        self.inner.close()
        return self
