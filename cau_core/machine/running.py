"""What the tuned loops share: how they pause, and where they then stand."""

from abc import ABC, abstractmethod
from collections.abc import Generator
from typing import Any

from cau_core.calculus.budget import Budget
from cau_core.calculus.nodes import Origin
from cau_core.calculus.reduction import Strategy
from cau_core.calculus.terms import Let, Term, Var
from cau_core.calculus.trails import Counts, R, Trail, congruence

from . import frames
from .code import Code
from .forgetting import bare_chain, bare_stack
from .frames import LoopFrame
from .interface import Keeping, RunStatus
from .log import Chain, as_trail, in_full
from .probing import Probes
from .values import Lookup, PackedClosure, PackedEnvironment, Unit


class WatchRecord:
    """One evaluation of a watched subterm. It has no value if the run stopped inside it."""

    __slots__ = ("chain", "environment", "finished_at", "frame", "place", "started_at", "value")

    def __init__(self, place: Origin, environment: PackedEnvironment, started_at: Counts) -> None:
        self.place = place
        self.environment = environment
        self.started_at = started_at
        self.finished_at: Counts | None = None
        self.frame: LoopFrame | None = None
        self.value: PackedClosure | None = None
        self.chain: Chain = None

    def finish(self, value: PackedClosure, chain: Chain, steps: Counts) -> None:
        self.value, self.chain, self.finished_at, self.frame = value, chain, steps, None


class Loop(ABC):
    """The working part of a `Run`, whose contracts it keeps.

    Whenever `advance` returns, `trail` and `frame` tell where it stands. With the status `value`,
    `operands` holds the result; otherwise it holds the evaluated parts of `redex`.
    """

    def __init__(
        self,
        strategy: Strategy,
        code: Code,
        environment: PackedEnvironment,
        trail: Trail,
        budget: Budget,
        keep: int,
        probes: Probes | None = None,
        keeping: Keeping = "trails",
    ) -> None:
        self.keeps_evidence = keeping == "evidence"
        self._statement = keeping if isinstance(keeping, Origin) else None
        self.strategy = strategy
        self.status: RunStatus = "paused"
        self.steps = Counts()
        self.redex: Term = code[3]
        self.operands: tuple[PackedClosure, ...] = ()
        self.environment = environment  # of the code, and later of a let-bang that waits
        self.chain: Chain = None if trail is R else (None, trail)
        self.frame: LoopFrame = frames.TOP
        self.lookup = Lookup()
        self.records: list[WatchRecord] = []  # the first `keep` of each place
        self.times_watched: dict[Origin, int] = {}
        self._granted = self._unpacks = self._inspections = 0
        self._loop = self._transitions(code, budget, keep, probes)
        self._started = False
        self._label: Origin | None = None
        self._carried = R

    @property
    def trail(self) -> Trail:
        return as_trail(self.chain)

    def advance(self, contractions: int) -> RunStatus:
        if not self._started:
            self._started = True
            next(self._loop)
        if self.status == "paused" and contractions > 0:
            self._granted += contractions
            self._loop.send(contractions)
        return self.status

    def relabel(self, origin: Origin, carried: Trail | None) -> None:
        self._label, self._carried = origin, carried or R

    def _relabelled(self, site: Term) -> Term:
        """It is asked only after a pause, so a run that is not paused pays nothing."""
        if self._label is None:
            return site
        label, self._label = self._label, None
        return Let(site.name, site.unit, site.body, label) if type(site) is Let else Var(0, label)

    def _bare(self, link: Chain, frame: LoopFrame) -> tuple[Chain, LoopFrame]:
        """For a run that keeps no trail. The link is that of the contraction that is due."""
        assert self._statement is not None
        self.chain = bare_chain(link, self._statement)
        self.frame = bare_stack(frame, self._statement)
        return self.chain, self.frame

    def close(self) -> None:
        self._loop.close()

    def forget(self) -> None:
        self.chain, self.frame, self.operands, self.environment = None, frames.TOP, (), None

    def _counts(self, fuel: int) -> Counts:
        others = self._unpacks + self._inspections
        return Counts(self._granted - fuel - others, self._unpacks, self._inspections)

    def _stop(
        self,
        status: RunStatus,
        fuel: int,
        redex: Term,
        operands: tuple[PackedClosure, ...],
        chain: Chain,
        frame: LoopFrame,
    ) -> None:
        self.status, self.steps = status, self._counts(fuel)
        self.redex, self.operands, self.chain, self.frame = redex, operands, chain, frame

    def _stop_applying(
        self, fuel: int, f: PackedClosure, v: PackedClosure, link: Chain, frame: LoopFrame
    ) -> Any:
        before, function, argument, site = in_full(link)
        waiting = (before, congruence("app", as_trail(function), as_trail(argument)))
        status: RunStatus = "stuck-application" if type(f) is Unit else "paused"
        self._stop(status, fuel, site, (f, v), waiting, frame)

    @abstractmethod
    def _transitions(
        self, code: Code, budget: Budget, keep: int, probes: Any
    ) -> Generator[None, int, None]:
        """It yields whenever it stops, and is sent how many more contractions it may perform."""
