"""A subterm in context: what happened there in the runs that reach it."""

from itertools import islice
from typing import Literal, NamedTuple

from cau_core.calculus.nodes import Origin
from cau_core.calculus.trails import R
from cau_core.program.outcome import Outcome, PrintedTrail
from cau_core.program.sketch import Sketch
from cau_core.syntax import tree

from .item_runner import Runner, evaluate
from .outcome_printer import OutcomePrinter
from .variables import sketch_of
from .watching import Search, Visit, Watch

_Variables = tuple[tuple[str, Sketch], ...]


class Report(NamedTuple):
    """`how` it was evaluated: in a `run`, `alone` if none reached it, or as an `open` term."""

    how: Literal["run", "alone", "open"]
    outcomes: tuple[Outcome, ...]  # of the first few evaluations
    evaluations: int = 0
    runs: tuple[str, ...] = ()  # the key of the statement in which each of those happened
    is_complete: bool = True  # no run was cut short, so there are no other evaluations
    is_lazy: bool = False  # some of the runs evaluate only what they need
    unpacked: tuple[tuple[str, PrintedTrail], ...] = ()
    seen: PrintedTrail | None = None  # by the subterm, if it is an inspection
    variables: tuple[_Variables, ...] = ()  # that it uses, for each outcome

    @property
    def is_unneeded(self) -> bool:
        return self.is_lazy and self.how != "run" and self.is_complete


def reports(runner: Runner, origins: list[Origin], runs: list[str], keep: int) -> list[Report]:
    """Describes the first `keep` evaluations of each subterm in the statements `runs`.

    The subterms are of different items, in the order of the file. Each statement runs once.
    """
    search = Search(
        runner.library, origins, runner.limits, keep, keeps_evidence=runner.detail.evidence
    )
    found: dict[Watch, Report] = {}
    for side in search.sides(runs):
        _add_run(runner, search, side, found)
    evaluations = search.evaluations()
    lazy = next((key for key in runs if runner.library.strategy(key) != "value"), None)
    return [
        (
            found.get(watch) or _unreached(watch, runner.printer(lazy or watch.key, search.library))
        )._replace(
            evaluations=evaluations[watch],
            is_complete=search.is_complete(watch),
            is_lazy=lazy is not None,
        )
        for watch in search.watches
    ]


def _add_run(runner: Runner, search: Search, side: Origin, found: dict[Watch, Report]) -> None:
    """It is described at once, so that its memory is free before the next run."""
    printer = runner.printer(side.item, search.library)
    with printer.guard:
        for watch, visit in search.through(side, printer.guard):
            so_far = found.get(watch) or _histories(watch, visit, printer)
            found[watch] = so_far._replace(
                outcomes=(*so_far.outcomes, watch.outcome(visit, printer)),
                runs=(*so_far.runs, side.item),
                variables=(*so_far.variables, _variables(watch, visit, printer)),
            )


def _variables(watch: Watch, visit: Visit, printer: OutcomePrinter) -> _Variables:
    found = (
        (each.name, sketch_of(each.value, watch.key, printer)) for each in watch.variables(visit)
    )
    named = ((name, drawn) for name, drawn in found if drawn is not None)
    return tuple(islice(named, printer.detail.variables))[::-1]


def _histories(watch: Watch, first: Visit, printer: OutcomePrinter) -> Report:
    carried = [each for each in watch.variables(first) if each.trail is not R]
    unpacked = tuple((each.name, printer.history(each.trail)) for each in reversed(carried))
    is_inspection = isinstance(watch.node, tree.Inspect | tree.Name)
    seen = first.evaluation.first_seen() if is_inspection else None
    return Report("run", (), unpacked=unpacked, seen=printer.history(seen) if seen else None)


def _unreached(watch: Watch, printer: OutcomePrinter) -> Report:
    with printer.guard:
        if not watch.term.free:
            ending = evaluate(watch.key, watch.node, printer)
            if not isinstance(ending, Outcome):
                ending = printer.value(watch.key, ending, hidden=watch.bound_names)
            return Report("alone", (ending,))
        normal = printer.normal_form(watch.term)
        free = [binder.name for binder in watch.binders]
        outcome = printer.normal(watch.key, normal, free, hidden=watch.bound_names)
    if normal.term is None:
        outcome = outcome._replace(status="limit", message=normal.note)
    return Report("open", (outcome,))
