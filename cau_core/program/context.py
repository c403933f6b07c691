"""A subterm in context: what happened there in the runs that reach it."""

from typing import NamedTuple

from cau_core.calculus.budget import unlimited
from cau_core.calculus.nodes import Origin
from cau_core.calculus.permutation import split
from cau_core.calculus.trails import Contraction, Counts, Trail, then
from cau_core.machine.extraction import environment_trail
from cau_core.machine.log import Chain, as_trail
from cau_core.machine.loop import Evaluation
from cau_core.machine.values import trail_of
from cau_core.syntax import tree

from . import failures
from .describe import Describer
from .execution import Execution, Value
from .outcome import History, Outcome
from .runner import Runner, evaluate, origin_of

_FIRST_SHARE = 2_000  # contractions for each run, before the long ones share what is left
_UNPACKED_LISTED = 6


class Report(NamedTuple):
    """`how` is `run` if runs reached the subterm, and otherwise `alone` or `open`."""

    how: str
    outcomes: tuple[Outcome, ...]  # of the first few evaluations
    evaluations: int = 0
    runs: tuple[str, ...] = ()  # the key of the statement in which each of those happened
    is_complete: bool = True  # no run was cut short, so there are no more evaluations
    unpacked: tuple[tuple[str, History], ...] = ()
    seen: History | None = None  # by the subterm, if it is an inspection


class Visit(NamedTuple):
    execution: Execution
    evaluation: Evaluation
    side: Origin

    @property
    def steps(self) -> Counts:
        _, evaluation, _ = self
        end = self.execution.machine.steps if evaluation.value is None else evaluation.finished_at
        return Counts(
            *(after - before for before, after in zip(evaluation.started_at, end, strict=True))
        )


class Watch:
    """Runs statements with an eye on one subterm. Together they get one limit's worth of steps."""

    def __init__(self, origin: Origin, describer: Describer) -> None:
        self.describer = describer
        self.library = library = describer.library
        self.key = origin.item
        self.node, self.binders = library.subterm(origin)
        written = library.term(self.key, self.node)
        self.written_trail, self.term = split(written, unlimited(), normal_trails=False)
        self.visits: list[Visit] = []
        self.evaluations = 0
        self.is_complete = True

    def start(self, side: Origin, keep: int) -> Execution:
        node = self.node
        while isinstance(node, tree.Local | tree.Group):  # τ leaves no term in their place
            node = node.body
        term = self.library.term(side.item, self.library.subterm(side)[0])
        return Execution(term, self.describer.guard, origin_of(self.key, node), keep)

    def run_alone(self) -> None:
        side = origin_of(self.key, self.node)
        execution = self.start(side, keep=1).finish()
        self.visits = [Visit(execution, each, side) for each in execution.machine.evaluations]

    def run(self, keys: list[str], keep: int) -> None:
        guard = self.describer.guard
        left = guard.limits.max_steps
        runs: list[tuple[Execution, Origin]] = []
        for key in keys:
            for side in self.library.parsed(key).terms:
                guard.poll()
                execution = self.start(origin_of(key, side), keep)
                execution.advance(min(_FIRST_SHARE, guard.limits.max_steps))
                left -= execution.machine.steps.total
                runs.append((execution, origin_of(key, side)))
        waiting = [execution for execution, _ in runs if execution.status == "paused"]
        for done, execution in enumerate(waiting):
            before = execution.machine.steps.total
            execution.advance(max(left, 0) // (len(waiting) - done))
            left -= execution.machine.steps.total - before
        for execution, side_origin in runs:
            self.is_complete &= execution.stop().status != "limit"
            self.evaluations += execution.machine.times_watched
            self.visits += [Visit(execution, e, side_origin) for e in execution.machine.evaluations]
        del self.visits[keep:]

    def inherited_trail(self, visit: Visit) -> Trail:
        """What `!M` would hold there before M takes a step."""
        environment, lookup = visit.evaluation.environment, visit.execution.machine.lookup
        return then(self.written_trail, environment_trail(self.term, environment, lookup))

    def outcome(self, visit: Visit) -> Outcome:
        execution, evaluation, side = visit
        if evaluation.value is None:
            outcome = failures.of_execution(execution, side, self.library, self.describer.guard)
            return outcome._replace(steps=visit.steps)
        trail = then(self.inherited_trail(visit), as_trail(evaluation.chain))
        return self.describer.value(Value(visit.steps, trail, evaluation.value))

    def unpacked(self, visit: Visit) -> list[tuple[str, Trail]]:
        """The histories of the unpacked variables that the subterm uses."""
        found: list[tuple[str, Trail]] = []
        for index, binder in enumerate(reversed(self.binders)):
            is_used = any(self.node.start <= use.start < self.node.end for use in binder.uses)
            if binder.role == "unpacked" and is_used and len(found) < _UNPACKED_LISTED:
                entry = visit.execution.machine.lookup.entry(visit.evaluation.environment, index)
                found.append((binder.name, trail_of(entry)))
        return found[::-1]


def _first_seen(chain: Chain) -> Trail | None:
    seen = None
    while chain is not None:
        if len(chain) == 2 and isinstance(chain[1], Contraction) and chain[1].seen is not None:
            seen = chain[1].seen
        chain = chain[0]
    return seen


def report(runner: Runner, origin: Origin, runs: list[str], keep: int) -> Report:
    """Describes the first `keep` evaluations of a subterm in the statements `runs`."""
    describer = runner.describer(runner.library.with_fresh_terms())
    with describer.guard:
        watch = Watch(origin, describer)
        watch.run(runs, keep)
        if not watch.visits:
            return _unreached(watch)
        first = watch.visits[0]
        unpacked = tuple((name, describer.history(trail)) for name, trail in watch.unpacked(first))
        is_inspection = isinstance(watch.node, tree.Inspect | tree.Name)
        seen = _first_seen(first.evaluation.chain) if is_inspection else None
        return Report(
            "run",
            tuple(map(watch.outcome, watch.visits)),
            watch.evaluations,
            tuple(visit.side.item for visit in watch.visits),
            watch.is_complete,
            unpacked,
            describer.history(seen) if seen else None,
        )


def _unreached(watch: Watch) -> Report:
    describer = watch.describer
    if not watch.term.free:
        ending = evaluate(watch.key, watch.node, describer)
        outcome = ending if isinstance(ending, Outcome) else describer.value(ending)
        return Report("alone", (outcome,), is_complete=watch.is_complete)
    normal = describer.normal_form(watch.term)
    outcome = describer.normal(normal, [binder.name for binder in watch.binders])
    if normal.term is None:
        outcome = outcome._replace(status="limit", message=normal.note)
    return Report("open", (outcome,), is_complete=watch.is_complete)
