"""A subterm's evaluation, which can be looked at before any of its contractions."""

from typing import NamedTuple

from cau_core.calculus.budget import LimitReached
from cau_core.calculus.nodes import Origin
from cau_core.calculus.permutation import annotate
from cau_core.calculus.terms import Term
from cau_core.calculus.trails import Trail, then
from cau_core.evaluation import failures
from cau_core.evaluation.item_runner import Runner, origin_of
from cau_core.evaluation.machine_run import MachineRun
from cau_core.evaluation.outcome_printer import Detail, OutcomePrinter
from cau_core.evaluation.watching import Search, Visit
from cau_core.machine.interface import Value
from cau_core.machine.readback import ReadBack
from cau_core.program import limits
from cau_core.program.outcome import INCOMPLETE, Outcome
from cau_core.program.visible import Visible
from cau_core.syntax.notation import ASCII, LATEX
from cau_core.syntax.printer import Printed, Style

from . import picture, trail_tree
from .labels import Labels
from .numbering import MOST_NUMBERED, Numbering
from .picture import Picture
from .states import for_people
from .story.marks import Marker
from .trail_tree import View

_TERM_LENGTH = 1_500
_STRIDE = 2_000


class NothingToShow(Exception):
    pass


class Scene(NamedTuple):
    """The state before contraction number `position`, counted from 0."""

    position: int
    term: str
    redex: Origin | None
    picture: Picture


class Playback:
    """It keeps the finished run and one paused run. Going back starts the paused one again."""

    def __init__(
        self, runner: Runner, origin: Origin, runs: list[str], has_every_run: bool = True
    ) -> None:
        self._search = search = Search(
            runner.library, [origin], runner.limits, keep=1, keeps_evidence=True
        )
        self.printer = printer = runner.printer(runs[0] if runs else origin.item, search.library)
        self._paused: MachineRun | None = None
        self._numbering = Numbering()
        self._ending: tuple[Trail, Term] | None = None
        self._drawn: tuple[object, Picture] | None = None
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
                strategy = search.library.strategy(watch.key)
                if refusal := failures.before_running(watch.term, origin, "machine", strategy):
                    raise NothingToShow(refusal.message)
                side = origin_of(watch.key, watch.node)
                alone = search.start(side, printer.guard).finish()
                found = [(watch, Visit(alone, each, side)) for each in alone.inner.evaluations()]
            if not found:
                doubt = "" if self.is_complete else f" But {INCOMPLETE}."
                raise NothingToShow(f"No run reaches this term, so it has no trail.{doubt}")
            self._visit = visit = found[0][1]
            printer.strategy = search.library.strategy(visit.side.item)
            if (result := visit.evaluation.result()) is None:
                self.outcome = watch.outcome(visit, printer)
            else:
                glanced = _glance(printer, watch.key, result[1])
                self.outcome = glanced._replace(
                    steps=visit.evaluation.steps(), hidden=watch.bound_names
                )

    @property
    def runs(self) -> list[str]:
        """The statement in which it is evaluated, unless it runs alone."""
        return [] if self.is_alone else [self._visit.side.item]

    def scene(
        self, position: int | None, view: View, visible: Visible, is_whole: bool = True
    ) -> Scene:
        """The picture has the whole trail with the step that is due, or else the trail so far."""
        printer, total = self.printer, self.outcome.steps.total
        position = total if position is None else min(position, total)
        style = for_people(printer, self._watch.key, visible, "state")
        style = style._replace(trails="written", hidden=self._watch.bound_names)
        with printer.guard:
            try:
                trail, term, redex = self._state(self._at(position))
                text = printer.print(term, _TERM_LENGTH, style).text
                if is_whole or position == total:
                    drawn = self._whole_picture(
                        position if position < total else None, view, visible
                    )
                else:
                    drawn = self._picture(trail, term, Numbering(), None, view, visible)
                return Scene(position, text, redex, drawn)
            except LimitReached as reached:
                reason = limits.reached(printer.guard.limits, reached.resource)
                raise NothingToShow(f"Drawing this stopped at {reason}") from None

    def _whole_picture(self, done: int | None, view: View, visible: Visible) -> Picture:
        visit, total = self._visit, self.outcome.steps.total
        if self._ending is None:
            if total <= MOST_NUMBERED:
                guard, start = self.printer.guard, visit.evaluation.started_at.total
                run = self._search.start(visit.side, guard, Marker(self.printer.library))
                self._numbering.perform(run, start, start + total, guard)
                visit = Visit(run, next(run.inner.evaluations()), visit.side)
            self._ending = self._state(visit)[:2]
        done = done if total <= MOST_NUMBERED else None
        if self._drawn is None or self._drawn[0] != (done, view, visible):
            trail, term = self._ending
            drawn = self._picture(trail, term, self._numbering, done, view, visible)
            self._drawn = (done, view, visible), drawn
        return self._drawn[1]

    def _picture(
        self,
        trail: Trail,
        term: Term,
        numbering: Numbering,
        done: int | None,
        view: View,
        visible: Visible,
    ) -> Picture:
        budget, current = self.printer.guard.budget(4), None if done is None else done + 1
        layers = trail_tree.layers(trail, term, budget)
        outermost, *_ = trail_tree.unfold(layers, view, numbering, current, budget)
        labels = Labels(self.printer, self._watch.key, visible, numbering)
        try:
            return picture.draw(outermost, labels, done)
        finally:
            labels.close()

    def next_audit(self, position: int | None) -> int | None:
        """The next position at which an unpacking or an inspection is due. It wraps around."""
        total = self.outcome.steps.total
        after = total if position is None else position + 1
        with self.printer.guard:
            found = self._audit_between(after, total)
            return self._audit_between(0, after) if found is None else found

    def _audit_between(self, start: int, end: int) -> int | None:
        def audits_before(position: int) -> int:
            steps = self._at(position).evaluation.steps()
            return steps.total - steps.beta

        end = min(end, self.outcome.steps.total)
        earlier = audits_before(start) if start < end else 0
        for stride in (_STRIDE, 1):  # going back starts the run again, so it is done only once
            while start < end and audits_before(min(start + stride, end)) == earlier:
                start += stride
        return start if start < end else None

    def written(self, position: int | None, *, latex: bool) -> Printed:
        """The term with all its trails."""
        with self.printer.guard:
            trail, term, _ = self._state(self._at(position))
            style = Style(LATEX if latex else ASCII._replace(mark=("", "")))
            return self.printer.print(annotate(trail, term), 0, style)

    def _state(self, visit: Visit) -> tuple[Trail, Term, Origin | None]:
        budget = self.printer.guard.budget(4)
        reader = ReadBack(budget)
        inherited, evaluation = self._watch.inherited_trail(visit), visit.evaluation
        if (result := evaluation.result()) is not None:
            trail, value = result
            return then(inherited, trail), value.read_back(reader), None
        trail, term = evaluation.so_far(reader, budget)
        return then(inherited, trail), term, visit.run.inner.redex.origin

    def _at(self, position: int | None) -> Visit:
        if position is None or position >= self.outcome.steps.total:
            return self._visit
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


def _glance(printer: OutcomePrinter, key: str, value: Value) -> Outcome:
    """The value, with its normal form if that is quick to find."""
    quick = OutcomePrinter(
        printer.library,
        printer.guard.within(100_000, max_output=_TERM_LENGTH),
        Detail(),
        printer.strategy,
    )
    normal = quick.normal_form(value)
    drawn = quick.sketch(key, value.read_back(quick.reader()), normal.term)
    return Outcome("value", sketch=drawn, evidence=quick.evidence(key, value))
