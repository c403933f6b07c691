"""Closures and environments.

The reference machine's are the classes here. The tuned loop packs the same fields, in the same
order, into plain tuples, so that read-back and the normaliser take either.
"""

from typing import Any, Final, Generic, NamedTuple, TypeVar, cast

from cau_core.calculus.terms import Bang, Lam, Term
from cau_core.calculus.trails import R, Trail

_NEAR = 24
_Content = TypeVar("_Content", covariant=True)


class Function(NamedTuple):
    """The closure of a lambda."""

    term: Lam
    environment: "Environment"


class Unit(Generic[_Content]):
    """The closure `![trail] content`, made by the term `bang`.

    Its evidence is read off that term's `environment`, which a tuned loop keeps only if asked to.
    """

    __slots__ = ("bang", "content", "environment", "trail")

    def __init__(
        self, trail: Trail, content: _Content, bang: Bang, environment: "PackedEnvironment" = None
    ) -> None:
        self.trail = trail
        self.content: Final = content
        self.bang = bang
        self.environment = environment


class NormalUnit(Bang):
    """Normal order makes a term of a finished unit."""

    __slots__ = ("unit",)

    def __init__(self, unit: Unit[Term]) -> None:
        super().__init__(unit.trail, unit.content, unit.bang.origin)
        self.unit = unit


class Cell(NamedTuple):
    """An environment's innermost variable, `trail ▷ closure`, and the rest of the environment."""

    closure: "Closure"
    rest: "Environment"
    trail: Trail
    name: str
    unit: "Unit[PackedClosure] | None" = None  # that it was unpacked from


Suspension = list[Any]  # see `suspensions`
# Only the lazy strategies have suspensions, and only normal order has terms.
Closure = Function | Unit["Closure"] | Suspension | Term
Environment = Cell | None

PackedClosure = tuple[Lam, "PackedEnvironment"] | Unit["PackedClosure"] | Suspension | Term
# The tuned loop leaves out the name, and also the trail unless let-bang made the cell.
PackedCell = (
    tuple[PackedClosure, "PackedEnvironment"]
    | tuple[PackedClosure, "PackedEnvironment", Trail]
    | Cell
)
PackedEnvironment = PackedCell | None
_Cell = TypeVar("_Cell", bound=PackedCell)


def trail_of(cell: PackedCell) -> Trail:
    return cell[2] if len(cell) > 2 else R


def unit_of(cell: PackedCell) -> Unit[PackedClosure] | None:
    return cell.unit if isinstance(cell, Cell) else None


class Lookup:
    """Finds an environment's cells.

    Walking to a far cell every time would be quadratic under thousands of binders, so the last
    deep environment is kept as an array, which the next one usually extends.
    """

    __slots__ = ("_cells", "_positions")

    def __init__(self) -> None:
        self._cells: list[PackedCell] = []
        self._positions: dict[int, int] = {}

    def cell(self, environment: _Cell | None, index: int) -> _Cell:
        """The environment must be long enough: that is not checked, for the tuned loop's sake."""
        if index < _NEAR:
            while index:
                environment = environment[1]  # type: ignore[assignment, index]
                index -= 1
            return environment  # type: ignore[return-value]
        return cast("_Cell", self._far(environment, index))

    def _far(self, environment: PackedEnvironment, index: int) -> PackedCell:
        cells, positions = self._cells, self._positions
        fresh = []
        while environment is not None and id(environment) not in positions:
            fresh.append(environment)
            environment = environment[1]
        depth = 0 if environment is None else positions[id(environment)] + 1
        found = fresh[index] if index < len(fresh) else cells[depth + len(fresh) - 1 - index]
        if fresh:
            while len(cells) > depth:
                del positions[id(cells.pop())]
            for cell in reversed(fresh):
                positions[id(cell)] = len(cells)
                cells.append(cell)
        return found
