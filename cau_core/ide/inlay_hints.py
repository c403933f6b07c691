"""The results that stand after statements, and the types after definitions."""

from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

from cau_core.program.module import Entry
from cau_core.syntax.lines import code_span

from . import selection, typings
from .comments import as_comment
from .evaluate import summary
from .keystrokes import LastShown
from .places import Module, Place
from .settings import Settings

_labels: "WeakKeyDictionary[Module, LastShown[str]]" = WeakKeyDictionary()


class InlayHint(NamedTuple):
    place: Place
    label: str


def inlay_hints(
    module: Module, first: int, last: int, settings: Settings, *, is_typing: bool = False
) -> Iterator[InlayHint]:
    """For the items on those lines. A result that a comment states already is left out.

    One that waits for a new run, or for a pause in the typing, stays and is marked as stale.
    """
    labels = _labels.setdefault(module, LastShown())
    for entry in module.between(first, last):
        end = entry.item.place(len(entry.parsed.text))
        rest = module.lines[end.line][end.column :]
        label = _label(entry, settings)
        is_due = entry in module.awaiting or entry in module.uninferred
        if label is None and (is_due or is_typing):
            label = (kept := labels.keep(entry)) and _stale(kept)
        else:
            label = labels.note(entry, None if label and as_comment(label) in rest else label)
        swallowed = labels.swallowed(entry, is_typing=is_typing)
        if label:
            own_end = _end_above(module, swallowed[0]) if swallowed else end
            yield InlayHint(_after_spaces(module, own_end), label)
        if swallowed:
            yield InlayHint(_after_spaces(module, end), _stale(swallowed[1]))


def _stale(label: str) -> str:
    return f"… was {label.removeprefix('⇒ ').removeprefix(': ')}"


def _end_above(module: Module, line: int) -> Place:
    while not (span := range(*code_span(module.lines[line - 1]))):
        line -= 1
    return Place(line - 1, span.stop)


def _after_spaces(module: Module, end: Place) -> Place:
    """Or the cursor would leap over the hint with each word."""
    rest = module.lines[end.line][end.column :].rstrip("\r\n")
    return end if rest.strip() else Place(end.line, end.column + len(rest))


def _label(entry: Entry, settings: Settings) -> str | None:
    if entry.parsed.kind == "definition" and entry.typing and entry.typing.type:
        return typings.label(entry, entry.typing.type, settings)
    # Other failures have a diagnostic that says it all.
    if entry.outcome is None or entry.outcome.status not in ("value", "assertion"):
        return None
    return summary(selection.whole(entry), entry.outcome, settings.max_inline_output)


class Awaited:
    """The items on some lines that have yet to get a hint. It holds until the module changes."""

    def __init__(self, module: Module, first: int, last: int) -> None:
        self._module, self._due = module, module.between(first, last)

    def is_over(self) -> bool:
        awaiting, uninferred = self._module.awaiting, self._module.uninferred
        while self._due and self._due[-1] not in awaiting and self._due[-1] not in uninferred:
            self._due.pop()
        return not self._due
