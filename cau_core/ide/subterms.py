"""Evaluates subterms in their places. However many they are, that takes two jobs."""

from cau_core.evaluation import in_context
from cau_core.evaluation.in_context import Report
from cau_core.evaluation.outcome_printer import Detail
from cau_core.program.limits import Limits
from cau_core.program.module import Entry
from cau_core.program.results import cannot_run

from . import selection
from .jobs import EvaluatorLost, Needs, Work, run_each
from .selection import Subterm

MOST_RUNS = 200  # that a hover or the explorer searches for a subterm of a definition


def reports(
    subterms: list[Subterm],
    limits: Limits,
    detail: Detail,
    *,
    keep: int = 1,
    most_runs: int | None = None,
) -> Work[list[Report]]:
    """The subterms belong to different items of one file."""

    def run_whole(batch: list[Subterm]) -> Work[list[Report]]:
        entries = [subterm.entry for subterm in batch]
        keys = [entry.key for entry in entries]
        outcomes = yield from Needs(entries, limits, detail).call(run_each, keys)
        return [Report("run", (outcome,), 1) for outcome in outcomes]

    def search(batch: list[Subterm]) -> Work[list[Report]]:
        entries = [subterm.entry for subterm in batch]
        every_run = selection.runs_that_may_reach(*entries)
        runs = every_run[:most_runs]
        found = yield from Needs([*entries, *runs], limits, detail).call(
            in_context.reports, [each.origin for each in batch], [run.key for run in runs], keep
        )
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
            found = (yield from perform(batch)) if batch else []
        except EvaluatorLost as lost:
            if half := len(batch) // 2:  # halve it, to find the subterm that is to blame
                pending += [(perform, batch[:half]), (perform, batch[half:])]
                continue
            found = [Report("run", (lost.outcome(limits),))]
        done.update(zip((subterm.entry for subterm in batch), found, strict=True))
    return [done.get(s.entry) or Report("run", (cannot_run(s.entry),)) for s in subterms]
