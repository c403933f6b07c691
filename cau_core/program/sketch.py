"""A term with all the ways to read it, as a flat table that pickles at any depth.

An evaluator knows what made a value, but not which names will be in scope when it is shown.
So it lists the readings, best first, and `display` takes the first whose name is there.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from cau_core.calculus.budget import Budget, LimitReached, unlimited
from cau_core.calculus.recursion import Recursive, drive
from cau_core.calculus.terms import (
    ELIDED,
    App,
    Bang,
    Constant,
    Inspect,
    Lam,
    Let,
    Local,
    Ref,
    Term,
    Var,
    expand,
    is_tail,
    numeral,
    numeral_value,
)
from cau_core.calculus.trails import R, Trail
from cau_core.syntax.printer import show

from .shapes import Shape

_LONGEST_TRAIL, _WORK_FOR_A_TRAIL = 60, 2_000
_MOST_ROWS = 4_000
_ROWS_IN_RESERVE = 400  # for the readings that matter only if a name is hidden


class Definition(NamedTuple):
    key: str
    name: str


class Shaped(NamedTuple):
    """Whichever definition has this shape. The other fields choose among several."""

    shape: Shape
    binders: tuple[str, ...]
    maker: str | None = None  # the name of the definition that made the value
    is_list: bool = True  # its last fields lead to an empty list
    needs_binders: bool = False  # only a definition with the same binders will do


class Reading(NamedTuple):
    """A name and its arguments. With no head, the one argument is to be written out instead."""

    head: Definition | Shaped | None
    arguments: tuple[Term, ...] = ()
    is_data: bool = False  # it says all that the normal form would


Reader = Callable[[Term], Iterator[Reading]]


class _Row(NamedTuple):
    """`kind` is a term's, `numeral`, `choice`, `reading` or `cut`. `parts` are rows."""

    kind: str
    parts: tuple[int, ...] = ()
    name: str = ""  # or a trail, in print
    number: int = 0
    reading: Reading = Reading(None)  # without its arguments


class Sketch(NamedTuple):
    rows: tuple[_Row, ...]  # the root comes first
    free: tuple[str, ...]  # the names of its free variables, outermost first


def sketch(
    root: Term,
    read: Reader,
    free: Sequence[str] = (),
    *,
    shows_trails: bool = False,
    most_rows: int = _MOST_ROWS,
) -> Sketch:
    """Breadth first, so what there is no room for is the deepest."""
    return Sketch(_Sketcher(read, shows_trails).rows_of(root, most_rows), tuple(free))


