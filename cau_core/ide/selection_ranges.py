"""How a selection grows, subterm by subterm."""

from cau_core.syntax import tree

from . import selection
from .places import Module, Place, Range, range_in

_MOST_RANGES = 100  # they nest in the reply, and JSON readers recurse


def around(module: Module, place: Place) -> list[Range]:
    """From the whole item inwards. There is always one."""
    if (subterm := selection.at(module, place)) is None:
        return [Range(place, place)]
    entry, offset = subterm.entry, subterm.entry.item.offset(place)
    nodes = (n for n in subterm.path if isinstance(n, tree.Group) or tree.is_subterm(n))
    spans = [(n.start, n.end) for n in nodes if n.start <= offset <= n.end][-_MOST_RANGES:]
    return [range_in(entry, *span) for span in dict.fromkeys([(0, len(entry.parsed.text)), *spans])]
