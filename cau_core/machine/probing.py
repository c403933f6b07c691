"""Code for the tuned loop that reports to a listener. It is made only for what is heard."""

from cau_core.calculus.terms import App, Bang, Lam, Let, Ref, Term

from . import code as op
from .closure_value import ClosureValue
from .code import Code
from .frames import LoopFrame, nearest_definition
from .interface import Value
from .listening import Activation, Callee, Listener
from .values import Lookup, PackedClosure, PackedEnvironment


class Probes:
    def __init__(self, listener: Listener, root: Term) -> None:
        """`root` has been translated."""
        self.listener = listener
        self._reporting: dict[Term, Code] = {}
        for callee in listener.callees(root):
            innermost = callee.lambdas[-1]
            innermost.body_code = (op.ENTER, innermost.body.code, callee, innermost.body)

    def begin(self, term: Term, steps: int) -> Code:
        plain: Code = term.code[1] if term.code[0] == op.WATCH else term.code
        if not self.listener.begin(term, steps):
            return plain
        if term not in self._reporting:
            self._reporting[term] = _with_probed_parts(term, plain)
        return self._reporting[term]

    def enter(self, callee: Callee, environment: PackedEnvironment, steps: int) -> bool:
        return self.listener.enter(callee, _Variables(environment), steps)

    def end(self, closure: PackedClosure, steps: int) -> None:
        self.listener.end(ClosureValue(closure), steps)

    def bang(self, term: Bang, frame: LoopFrame) -> Bang:
        return Bang(self.listener.written(term, nearest_definition(frame)), term.body, term.origin)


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
    __slots__ = ("_environment",)

    def __init__(self, environment: PackedEnvironment) -> None:
        self._environment = environment

    def variable(self, index: int) -> Value:
        return ClosureValue(Lookup().cell(self._environment, index)[0])

    def function(self, term: Lam, parameters: int) -> Value:
        return ClosureValue((term, Lookup().cell(self._environment, parameters - 1)[1]))
