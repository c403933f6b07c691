"""The worker process: it is sent source text, evaluates it, and ends when its input does."""

import contextlib
import gc
import os
import pickle
import queue
import signal
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from importlib import import_module
from typing import BinaryIO, Literal, NamedTuple

from cau_core.ide.jobs import Evaluator, Parcel, Session
from cau_core.ide.places import Refused

Role = Literal["foreground", "background", "debugger"]

_SECONDS_BETWEEN_REPORTS = 0.2


class Reply(NamedTuple):
    """The payload is the count of steps so far, the job's result, a reason or a traceback."""

    kind: Literal["progress", "done", "refused", "failed", "cancelled", "lost"]
    payload: object = None


class _Cancelled(BaseException):
    pass


class _FrozenSession(Session):
    """The collector need not walk what is kept after every job."""

    @contextlib.contextmanager
    def replacing(self) -> Iterator[None]:
        gc.unfreeze()
        gc.collect()
        yield
        gc.freeze()


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if "--background" in sys.argv and hasattr(os, "nice"):
        os.nice(10)
    if "--debugger" in sys.argv:
        gc.disable()  # the process ends with its debugger, whose states hold no cycles
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    jobs: queue.SimpleQueue[Parcel] = queue.SimpleQueue()
    cancelled = threading.Event()
    threading.Thread(target=_listen, args=(jobs, cancelled), daemon=True).start()
    evaluator = Evaluator(_FrozenSession())
    if "--foreground" in sys.argv:
        import_module("cau_core.ide.hover")  # before the first one is asked for
    while True:
        _send(replies, _perform(jobs.get(), evaluator, cancelled, replies))


def _listen(jobs: "queue.SimpleQueue[Parcel]", cancelled: threading.Event) -> None:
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
    parcel: Parcel, evaluator: Evaluator, cancelled: threading.Event, replies: BinaryIO
) -> Reply:
    next_report = time.monotonic() + _SECONDS_BETWEEN_REPORTS

    def progress(steps: int) -> None:
        nonlocal next_report
        if cancelled.is_set():
            raise _Cancelled
        if time.monotonic() > next_report:
            next_report = time.monotonic() + _SECONDS_BETWEEN_REPORTS
            _send(replies, Reply("progress", steps))

    try:
        return Reply("done", evaluator.perform(parcel, progress))
    except _Cancelled:
        return Reply("cancelled")
    except Refused as reason:
        return Reply("refused", str(reason))
    except MemoryError:
        os._exit(1)  # the server says so, and starts another
    except Exception:
        return Reply("failed", traceback.format_exc())


def _send(replies: BinaryIO, reply: Reply) -> None:
    try:
        replies.write(pickle.dumps(reply))
        replies.flush()
    except OSError:
        os._exit(0)
