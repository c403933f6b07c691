"""Runs the statements of open documents, but never during typing."""

import asyncio
from collections.abc import Callable

from cau_core.ide.background import PASSES, Schedule
from cau_core.ide.settings import Settings

from .documents import Document, Documents
from .pool import Pool, drive

_PAUSE_SECONDS = 0.12
_SECONDS_BETWEEN_KEYS = 0.4


class Background:
    def __init__(self, documents: Documents, on_outcomes: Callable[[Document, bool], None]) -> None:
        """`on_outcomes` also hears whether any of them is a failure."""
        self._documents = documents
        self._on_outcomes = on_outcomes
        self._pool = Pool(1, "background")
        self._task: asyncio.Task[None] | None = None
        self._schedule = Schedule()

    def interrupt(self) -> None:
        if self._task is not None:
            self._task.cancel()

    def restart(self, settings: Settings, *, is_typing: bool) -> None:
        self.interrupt()
        pause = _SECONDS_BETWEEN_KEYS if is_typing else _PAUSE_SECONDS
        self._task = asyncio.ensure_future(self._work(settings, pause))

    def stop(self) -> None:
        self.interrupt()
        self._pool.stop()

    async def _work(self, settings: Settings, pause: float) -> None:
        await asyncio.sleep(pause)
        for number in PASSES:
            for document in list(self._documents):
                for batch in self._schedule.batches(document.module, number, settings):
                    self._on_outcomes(document, await drive(batch, self._pool.call))
