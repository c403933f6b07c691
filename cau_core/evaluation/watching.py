"""Searches runs for the evaluations of subterms. One run serves all the subterms at once."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from cau_core.calculus.budget import unlimited
from cau_core.calculus.nodes import Origin
from cau_core.calculus.permutation import split
from cau_core.calculus.terms import Ref
from cau_core.calculus.trails import Trail, then
from cau_core.machine.interface import Binding, Evaluation, Keeping
from cau_core.machine.listening import Listener
from cau_core.program.library import Library
from cau_core.program.limits import Limits
from cau_core.program.outcome import Outcome
from cau_core.syntax import tree

from . import failures
from .guard import Guard
from .item_runner import origin_of
from .machine_run import FinalValue, MachineRun
from .outcome_printer import OutcomePrinter

# The allowance that the runs share, in multiples of the step limit.
_LIMITS_TO_FIND = 4  # while some subterm has no evaluation yet
_LIMITS_TO_COUNT = 1  # once each has one
_SMALL_SHARE = 2_000  # contractions for each run, when the allowance is spent
_VARIABLES_LISTED = 12


class Visit(NamedTuple):
    """An evaluation in the run of a statement, or of one `side` of an assertion."""

    run: MachineRun
    evaluation: Evaluation
    side: Origin


class Watch:
    """A subterm. `place` is the origin that its term has in a run."""

    def __init__(self, origin: Origin, library: Library) -> None:
        self.key = origin.item
        self.node, self.binders = library.subterm(origin)
        self.bound_names = frozenset(binder.name for binder in self.binders)
        written = library.term(self.key, self.node)
        self.written_trail, self.term = split(written, unlimited(), normal_trails=False)
        node = self.node
        while isinstance(node, tree.Local | tree.Group):  # a run has only their body
            node = node.body
        self.place = origin_of(self.key, node)

    def inherited_trail(self, visit: Visit) -> Trail:
        """What `!M` would hold there before M takes a step."""
        return then(self.written_trail, visit.evaluation.inherited_trail(self.term))

    def outcome(self, visit: Visit, printer: OutcomePrinter) -> Outcome:
        run, evaluation, side = visit
        if (result := evaluation.result()) is None:
            run.failure = run.failure or failures.of_run(run, side, printer)
            return run.failure._replace(steps=evaluation.steps())
        trail, value = result
        final = FinalValue(evaluation.steps(), then(self.inherited_trail(visit), trail), value)
        return printer.value(self.key, final, hidden=self.bound_names)

    def variables(self, visit: Visit) -> Iterator[Binding]:
        """The first few that the subterm uses, innermost first."""
        start, end = self.node.start, self.node.end
        used = (
            visit.evaluation.variable(index)._replace(name=binder.name)
            for index, binder in enumerate(reversed(self.binders))
            if any(start <= use.start < end for use in binder.uses)
        )
        return islice(used, _VARIABLES_LISTED)


class Search:
    """Takes the runs in the order of the file, and finds each subterm's first `keep` evaluations.

    A run has the whole step limit while a shared allowance lasts, and then a small share, so loops
    cannot starve a later run. No evaluation that is found is cut short before the limit.
    `origins` are in the order of the file too.
    """

    def __init__(
        self,
        library: Library,
        origins: list[Origin],
        limits: Limits,
        keep: int,
        *,
        keeps_evidence: bool = False,
    ) -> None:
        self._keeping: Keeping = "evidence" if keeps_evidence else "trails"
        self.library = library.with_fresh_terms()
        self.watches = [Watch(origin, self.library) for origin in origins]
        self._by_place = {watch.place: watch for watch in self.watches}
        self._limit, self._keep = limits.max_steps, keep
        self._allowance = _LIMITS_TO_FIND * self._limit
        self._found: Counter[Watch] = Counter()
        self._reported: Counter[Origin] = Counter()  # by the machines
        self._needed_by_cut_runs: set[str] = set()

    def sides(self, runs: list[str]) -> Iterator[Origin]:
        """Those that can run."""
        for key in runs:
            for side in self.library.parsed(key).terms:
                is_open = self.library.term(key, side).constants
                if not is_open or self.library.strategy(key) == "normal":
                    yield origin_of(key, side)

    def start(self, side: Origin, guard: Guard, listener: Listener | None = None) -> MachineRun:
        term = self.library.term(side.item, self.library.subterm(side)[0])
        strategy = self.library.strategy(side.item)
        return MachineRun(
            term,
            strategy,
            guard,
            self._by_place,
            self._keep,
            listener=listener,
            keeping=self._keeping,
        )

    def through(self, side: Origin, guard: Guard) -> list[tuple[Watch, Visit]]:
        """Performs one run, and gives the evaluations in it that are among the first."""
        run = self.start(side, guard)

        def are_finished() -> bool:
            return all(each.result() is not None for _, each in self._kept(run))

        run.advance(min(max(self._allowance, _SMALL_SHARE), self._limit))
        has_a_first = any(watch not in self._found for watch, _ in self._kept(run))
        if has_a_first:
            run.finish()
        elif run.status == "paused" and not are_finished():
            run.advance(self._limit - run.steps.total, until=are_finished)
        if run.stop().status == "limit":
            self._note_cut(side.item)
        if are_finished():
            run.inner.forget()  # a run that filled the memory must leave room to print them
        visits = [(watch, Visit(run, each, side)) for watch, each in self._kept(run)]
        self._found.update(watch for watch, _ in visits)
        self._reported.update(run.inner.times_watched)
        self._allowance -= run.steps.total
        if has_a_first:
            is_last = len(self._found) == len(self.watches)
            self._allowance = self._limit * (_LIMITS_TO_COUNT if is_last else _LIMITS_TO_FIND)
        return visits

    def evaluations(self) -> Counter[Watch]:
        """How often the runs so far have evaluated each subterm."""
        counts: Counter[Watch] = Counter()
        for watch in reversed(self.watches):
            counts[watch] += self._reported[watch.place]
            if (named := self._named_by(watch)) is not None:
                counts[named] += counts[watch]
        return counts

    def is_complete(self, watch: Watch) -> bool:
        """Whether each run so far that may reach it came to its end."""
        return watch.key not in self._needed_by_cut_runs

    def _named_by(self, watch: Watch) -> Watch | None:
        """If the subterm is a name, the watch on the whole of its definition.

        A machine reports only the name then, and that counts as an evaluation of both.
        """
        written = watch.term.written if isinstance(watch.term, Ref) else None
        return self._by_place.get(written.origin) if written and written.origin else None

    def _kept(self, run: MachineRun) -> Iterator[tuple[Watch, Evaluation]]:
        taken: Counter[Watch] = Counter()
        for evaluation in run.inner.evaluations():
            watch: Watch | None = self._by_place[evaluation.place]
            while watch is not None and self._found[watch] + taken[watch] < self._keep:
                taken[watch] += 1
                yield watch, evaluation
                watch = self._named_by(watch)

    def _note_cut(self, key: str) -> None:
        pending = [key]
        while pending:
            if (key := pending.pop()) not in self._needed_by_cut_runs:
                self._needed_by_cut_runs.add(key)
                pending += self.library.sources[key].uses.values()
