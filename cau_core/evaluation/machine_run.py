"""Runs one term on a machine, within the limits."""

from collections.abc import Callable, Container, Iterator, Sequence
from typing import Literal, NamedTuple

from cau_core.calculus.budget import LimitReached, Resource, unlimited
from cau_core.calculus.nodes import Origin
from cau_core.calculus.permutation import split
from cau_core.calculus.reduction import Strategy
from cau_core.calculus.terms import Term, has_an_inspection
from cau_core.calculus.trails import Counts, Trail
from cau_core.machine.interface import Binding, Call, Keeping, Lookout, RunStatus, Value
from cau_core.machine.listening import Listener
from cau_core.machine.registry import MACHINES
from cau_core.program.outcome import Outcome

from .guard import Guard

_WORK_PER_STEP = 8  # entering bangs and folding trails is work between contractions
_FIRST_LOOK, _SPACING = 5_000, 8
_SHORTEST_LOOK, _SHARE_WATCHED = 150, 2_000


class FinalValue(NamedTuple):
    """What any engine ends with: a machine's value, or another engine's τ-normal term."""

    steps: Counts
    trail: Trail
    content: Value | Term
    twin: Value | None = None  # of such a term: the machine's value, for its evidence


def _stretches(limit: int) -> Iterator[range]:
    """The steps in which a run is watched for a cycle. The last end at its limit."""
    end = _FIRST_LOOK
    while True:
        end = limit if 2 * end > limit else end
        yield range(max(end - _SHORTEST_LOOK - end // _SHARE_WATCHED, 0), end)
        if end == limit:
            return
        end *= _SPACING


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
        keeping: Keeping = "trails",
    ) -> None:
        trail, self.term = split(term, unlimited(), normal_trails=False)
        budget = guard.budget(_WORK_PER_STEP)
        machine = MACHINES[strategy]
        self.inner = machine.start(
            trail, self.term, budget, watched, keep, scope, listener, keeping=keeping
        )
        self.status: RunStatus | Literal["limit"] = "paused"
        self.resource: Resource = "steps"
        self.failure: Outcome | None = None  # once it has been put into words
        self.cycle: list[Call] = []  # with the status `limit`: the calls that repeat for ever
        self._guard = guard
        self._may_hide_an_inspection = strategy == "normal"  # asked late: it walks every definition
        self._stretches = _stretches(guard.limits.max_steps)
        self._stretch = next(self._stretches, None)
        self._lookout: Lookout | None = None

    @property
    def steps(self) -> Counts:
        return self.inner.steps

    def advance(self, contractions: int, until: Callable[[], bool] = lambda: False) -> None:
        """`until` is asked only now and then, so the run may go some way past it."""
        guard = self._guard
        try:
            while True:
                before = self.steps.total
                self._go(min(contractions, guard.interval))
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

    def _go(self, contractions: int) -> None:
        """At most that many. In a stretch that is watched, it takes them one at a time."""
        stretch, inner = self._stretch, self.inner
        if (
            self._may_hide_an_inspection
            and stretch is not None
            and inner.steps.total >= stretch.start
        ):
            self._may_hide_an_inspection = False
            if has_an_inspection(self.term):
                stretch = self._stretch = None
        if stretch is None or inner.steps.total < stretch.start:
            most = contractions if stretch is None else stretch.start - inner.steps.total
            self.status = inner.advance(min(contractions, most))
            return
        self.status = inner.advance(0)  # it may not have begun
        self._lookout = lookout = self._lookout or inner.lookout()
        for _ in range(min(contractions, stretch.stop - inner.steps.total)):
            self.status = inner.advance(1)
            if self.status != "paused":
                return
            self.cycle = self.cycle or lookout.look()
        if inner.steps.total >= stretch.stop:
            self._stretch, self._lookout = next(self._stretches, None), None
            self.status = "limit" if self.cycle else self.status

    def finish(self) -> "MachineRun":
        if self.status == "paused":
            self.advance(self._guard.limits.max_steps - self.steps.total)
        return self.stop()

    def stop(self) -> "MachineRun":
        if self.status == "paused":
            self.status = "limit"
        if self.status == "limit" and not self.cycle:
            self._guard.was_exhausted = True
        self.inner.close()
        return self
