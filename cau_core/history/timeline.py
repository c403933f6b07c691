"""A machine's run, rule by rule, that can go backwards.

It keeps at most 256 past states, evenly spread, and recomputes those between them.
"""

from collections.abc import Callable, Collection, Iterator
from itertools import islice
from typing import Literal, NamedTuple

from cau_core.calculus.nodes import Origin
from cau_core.calculus.terms import Lam, Ref
from cau_core.evaluation.guard import Guard
from cau_core.machine.interface import Frame, Halt, MachineRule, State

MOST_CHECKPOINTS = 256
_RULES_AT_A_TIME = 1 << 14
_WORK_PER_STEP = 8

# A term to stop at: its place and its kind, since a `let` and a numeral are several terms.
Breakpoint = tuple[Origin, str]
Motion = Literal["into", "over", "out", "onward", "back", "rewind"]
# A motion under way. It yields now and then, so that it can be given up.
Moving = Iterator[None]


class Moment(NamedTuple):
    """A state, with the counts that lead to it. `rule` is the next, or why there is none."""

    rules: int
    contractions: int
    state: State
    rule: MachineRule | Halt | Literal["limit"]


class Timeline:
    def __init__(self, start: State, guard: Guard) -> None:
        self.now = Moment(0, 0, start, start.rule)
        self.checkpoints = [self.now]
        self.breakpoints: Collection[Breakpoint] = ()
        # Whether a breakpoint that is reached stops the run. It is told if the run goes forwards.
        self.stops: Callable[[Breakpoint, Moment, bool], bool] = lambda *_: True
        self.is_stopped = False  # by a breakpoint, in the last motion
        self._spacing = 64
        self._guard = guard

    def _breakpoint_at(self, moment: Moment) -> Breakpoint | None:
        top = _top(moment)
        if top is None or top.node is not None:
            return None
        term = top.term
        while term.origin is None or (term.origin, term.kind) not in self.breakpoints:
            if not isinstance(term, Ref) or term.written is None:
                return None
            term = term.written
        # A numeral's two lambdas have one origin. Only the outer one is a stop.
        is_inner = isinstance(term, Lam) and not isinstance(term.body, Lam)
        return None if is_inner else (term.origin, term.kind)

    def _after(self, moment: Moment) -> Iterator[Moment]:
        most = self._guard.limits.max_steps
        rules, contractions, _, rule = moment
        following = moment.state.following(self._guard.budget(_WORK_PER_STEP))
        while isinstance(rule, MachineRule):
            state = next(following)
            rules, contractions = rules + 1, contractions + bool(rule.contraction)
            rule = state.rule
            if contractions >= most and isinstance(rule, MachineRule) and rule.contraction:
                rule = "limit"
            moment = Moment(rules, contractions, state, rule)
            if rules == len(self.checkpoints) * self._spacing:
                self.checkpoints.append(moment)
                if len(self.checkpoints) > MOST_CHECKPOINTS:
                    self.checkpoints, self._spacing = self.checkpoints[::2], 2 * self._spacing
            yield moment

    def _forward(self, has_arrived: Callable[[Moment], bool]) -> Moving:
        for moment in self._after(self.now):
            self.now = moment
            reached = self._breakpoint_at(moment) if self.breakpoints else None
            self.is_stopped = reached is not None and self.stops(reached, moment, True)
            if self.is_stopped or has_arrived(moment):
                return
            if reached or not moment.rules % _RULES_AT_A_TIME:
                self._guard.poll()
                yield

    def move(self, motion: Motion) -> Moving:
        motions: dict[Motion, Callable[[], Moving]] = {
            "into": lambda: self._forward(lambda _: True),
            "onward": lambda: self._forward(lambda _: False),
            "over": self._over,
            "out": self._out,
            "back": self._back,
            "rewind": self._rewind,
        }
        self.is_stopped = False
        return motions[motion]()

    def _over(self) -> Moving:
        """Until the top frame has its value, which is when the frame below it is on top."""
        below = next(islice(self.now.state.frames(), 1, None), None)
        return self._forward(lambda moment: _top(moment) is below)

    def _out(self) -> Moving:
        """Until the nearest node that waits below the top frame has its value."""
        frames = islice(self.now.state.frames(), 1, None)
        next((frame for frame in frames if frame.node), None)
        below = next(frames, None)
        return self._forward(lambda moment: _top(moment) is below)

    def _before(self, rules: int) -> Iterator[Moment]:
        """From the last checkpoint with fewer than that many rules, to the moment before."""
        moment = self.checkpoints[(rules - 1) // self._spacing]
        following = self._after(moment)
        yield moment
        for _ in range(rules - 1 - moment.rules):
            yield next(following)

    def _back(self) -> Moving:
        if self.now.rules:
            for moment in self._before(self.now.rules):
                last = moment
            self.now = last
        yield from ()

    def _rewind(self) -> Moving:
        """To the last breakpoint that was passed, or else to the start."""
        while self.now.rules and self.breakpoints:
            start, hit = self.checkpoints[(self.now.rules - 1) // self._spacing], None
            for moment in self._before(self.now.rules):
                if reached := self._breakpoint_at(moment):
                    hit = moment if self.stops(reached, moment, False) else hit
                    yield
            self.now, self.is_stopped = hit or start, hit is not None
            if self.is_stopped:
                return
            yield
        self.now = self.checkpoints[0]
        if reached := self._breakpoint_at(self.now):
            self.is_stopped = self.stops(reached, self.now, True)


def _top(moment: Moment) -> Frame | None:
    return next(moment.state.frames(), None)
