"""Formats a file."""

from cau_core.program.module import common_ends
from cau_core.syntax.formatter import format_outline
from cau_core.syntax.lines import split_lines

from .places import Module, Place, Range, Refused, TextEdit
from .vetting import vet_layout


def edits(module: Module, width: int) -> list[TextEdit]:
    """At most one, from the first line that changes to the last."""
    if module.outline.is_too_large:
        return []
    old, new = module.lines, split_lines(format_outline(module.outline, width))
    if old == new:
        return []
    vet_layout(module, "".join(new))
    first, after = common_ends(old, new)
    end = Place(len(old) - after, 0) if after else Place(len(old) - 1, len(old[-1]))
    text = "".join(new[first : len(new) - after])
    try:
        text.encode()
    except UnicodeEncodeError:
        message = "Formatting would lose bytes that are not UTF-8. Save the file as UTF-8."
        raise Refused(message) from None
    return [TextEdit(Range(Place(first, 0), end), text)]
