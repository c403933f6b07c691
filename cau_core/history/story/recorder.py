"""Turns what a machine reports into calls.

An application `f a b` is one call. Its operands are calls beside it, and the calls in the body of
`f` are inside it. A `let`, a bang and a choice between branches are not calls: what happens in
them belongs to the call around them.
"""

from collections.abc import Iterable

from cau_core.calculus.terms import App, Bang, Constant, Inspect, Lam, Let, Ref, Term, Var, expand
from cau_core.calculus.trails import R, Trail
from cau_core.evaluation.fixed_points import is_recursive_call
from cau_core.machine.interface import Value
from cau_core.machine.listening import Activation, Callee
from cau_core.program.library import Library
from cau_core.program.sketch import Definition

from . import callees
from .calls import Call, Keeper, Kind, Tally
from .marks import Marker
from .spines import Spine

_MOST_NAMED_UNITS = 1_000
_LONGEST_CALLBACK = 24  # arguments


class _Scope:
    """A term or a body that has begun. New calls go into `inside`, and `call` ends with it."""

    __slots__ = (
        "argument",
        "begun",
        "call",
        "inside",
        "is_operand",
        "is_part",
        "spine",
        "start",
        "tally",
        "term",
    )

    def __init__(self, term: Term | None, inside: Call, start: int) -> None:
        self.term, self.inside, self.start = term, inside, start
        self.call: Call | None = None
        self.spine: Spine | None = None  # of which this application is a part
        self.tally: Tally | None = None
        self.argument: Value | None = None  # of an application that does not evaluate it
        self.begun = 0  # parts
        self.is_part = self.is_operand = False


# The latest callback that was only counted: its callee, where it came, its caller and its tally.
_Repeating = tuple[Callee | None, _Scope | None, Call | None, Tally]


