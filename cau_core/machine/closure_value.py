"""A closure, as the interface hands it out."""

from cau_core.calculus.reduction import Strategy
from cau_core.calculus.terms import Term
from cau_core.calculus.trails import Trail
from cau_core.calculus.variables import Abstraction

from .evidence import EvidenceReader
from .interface import Value
from .normal import Normaliser
from .readback import ReadBack
from .suspensions import maker_of
from .values import NormalUnit, PackedClosure, Unit


class ClosureValue(Value):
    __slots__ = ("closure",)

    def __init__(self, closure: PackedClosure) -> None:
        self.closure = closure

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ClosureValue) and self.closure is other.closure

    def __hash__(self) -> int:
        return id(self.closure)

    def maker(self) -> Term:
        return maker_of(self.closure)

    def unit(self) -> Unit[PackedClosure] | None:
        found = self.closure.unit if isinstance(self.closure, NormalUnit) else self.closure
        return found if isinstance(found, Unit) else None

    def unpacked(self) -> tuple[Trail, Value] | None:
        return (unit.trail, type(self)(unit.content)) if (unit := self.unit()) else None

    def evidence(self, reader: EvidenceReader) -> Term | None:
        return reader.evidence(unit) if (unit := self.unit()) else None

    def read_back(self, reader: ReadBack) -> Term:
        return reader.closure(self.closure)

    def normal_form(self, normaliser: Normaliser) -> Term:
        return normaliser.of_value(self.closure)


class OpenValue(ClosureValue):
    """From a run in normal order. It may hold the variables of the binders that were entered."""

    __slots__ = ("_read",)

    def __init__(self, closure: PackedClosure) -> None:
        self.closure = closure
        self._read: Term | None = None

    def maker(self) -> Term:
        return self.closure.binder if isinstance(self.closure, Abstraction) else super().maker()

    def evidence(self, reader: EvidenceReader) -> Term | None:
        return (found := super().evidence(reader)) and reader.with_indices(found)

    def read_back(self, reader: ReadBack) -> Term:
        self._read = self._read or reader.with_indices(reader.closure(self.closure))
        return self._read

    def normal_form(self, normaliser: Normaliser) -> Term:
        return normaliser.of_term(self.read_back(ReadBack(normaliser.budget)))


def values_of(strategy: Strategy) -> type[ClosureValue]:
    return OpenValue if strategy == "normal" else ClosureValue
