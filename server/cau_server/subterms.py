"""Evaluates a subterm in a worker, and keeps track of subterms that an editor holds on to."""

from itertools import count
from typing import Any
from weakref import WeakKeyDictionary, WeakValueDictionary

from cau_core.calculus.nodes import Origin
from cau_core.program import context, selection
from cau_core.program.context import Report
from cau_core.program.describe import Detail
from cau_core.program.guard import Progress
from cau_core.program.limits import Limits
from cau_core.program.module import Entry
from cau_core.program.results import cannot_run
from cau_core.program.selection import Subterm

from .documents import Document
from .pool import Call, WorkerLost
from .positions import Json, range_field
from .protocol import field
from .server import CauServer
from .worker import run_each

MOST_RUNS = 200  # that a hover or the explorer searches for a subterm of a definition

_serials: "WeakKeyDictionary[Entry, int]" = WeakKeyDictionary()
_entries: "WeakValueDictionary[int, Entry]" = WeakValueDictionary()
_next_serial = count()


def selected(server: CauServer, target: Any) -> tuple[Document, list[Subterm]]:
    """What `{"uri", "range"}` means."""
    document = server.open_document(field(target, "uri", str))
    start, end = server.positions.places(document.module.lines, range_field(target))
    return document, selection.selected(document.module, start, end)


def anchor(subterm: Subterm) -> Json:
    """Names a subterm for as long as neither its item nor anything that it uses changes."""
    entry = subterm.entry
    if entry not in _serials:
        _serials[entry] = serial = next(_next_serial)
        _entries[serial] = entry
    start, end = subterm.span
    runs = [] if entry.parsed.kind != "definition" else selection.runs_that_may_reach(entry)
    key = f"{entry.key}:{hash(tuple(run.key for run in runs))}"
    return {"item": _serials[entry], "key": key, "start": start, "end": end}


def anchored(given: Any) -> Subterm | None:
    entry = _entries.get(field(given, "item", int))
    if entry is None or not entry.is_current:
        return None
    subterm = selection.covering(entry, field(given, "start", int), field(given, "end", int))
    return subterm if anchor(subterm) == given else None


async def report(
    server: CauServer,
    subterm: Subterm,
    limits: Limits,
    detail: Detail,
    *,
    keep: int = 1,
    most_runs: int | None = None,
    progress: Progress | None = None,
) -> Report:
    entry = subterm.entry
    if not subterm.can_run:
        return Report("run", (cannot_run(entry),))
    try:
        if subterm.is_whole_run:
            call = Call([entry], limits, run_each, ([entry.key],), detail)
            return Report("run", tuple(await server.foreground.call(call, progress)), 1)
        every_run = selection.runs_that_may_reach(entry)
        runs = every_run[:most_runs]
        arguments = (Origin(entry.key, *subterm.span), [run.key for run in runs], keep)
        call = Call([entry, *runs], limits, context.report, arguments, detail)
        found: Report = await server.foreground.call(call, progress)
    except WorkerLost as lost:
        return Report("run", (lost.outcome(limits),))
    return found._replace(is_complete=found.is_complete and len(runs) == len(every_run))
