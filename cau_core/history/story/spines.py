"""An application while it is being evaluated: is it a call, or a choice between branches?"""

from cau_core.calculus.terms import App, Lam, Term, Var, expand, is_literal, is_tail
from cau_core.evaluation.fixed_points import is_recursive_call
from cau_core.machine.interface import Value
from cau_core.machine.listening import Callee
from cau_core.program.shapes import selection

from .callees import is_call
from .calls import Call


def operands_of(application: Term) -> list[Term]:
    """The function, and then the arguments."""
    arguments = []
    while isinstance(application, App) and is_call(application):
        arguments.append(application.argument)
        application = application.function
    return [application, *reversed(arguments)]


class Spine:
    """`iszero n (\\_. a) (\\_. b) id` is the call `iszero n`, and from there on a choice.

    function: the lambda that is being applied, as far as that is known.
    """

    __slots__ = ("_operands", "call", "function", "is_a_choice", "parent")

    def __init__(self, application: App, call: Call, parent: Call) -> None:
        self.call, self.parent = call, parent
        self.function: Term | None = None
        self.is_a_choice = False
        self._operands = operands_of(application)

    @property
    def inside(self) -> Call:
        return self.parent if self.is_a_choice else self.call

    def take(self, operand: Value, steps: int) -> None:
        self.call.due = steps
        if not self.call.operands:
            self.function = function = operand.maker()
            if function.origin is not None and not is_literal(function):
                self.call.owner = function.origin.item
        self.call.operands.append(operand)

    def chooses_after(self, value: Value) -> bool:
        """`value` is that of the operands so far. Decides whether the others are branches."""
        taken = len(self.call.operands)
        head, rest = self._operands[0], self._operands[taken : taken + 3]
        if len(rest) == 3 and _is_delayed(rest[0]) and _is_delayed(rest[1]):
            self.is_a_choice = True
        elif self.call.is_operand and not any(map(is_written_function, rest)):
            pass  # its steps would seem to be those of the call that takes its value
        elif taken > 1 or isinstance(head, Var):
            self.is_a_choice = self.is_data(value) and not self._awaits_a_parameter(value)
        elif is_written_function(rest[0]):
            self.is_a_choice = not isinstance(expand(head), Lam) and self.is_data(value)
        return self.is_a_choice

    def _awaits_a_parameter(self, value: Value) -> bool:
        """`minus 9` has the shape of a pair of `pred` and 9, but `minus` is no constructor."""
        maker, function = value.maker(), self.call.operands[0].maker()
        for _ in self.call.operands[1:]:
            if not isinstance(function, Lam) or not is_tail(function, function.body):
                return False
            function = function.body
        found = selection(maker) if function is maker else None
        return found is not None and not all(each.free for each in found.arguments)

    @staticmethod
    def is_data(value: Value) -> bool:
        maker = value.maker()
        if (found := selection(maker)) is None or is_literal(maker):
            return False
        selectors = len(found.binders)
        are_fields = all(
            not each.free or (isinstance(each, Var) and each.index >= selectors)
            for each in found.arguments
        )
        return are_fields and selectors + len(found.arguments) > 1

    def goes_on_in(self, callee: Callee) -> bool:
        """Whether a body that is entered is this call's own, or a branch of this choice."""
        if self.is_a_choice:
            return callee.lambdas[0] in self._operands or _is_delayed(callee.lambdas[0])
        function = self.function
        if function is None or not (function in callee.lambdas or is_recursive_call(function)):
            return False
        call = self.call
        if call.callee is None and (origin := callee.lambdas[0].origin) is not None:
            call.callee, call.recursions, call.owner = callee, -callee.calls, origin.item
        return True


def is_written_function(term: Term) -> bool:
    return isinstance(term, Lam) and not is_literal(term)


def _is_delayed(term: Term) -> bool:
    return isinstance(term, Lam) and term.name == "_"
