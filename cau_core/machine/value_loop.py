"""Figure 5, tuned: the machine that runs users' programs. Tests hold it to `reference`."""

from collections.abc import Generator
from itertools import repeat
from typing import Any

from cau_core.calculus.budget import Budget
from cau_core.calculus.trails import Contraction, R, congruence

from . import code as op
from . import frames
from .code import Code, fold_code
from .extraction import captured_trail
from .frames import LoopFrame, gather
from .interface import RunStatus
from .log import Log, as_trail, plain_log, repeated
from .running import Loop, WatchRecord
from .values import Cell, PackedClosure, Unit


class ValueLoop(Loop):
    def _transitions(
        self, code: Code, budget: Budget, keep: int, probes: Any
    ) -> Generator[None, int, None]:
        # Operations and tags are written as numbers, because constants compare fastest.
        # The nearest three variables are looked up in place at each use, to save a call.
        q, k, fuel = self.chain, self.frame, 0
        env: Any = self.environment
        site: Any
        f: Any
        v: Any = None
        entry, keeps_evidence = self.lookup.cell, self.keeps_evidence
        forgets = self._statement is not None
        # `plain_frame` is the frame of the top or of a bang, while no unit has been made or
        # unpacked in it. Its trail is then counted by the fuel, without a walk of the chain.
        plain_since, plain_start, inspected = 0, self.trail, 0
        plain_frame: LoopFrame | None = k
        try:
            while True:
                operation, a, b, site = code
                if operation == 1:  # APPLY_VARIABLES: rules 1, 10 and 10
                    f = (env if not a else env[1] if a == 1
                         else env[1][1] if a == 2 else entry(env, a))[0]  # fmt: skip
                    v = (env if not b else env[1] if b == 1
                         else env[1][1] if b == 2 else entry(env, b))[0]  # fmt: skip
                    q = (q, None, site)
                elif operation == 6:  # REPEAT: rules 1 and 10, many times, down to the innermost
                    f, v = env[1][0], env[0]
                    if fuel > a and type(f) is tuple and (y := f[0].body_code)[0] in (0, 4):
                        if y[0] or y[1]:  # it is not the identity
                            v = _repeat_at_once(f, v, a, entry)
                        fuel -= a
                        q = (q, b or repeated(a, site), site)
                    else:
                        k = (2, f, a, q, site, k)
                        q = (None, None, site)
                else:
                    if not operation:  # VARIABLE: rule 10
                        v = (env if not a else env[1] if a == 1
                             else env[1][1] if a == 2 else entry(env, a))[0]  # fmt: skip
                    elif operation == 2:  # APPLY_VARIABLE: rules 1 and 10
                        f = (env if not a else env[1] if a == 1
                             else env[1][1] if a == 2 else entry(env, a))[0]  # fmt: skip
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
                    elif operation == 7:  # UNPACK: rule 4
                        k = (3, b, env, q, site, k)
                        code, q = a, None
                        continue
                    elif operation == 8:  # BANG: rule 6
                        budget.spend()
                        if probes and site.trail is not R:
                            site = probes.bang(site, k)
                        k = plain_frame = (4, env if keeps_evidence else None, None, q, site, k)
                        plain_since, inspected, code = self._granted - fuel, self._inspections, a
                        if b and a[0] and len(b) == 1 and site.trail is R:  # one use, in a term
                            y = entry(env, b[0]) if b[0] else env
                            if len(y) > 2 and (plain_start := y[2]).empty is False:
                                q = (None, plain_start, site)
                                continue
                        plain_start = captured_trail(site, b, env, self.lookup)
                        q = None if plain_start is R else (None, plain_start)
                        continue
                    elif operation == 13:  # ENTER
                        b.calls += 1
                        code = a
                        if probes and not probes.listener.is_deaf:
                            if a[0] in (0, 4, 5) and probes.listener.passes_over(b):
                                continue
                            k = (9, None, None, None, None, k)
                            if probes.enter(b, env, self._granted - fuel):
                                code = (op.PROBE, None, None, site)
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
                    elif operation == op.PROBE:
                        k = (frames.IN_PROBE, None, None, None, None, k)
                        code = probes.begin(site, self._granted - fuel, env, False)
                        continue
                    else:  # WATCH
                        times = self.times_watched[b] = self.times_watched.get(b, 0) + 1
                        if times <= keep:
                            record = WatchRecord(b, env, self._counts(fuel))
                            self.records.append(record)
                            k = record.frame = (frames.IN_WATCHED, record, None, q, site, k)
                            q = None
                        code = (op.PROBE, None, None, site) if probes and times == 1 else a
                        continue

                    # The value v, with the chain q, goes to the waiting frame.
                    tag, f, y, before, site, rest = k
                    if tag == 2:  # IN_REPEAT
                        if y > 1:
                            k = (2, f, y - 1, before, site, rest)
                            q = (None, q, site)
                        else:
                            k, q = rest, (before, q, site)
                    elif not tag:  # IN_ARGUMENT
                        k, q = rest, (before, q, site) if y is None else (before, y, q, site)
                    elif tag == 1:  # IN_FUNCTION
                        if f[0]:
                            k = (0, v, q, before, site, rest)
                            code, env, q = f, y, None
                            continue
                        a, f = f[1], v  # the argument is a variable: rule 10
                        v = y[0] if not a else y[1][0] if a == 1 else entry(y, a)[0]
                        k, q = rest, (before, q, None, site) if q else (before, None, site)
                    elif tag == 3:  # IN_UNIT: rule 5
                        k, plain_frame = rest, None
                        if not fuel or type(v) is not Unit:
                            self.environment = y
                            waiting = (before, congruence("let", as_trail(q), R))
                            status: RunStatus = "paused" if type(v) is Unit else "stuck-let"
                            self._stop(status, fuel, site, (v,), waiting, k)
                            fuel = yield
                            if self._label:
                                v = Unit(self._carried, v.content, v.bang, v.environment)
                            site = self._relabelled(site)
                            if forgets and fuel > 1:
                                q, (before, k) = None, self._bare(before, k)
                        fuel -= 1
                        self._unpacks += 1
                        q = (before, v.trail, site) if q is None else (before, q, v.trail, site)
                        code, env = f, (v.content, y, v.trail)
                        if keeps_evidence:
                            env = Cell(v.content, y, v.trail, site.name, v)
                        continue
                    elif tag == 4:  # IN_BANG: rule 7
                        if forgets:
                            trail = R
                        elif k is plain_frame:
                            y = self._granted - fuel - plain_since
                            trail = plain_log(q, plain_start, y, self._inspections - inspected)
                        else:
                            trail = as_trail(q)
                        code = (5, Unit(trail, v, site, f), None, site)
                        k, q, plain_frame = rest, before, None
                        continue
                    elif tag == frames.IN_BRANCH:
                        done = (*f, (v, q))
                        if len(done) < 9:
                            k = (tag, done, y, before, site, rest)
                            code, env, q = site.branches[len(done)].code, y, None
                            continue
                        # Rule 9.
                        k = rest
                        q = (before, congruence("tb", *[as_trail(chain) for _, chain in done]))
                        seen, boundary = gather(Log(q), k, budget)
                        step = site
                        if not fuel or boundary is frames.TOP:
                            status = "inspection-locked" if boundary is frames.TOP else "paused"
                            self._stop(status, fuel, site, tuple(value for value, _ in done), q, k)
                            fuel = yield
                            step = self._relabelled(site)
                        fuel -= 1
                        self._inspections += 1
                        if probes:
                            probes.listener.saw(site, seen)
                        q = (q, Contraction("ti", step.origin, seen))
                        code, env = (op.FOLD, seen, None, site), None
                        for value, _ in reversed(done):
                            env = (value, env)
                        continue
                    elif tag == frames.AT_TOP:
                        if k is plain_frame:
                            q = (None, plain_log(q, plain_start, self._granted - fuel))
                        self._stop("value", fuel, self.redex, (v,), q, k)
                        yield
                        return
                    else:
                        if tag == frames.IN_WATCHED:
                            f.finish(v, q, self._counts(fuel))
                            q = before if q is None else (before, Log(q))
                        elif tag == frames.IN_PROBE:
                            probes.end(v, self._granted - fuel)
                        k, code = rest, (5, v, None, site)
                        continue

                # Rule 2: f is applied to v, and q already ends with this contraction.
                if not fuel:
                    fuel = yield self._stop_applying(0, f, v, q, k)
                    q = (*q[:-1], self._relabelled(q[-1]))
                    if forgets and fuel > 1:  # single steps must leave the frames as they are
                        q, k = self._bare(q, k)
                try:
                    site, env = f
                except TypeError:  # only a unit is no pair
                    yield self._stop_applying(fuel, f, v, q, k)
                fuel -= 1
                env = (v, env)
                code = site.body_code
        finally:  # a budget may end the run between two pauses
            self.steps = self._counts(fuel)


def _repeat_at_once(f: Any, v: PackedClosure, times: int, entry: Any) -> PackedClosure:
    """Rule 2 over and over. A body that is a lambda or a variable, as in `succ`, needs no frame."""
    function, environment = f
    operation, index, _, body = function.body_code
    if operation == op.VARIABLE:
        found: PackedClosure = entry(environment, index - 1)[0]
        return found
    for _ in repeat(None, times):
        v = (body, (v, environment))
    return v
