"""Figure 5, tuned: the machine that runs users' programs. Tests hold it to `reference`."""

from collections.abc import Generator
from typing import Literal

from cau_core.calculus.budget import Budget
from cau_core.calculus.terms import Term
from cau_core.calculus.trails import Contraction, Counts, R, Trail, congruence, then

from . import code as op
from . import frames
from .code import Code, fold_code
from .extraction import environment_trail
from .frames import Frame, gather
from .log import Chain, Log, as_trail
from .values import Closure, Environment, Lookup, Unit

Status = Literal["paused", "value", "stuck-application", "stuck-let", "inspection-locked"]


class Evaluation:
    """One evaluation of the watched subterm. It has no value if the run stopped inside it."""

    __slots__ = ("chain", "environment", "finished_at", "frame", "started_at", "value")

    def __init__(self, environment: Environment, started_at: Counts) -> None:
        self.environment = environment
        self.started_at = started_at
        self.finished_at = started_at
        self.frame: Frame = None
        self.value: Closure = None
        self.chain: Chain = None


class Machine:
    """A run that can be continued. It pauses just before a contraction.

    Whenever `run` returns, `trail` and `frame` tell where it stands. With the status `value`,
    `operands` holds the result; otherwise it holds the evaluated parts of `redex`.
    """

    def __init__(self, code: Code, trail: Trail, budget: Budget, keep: int = 0) -> None:
        self.status: Status = "paused"
        self.steps = Counts()
        self.redex: Term = code[3]
        self.operands: tuple[Closure, ...] = ()
        self.environment: Environment = None  # of the code, and later of a let-bang that waits
        self.chain: Chain = None if trail is R else (None, trail)
        self.frame: Frame = frames.TOP
        self.lookup = Lookup()
        self.evaluations: list[Evaluation] = []  # the first `keep`
        self.times_watched = 0
        self._granted = self._unpacks = self._inspections = 0
        self._loop = self._transitions(code, budget, keep)
        self._started = False

    @property
    def trail(self) -> Trail:
        return as_trail(self.chain)

    def run(self, contractions: int) -> Status:
        """Performs at most that many more contractions."""
        if not self._started:
            self._started = True
            next(self._loop)
        if self.status == "paused" and contractions > 0:
            self._granted += contractions
            self._loop.send(contractions)
        return self.status

    def close(self) -> None:
        """Ends the run, so that its memory is freed without the cyclic collector."""
        self._loop.close()

    def _counts(self, fuel: int) -> Counts:
        others = self._unpacks + self._inspections
        return Counts(self._granted - fuel - others, self._unpacks, self._inspections)

    def _stop(
        self, status: Status, fuel: int, redex: Term, operands: Closure, chain: Chain, frame: Frame
    ) -> None:
        self.status, self.steps = status, self._counts(fuel)
        self.redex, self.operands, self.chain, self.frame = redex, operands, chain, frame

    def _transitions(self, code: Code, budget: Budget, keep: int) -> Generator[None, int, None]:
        # Operations and tags are written as numbers, because constants compare fastest.
        q, k, fuel = self.chain, self.frame, 0
        env: Environment = self.environment
        f: Closure
        v: Closure = None
        entry = self.lookup.entry
        try:
            while True:
                operation, a, b, site = code
                if operation == 1:  # APPLY_VARIABLES: rules 1, 10 and 10
                    f = env[0] if not a else env[1][0] if a == 1 else entry(env, a)[0]
                    v = env[0] if not b else env[1][0] if b == 1 else entry(env, b)[0]
                    q = (q, None, None, site)
                else:
                    if not operation:  # VARIABLE: rule 10
                        v = env[0] if not a else env[1][0] if a == 1 else entry(env, a)[0]
                    elif operation == 2:  # APPLY_VARIABLE: rules 1 and 10
                        f = env[0] if not a else env[1][0] if a == 1 else entry(env, a)[0]
                        k = (0, f, None, q, site, k)
                        code, q = b, None
                        continue
                    elif operation == 3:  # APPLY: rule 1
                        k = (1, b, env, q, site, k)
                        code, q = a, None
                        continue
                    elif operation == 4:  # LAMBDA: rule 3
                        v = (site, env)
                    elif operation == 5:  # CONSTANT: rule 3
                        v = a
                    elif operation == 6:  # REPEAT: rules 1 and 10, many times
                        k = (2, entry(env, a[0])[0], a[1], q, site, k)
                        code, q = b, None
                        continue
                    elif operation == 7:  # UNPACK: rule 4
                        k = (3, b, env, q, site, k)
                        code, q = a, None
                        continue
                    elif operation == 8:  # BANG: rule 6
                        budget.spend()
                        k = (4, None, None, q, site, k)
                        start = then(site.trail, environment_trail(site.body, env, self.lookup))
                        code, q = a, None if start is R else (None, start)
                        continue
                    elif operation == op.FOLD:
                        code = fold_code(a, site, budget)
                        continue
                    elif operation == op.INSPECT:  # rule 8
                        k = (frames.IN_BRANCH, (), env, q, site, k)
                        code, q = a[0], None
                        continue
                    elif operation == op.DEFINITION:
                        k = (frames.IN_DEFINITION, None, None, None, site, k)
                        code, env = a, None
                        continue
                    else:  # WATCH
                        self.times_watched += 1
                        if self.times_watched <= keep:
                            evaluation = Evaluation(env, self._counts(fuel))
                            self.evaluations.append(evaluation)
                            k = evaluation.frame = (frames.IN_WATCHED, evaluation, None, q, site, k)
                            q = None
                        code = a
                        continue

                    # The value v, with the chain q, goes to the waiting frame.
                    tag, f, y, before, site, k = k
                    if not tag:  # IN_ARGUMENT
                        q = (before, y, q, site)
                    elif tag == 1:  # IN_FUNCTION
                        if f[0]:
                            k = (0, v, q, before, site, k)
                            code, env, q = f, y, None
                            continue
                        a, f = f[1], v  # the argument is a variable: rule 10
                        v = y[0] if not a else y[1][0] if a == 1 else entry(y, a)[0]
                        q = (before, q, None, site)
                    elif tag == 2:  # IN_REPEAT
                        if y > 1:
                            k = (2, f, y - 1, before, site, k)
                            q = (None, None, q, site)
                        else:
                            q = (before, None, q, site)
                    elif tag == 3:  # IN_UNIT: rule 5
                        if not fuel or type(v) is not Unit:
                            self.environment = y
                            waiting = (before, congruence("let", as_trail(q), R))
                            status: Status = "paused" if type(v) is Unit else "stuck-let"
                            self._stop(status, fuel, site, (v,), waiting, k)
                            fuel = yield
                        fuel -= 1
                        self._unpacks += 1
                        q = (before, q, v.trail, site)
                        code, env = f, (v.content, y, v.trail)
                        continue
                    elif tag == 4:  # IN_BANG: rule 7
                        code = (5, Unit(R if q is None else Log(q), v, site), None, site)
                        q = before
                        continue
                    elif tag == frames.IN_BRANCH:
                        done = (*f, (v, q))
                        if len(done) < 9:
                            k = (tag, done, y, before, site, k)
                            code, env, q = site.branches[len(done)].code, y, None
                            continue
                        # Rule 9.
                        q = (before, congruence("tb", *[as_trail(chain) for _, chain in done]))
                        seen, boundary = gather(Log(q), k, budget)
                        if not fuel or boundary is frames.TOP:
                            status = "inspection-locked" if boundary is frames.TOP else "paused"
                            self._stop(status, fuel, site, tuple(value for value, _ in done), q, k)
                            fuel = yield
                        fuel -= 1
                        self._inspections += 1
                        q = (q, Contraction("ti", site.origin, seen))
                        code, env = (op.FOLD, seen, None, site), None
                        for value, _ in reversed(done):
                            env = (value, env)
                        continue
                    elif tag == frames.AT_TOP:
                        self._stop("value", fuel, self.redex, (v,), q, frames.TOP)
                        yield
                        return
                    else:
                        if tag == frames.IN_WATCHED:
                            f.value, f.chain, f.finished_at, f.frame = (
                                v,
                                q,
                                self._counts(fuel),
                                None,
                            )
                            q = before if q is None else (before, Log(q))
                        code = (5, v, None, site)
                        continue

                # Rule 2: f is applied to v, and q already ends with this contraction.
                if not fuel or type(f) is Unit:
                    waiting = (q[0], congruence("app", as_trail(q[1]), as_trail(q[2])))
                    status = "stuck-application" if type(f) is Unit else "paused"
                    self._stop(status, fuel, site, (f, v), waiting, k)
                    fuel = yield
                fuel -= 1
                site, env = f
                env = (v, env)
                code = site.body_code
        finally:  # a budget may end the run between two pauses
            self.steps = self._counts(fuel)
