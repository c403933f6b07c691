"""The terms on a line at which a run can stop."""

from bisect import bisect_left
from weakref import WeakKeyDictionary

from cau_core.calculus.nodes import Origin
from cau_core.program.module import Entry
from cau_core.syntax import tree
from cau_core.syntax.lines import Place
from cau_core.syntax.parser import Parsed

from .timeline import Breakpoint

_KINDS = {tree.Apply: "apply", tree.Bang: "bang", tree.Inspect: "inspect", tree.Numeral: "lambda"}
_known_stops: "WeakKeyDictionary[Parsed, list[tree.Syntax]]" = WeakKeyDictionary()


def on_line(entry: Entry, line: int) -> list[tree.Syntax]:
    """The largest that starts at each place. For a function it is the body: users mean a call."""
    return _stops(entry.parsed)[_index(entry, Place(line, 0)) : _index(entry, Place(line + 1, 0))]


def at(entry: Entry, place: Place) -> tree.Syntax | None:
    """The first from a column on, or else the last."""
    low, high = (_index(entry, Place(line, 0)) for line in (place.line, place.line + 1))
    return _stops(entry.parsed)[min(_index(entry, place), high - 1)] if low < high else None


def _index(entry: Entry, place: Place) -> int:
    offset = entry.item.offset(place)
    return bisect_left(_stops(entry.parsed), offset, key=lambda node: node.start)


def _stops(parsed: Parsed) -> list[tree.Syntax]:
    if parsed not in _known_stops:
        found: dict[int, tree.Syntax] = {}
        for node in tree.walk(*parsed.terms):
            if not isinstance(node, tree.Lambda | tree.Group | tree.Local):
                found.setdefault(node.start, node)
        _known_stops[parsed] = [found[start] for start in sorted(found)]
    return _known_stops[parsed]


def for_run(entry: Entry, node: tree.Syntax) -> Breakpoint:
    if isinstance(node, tree.Name):
        kind = "variable" if node.binder else "reference"
    elif isinstance(node, tree.Let):
        kind = "unpack" if node.unpacks else "apply"
    else:
        kind = _KINDS[type(node)]
    return Origin(entry.key, node.start, node.end), kind
