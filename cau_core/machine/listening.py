"""How a machine tells a listener what it evaluates. A run without one pays nothing for this.

A listener hears the first evaluation of a watched term, and then as much as it asks for.
`steps` is always the number of contractions so far.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

from cau_core.calculus.terms import Bang, Lam, Ref, Term
from cau_core.calculus.trails import Trail

from .value import Value


class Callee:
    """A function whose body is to be reported. `lambdas` bind its parameters, outermost first."""

    __slots__ = ("calls", "is_main", "lambdas")

    def __init__(self, lambdas: Sequence[Lam], *, is_main: bool) -> None:
        self.lambdas = lambdas
        self.is_main = is_main  # it is the function that its definition defines
        self.calls = 0  # the machine counts them, heard or not


class Activation(ABC):
    """The variables of a body that has just been entered."""

    __slots__ = ()

    @abstractmethod
    def variable(self, index: int) -> Value: ...

    @abstractmethod
    def function(self, term: Lam, parameters: int) -> Value:
        """The value that `term` had before that many parameters were bound."""


class Listener:
    """This one asks for nothing."""

    is_deaf = True  # it wants no `enter` for now

    def callees(self, root: Term) -> Iterable[Callee]:
        """It is asked once, before the run. If there are any, no other run may use these terms."""
        return ()

    def begin(self, term: Term, steps: int) -> bool:
        """Whether to report the term's parts too: for a lambda its body, for a name its meaning."""
        return False

    def force(self, term: Term, steps: int) -> bool:
        """As `begin`, for a term that was put off and is needed now."""
        return False

    def suspended(self, argument: Value) -> None:
        """The application that has just begun will not evaluate this, its argument."""

    def passes_over(self, callee: Callee) -> bool:
        """For a body that takes no step: whether this call will do for `enter` and `end`."""
        return False

    def enter(self, callee: Callee, activation: Activation, steps: int) -> bool:
        """Whether to report the body."""
        return False

    def end(self, value: Value, steps: int) -> None:
        """Of the latest `begin`, `force` or `enter` that has not ended."""

    def saw(self, inspection: Term, trail: Trail) -> None:
        """An inspection is being performed."""

    def written(self, bang: Bang, use: Ref | None) -> Trail:
        """An equal trail to use for the bang's own. `use` is the definition being evaluated."""
        return bang.trail
