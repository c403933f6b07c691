"""How a feature has something run without running it itself.

A feature that needs runs is a `Work`: a generator that yields each `Job` and is sent its result,
or has the error thrown into it. Whoever drives it decides where the jobs are performed.
"""

import contextlib
import pickle
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, replace
from typing import Concatenate, Generic, NamedTuple, ParamSpec, TypeVar, cast

from cau_core.evaluation.guard import Progress as Progress
from cau_core.evaluation.item_runner import Runner
from cau_core.evaluation.outcome_printer import Detail
from cau_core.program.library import Library
from cau_core.program.limits import Limits, how_to_raise
from cau_core.program.module import Entry, Source, with_dependencies
from cau_core.program.outcome import Outcome
from cau_core.syntax.parser import Parsed

from .places import Refused

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)
P = ParamSpec("P")

_MOST_REMEMBERED = 4_000_000  # characters of source, before an evaluator starts afresh
_COST_OF_A_SOURCE = 2_000


@dataclass(frozen=True)
class Job(Generic[T_co]):
    """A call of `function(runner, *arguments)`, whose runner knows the entries in `needs`."""

    needs: Sequence[Entry]
    limits: Limits
    function: Callable[..., T_co]
    arguments: tuple[object, ...]
    detail: Detail = Detail()  # noqa: RUF009 (it is immutable)


Work = Generator[Job[object], object, T]


class Session:
    """What an evaluator keeps from one job to the next: the explorer's run, or a debugger."""

    kept: object = None

    def replacing(self) -> contextlib.AbstractContextManager[None]:
        """Goes around the making of something large that is to be kept."""
        return contextlib.nullcontext()


class JobRunner(Runner):
    session: Session


class Needs(NamedTuple):
    """All that a job needs but its function."""

    entries: Sequence[Entry]
    limits: Limits
    detail: Detail = Detail()

    def call(
        self, function: Callable[Concatenate[JobRunner, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> Work[T]:
        """Pickle must be able to name the function. Its arguments are positional."""
        assert not kwargs
        return cast(T, (yield Job(self.entries, self.limits, function, args, self.detail)))

    def call_or_refuse(
        self, function: Callable[Concatenate[JobRunner, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> Work[T]:
        """The loss of the evaluator is a refusal."""
        try:
            return (yield from self.call(function, *args, **kwargs))
        except EvaluatorLost as lost:
            raise Refused(str(lost)) from None


class EvaluatorLost(Exception):
    """Is thrown into a `Work` whose job will never end."""

    def __init__(self) -> None:
        super().__init__(
            "The evaluator was killed, or ran out of memory, while it ran this. "
            "Another has taken its place."
        )

    def outcome(self, limits: Limits) -> Outcome:
        advice = f"Its memory limit is {limits.max_memory:,} MB."
        return Outcome("limit", message=f"{self} {advice} {how_to_raise(limits, 'max_memory')}")


class Parcel(NamedTuple):
    """A job as it travels: it has source text in the place of entries, so it can be pickled."""

    job: Job[object]
    sources: list[Source]
    forgets: bool  # drop the sources that were sent before


class Packer:
    """Packs the jobs of one `Evaluator`, and leaves out the sources that it has already."""

    def __init__(self) -> None:
        self._known: set[str] = set()
        self._remembered = 0

    def pack(self, job: Job[object]) -> Parcel:
        forgets = self._remembered > _MOST_REMEMBERED
        if forgets:
            self._known, self._remembered = set(), 0
        needed = with_dependencies(list(job.needs), self._known)
        sources = [entry.source() for entry in needed.values()]
        self._known.update(needed)
        size = sum(len(source.text) + _COST_OF_A_SOURCE for source in sources)
        # The more a fresh start must be sent, the longer until the next, or a chain is quadratic.
        self._remembered += -size if forgets else size
        return Parcel(replace(job, needs=()), sources, forgets)


class Evaluator:
    """Performs the jobs of one `Packer`, in the order in which they were packed."""

    def __init__(self, session: Session) -> None:
        Parsed("x")  # builds the parser before it is needed
        self._library = Library()
        self._session = session

    def perform(self, parcel: Parcel, progress: Progress | None = None) -> object:
        job, sources, forgets = parcel
        if forgets:
            self._library = Library()
        self._library.add(sources)
        runner = JobRunner(self._library, job.limits, job.detail, progress)
        runner.session = self._session
        return job.function(runner, *job.arguments)


class InProcess:
    """Drives works in this process. Jobs and results are pickled, as they are for a worker."""

    def __init__(self) -> None:
        self._packer, self._evaluator = Packer(), Evaluator(Session())

    def perform(self, job: Job[object]) -> object:
        parcel = pickle.loads(pickle.dumps(self._packer.pack(job)))
        return pickle.loads(pickle.dumps(self._evaluator.perform(parcel)))

    def finish(self, work: Work[T]) -> T:
        try:
            job = next(work)
            while True:
                try:
                    result = self.perform(job)
                except Exception as error:
                    job = work.throw(error)
                else:
                    job = work.send(result)
        except StopIteration as end:
            return cast(T, end.value)


def run_each(runner: Runner, keys: list[str]) -> list[Outcome]:
    return [runner.run(key) for key in keys]
