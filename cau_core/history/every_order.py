"""Searches the reductions of a term for its different answers.

Only an inspection can make two orders disagree. So a term that has none left is finished in
normal order, which finds its one normal form if there is any.
"""

from collections import deque
from collections.abc import Container, Iterable
from itertools import islice
from typing import NamedTuple

from cau_core.calculus import eager
from cau_core.calculus.budget import Budget, LimitReached
from cau_core.calculus.equality import same_term
from cau_core.calculus.nodes import Context, Origin
from cau_core.calculus.terms import Inspect, Lam, Let, Ref, Term, expand, is_literal
from cau_core.evaluation.item_runner import Runner
from cau_core.evaluation.outcome_printer import OutcomePrinter
from cau_core.program.display import sketched
from cau_core.program.module import Entry
from cau_core.program.sketch import Sketch, sketch
from cau_core.syntax.printer import Folded, Style, show

from . import by_hand
from .by_hand import FINISH, Choice, NoSuchRedex, Stage

MOST_TERMS = 3_000
_MOST_ANSWERS = 30
_LARGEST_TERM = 10_000  # characters
_STEPS_OF_A_STRATEGY = 300
_STEPS_TO_FINISH = 100_000
_WORK = 3_000_000
_REDEXES_QUOTED, _REDEX_LENGTH = 6, 40


class Answer(NamedTuple):
    """`way` leads to it, and `redexes` are the first that it contracts."""

    sketch: Sketch
    steps: int
    way: tuple[Choice, ...]
    redexes: tuple[Sketch, ...]

    def way_in_words(self, entry: Entry) -> str:
        steps = [f"`{sketched(each, entry, _REDEX_LENGTH).text}`" for each in self.redexes]
        is_finished = FINISH in self.way
        if others := len(self.way) - is_finished - len(steps):
            steps.append(f"{others} more")
        if not steps:
            return "In normal order." if is_finished else "It is a normal form already."
        return f"Contract {', then '.join(steps)}{', and go on in normal order' * is_finished}."


class Orders(NamedTuple):
    answers: list[Answer]
    is_complete: bool
    has_all_in_sight: bool  # it tried every order of the redexes that are not inside a definition

    def in_words(self) -> str:
        count = len(self.answers)
        answers = (
            f"{count} different answers" if count > 1 else "one answer" if count else "no answer"
        )
        if self.is_complete:
            return f"The search is complete: there {'are' if count > 1 else 'is'} {answers}."
        rest = (
            " It tried every order of the redexes in sight, and some of those inside definitions."
        )
        return (
            f"It found {answers}. The search is not complete, so there may be more."
            + rest * self.has_all_in_sight
        )


def every_order(runner: Runner, origin: Origin, begun: list[Choice]) -> Orders | None:
    """From the term that the choices `begun` lead to. None if they lead nowhere."""
    printer = runner.printer(origin.item)
    printer.strategy = "normal"
    with printer.guard:
        search = _Search(printer, origin)
        try:
            search.explore(tuple(begun))
        except NoSuchRedex:
            return None
        except LimitReached:
            search.is_complete = False
        return search.orders()


