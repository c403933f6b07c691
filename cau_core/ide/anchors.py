"""Names for the results that an editor holds on to. A name lasts while its result holds."""

from collections.abc import Iterable
from itertools import count
from typing import NamedTuple
from weakref import WeakKeyDictionary

from cau_core.program.module import Entry, Module, entry_numbered

from . import selection
from .places import Location
from .selection import Subterm


class Anchor(NamedTuple):
    item: int  # the serial of its entry
    key: str  # of all that the result depends on
    start: int
    end: int
    names: str = ""  # that the result shows, with spaces between them


class _Runs(NamedTuple):
    """A module's runs at one revision. Both tables are by the serial of an entry."""

    revision: int
    labels: dict[int, tuple[int, int]]  # each run's rank and label
    digests: dict[int, int]  # of the runs that may reach an entry


_runs: "WeakKeyDictionary[Module, _Runs]" = WeakKeyDictionary()
_new_labels = count()


def anchor(subterm: Subterm, shown: Iterable[str]) -> Anchor:
    """It depends on the item, on what that uses, on the runs that use it and on `shown` names."""
    entry, names = subterm.entry, sorted(shown)
    definitions = (entry.module.lookup(name, entry.line) for name in names)
    meanings = [definition and definition.key for definition in definitions]
    runs = _digests(entry.module).get(entry.serial) if entry.parsed.kind == "definition" else None
    key = f"{entry.key}:{hash((runs, *meanings))}"
    return Anchor(entry.serial, key, *subterm.span, " ".join(names))


def locate(given: Anchor) -> Location | None:
    """Where the anchored subterm is now, or None if its result may have changed."""
    entry = entry_numbered(given.item)
    if entry is None or not entry.is_current:
        return None
    subterm = selection.covering(entry, given.start, given.end)
    holds = anchor(subterm, given.names.split()) == given
    return Location(entry.module, subterm.range) if holds else None


def _digests(module: Module) -> dict[int, int]:
    """One pass from the end of the file hands each run down to all that it uses."""
    known = _runs.get(module, _Runs(-1, {}, {}))
    if known.revision == module.revision:
        return known.digests
    labels, digests = _labelled(module, known.labels), {}
    users: dict[Entry, set[int]] = {}
    for entry in reversed(module.entries):
        if entry.is_runnable:
            digest = hash((entry.key, labels[entry.serial][1]))
        elif entry in users:
            digest = digests[entry.serial] = hash(frozenset(users.pop(entry)))
        else:
            continue
        for used in entry.uses.values():
            users.setdefault(used, set()).add(digest)
    _runs[module] = _Runs(module.revision, labels, digests)
    return digests


def _labelled(module: Module, earlier: dict[int, tuple[int, int]]) -> dict[int, tuple[int, int]]:
    """Order decides which evaluation is first, so of two runs that swap, one is relabelled."""
    labels, highest = {}, -1
    for rank, run in enumerate(entry for entry in module.entries if entry.is_runnable):
        old_rank, label = earlier.get(run.serial, (-1, 0))
        labels[run.serial] = rank, label if old_rank > highest else next(_new_labels)
        highest = max(highest, old_rank)
    return labels
