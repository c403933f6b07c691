"""Runs the statements of open documents: quick ones first, and never during typing."""

import asyncio
import traceback
from collections.abc import Callable
from itertools import islice
from weakref import WeakKeyDictionary

from cau_core.program.limits import BackgroundLimits, FirstPassLimits
from cau_core.program.module import Entry
from cau_core.program.outcome import Outcome

from .documents import Document, Documents
from .pool import Call, Pool, WorkerLost
from .settings import Settings
from .worker import run_each

_PAUSE_SECONDS = 0.12
# Each pass allows more steps than the last, so a loop delays nothing that is quicker than it.
_PASSES = (5_000, 100_000, None)
_BATCH = 40
_LONG_ITEM = 20_000  # characters; merely reading such an item is not quick
_KEPT_OUTPUT = 200


class Background:
    def __init__(self, documents: Documents, on_outcomes: Callable[[Document, bool], None]) -> None:
        """`on_outcomes` also hears whether any of them is a failure."""
        self._documents = documents
        self._on_outcomes = on_outcomes
        self._pool = Pool(1, background=True)
        self._task: asyncio.Task[None] | None = None
        self._passes: WeakKeyDictionary[Entry, tuple[str, int]] = WeakKeyDictionary()

    def interrupt(self) -> None:
        if self._task is not None:
            self._task.cancel()

    def restart(self, settings: Settings) -> None:
        self.interrupt()
        self._task = asyncio.ensure_future(self._work(settings))

    def stop(self) -> None:
        self.interrupt()
        self._pool.stop()

    async def _work(self, settings: Settings) -> None:
        await asyncio.sleep(_PAUSE_SECONDS)
        for number, steps in enumerate(_PASSES):
            limits = settings.limits(BackgroundLimits, max_output=_KEPT_OUTPUT)
            if steps is not None:
                steps = min(steps, limits.max_steps)
                limits = settings.limits(FirstPassLimits, max_steps=steps, max_output=_KEPT_OUTPUT)
            for document in list(self._documents):
                due = (e for e in list(document.module.awaiting) if self._pass_of(e) == number)
                while batch := list(islice(due, 1 if number else _BATCH)):
                    await self._run(document, batch, number, limits)

    def _pass_of(self, entry: Entry) -> int:
        key, number = self._passes.get(entry, ("", 0))
        if key == entry.key:
            return number
        return len(_PASSES) - 1 if len(entry.parsed.text) > _LONG_ITEM else 0

    async def _run(
        self, document: Document, batch: list[Entry], number: int, limits: BackgroundLimits
    ) -> None:
        is_last = _PASSES[number] is None
        try:
            outcomes = await self._pool.call(
                Call(batch, limits, run_each, ([e.key for e in batch],))
            )
        except WorkerLost as lost:  # in a batch, each is run again by itself
            outcomes = [lost.outcome(limits)._replace(hit_limit=not number)] * len(batch)
        except (RuntimeError, OSError) as error:
            traceback.print_exc()
            message = f"The evaluator could not run this: {str(error).splitlines()[-1]}"
            outcomes = [Outcome("error", message=message, hit_limit=True)] * len(batch)
        has_failed = False
        for entry, outcome in zip(batch, outcomes, strict=True):
            if outcome.hit_limit and not is_last:
                self._passes[entry] = entry.key, number + 1
            else:
                document.module.record(entry, outcome)
                has_failed |= outcome.status != "value"
        self._on_outcomes(document, has_failed)
