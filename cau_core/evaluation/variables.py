"""The values that a variable is given in the runs that reach it."""

from typing import NamedTuple

from cau_core.calculus.nodes import Origin
from cau_core.calculus.terms import expand
from cau_core.calculus.trails import R
from cau_core.machine.interface import Value
from cau_core.program.outcome import Evidence, PrintedTrail
from cau_core.program.sketch import Sketch, sketch

from .fixed_points import as_recursion, is_recursive_call
from .item_runner import Runner
from .outcome_printer import OutcomePrinter
from .watching import Search


class Given(NamedTuple):
    """The first few values. None stands for a recursive function, as it is passed to itself."""

    values: tuple[Sketch | None, ...]
    history: PrintedTrail | None  # that the first one carries
    evidence: Evidence | None  # of the first, or of the unit that it was unpacked from
    times: int
    is_complete: bool


def sketch_of(value: Value, key: str, printer: OutcomePrinter) -> Sketch | None:
    reader = printer.reader()
    term = value.read_back(reader)
    is_itself = is_recursive_call(value.maker()) and as_recursion(expand(term)) is not None
    drawn = None if is_itself else sketch(term, printer.readings(key))
    reader.close()
    return drawn


def given(runner: Runner, origin: Origin, index: int, runs: list[str], keep: int) -> Given:
    """Of the variable that has this de Bruijn index at the subterm `origin`."""
    search = Search(runner.library, [origin], runner.limits, keep, keeps_evidence=True)
    values: list[Sketch | None] = []
    history = evidence = None
    for side in search.sides(runs):
        printer = runner.printer(side.item, search.library)
        with printer.guard:
            for _, (_, evaluation, _) in search.through(side, printer.guard):
                _, trail, value, unit = evaluation.variable(index)
                if not values:
                    history = printer.history(trail) if trail is not R else None
                    evidence = printer.evidence(origin.item, unit or value)
                values.append(sketch_of(value, origin.item, printer))
    (watch,) = search.watches
    times, is_complete = search.evaluations()[watch], search.is_complete(watch)
    return Given(tuple(values), history, evidence, times, is_complete)
