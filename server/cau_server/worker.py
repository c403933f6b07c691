"""The worker process: it is sent source text, evaluates it, and ends when its input does."""

import os
import pickle
import queue
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from typing import Any, BinaryIO, NamedTuple

from cau_core.evaluation.item_runner import Runner
from cau_core.evaluation.library import Library
from cau_core.evaluation.outcome_printer import Detail
from cau_core.program.limits import Limits
from cau_core.program.module import Source
from cau_core.program.outcome import Outcome
from cau_core.syntax.parser import Parsed

_SECONDS_BETWEEN_REPORTS = 0.2


class Job(NamedTuple):
    """Calls `task(runner, *arguments)`. The task is a function that pickle can name."""

    task: Callable[..., Any]
    arguments: tuple[Any, ...]
    limits: Limits
    detail: Detail
    sources: list[Source]
    forgets: bool  # drop the sources that were sent before


class _Cancelled(BaseException):
    pass


def run_each(runner: Runner, keys: list[str]) -> list[Outcome]:
    return [runner.run(key) for key in keys]


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if "--background" in sys.argv and hasattr(os, "nice"):
        os.nice(10)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    cancelled = threading.Event()
    threading.Thread(target=_listen, args=(jobs, cancelled), daemon=True).start()
    Parsed("x")  # builds the parser before it is needed
    library = Library()
    while True:
        job = jobs.get()
        library = Library() if job.forgets else library
        library.add(job.sources)
        _send(replies, _perform(job, library, cancelled, replies))


def _listen(jobs: "queue.SimpleQueue[Job]", cancelled: threading.Event) -> None:
    """None cancels the job before it."""
    try:
        while True:
            job = pickle.load(sys.stdin.buffer)
            if job is None:
                cancelled.set()
            else:
                cancelled.clear()
                jobs.put(job)
    finally:
        os._exit(0)


def _perform(
    job: Job, library: Library, cancelled: threading.Event, replies: BinaryIO
) -> tuple[str, Any]:
    next_report = time.monotonic() + _SECONDS_BETWEEN_REPORTS

    def progress(steps: int) -> None:
        nonlocal next_report
        if cancelled.is_set():
            raise _Cancelled
        if time.monotonic() > next_report:
            next_report = time.monotonic() + _SECONDS_BETWEEN_REPORTS
            _send(replies, ("progress", steps))

    try:
        return "done", job.task(Runner(library, job.limits, job.detail, progress), *job.arguments)
    except _Cancelled:
        return "cancelled", None
    except MemoryError:
        os._exit(1)  # the server says so, and starts another
    except Exception:
        return "failed", traceback.format_exc()


def _send(replies: BinaryIO, message: tuple[str, Any]) -> None:
    try:
        replies.write(pickle.dumps(message))
        replies.flush()
    except OSError:
        os._exit(0)
