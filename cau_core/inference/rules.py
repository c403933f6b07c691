"""The typing rules. They give a derivation, or raise `IllTyped` at the first fault."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from cau_core.calculus.budget import Budget
from cau_core.calculus.recursion import Recursive, drive
from cau_core.calculus.terms import (
    App,
    Bang,
    Inspect,
    Lam,
    Let,
    Local,
    Ref,
    Term,
    Var,
    is_literal,
    numeral_value,
)
from cau_core.calculus.trails import ARITY, R

from .types import (
    Arrow,
    Box,
    Formed,
    Instance,
    Quoted,
    Reason,
    Scheme,
    Type,
    Unknown,
    Variable,
    opened,
)
from .unification import Clash, unify

Rule = Literal["Var", "Unpacked", "Abs", "App", "Let", "Bang", "Unpack", "Inspect", "Def", "Num"]


class Assumption(NamedTuple):
    """A variable in scope. Only an unpacked one has evidence."""

    binder: Lam | Let
    type: Type
    evidence: Type | None
    outer: "Assumption | None"


class Judgement(NamedTuple):
    """`context` is the innermost assumption."""

    context: Assumption | None
    term: Term
    type: Type
    rule: Rule
    premises: tuple["Judgement", ...] = ()


class Mismatch(NamedTuple):
    """`part`, of `whole`, has the wrong type. A branch has its `label`."""

    whole: App | Let | Inspect
    part: Term
    actual: Type
    expected: Type
    clash: Clash
    label: str = ""


class Escape(NamedTuple):
    """A parameter is used in a bang or an inspection that does not hold its binder."""

    use: Var
    binder: Lam
    wall: Bang | Inspect


class Claim(NamedTuple):
    term: Bang | Local


class IllTyped(Exception):
    def __init__(self, fault: Mismatch | Escape | Claim) -> None:
        self.fault = fault


def is_plain_let(term: Term) -> bool:
    """Whether it was written `let x = … in …`."""
    return isinstance(term, App) and term.origin is not None and term.function.origin == term.origin


def derive(term: Term, scheme_of: Callable[[Ref], Scheme | None], budget: Budget) -> Judgement:
    """A name that has no scheme may have any type, so that it causes no further error."""
    return drive(_Rules(scheme_of, budget).infer(term), budget)


class _Rules:
    def __init__(self, scheme_of: Callable[[Ref], Scheme | None], budget: Budget) -> None:
        self._scheme_of, self._budget = scheme_of, budget
        self._context: list[Assumption] = []
        self._walls: list[tuple[Bang | Inspect, int]] = []  # each with the variables outside it
        self._evidence: dict[Term, Type] = {}  # of each bang, when it was last inferred

    def infer(self, term: Term) -> Recursive[Judgement]:
        if isinstance(term, Local) and term.origin is None:  # the trail of a definition
            term = term.body
        if isinstance(term, Local) or (isinstance(term, Bang) and term.trail is not R):
            raise IllTyped(Claim(term))
        if isinstance(term, Var):
            return self._variable(term)
        if isinstance(term, Ref):
            scheme, reason = self._scheme_of(term), Reason("made", term.origin)
            return self._judged(
                term, Instance(scheme, reason) if scheme else Variable(reason), "Def"
            )
        if is_literal(term):
            return self._judged(term, _of_a_numeral(term), "Num")
        if isinstance(term, Lam):
            return (yield from self._function(term))
        if isinstance(term, App):
            return (yield from (self._let if is_plain_let(term) else self._application)(term))
        if isinstance(term, Let):
            return (yield from self._unpack(term))
        if isinstance(term, Bang):
            return (yield from self._bang(term))
        assert isinstance(term, Inspect)
        return (yield from self._inspection(term))

    def _judged(self, term: Term, found: Type, rule: Rule, *premises: Judgement) -> Judgement:
        return Judgement(self._context[-1] if self._context else None, term, found, rule, premises)

    def _require(
        self, whole: App | Let | Inspect, part: Judgement, expected: Type, label: str = ""
    ) -> None:
        if clash := unify(part.type, expected, self._budget):
            raise IllTyped(Mismatch(whole, part.term, part.type, expected, clash, label))

    def _parts(self, whole: App | Let, part: Judgement, wanted: Arrow | Box) -> tuple[Type, ...]:
        """A type that has that constructor already is not searched for the fresh variables."""
        if type(known := opened(part.type, self._budget)) is type(wanted):
            return known.parts
        self._require(whole, part, wanted)
        return wanted.parts

    def _body(
        self, binder: Lam | Let, assumed: Type, evidence: Type | None = None
    ) -> Recursive[Judgement]:
        outer = self._context[-1] if self._context else None
        self._context.append(Assumption(binder, assumed, evidence, outer))
        body: Judgement = yield self.infer(binder.body)
        self._context.pop()
        return body

    def _variable(self, term: Var) -> Judgement:
        binder, assumed, _, _ = self._context[-1 - term.index]
        if isinstance(binder, Let):
            return self._judged(term, assumed, "Unpacked")
        if self._walls and len(self._context) - term.index <= self._walls[-1][1]:
            raise IllTyped(Escape(term, binder, self._walls[-1][0]))
        return self._judged(term, assumed, "Var")

    def _function(self, term: Lam) -> Recursive[Judgement]:
        parameter = Variable(Reason("parameter", term.origin))
        body = yield from self._body(term, parameter)
        return self._judged(
            term, Arrow(Reason("made", term.origin), (parameter, body.type)), "Abs", body
        )

    def _let(self, term: App) -> Recursive[Judgement]:
        assert isinstance(term.function, Lam)
        bound = yield self.infer(term.argument)
        body = yield from self._body(term.function, bound.type)
        return self._judged(term, body.type, "Let", bound, body)

    def _application(self, term: App) -> Recursive[Judgement]:
        function, reason = (yield self.infer(term.function)), Reason("applied", term.origin)
        wanted = Arrow(reason, (Variable(reason), Variable(reason)))
        parameter, result = self._parts(term, function, wanted)
        argument = yield self.infer(term.argument)
        self._require(term, argument, parameter)
        return self._judged(term, result, "App", function, argument)

    def _unpack(self, term: Let) -> Recursive[Judgement]:
        unit, reason = (yield self.infer(term.unit)), Reason("unpacked", term.origin)
        wanted = Box(reason, (Unknown(reason), Variable(reason)))
        evidence, content = self._parts(term, unit, wanted)
        body = yield from self._body(term, content, evidence)
        return self._judged(term, body.type, "Unpack", unit, body)

    def _bang(self, term: Bang) -> Recursive[Judgement]:
        self._walls.append((term, len(self._context)))
        body, reason = (yield self.infer(term.body)), Reason("made", term.origin)
        self._walls.pop()
        evidence = self._evidence[term] = yield self._quote(term.body, 0, reason)
        return self._judged(term, Box(reason, (evidence, body.type)), "Bang", body)

    def _quote(self, term: Term, depth: int, reason: Reason) -> Recursive[Type]:
        """The term as evidence. Each variable from outside is unpacked, and stands for its own."""
        if term.free <= depth:
            return Quoted(term, reason)
        if isinstance(term, Var):
            evidence = self._context[depth - 1 - term.index].evidence
            assert evidence is not None
            return evidence
        if isinstance(term, Bang) and not depth:
            return Formed(term, reason, (self._evidence[term],))
        parts = []
        for position, child in enumerate(term.children):
            if isinstance(child, Term):
                parts.append((yield self._quote(child, depth + term.binders(position), reason)))
        return Formed(term, reason, tuple(parts))

    def _inspection(self, term: Inspect) -> Recursive[Judgement]:
        """A branch that is written once for several constructors is typed once for each arity."""
        self._walls.append((term, len(self._context)))
        result = Variable(Reason("branch", term.origin))
        premises: dict[tuple[Term, int], Judgement] = {}
        by_arity = sorted(zip(ARITY.items(), term.branches, strict=True), key=lambda b: b[0][1])
        for (label, arity), branch in by_arity:
            if (branch, arity) not in premises:
                premises[branch, arity] = yield self.infer(branch)
                expected: Type = result
                for _ in range(arity):
                    expected = Arrow(result.reason, (result, expected))
                self._require(term, premises[branch, arity], expected, label)
        self._walls.pop()
        return self._judged(term, result, "Inspect", *premises.values())


def _of_a_numeral(term: Term) -> Type:
    reason, value = Reason("made", term.origin), numeral_value(term)
    start = Variable(reason)
    result = Variable(reason) if value == 1 else start
    step = Arrow(reason, (start, result)) if value else Variable(reason)
    return Arrow(reason, (step, Arrow(reason, (start, result))))
