"""Code for a tuned loop that reports to a listener. It is made only for what is heard."""

from cau_core.calculus.reduction import Strategy
from cau_core.calculus.terms import App, Bang, Lam, Let, Ref, Term

from . import code as op
from .closure_value import ClosureValue, values_of
from .code import Code
from .frames import LoopFrame, nearest_definition
from .interface import Value
from .listening import Activation, Callee, Listener
from .suspensions import suspended
from .values import Lookup, PackedClosure, PackedEnvironment


class Probes:
    def __init__(self, listener: Listener, root: Term, strategy: Strategy) -> None:
        """`root` has been translated."""
        self.listener = listener
        self._is_lazy, self._value = strategy != "value", values_of(strategy)
        self._reporting: dict[Term, Code] = {}
        for callee in listener.callees(root):
            innermost = callee.lambdas[-1]
            innermost.body_code = (op.ENTER, innermost.body.code, callee, innermost.body)

    def begin(
        self, term: Term, steps: int, environment: PackedEnvironment, is_forced: bool
    ) -> Code:
        listener, plain = self.listener, _plain(term)
        if not (listener.force(term, steps) if is_forced else listener.begin(term, steps)):
            return plain
        if self._is_lazy and isinstance(term, App):
            listener.suspended(self._value(suspended(_plain(term.argument), environment)))
        if term not in self._reporting:
            code = _with_probed_parts(term, plain)
            is_suspended = self._is_lazy and isinstance(term, App)
            self._reporting[term] = (
                (*code[:2], self.suspended(term.subterms[1]), term) if is_suspended else code
            )
        return self._reporting[term]

    def suspended(self, term: Term) -> Code:
        """For a term that may be needed later, and elsewhere."""
        plain = _plain(term)
        return (
            plain
            if plain[0] in (op.VARIABLE, op.LAMBDA, op.CONSTANT)
            else (op.FORCE, plain, None, term)
        )

    def enter(self, callee: Callee, environment: PackedEnvironment, steps: int) -> bool:
        return self.listener.enter(callee, _Variables(environment, self._value), steps)

    def end(self, closure: PackedClosure, steps: int) -> None:
        self.listener.end(self._value(closure), steps)

    def bang(self, term: Bang, frame: LoopFrame) -> Bang:
        return Bang(self.listener.written(term, nearest_definition(frame)), term.body, term.origin)


def _plain(term: Term) -> Code:
    code: Code = term.code[1] if term.code[0] == op.WATCH else term.code
    return code


def _probe(term: Term) -> Code:
    return op.PROBE, None, None, term


def _with_probed_parts(term: Term, plain: Code) -> Code:
    if isinstance(term, App):
        return op.APPLY, _probe(term.function), _probe(term.argument), term
    if isinstance(term, Let):
        return op.UNPACK, _probe(term.unit), _probe(term.body), term
    if isinstance(term, Bang):
        return op.BANG, _probe(term.body), plain[2], term
    if isinstance(term, Ref):
        return op.DEFINITION, _probe(term.written or term.target), None, term
    assert isinstance(term, Lam)
    twin = Lam(term.name, term.body, term.origin)
    twin.body_code = _probe(term.body)
    return op.LAMBDA, None, None, twin


class _Variables(Activation):
    __slots__ = ("_environment", "_value")

    def __init__(self, environment: PackedEnvironment, value: type[ClosureValue]) -> None:
        self._environment, self._value = environment, value

    def variable(self, index: int) -> Value:
        return self._value(Lookup().cell(self._environment, index)[0])

    def function(self, term: Lam, parameters: int) -> Value:
        return self._value((term, Lookup().cell(self._environment, parameters - 1)[1]))
