"""A run of the reference machine that can go backwards.

It keeps at most 256 past states, evenly spread, and recomputes those between them.
"""

from collections.abc import Callable, Collection, Iterator
from typing import Literal, NamedTuple

from cau_core.calculus.nodes import Origin
from cau_core.calculus.terms import Lam, Ref
from cau_core.evaluation.guard import Guard
from cau_core.machine import reference
from cau_core.machine.configurations import Configuration, Linked

MOST_CHECKPOINTS = 256
_RULES_AT_A_TIME = 1 << 14
_WORK_PER_STEP = 8

# A term to stop at: its place and its kind, since a `let` and a numeral are several terms.
Breakpoint = tuple[Origin, str]
Motion = Literal["into", "over", "out", "onward", "back", "rewind"]
# A motion under way. It yields now and then, so that it can be given up.
Moving = Iterator[None]


class Moment(NamedTuple):
    """`rule` is the number of the next rule, or else the status."""

    rules: int
    contractions: int
    configuration: Configuration
    rule: int | str


class Timeline:
    def __init__(self, start: Configuration, guard: Guard) -> None:
        self.now = Moment(0, 0, start, reference.next_rule(start))
        self.checkpoints = [self.now]
        self.breakpoints: Collection[Breakpoint] = ()
        self._spacing = 64
        self._guard = guard

    def is_at_breakpoint(self, moment: Moment) -> bool:
        stack = moment.configuration.stack
        if stack is None or stack[0].node is not None:
            return False
        term = stack[0].term
        while (term.origin, term.kind) not in self.breakpoints:
            if not isinstance(term, Ref) or term.written is None:
                return False
            term = term.written
        # Of a numeral's two lambdas, only the outer one is the numeral.
        return not isinstance(term, Lam) or isinstance(term.body, Lam)

    def _after(self, moment: Moment) -> Iterator[Moment]:
        apply = reference.Transitions(self._guard.budget(_WORK_PER_STEP)).apply
        most, contracting = self._guard.limits.max_steps, reference.CONTRACTION_BY_RULE
        rules, contractions, configuration, rule = moment
        while isinstance(rule, int):
            configuration = apply(rule, configuration)
            rules, contractions = rules + 1, contractions + (rule in contracting)
            rule = reference.next_rule(configuration)
            if contractions >= most and rule in contracting:
                rule = "limit"
            moment = Moment(rules, contractions, configuration, rule)
            if rules == len(self.checkpoints) * self._spacing:
                self.checkpoints.append(moment)
                if len(self.checkpoints) > MOST_CHECKPOINTS:
                    self.checkpoints, self._spacing = self.checkpoints[::2], 2 * self._spacing
            yield moment

    def _forward(self, has_arrived: Callable[[Linked], bool]) -> Moving:
        for moment in self._after(self.now):
            self.now = moment
            if has_arrived(moment.configuration.stack):
                return
            if self.breakpoints and self.is_at_breakpoint(moment):
                return
            if not moment.rules % _RULES_AT_A_TIME:
                self._guard.poll()
                yield

    def move(self, motion: Motion) -> Moving:
        motions: dict[Motion, Callable[[], Moving]] = {
            "into": lambda: self._forward(lambda stack: True),
            "onward": lambda: self._forward(lambda stack: False),
            "over": self._over,
            "out": self._out,
            "back": self._back,
            "rewind": self._rewind,
        }
        return motions[motion]()

    def _over(self) -> Moving:
        """The top tuple has become a value when only the rest of the stack is left."""
        _, rest = self.now.configuration.stack or (None, None)
        return self._forward(lambda stack: stack is rest)

    def _out(self) -> Moving:
        _, rest = self.now.configuration.stack or (None, None)
        while rest is not None and rest[0].node is None:
            rest = rest[1]
        beyond = rest and rest[1]
        return self._forward(lambda stack: stack is beyond)

    def _before(self, rules: int) -> Iterator[Moment]:
        """The moments from the last checkpoint before a rule, up to that rule."""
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
                hit = moment if self.is_at_breakpoint(moment) else hit
            self.now = hit or start
            if hit is not None:
                return
            yield
        self.now = self.checkpoints[0]
