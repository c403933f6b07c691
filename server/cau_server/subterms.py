"""Evaluates selected subterms in a worker. However many they are, that takes two calls."""

from typing import Any

from cau_core.calculus.nodes import Origin
from cau_core.evaluation import in_context
from cau_core.evaluation.guard import Progress
from cau_core.evaluation.in_context import Report
from cau_core.evaluation.outcome_printer import Detail
from cau_core.ide import selection
from cau_core.ide.jobs import EvaluatorLost, Job, run_each
from cau_core.ide.selection import Subterm
from cau_core.program.limits import Limits
from cau_core.program.module import Entry
from cau_core.program.results import cannot_run

from .documents import Document
from .positions import range_field
from .protocol import field
from .server import CauServer

MOST_RUNS = 200  # that a hover or the explorer searches for a subterm of a definition


def selected(server: CauServer, target: Any) -> tuple[Document, list[Subterm]]:
    """What `{"uri", "range"}` means."""
    document = server.open_document(field(target, "uri", str))
    start, end = server.positions.places(document.module.lines, range_field(target))
    return document, selection.selected(document.module, start, end)


async def reports(
    server: CauServer,
    subterms: list[Subterm],
    limits: Limits,
    detail: Detail,
    *,
    keep: int = 1,
    most_runs: int | None = None,
    progress: Progress | None = None,
) -> list[Report]:
    """The subterms belong to different items of one file."""

    async def run_whole(batch: list[Subterm]) -> list[Report]:
        entries = [subterm.entry for subterm in batch]
        call = Job(entries, limits, run_each, ([entry.key for entry in entries],), detail)
        return [Report("run", (each,), 1) for each in await server.foreground.call(call, progress)]

    async def search(batch: list[Subterm]) -> list[Report]:
        entries = [subterm.entry for subterm in batch]
        every_run = selection.runs_that_may_reach(*entries)
        runs = every_run[:most_runs]
        origins = [Origin(subterm.entry.key, *subterm.span) for subterm in batch]
        arguments = (origins, [run.key for run in runs], keep)
        call = Job([*entries, *runs], limits, in_context.reports, arguments, detail)
        found: list[Report] = await server.foreground.call(call, progress)
        if len(runs) < len(every_run):
            return [report._replace(is_complete=False) for report in found]
        return found

    sound = [subterm for subterm in subterms if subterm.can_run]
    pending = [
        (run_whole, [subterm for subterm in sound if subterm.is_whole_run]),
        (search, [subterm for subterm in sound if not subterm.is_whole_run]),
    ]
    done: dict[Entry, Report] = {}
    while pending:
        perform, batch = pending.pop()
        try:
            found = await perform(batch) if batch else []
        except EvaluatorLost as lost:
            if half := len(batch) // 2:  # only what cost the worker its life goes without a result
                pending += [(perform, batch[:half]), (perform, batch[half:])]
                continue
            found = [Report("run", (lost.outcome(limits),))]
        done.update(zip((subterm.entry for subterm in batch), found, strict=True))
    return [done.get(s.entry) or Report("run", (cannot_run(s.entry),)) for s in subterms]
