"""What a run gives, as the other folders see it."""

from abc import ABC, abstractmethod

from cau_core.calculus.terms import Term
from cau_core.calculus.trails import Trail

from .evidence import EvidenceReader
from .normal import Normaliser
from .readback import ReadBack


class Value(ABC):
    """A function or a unit, in whatever form its machine keeps it. It equals only itself."""

    __slots__ = ()

    @abstractmethod
    def maker(self) -> Term:
        """The lambda or the bang that it is the value of."""

    @abstractmethod
    def unpacked(self) -> "tuple[Trail, Value] | None":
        """A unit's trail and content."""

    @abstractmethod
    def evidence(self, reader: EvidenceReader) -> Term | None:
        """A unit's. Its run must have kept evidence."""

    @abstractmethod
    def read_back(self, reader: ReadBack) -> Term: ...

    @abstractmethod
    def normal_form(self, normaliser: Normaliser) -> Term: ...
