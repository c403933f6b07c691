"""Weak head normal forms by need, with beta and let-bang. Trails are left out.

Its values are the machine's closures and five more:
    [code, environment…]  not yet evaluated; it becomes [None, value]
    an int                the free variable with that de Bruijn level
    a Constant            itself, as does a Variable of a run in normal order
    Applied               an application that cannot be contracted
    Standing              an inspection, or a let-bang that cannot be contracted
"""

from typing import Any

from cau_core.calculus.budget import Budget
from cau_core.calculus.terms import Term
from cau_core.calculus.trails import R

from . import code as op
from .code import Code, fold_code
from .values import Lookup, Unit

LazyValue = Any
LazyEnvironment = Any  # (value, rest), or a machine's


class NoNormalForm(Exception):
    """The search came back to a state that it had been in."""


class Applied:
    __slots__ = ("argument", "function")

    def __init__(self, function: LazyValue, argument: LazyValue) -> None:
        self.function = function
        self.argument = argument


class Standing:
    __slots__ = ("environment", "term", "unit")

    def __init__(self, term: Term, environment: LazyEnvironment, unit: LazyValue = None) -> None:
        self.term = term
        self.environment = environment
        self.unit = unit


class LazyMachine:
    def __init__(self, budget: Budget) -> None:
        self.betas = self.unpacks = 0
        self.self_applications = 0  # how often `x x` ran: the mark of a fixed point
        self._budget = budget
        self._charged = 0
        self._entry = Lookup().cell
        self._definitions: dict[Term, LazyValue] = {}

    def settle(self) -> None:
        """Charges the budget for contractions, which are counted in batches."""
        due = self.betas + self.unpacks - self._charged
        self._charged += due
        self._budget.spend(due)

    def evaluate(self, code: Code, env: LazyEnvironment) -> LazyValue:
        # As in the tuned loop, the frequent operations are written as numbers.
        entry, betas = self._entry, self.betas
        batch = self._budget.interval // 4
        due = self._charged - self.unpacks + batch
        arguments: Any = None  # (argument, the others)
        frames: Any = None  # (a thunk to update or a let-bang, its arguments, the others)
        previous: Any = (None, None, None)  # the last self-application; the same again is a loop
        v: LazyValue
        site: Any
        while True:
            operation, a, b, site = code
            if operation == 2:  # APPLY_VARIABLE
                arguments = ([b, env], arguments)
                v = (
                    env if not a else env[1] if a == 1 else env[1][1] if a == 2 else entry(env, a)
                )[0]
            elif operation == 1:  # APPLY_VARIABLES
                v = (
                    env if not b else env[1] if b == 1 else env[1][1] if b == 2 else entry(env, b)
                )[0]
                if a == b:
                    self.self_applications += 1
                    if v is previous[0] and arguments is previous[1] and frames is previous[2]:
                        raise NoNormalForm
                    previous = (v, arguments, frames)
                arguments = (v, arguments)
                v = (
                    env if not a else env[1] if a == 1 else env[1][1] if a == 2 else entry(env, a)
                )[0]
            elif operation == 3:  # APPLY
                arguments = ([b, env] if b[0] else entry(env, b[1])[0], arguments)
                code = a
                continue
            elif operation == 4:  # LAMBDA
                v = (site, env)
            elif not operation:  # VARIABLE
                v = (
                    env if not a else env[1] if a == 1 else env[1][1] if a == 2 else entry(env, a)
                )[0]
            elif operation == 5:  # CONSTANT
                v = a
            elif operation == 6:  # REPEAT
                arguments = ([(6, a - 1, b, site), env] if a else env[0], arguments)
                v = env[1][0]
            elif operation == op.UNPACK:
                frames, arguments = ((site, env), arguments, frames), None
                code = a
                continue
            elif operation == op.BANG:
                v = Unit(R, [a, env], site)
            elif operation == op.INSPECT:
                v = Standing(site, env)
            elif operation == op.DEFINITION:
                # One thunk for each definition, keyed by its term as written. After `b = a` both
                # have one `target`, and a thunk keyed by that would wait for itself.
                v = self._definitions.setdefault(a[3], [a, None])
            elif operation == op.FOLD:
                code = fold_code(a, site, self._budget)
                continue
            else:  # WATCH, ENTER or FORCE
                code = a
                continue

            if type(v) is list:
                if v[0] is not None:
                    frames, arguments = (v, arguments, frames), None
                    code, env = v[0], v[1]
                    continue
                v = v[1]
            while True:
                if arguments is not None:
                    if isinstance(v, tuple):
                        site, env = v
                        v, arguments = arguments
                        code, env = site.body_code, (v, env)
                        betas += 1
                        if betas > due:
                            self.betas, due = betas, betas + batch
                            self.settle()
                        break
                    while arguments is not None:
                        v = Applied(v, arguments[0])
                        arguments = arguments[1]
                if frames is None:
                    self.betas = betas
                    return v
                waiting, arguments, frames = frames
                if type(waiting) is list:
                    waiting[0], waiting[1] = None, v
                elif type(v) is Unit:
                    self.unpacks += 1
                    due -= 1
                    if betas > due:
                        self.betas, due = betas, betas + batch
                        self.settle()
                    code, env = waiting[0].body.code, (v.content, waiting[1])
                    break
                else:
                    v = Standing(waiting[0], waiting[1], v)
