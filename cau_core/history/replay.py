"""A subterm's evaluation, which can be looked at before any of its contractions."""

from typing import NamedTuple

from cau_core.calculus.budget import LimitReached
from cau_core.calculus.nodes import Origin
from cau_core.calculus.permutation import annotate
from cau_core.calculus.terms import Term
from cau_core.calculus.trails import Trail, then
from cau_core.evaluation.item_runner import Runner, origin_of
from cau_core.evaluation.library import Library
from cau_core.evaluation.machine_run import MachineRun
from cau_core.evaluation.outcome_printer import OutcomePrinter
from cau_core.evaluation.watching import Search, Visit
from cau_core.machine.interface import Value
from cau_core.machine.readback import ReadBack
from cau_core.program import limits
from cau_core.program.outcome import INCOMPLETE, Outcome
from cau_core.program.visible import Visible
from cau_core.syntax import tree
from cau_core.syntax.notation import ASCII, LATEX
from cau_core.syntax.printer import Printed, Style

from . import picture, trail_tree
from .picture import Picture
from .states import for_people
from .trail_tree import View

_TERM_LENGTH = 1_500


class NothingToShow(Exception):
    pass


class Scene(NamedTuple):
    """The state before contraction number `position`, counted from 0."""

    position: int
    term: str
    redex: Origin | None
    picture: Picture


class Replay:
    """It keeps the finished run and one paused run. Going back starts the paused one again."""

    def __init__(
        self, runner: Runner, origin: Origin, runs: list[str], has_every_run: bool = True
    ) -> None:
        self._search = search = Search(runner.library, [origin], runner.limits, keep=1)
        self.printer = printer = runner.printer(search.library)
        self._paused: MachineRun | None = None
        self._watch = watch = search.watches[0]
        with printer.guard:
            found = []
            for side in search.sides(runs):
                printer.guard.poll()
                found += search.through(side, printer.guard)
            self.evaluations = search.evaluations()[watch]
            self.is_complete = has_every_run and search.is_complete(watch)
            self.is_alone = not found
            if self.is_alone and not watch.term.free:
                side = origin_of(watch.key, watch.node)
                alone = search.start(side, printer.guard).finish()
                found = [(watch, Visit(alone, each, side)) for each in alone.inner.evaluations()]
            if not found:
                doubt = "" if self.is_complete else f" But {INCOMPLETE}."
                raise NothingToShow(f"No run reaches this term, so it has no trail.{doubt}")
            self._visit = visit = found[0][1]
            if (result := visit.evaluation.result()) is None:
                self.outcome = watch.outcome(visit, printer)
            else:
                glanced = _glance(runner, watch.key, result[1])
                self.outcome = glanced._replace(
                    steps=visit.evaluation.steps(), hidden=watch.bound_names
                )

    def scene(self, position: int | None, view: View, visible: Visible) -> Scene:
        printer, total = self.printer, self.outcome.steps.total
        position = total if position is None else min(position, total)
        style = for_people(printer, self._watch.key, visible, "state")
        with printer.guard:
            try:
                trail, term, redex = self._state(position)
                style = style._replace(hide_trails=True, hidden=self._watch.bound_names)
                text = printer.print(term, _TERM_LENGTH, style).text
                return Scene(position, text, redex, picture_of(trail, term, view, printer))
            except LimitReached as reached:
                reason = limits.reached(printer.guard.limits, reached.resource)
                raise NothingToShow(f"Drawing this stopped at {reason}") from None

    def written(self, position: int | None, *, latex: bool) -> Printed:
        """The term with all its trails."""
        total = self.outcome.steps.total
        with self.printer.guard:
            trail, term, _ = self._state(total if position is None else min(position, total))
            style = Style(LATEX if latex else ASCII._replace(mark=("", "")))
            return self.printer.print(annotate(trail, term), 0, style)

    def _state(self, position: int) -> tuple[Trail, Term, Origin | None]:
        visit, guard = self._visit, self.printer.guard
        budget = guard.budget(4)
        reader = ReadBack(budget)
        if position < self.outcome.steps.total:
            visit = self._paused_at(position)
        inherited, evaluation = self._watch.inherited_trail(visit), visit.evaluation
        if (result := evaluation.result()) is not None:
            trail, value = result
            return then(inherited, trail), value.read_back(reader), None
        trail, term = evaluation.so_far(reader, budget)
        return then(inherited, trail), term, visit.run.inner.redex.origin

    def _paused_at(self, position: int) -> Visit:
        side, due = self._visit.side, self._visit.evaluation.started_at.total + position
        if self._paused is None or self._paused.steps.total > due:
            self.close()
            self._paused = self._search.start(side, self.printer.guard)
        self._paused.advance(due - self._paused.steps.total)
        if self._paused.status == "limit":
            resource = self._paused.resource
            self.close()
            raise LimitReached("memory" if resource == "memory" else "work")
        return Visit(self._paused, next(self._paused.inner.evaluations()), side)

    def close(self) -> None:
        if self._paused is not None:
            self._paused.inner.close()
        self._paused = None


def _glance(runner: Runner, key: str, value: Value) -> Outcome:
    """The value, with its normal form if that is quick to find."""
    quick = Runner(runner.library, limits.FirstPassLimits(max_steps=100_000)).printer()
    normal = quick.normal_form(value)
    return Outcome("value", sketch=quick.sketch(key, value.read_back(quick.reader()), normal.term))


def picture_of(trail: Trail, term: Term, view: View, printer: OutcomePrinter) -> Picture:
    budget = printer.guard.budget(4)
    outermost, *_ = trail_tree.unfold(trail_tree.layers(trail, term, budget), view, budget)
    return picture.draw(outermost, lambda origin: _source(printer.library, origin))


def _source(library: Library, origin: Origin) -> str:
    text = library.excerpt(origin)
    # Every step of a fold has the inspection as its source, so that is kept short.
    if text.startswith(("inspect", "ι")) and isinstance(library.subterm(origin)[0], tree.Inspect):
        return text.partition("{")[0].strip()
    return text