class _Sketcher:
    def __init__(self, read: Reader, shows_trails: bool) -> None:
        self._read, self._shows_trails = read, shows_trails
        self._rows: list[_Row] = []
        self._numbers: dict[tuple[Term, bool], int] = {}
        self._due: deque[tuple[int, Term, bool]] = deque()
        self._in_reserve: deque[tuple[int, Iterator[Reading]]] = deque()

    def rows_of(self, root: Term, most_rows: int) -> tuple[_Row, ...]:
        self._number(root)
        try:
            while self._due and len(self._rows) < most_rows:
                self._fill(*self._due.popleft())
            self._due.clear()
            most = len(self._rows) + min(_ROWS_IN_RESERVE, most_rows)
            while (self._due or self._in_reserve) and len(self._rows) < most:
                if self._due:
                    self._fill(*self._due.popleft())
                else:
                    self._choose(*self._in_reserve.popleft())
        except LimitReached as reached:
            if reached.resource != "work":
                raise
        return tuple(self._rows)

    def _number(self, term: Term, *, is_read: bool = True) -> int:
        key = term, is_read and not term.free
        if key not in self._numbers:
            self._numbers[key] = len(self._rows)
            self._due.append((len(self._rows), *key))
            self._rows.append(_Row("cut"))
        return self._numbers[key]

    def _fill(self, number: int, term: Term, is_read: bool) -> None:
        if is_read and isinstance(term, Lam | Ref):
            self._rows[number] = _Row("choice")
            self._choose(number, self._read(term))
            return
        term = expand(term)
        if isinstance(term, Var):
            self._rows[number] = _Row(term.kind, number=term.index)
            return
        parts = tuple(
            self._number(child, is_read=not is_tail(term, child))
            for child in term.children
            if isinstance(child, Term)
        )
        name = term.name if isinstance(term, Lam | Let | Constant) else ""
        if self._shows_trails and isinstance(term, Bang | Local) and term.trail is not R:
            name = show(term.trail, _LONGEST_TRAIL, Budget(_WORK_FOR_A_TRAIL)).text
        self._rows[number] = _Row(term.kind, parts, name)

    def _choose(self, number: int, readings: Iterator[Reading]) -> None:
        """Adds readings up to one that will likely do: it has no name, or a definition's."""
        for reading in readings:
            if reading.head is not None:
                parts = tuple(map(self._number, reading.arguments))
            elif (
                reading.is_data
                and (value := numeral_value(expand(reading.arguments[0]))) is not None
            ):
                parts = (len(self._rows),)
                self._rows.append(_Row("numeral", number=value))
            else:
                parts = (self._number(reading.arguments[0], is_read=False),)
            self._rows[number] = _Row("choice", (*self._rows[number].parts, len(self._rows)))
            self._rows.append(_Row("reading", parts, reading=reading._replace(arguments=())))
            if isinstance(reading.head, Definition):
                self._in_reserve.append((number, readings))
            if not isinstance(reading.head, Shaped):
                return


class _Choice(Ref):
    __slots__ = ("readings",)

    def __init__(self, readings: list[Reading]) -> None:
        super().__init__(None, Lam("x", Var(0)))  # a printer tells branches apart by their targets
        self.readings = [*readings, Reading(None, (ELIDED,))]
        self.constants = frozenset().union(*(a.constants for r in readings for a in r.arguments))


def readings_in_a_sketch(term: Term) -> Iterator[Reading]:
    return iter(term.readings if isinstance(term, _Choice) else ())


def term_of(drawn: Sketch) -> Term:
    """For a printer that folds with `readings_in_a_sketch`."""
    built: dict[int, Term | Reading] = {}
    is_open: set[int] = set()

    def build(number: int) -> Recursive[Term | Reading]:
        if number in built:
            return built[number]
        if number in is_open:  # a recursive function, met again inside its own unfolding
            return ELIDED
        is_open.add(number)
        row, parts = drawn.rows[number], []
        for part in row.parts:
            parts.append((yield build(part)))
        if row.kind == "reading":
            built[number] = row.reading._replace(arguments=tuple(parts))
        else:
            built[number] = _Choice(parts) if row.kind == "choice" else _BUILD[row.kind](row, parts)
        return built[number]

    root = drive(build(0), unlimited())
    assert isinstance(root, Term)
    return root


def _in_print(text: str) -> Trail:
    """A trail that prints as this text."""
    trail = Trail(text)
    trail.is_normal, trail.empty = True, False
    return trail


def has_a_trail(drawn: Sketch) -> bool:
    return any(row.name for row in drawn.rows if row.kind in ("bang", "local"))


_BUILD: dict[str, Callable[[_Row, list[Term]], Term]] = {
    "cut": lambda row, parts: ELIDED,
    "numeral": lambda row, parts: numeral(row.number),
    "constant": lambda row, parts: Constant(row.name),
    "variable": lambda row, parts: Var(row.number),
    "lambda": lambda row, parts: Lam(row.name, parts[0]),
    "apply": lambda row, parts: App(parts[0], parts[1]),
    "unpack": lambda row, parts: Let(row.name, parts[0], parts[1]),
    "bang": lambda row, parts: Bang(_in_print(row.name) if row.name else R, parts[0]),
    "local": lambda row, parts: Local(_in_print(row.name), parts[0]) if row.name else parts[0],
    "inspect": lambda row, parts: Inspect(parts),
}
