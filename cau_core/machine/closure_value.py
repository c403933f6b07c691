"""A closure, as the interface hands it out."""

from cau_core.calculus.terms import Term
from cau_core.calculus.trails import Trail

from .interface import Value
from .normal import Normaliser
from .readback import ReadBack
from .values import PackedClosure, Unit


class ClosureValue(Value):
    __slots__ = ("closure",)

    def __init__(self, closure: PackedClosure) -> None:
        self.closure = closure

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ClosureValue) and self.closure is other.closure

    def __hash__(self) -> int:
        return id(self.closure)

    def maker(self) -> Term:
        return self.closure.bang if isinstance(self.closure, Unit) else self.closure[0]

    def unpacked(self) -> tuple[Trail, Value] | None:
        unit = self.closure
        return (unit.trail, ClosureValue(unit.content)) if isinstance(unit, Unit) else None

    def read_back(self, reader: ReadBack) -> Term:
        return reader.closure(self.closure)

    def normal_form(self, normaliser: Normaliser) -> Term:
        return normaliser.of_value(self.closure)
