"""The results that stand after statements, and the types after definitions, once they are known."""

from collections.abc import Iterator
from typing import NamedTuple

from . import selection, typings
from .comments import as_comment
from .evaluate import summary
from .places import Module, Place
from .settings import Settings


class InlayHint(NamedTuple):
    place: Place
    label: str


def inlay_hints(module: Module, first: int, last: int, settings: Settings) -> Iterator[InlayHint]:
    """For the items on those lines. A result that a comment states already is left out."""
    for entry in module.between(first, last):
        if entry.parsed.kind == "definition" and entry.typing and entry.typing.type:
            yield InlayHint(
                entry.item.place(len(entry.parsed.text)),
                typings.label(entry, entry.typing.type, settings),
            )
        # Other failures have a diagnostic that says it all.
        if entry.outcome is None or entry.outcome.status not in ("value", "assertion"):
            continue
        label = summary(selection.whole(entry), entry.outcome, settings.max_inline_output)
        end = entry.item.place(len(entry.parsed.text))
        if as_comment(label) not in module.lines[end.line][end.column :]:
            yield InlayHint(end, label)


class Awaited:
    """The statements on some lines that have yet to run. It holds until the module changes."""

    def __init__(self, module: Module, first: int, last: int) -> None:
        self._module, self._due = module, module.between(first, last)

    def is_over(self) -> bool:
        awaiting, uninferred = self._module.awaiting, self._module.uninferred
        while self._due and self._due[-1] not in awaiting and self._due[-1] not in uninferred:
            self._due.pop()
        return not self._due