class _Search:
    def __init__(self, printer: OutcomePrinter, origin: Origin) -> None:
        self.is_complete, self.has_all_in_sight = True, False
        self._printer, self._origin = printer, origin
        self._budget = Budget(_WORK, printer.guard.poll)
        self._seen: set[str] = set()
        self._pending: deque[tuple[Stage, tuple[Choice, ...]]] = deque()
        self._answers: list[tuple[Stage, tuple[Choice, ...]]] = []
        self._inspects: dict[Term, bool] = {}

    def explore(self, begun: tuple[Choice, ...]) -> None:
        first = by_hand.start(self._origin, self._printer, self._budget)
        *_, first = first, *by_hand.after(first, begun, self._printer, self._budget)
        self._reach(first, begun)
        # A search by breadth may never get as deep as the usual strategies go.
        for strategy in ("value", "name") if self._pending else ():
            stage, way = first, begun
            for step in islice(
                eager.reduce(first.term, strategy, self._budget), _STEPS_OF_A_STRATEGY
            ):
                way += (by_hand.choice_of(step.context),)
                stage = by_hand.contracted(stage, by_hand.redex_at(stage, way[-1]), self._budget)
                if not self._has_an_inspection(stage.term):
                    self._reach(stage, way)
                    break
        # The prelude has so many redexes under its lambdas that they would crowd out the user's.
        put_off = []
        while self._pending:
            stage, way = self._pending.popleft()
            put_off.append((stage, way))
            self._try(stage, way, by_hand.marked(stage, self._budget, unfolds=False)[1])
        self.has_all_in_sight = self.is_complete
        self._pending.extend(put_off)
        while self._pending:
            stage, way = self._pending.popleft()
            self._try(stage, way, eager.redexes(stage.term, self._budget))

    def _try(self, stage: Stage, way: tuple[Choice, ...], places: Iterable[eager.Focus]) -> None:
        for place in places:
            if len(self._seen) >= MOST_TERMS or len(self._answers) >= _MOST_ANSWERS:
                raise LimitReached("work")
            following = by_hand.contracted(stage, place, self._budget)
            self._reach(following, (*way, by_hand.choice_of(place[0])))

    def _reach(self, stage: Stage, way: tuple[Choice, ...]) -> None:
        spelling, is_cut = show(stage.term, _LARGEST_TERM, self._budget, _SPELLING)
        self._budget.spend(len(spelling) // 4)
        if spelling in self._seen and not is_cut:
            return
        self._seen.add(spelling)
        if next(eager.redexes(stage.term, self._budget), None) is None:
            self._note(stage, way)
        elif not self._has_an_inspection(stage.term):
            self._finish(stage, way)
        elif is_cut:
            self.is_complete = False
        else:
            self._pending.append((stage, way))

    def _finish(self, stage: Stage, way: tuple[Choice, ...]) -> None:
        most = min(_STEPS_TO_FINISH, self._printer.guard.limits.max_steps)
        try:
            last = by_hand.finished(stage, self._printer, most)
        except LimitReached:
            self.is_complete = False
            self._budget.spend(4 * most)
            return
        self._note(last, (*way, FINISH))
        self._budget.spend(last.steps - stage.steps)

    def _note(self, stage: Stage, way: tuple[Choice, ...]) -> None:
        known = (each.term for each, _ in self._answers)
        if not any(same_term(term, stage.term, self._budget, trails=False) for term in known):
            self._answers.append((stage, way))

    def _has_an_inspection(self, root: Term) -> bool:
        known, pending = self._inspects, [expand(root)]
        while pending:
            term = pending[-1]
            is_leaf = term in known or isinstance(term, Inspect) or is_literal(term)
            parts = [] if is_leaf else [expand(c) for c in term.children if isinstance(c, Term)]
            if missing := [part for part in parts if part not in known]:
                self._budget.spend()
                pending += missing
            else:
                found = isinstance(term, Inspect) or any(known[part] for part in parts)
                known.setdefault(pending.pop(), found)
        return known[expand(root)]

    def orders(self) -> Orders:
        answers = [self._answer(*each) for each in self._answers]
        return Orders(answers, self.is_complete, self.has_all_in_sight)

    def _answer(self, last: Stage, way: tuple[Choice, ...]) -> Answer:
        printer, key, budget = self._printer, self._origin.item, self._printer.guard.budget()
        stage, redexes = by_hand.start(self._origin, printer, budget), []
        for choice in way[:_REDEXES_QUOTED]:
            if choice != FINISH:
                place = by_hand.redex_at(stage, choice)
                context, redex = place
                # As a reference, an inspection that is a definition reads as its name.
                named = Ref(None, redex) if isinstance(redex, Inspect) and not redex.free else redex
                redexes.append(
                    sketch(named, printer.readings(key, "names"), _names_around(context))
                )
                stage = by_hand.contracted(stage, place, budget)
        drawn = printer.sketch(key, last.term, printer.normal_form(last.term).term)
        return Answer(drawn, last.steps, way, tuple(redexes))


def _names_around(context: Context) -> list[str]:
    names = []
    while context is not None:
        parent, position, context = context
        if isinstance(parent, Lam | Let) and parent.binders(position):
            names.append(parent.name)
    return names[::-1]


def _by_identity(term: Term, bound: Container[str]) -> Folded:
    return (f"@{id(term.target)}", ()) if isinstance(term, Ref) and term.name else None


_SPELLING = Style(fold=_by_identity, nameless=True)  # equal only for equal terms
