"""The order in which the statements of open files run unasked: quick ones first.

Types are inferred before any of them.
"""

import traceback
from collections.abc import Iterator
from itertools import islice
from weakref import WeakKeyDictionary

from cau_core.evaluation.outcome_printer import Detail
from cau_core.program.limits import BackgroundLimits, FirstPassLimits
from cau_core.program.module import Entry, Module
from cau_core.program.outcome import Outcome

from . import typings
from .jobs import EvaluatorLost, Needs, Work, run_each
from .settings import Settings

# Each pass allows more steps than the last, so a loop delays nothing that is quicker than it.
_EARLY_STEPS = (5_000, 100_000)
_LAST_PASS = len(_EARLY_STEPS)
PASSES = range(_LAST_PASS + 1)
_BATCH = 40
_LONG_ITEM = 20_000  # characters; merely reading such an item is not quick
_KEPT_OUTPUT = 200


class Schedule:
    """Remembers which pass each statement has come to, so the work can be dropped at any time."""

    def __init__(self) -> None:
        self._passes: WeakKeyDictionary[Entry, tuple[str, int]] = WeakKeyDictionary()

    def batches(self, module: Module, number: int, settings: Settings) -> Iterator[Work[bool]]:
        """Of one pass. Each records its outcomes in the module, and gives whether any failed."""
        limits = settings.limits(BackgroundLimits, max_output=_KEPT_OUTPUT)
        if number < _LAST_PASS:
            steps = min(_EARLY_STEPS[number], limits.max_steps)
            limits = settings.limits(FirstPassLimits, max_steps=steps, max_output=_KEPT_OUTPUT)
        uninferred = iter(list(module.uninferred) if not number else ())
        while batch := list(islice(uninferred, _BATCH)):
            yield typings.infer(batch, settings)
        due = (entry for entry in list(module.awaiting) if self._pass_of(entry) == number)
        while batch := list(islice(due, 1 if number else _BATCH)):
            yield self._run(batch, number, limits)

    def _pass_of(self, entry: Entry) -> int:
        key, number = self._passes.get(entry, ("", 0))
        if key == entry.key:
            return number
        return _LAST_PASS if len(entry.parsed.text) > _LONG_ITEM else 0

    def _run(self, batch: list[Entry], number: int, limits: BackgroundLimits) -> Work[bool]:
        try:
            outcomes = yield from Needs(batch, limits, Detail(trails=False)).call(
                run_each, [e.key for e in batch]
            )
        except EvaluatorLost as lost:  # in a batch, each is run again by itself
            outcomes = [lost.outcome(limits)._replace(hit_limit=not number)] * len(batch)
        except (RuntimeError, OSError) as error:
            traceback.print_exc()
            message = f"The evaluator could not run this: {str(error).splitlines()[-1]}"
            outcomes = [Outcome("error", message=message, hit_limit=True)] * len(batch)
        has_failed = False
        for entry, outcome in zip(batch, outcomes, strict=True):
            if outcome.hit_limit and number < _LAST_PASS:
                self._passes[entry] = entry.key, number + 1
            else:
                entry.module.record(entry, outcome)
                has_failed |= outcome.status != "value"
        return has_failed
