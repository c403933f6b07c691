"""Shows the editor that a long request is at work, and lets the user cancel it."""

import asyncio
import contextlib
from collections.abc import Iterator
from uuid import uuid4

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from cau_core.ide.evaluate import PROGRESS_TITLE, progress_message
from cau_core.ide.jobs import Progress

from .server import CauServer

_QUIET_SECONDS = 0.5


@contextlib.contextmanager
def reporting(server: CauServer, given: types.ProgressToken | None = None) -> Iterator[Progress]:
    """Cancelling the progress cancels the current task."""
    bar, request = server.work_done_progress, asyncio.current_task()
    token = str(uuid4()) if given is None else given
    assert request is not None

    async def begin() -> None:
        await asyncio.sleep(_QUIET_SECONDS)
        if given is None:
            if not server.supports("window.work_done_progress"):
                return
            try:
                await bar.create_async(token)
            except JsonRpcException:
                return
        bar.begin(token, types.WorkDoneProgressBegin(title=PROGRESS_TITLE, cancellable=True))
        bar.tokens[token].add_done_callback(lambda _: request.cancel())

    def report(steps: int) -> None:
        if token in bar.tokens:
            share = min(100 * steps // server.settings.max_steps, 100)
            message = progress_message(steps)
            bar.report(token, types.WorkDoneProgressReport(message=message, percentage=share))

    beginning = asyncio.ensure_future(begin())
    try:
        yield report
    finally:
        beginning.cancel()
        if bar.tokens.pop(token, None) is not None:
            bar.end(token, types.WorkDoneProgressEnd())
