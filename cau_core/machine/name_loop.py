"""The tuned machine for call by name, call by need and normal order.

docs/strategies.md has the rules. In normal order a value may also be a term: a normal form, or a
variable that stands for itself.
"""

from collections.abc import Generator
from typing import Any

from cau_core.calculus.budget import Budget
from cau_core.calculus.terms import App, Inspect, Term, is_literal
from cau_core.calculus.trails import Contraction, R, congruence
from cau_core.calculus.variables import Abstraction, Variable

from . import code as op
from . import frames
from .code import Code, fold_code
from .extraction import captured_trail
from .frames import consumer, gather
from .interface import RunStatus
from .log import Log, as_trail, shared
from .running import Loop, WatchRecord
from .suspensions import suspended
from .values import Cell, NormalUnit, Unit

_WORK_PER_NODE = 4  # of a normal form


class NameLoop(Loop):
    def _transitions(
        self, code: Code, budget: Budget, keep: int, probes: Any
    ) -> Generator[None, int, None]:
        # The frequent operations and tags are written as numbers, as in `value_loop`.
        shares, is_strong = self.strategy == "need", self.strategy == "normal"
        q, k, fuel = self.chain, self.frame, 0
        env: Any = self.environment
        site: Any
        x: Any
        v: Any = None
        entry, keeps_evidence = self.lookup.cell, self.keeps_evidence
        forgets = self._statement is not None
        innermost: Variable | None = None
        try:
            while True:
                operation, a, b, site = code
                if operation == 2:  # APPLY_VARIABLE: rules 1 and 10
                    k = (10, [b, env, b, env, None, None], None, q, site, k)
                    v = env[0] if not a else env[1][0] if a == 1 else entry(env, a)[0]
                    q = None
                elif operation == 3:  # APPLY: rule 1
                    x = b[0]
                    if not x:
                        x = entry(env, b[1])[0] if b[1] else env[0]
                    else:
                        x = b[1] if x == 5 else [b, env, b, env, None, None]
                    k = (10, x, None, q, site, k)
                    code, q = a, None
                    continue
                elif operation == 4:  # LAMBDA: rule 3
                    v = (site, env)
                elif not operation:  # VARIABLE: rule 10
                    v = env[0] if not a else env[1][0] if a == 1 else entry(env, a)[0]
                elif operation == 1:  # APPLY_VARIABLES: rules 1 and 10
                    x = env[0] if not b else env[1][0] if b == 1 else entry(env, b)[0]
                    k = (10, x, None, q, site, k)
                    v = env[0] if not a else env[1][0] if a == 1 else entry(env, a)[0]
                    q = None
                elif operation == 6:  # REPEAT: rules 1 and 10
                    x = [x := (6, a - 1, b, site), env, x, env, None, None] if a else env[0]
                    k = (10, x, None, q, site, k)
                    v, q = env[1][0], None
                elif operation == 5:  # CONSTANT
                    v = a
                elif operation == op.ENTER:
                    b.calls += 1
                    code = a
                    if probes and not probes.listener.is_deaf:
                        k = (frames.IN_PROBE, None, consumer(k), None, None, k)
                        if probes.enter(b, env, self._granted - fuel):
                            code = (op.PROBE, None, None, site)
                    continue
                elif operation == op.UNPACK:  # rule 4
                    k = (frames.IN_UNIT, b, env, q, site, k)
                    code, q = a, None
                    continue
                elif operation == op.BANG:
                    budget.spend()
                    if probes and site.trail is not R:
                        site = probes.bang(site, k)
                    trail = R if forgets else captured_trail(site, b, env, self.lookup)
                    if not is_strong or consumer(k) != frames.IN_UNIT:  # rule 6
                        k = (frames.IN_BANG, env if keeps_evidence else None, None, q, site, k)
                        code, q = a, None if trail is R else (None, trail)
                        continue
                    content = probes.suspended(site.body) if a[0] == op.PROBE else a
                    v = Unit(trail, suspended(content, env), site, env)  # rule 13
                elif operation == op.FOLD:
                    code = fold_code(a, site, budget)
                    continue
                elif operation == op.INSPECT:  # rule 9
                    seen, boundary = gather(as_trail(q), k, budget)
                    is_locked, step = boundary is frames.TOP, site
                    if is_locked and is_strong:  # rule 8
                        k = (frames.IN_BRANCH, (), env, q, site, k)
                        code, q = a[0], None
                        continue
                    branches = tuple(suspended(each, env) for each in a)
                    if not fuel or is_locked:
                        status: RunStatus = "inspection-locked" if is_locked else "paused"
                        self._stop(status, fuel, site, branches, q, k)
                        fuel = yield
                        step = self._relabelled(site)
                    fuel -= 1
                    self._inspections += 1
                    if probes:
                        probes.listener.saw(site, seen)
                    if shares:
                        frames.forbid_keeping(k)
                    q = (q, Contraction("ti", step.origin, seen))
                    code, env = (op.FOLD, seen, None, site), None
                    for x in reversed(branches):
                        env = (x, env)
                    continue
                elif operation == op.DEFINITION:
                    k = (frames.IN_DEFINITION, None, consumer(k), None, site, k)
                    code, env = a, None
                    continue
                elif operation in (op.PROBE, op.FORCE):
                    if operation == op.FORCE and (not probes or probes.listener.is_deaf):
                        code = a
                        continue
                    k = (frames.IN_PROBE, None, consumer(k), None, None, k)
                    code = probes.begin(site, self._granted - fuel, env, operation == op.FORCE)
                    continue
                else:  # WATCH
                    budget.spend()  # watched variables can form a long chain of arguments
                    times = self.times_watched[b] = self.times_watched.get(b, 0) + 1
                    if times <= keep:
                        record = WatchRecord(b, env, self._counts(fuel))
                        self.records.append(record)
                        k = record.frame = (frames.IN_WATCHED, record, consumer(k), q, site, k)
                        q = None
                    code = (op.PROBE, None, None, site) if probes and times == 1 else a
                    continue

                if type(v) is list:  # a suspension
                    if not shares or (x := v[4]) is False:
                        code, env = v[2], v[3]
                        continue
                    if x is None:  # rule 10
                        k = (11, v, None, q, None, k)
                        code, env, q = v[2], v[3], None
                        continue
                    if v[5]:  # rule 12
                        q = (q, shared(v[5]))
                    v = x

                tag, x, y, before, site, rest = k
                while tag == 11:  # IN_ARGUMENT_TO_KEEP: rule 11
                    y = q and (q[1] if q[0] is None and len(q) == 2 else [q])
                    if x[4] is None:
                        x[4], x[5] = v, None if forgets else y
                    q, k = (before, y) if y else before, rest
                    tag, x, y, before, site, rest = k

                if tag == 10 and isinstance(v, tuple):  # IN_HEAD: rule 2
                    q, k = (before, None, site) if q is None else (before, q, None, site), rest
                    if not fuel:
                        fuel = yield self._stop_applying(0, v, x, q, k)
                        q = (*q[:-1], self._relabelled(q[-1]))
                        if forgets and fuel > 1:  # single steps must leave the frames as they are
                            q, k = self._bare(q, k)
                    fuel -= 1
                    site, env = v
                    code, env = site.body_code, (x, env)
                    continue

                if is_strong and isinstance(v, tuple) and consumer(k) != frames.IN_HEAD:
                    if not is_literal(v[0]):  # rule 14
                        site, env = v
                        budget.spend(_WORK_PER_NODE)
                        innermost = Variable(site.name, innermost)
                        k = (frames.IN_BODY, innermost, (), q, site, k)
                        code, env, q = site.body.code, (innermost, env), None
                        if probes and site.body_code[0] == op.ENTER:
                            code = probes.suspended(site.body)
                        continue
                    v = v[0]

                if tag == frames.IN_HEAD:
                    if not is_strong:
                        yield self._stop_applying(fuel, v, x, (before, q, None, site), rest)
                    k = (frames.IN_ARGUMENT, v, q, before, site, rest)  # rule 16
                    code, q = (5, x, None, site), None
                    continue
                if tag == frames.IN_UNIT:
                    if is_strong and type(v) is not Unit:  # rule 17
                        innermost = Variable(site.name, innermost)
                        k = (frames.IN_BODY, innermost, (v, q), before, site, rest)
                        code, env, q = x, (innermost, y), None
                        continue
                    k = rest  # rule 5
                    if not fuel or type(v) is not Unit:
                        self.environment = y
                        waiting = (before, congruence("let", as_trail(q), R))
                        status = "paused" if type(v) is Unit else "stuck-let"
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
                    code, env = x, (v.content, y, v.trail)
                    if keeps_evidence:
                        env = Cell(v.content, y, v.trail, site.name, v)
                    continue
                if tag == frames.AT_TOP:
                    self._stop("value", fuel, self.redex, (v,), q, k)
                    yield
                    return
                if tag == frames.IN_BRANCH and len(x) < 8:
                    k = (tag, (*x, (v, q)), y, before, site, rest)
                    code, env, q = site.branches[len(x) + 1].code, y, None
                    continue

                if tag == frames.IN_BANG:  # rule 7
                    v, q = Unit(R if forgets else as_trail(q), v, site, x), before
                    v = NormalUnit(v) if is_strong else v
                elif tag == frames.IN_WATCHED:
                    x.finish(v, q, self._counts(fuel))
                    q = before if q is None else (before, Log(q))
                elif tag == frames.IN_PROBE:
                    probes.end(v, self._granted - fuel)
                elif tag != frames.IN_DEFINITION:  # rule 15
                    budget.spend(_WORK_PER_NODE)
                    innermost = x.outer if tag == frames.IN_BODY else innermost
                    v, trail = _rebuilt(k, v), frames.around(k, as_trail(q))
                    q = before if trail is R or forgets else (before, trail)
                k, code = rest, (5, v, None, site)
        finally:  # a budget may end the run between two pauses
            self.steps = self._counts(fuel)


def _rebuilt(frame: frames.LoopFrame, last: Term) -> Term:
    """The normal form of a node whose last part is done."""
    tag, x, y, _, site, _ = frame
    if tag == frames.IN_ARGUMENT:
        return App(x, last)
    if tag == frames.IN_BODY:
        return Abstraction(site, x, (*y[:1], last))
    return Inspect([*(branch for branch, _ in x), last], site.origin)
