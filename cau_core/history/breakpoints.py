"""The terms on a line at which a run can stop."""

from cau_core.calculus.nodes import Origin
from cau_core.program.module import Entry
from cau_core.syntax import tree
from cau_core.syntax.items import Place

from .timeline import Breakpoint

_KINDS = {tree.Apply: "apply", tree.Bang: "bang", tree.Inspect: "inspect", tree.Numeral: "lambda"}


def on_line(entry: Entry, line: int) -> list[tree.Syntax]:
    """The largest that starts at each place. For a function it is the body: users mean a call."""
    low, high = entry.item.offset(Place(line, 0)), entry.item.offset(Place(line + 1, 0))
    found: dict[int, tree.Syntax] = {}
    for node in tree.walk(*entry.parsed.terms):
        if low <= node.start < high and not isinstance(node, tree.Lambda | tree.Group | tree.Local):
            found.setdefault(node.start, node)
    return [found[start] for start in sorted(found)]


def at(entry: Entry, place: Place) -> tree.Syntax | None:
    """The first from a column on, or else the last."""
    nodes, offset = on_line(entry, place.line), entry.item.offset(place)
    return next((node for node in nodes if node.start >= offset), nodes[-1] if nodes else None)


def for_run(entry: Entry, node: tree.Syntax) -> Breakpoint:
    if isinstance(node, tree.Name):
        kind = "variable" if node.binder else "reference"
    elif isinstance(node, tree.Let):
        kind = "unpack" if node.unpacks else "apply"
    else:
        kind = _KINDS[type(node)]
    return Origin(entry.key, node.start, node.end), kind