class Recorder(Marker):
    def __init__(self, library: Library, keeper: Keeper) -> None:
        super().__init__(library)
        self.root: Call | None = None
        self.deaf_since = 0
        self.unit_names: dict[Value, Definition] = {}
        self._keeper = keeper
        self._repeating: _Repeating = None, None, None, Tally()
        self._scopes: list[_Scope] = []

    @property
    def is_finished(self) -> bool:
        return self.root is not None and not self._scopes

    def callees(self, root: Term) -> Iterable[Callee]:
        for callee in callees.callees(root, self._library):
            self._keeper.expect(callee)
            yield callee

    def wake(self, term: Term, steps: int) -> Call:
        """It hears from now on, as part of `term`."""
        self.root, self.is_deaf = Call("run", term, None, steps), False
        self._scopes.append(_Scope(None, self.root, steps))
        self._scopes[0].call = self.root
        return self.root

    def finish(self, steps: int) -> None:
        """The calls that are open stay so."""
        while self._scopes:
            self._leave(None, steps)

    def begin(self, term: Term, steps: int) -> bool:
        if self.root is None:
            self.wake(term, steps)
        outer = self._scopes[-1]
        outer.begun += 1
        if isinstance(outer.term, Let) and outer.call is not None:
            self._close(outer.call, outer.call.operands[0], steps)
            outer.call = None
        spine = outer.spine
        scope = _Scope(term, spine.parent if spine else outer.inside, steps)
        scope.is_part = True
        self._scopes.append(scope)
        if spine and outer.begun == 1 and callees.is_call(term):
            scope.spine = spine
            return True
        if isinstance(term, Lam):
            return outer.begun == 1 and outer.term is not None and callees.is_let(outer.term)
        is_in_a_unit = isinstance(outer.term, Bang) and outer.is_operand
        scope.is_operand = bool(spine) or isinstance(outer.term, Ref) or is_in_a_unit
        return self._begin_work(scope, term)

    def force(self, term: Term, steps: int) -> bool:
        """An argument's calls go where it is needed."""
        outer = self._scopes[-1]
        scope = _Scope(term, outer.spine.inside if outer.spine else outer.inside, steps)
        scope.is_operand = True
        self._scopes.append(scope)
        return self._begin_work(scope, term)

    def suspended(self, argument: Value) -> None:
        self._scopes[-1].argument = argument

    def _begin_work(self, scope: _Scope, term: Term) -> bool:
        if isinstance(expand(term), Var | Lam | Constant):
            return False
        if not self._keeper.has_room(scope.inside):
            scope.inside.is_cut = True
            return False
        if isinstance(term, App) and callees.is_call(term):
            scope.call = self._open("call", term, scope.inside, scope.start)
            scope.call.is_operand = scope.is_operand
            scope.spine = Spine(term, scope.call, scope.inside)
        elif isinstance(term, Bang) and term.trail is not R:
            self.note_written(term.trail, term, scope.inside, scope.start)
        elif isinstance(term, Ref | Inspect):
            meaning = term.target if isinstance(term, Ref) else term
            if callees.is_fixed_point(meaning):
                return False
            kind: Kind = "inspection" if isinstance(meaning, Inspect) else "definition"
            scope.inside = scope.call = self._open(kind, term, scope.inside, scope.start)
            scope.call.owner = meaning.origin.item if meaning.origin else scope.call.owner
            return kind == "definition" and not callees.is_folded(meaning, self._library)
        return True

    def note_written(self, trail: Trail, site: Term, parent: Call, steps: int) -> None:
        self.has_written = True
        call = self._open("written", site, parent, steps)
        call.trail = trail
        self._keeper.closed(call)

    def passes_over(self, callee: Callee) -> bool:
        repeated, outer, inside, tally = self._repeating
        if repeated is not callee or outer is not self._scopes[-1] or inside is None:
            return False
        tally.times += 1
        tally.steps += 1
        inside.inner += 1
        return True

    def enter(self, callee: Callee, activation: Activation, steps: int) -> bool:
        outer = self._scopes[-1]
        spine = outer.spine
        inside = spine.inside if spine else outer.inside
        scope = _Scope(None, inside, steps)
        self._scopes.append(scope)
        if not (spine and spine.goes_on_in(callee)):
            # The contraction that entered the body is the callback's own.
            scope.start -= 1
            tally = inside.tallies.get(callee) or inside.tallies.setdefault(callee, Tally())
            if tally.heard >= self._keeper.most_repeats or not self._keeper.has_room(inside):
                scope.tally, self._repeating = tally, (callee, outer, inside, tally)
                self.is_deaf, self.deaf_since = True, steps
                return False
            tally.heard += 1
            scope.inside = scope.call = self._callback(callee, activation, inside, scope.start)
        if self._keeper.has_room(scope.inside):
            return True
        self.is_deaf, self.deaf_since = True, steps
        return False

    def _callback(self, callee: Callee, activation: Activation, parent: Call, start: int) -> Call:
        lambdas = callee.lambdas[-_LONGEST_CALLBACK:]
        arguments = [activation.variable(index) for index in reversed(range(len(lambdas)))]
        while len(arguments) > 1 and is_recursive_call(arguments[0].maker()):
            del arguments[0]
        function = lambdas[-len(arguments)]
        call = self._open("callback", function, parent, start)
        call.operands = [activation.function(function, len(arguments)), *arguments]
        call.callee, call.recursions = callee, -callee.calls
        return call

    def end(self, value: Value, steps: int) -> None:
        self._leave(value, steps)
        if len(self._scopes) == 1 and self._scopes[0].begun:
            self._leave(value, steps)
            self.is_deaf = True

    def _leave(self, value: Value | None, steps: int) -> None:
        scope = self._scopes.pop()
        if self.is_deaf:
            self.is_deaf = False
            if (tally := scope.tally) is not None:
                tally.times += 1
                tally.steps += steps - scope.start
                scope.inside.inner += steps - scope.start
                return
            scope.inside.is_cut |= steps > scope.start + bool(scope.call)
        if scope.call is not None and not (scope.spine and scope.spine.is_a_choice):
            self._close(scope.call, value, steps)
        if value is not None and self._scopes:
            self._hand_over(scope, self._scopes[-1], value, steps)

    def _hand_over(self, scope: _Scope, outer: _Scope, value: Value, steps: int) -> None:
        if isinstance(scope.term, Ref) and value.unpacked():
            named = self._library.named_by(scope.term)
            if named and len(self.unit_names) < _MOST_NAMED_UNITS:
                self.unit_names[value] = named
        if (spine := outer.spine) is None:
            if isinstance(outer.term, Let) and outer.begun == 1 and scope.is_part:
                self._unpack(outer, outer.term, value, steps)
        elif not scope.is_part:
            spine.function = spine.function if scope.term else value.maker()
        elif not spine.is_a_choice:
            if scope.spine is not spine:
                spine.take(value, steps)
            if outer.begun == 1 and spine.chooses_after(value):
                is_test = len(spine.call.operands) > 1 and spine.is_data(value)
                if is_test or spine.call.inner:
                    self._close(spine.call, value, steps)
            elif outer.argument is not None:
                spine.take(outer.argument, steps)

    def _unpack(self, scope: _Scope, term: Let, unit: Value, steps: int) -> None:
        if self._keeper.has_room(scope.inside):
            scope.call = self._open("unpacking", term, scope.inside, steps)
            scope.call.operands = [unit]
            scope.call.trail = found[0] if (found := unit.unpacked()) else None

    def _open(self, kind: Kind, site: Term, parent: Call, steps: int) -> Call:
        call = Call(kind, site, parent, steps)
        self._keeper.opened(call)
        return call

    def _close(self, call: Call, value: Value | None, steps: int) -> None:
        parent = call.parent
        call.end, call.result = steps, value
        call.steps = steps - call.start - (parent.inner - call.beside if parent else 0)
        call.recursions += call.callee.calls if call.callee else 0
        if self._keeper.closed(call) and parent is not None:
            parent.inner += call.steps

    def saw(self, inspection: Term, trail: Trail) -> None:
        call = self._scopes[-1].call if self._scopes else None
        if call is not None and call.kind == "inspection":
            site = call.site
            if inspection is (site.target if isinstance(site, Ref) else site):
                call.trail = trail
