"""Runs one term on the machine, within the limits."""

from collections.abc import Callable, Container
from typing import NamedTuple

from cau_core.calculus.budget import LimitReached, unlimited
from cau_core.calculus.nodes import Origin
from cau_core.calculus.permutation import split
from cau_core.calculus.terms import Term
from cau_core.calculus.trails import Counts, Trail
from cau_core.machine.code import translate
from cau_core.machine.loop import Machine
from cau_core.machine.values import Closure
from cau_core.program.outcome import Outcome

from .guard import Guard

_WORK_PER_STEP = 8  # entering bangs and folding trails is work between contractions


class FinalValue(NamedTuple):
    """What any engine ends with: the machine's closure, or another engine's τ-normal term."""

    steps: Counts
    trail: Trail
    content: Closure | Term


class MachineRun:
    """`status` is the machine's, or `limit`; `resource` then says which."""

    def __init__(
        self, term: Term, guard: Guard, watched: Container[Origin] = (), keep: int = 0
    ) -> None:
        trail, self.term = split(term, unlimited(), normal_trails=False)
        self.machine = Machine(
            translate(self.term, watched), trail, guard.budget(_WORK_PER_STEP), keep
        )
        self.status = "paused"
        self.resource = "steps"
        self.failure: Outcome | None = None  # once it has been put into words
        self._guard = guard

    def advance(self, contractions: int, until: Callable[[], bool] = lambda: False) -> None:
        machine, guard = self.machine, self._guard
        try:
            while True:
                before = machine.steps.total
                self.status = machine.run(min(contractions, guard.interval))
                contractions -= machine.steps.total - before
                guard.steps += machine.steps.total - before
                if self.status != "paused" or contractions <= 0 or until():
                    return
                guard.poll()
        except LimitReached as reached:
            self.status, self.resource = "limit", reached.resource
        except MemoryError:
            self.status, self.resource = "limit", "memory"
        except BaseException:
            machine.close()
            raise

    def finish(self) -> "MachineRun":
        if self.status == "paused":
            self.advance(self._guard.limits.max_steps - self.machine.steps.total)
        return self.stop()

    def stop(self) -> "MachineRun":
        if self.status == "paused":
            self.status = "limit"
        if self.status == "limit":
            self._guard.was_exhausted = True
        self.machine.close()
        return self

    def value(self) -> FinalValue:
        return FinalValue(self.machine.steps, self.machine.trail, self.machine.operands[0])
