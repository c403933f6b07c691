"""The server's side of its worker processes."""

import asyncio
import contextlib
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from cau_core.evaluation.guard import Progress
from cau_core.evaluation.outcome_printer import Detail
from cau_core.program.limits import Limits, how_to_raise
from cau_core.program.module import Entry, with_dependencies
from cau_core.program.outcome import Outcome

from .worker import Job

_SECONDS_TO_STOP = 0.3  # a cancelled worker that takes longer is killed
_MOST_REMEMBERED = 4_000_000  # characters of source, before a worker starts afresh
_COST_OF_A_SOURCE = 2_000
_START = "import sys; sys.path += sys.argv[2:]; from cau_server.worker import main; main()"


class WorkerLost(Exception):
    def __init__(self) -> None:
        super().__init__(
            "The evaluator was killed, or ran out of memory, while it ran this. "
            "Another has taken its place."
        )

    def outcome(self, limits: Limits) -> Outcome:
        advice = f"Its memory limit is {limits.max_memory:,} MB."
        return Outcome("limit", message=f"{self} {advice} {how_to_raise(limits, 'max_memory')}")


class Call(NamedTuple):
    """A task, with the entries that it needs."""

    entries: list[Entry]
    limits: Limits
    task: Callable[..., Any]
    arguments: tuple[Any, ...]
    detail: Detail = Detail()


class Worker:
    """One process. It takes one call at a time."""

    def __init__(self, *, background: bool = False) -> None:
        # Isolated, and told where our packages are: nothing in a workspace can be imported.
        packages = filter(None, map(find_spec, ("cau_core", "cau_server", "lark")))
        homes = [str(Path(str(package.origin)).parent.parent) for package in packages]
        role = "--background" if background else "--foreground"
        self._process = subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", _START, role, *dict.fromkeys(homes)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self.is_alive = True
        self._loop = asyncio.get_running_loop()
        self._outbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._known: set[str] = set()
        self._remembered = 0
        self._reply: asyncio.Future[tuple[str, Any]] | None = None
        self._progress: Progress | None = None
        for work in (self._write, self._read):
            threading.Thread(target=work, daemon=True).start()

    @property
    def is_idle(self) -> bool:
        return self._reply is None or self._reply.done()

    async def rest(self) -> None:
        """Waits until a cancelled call has really stopped."""
        if self._reply is not None:
            await asyncio.shield(self._reply)

    async def call(self, call: Call, progress: Progress | None = None) -> Any:
        assert self.is_idle
        if not self.is_alive:
            raise WorkerLost
        forgets = self._remembered > _MOST_REMEMBERED
        if forgets:
            self._known, self._remembered = set(), 0
        sources = [
            entry.source() for entry in with_dependencies(call.entries, self._known).values()
        ]
        self._known.update(source.key for source in sources)
        size = sum(len(source.text) + _COST_OF_A_SOURCE for source in sources)
        # The more a fresh start must be sent, the longer until the next, or a chain is quadratic.
        self._remembered += -size if forgets else size
        job = Job(call.task, call.arguments, call.limits, call.detail, sources, forgets)
        self._reply = reply = self._loop.create_future()
        self._progress = progress
        self._outbox.put(pickle.dumps(job))
        try:
            kind, payload = await asyncio.shield(reply)
        except asyncio.CancelledError:
            self._outbox.put(pickle.dumps(None))
            self._loop.call_later(_SECONDS_TO_STOP, lambda: None if reply.done() else self.kill())
            raise
        finally:
            self._progress = None
        if kind == "lost":
            raise WorkerLost
        if kind == "failed":
            raise RuntimeError(f"The evaluator failed:\n{payload}")
        return payload

    def kill(self) -> None:
        self._process.kill()
        self._receive("lost", None)

    def _receive(self, kind: str, payload: Any) -> None:
        if kind == "lost":
            self.is_alive = False
            self._outbox.put(None)
        if kind == "progress":
            if self._progress is not None:
                self._progress(payload)
        elif self._reply is not None and not self._reply.done():
            self._reply.set_result((kind, payload))

    def _write(self) -> None:
        assert self._process.stdin is not None
        with contextlib.suppress(OSError), self._process.stdin as pipe:
            while (data := self._outbox.get()) is not None:
                pipe.write(data)
                pipe.flush()

    def _read(self) -> None:
        assert self._process.stdout is not None
        with contextlib.suppress(Exception), self._process.stdout as pipe:
            while True:
                self._loop.call_soon_threadsafe(self._receive, *pickle.load(pipe))
        self._process.kill()
        self._process.wait()
        with contextlib.suppress(RuntimeError):  # the loop has closed
            self._loop.call_soon_threadsafe(self._receive, "lost", None)


class Pool:
    """Workers that start when all the others are busy, up to `size`."""

    def __init__(self, size: int, *, background: bool = False) -> None:
        self._size = size
        self._background = background
        self._workers: list[Worker] = []

    def warm_up(self) -> None:
        if not self._workers:
            self._workers.append(Worker(background=self._background))

    async def call(self, call: Call, progress: Progress | None = None) -> Any:
        while True:
            self._workers = [worker for worker in self._workers if worker.is_alive]
            if idle := [worker for worker in self._workers if worker.is_idle]:
                for spare in idle[2:]:
                    spare.kill()
                return await idle[0].call(call, progress)
            if len(self._workers) < self._size:
                self._workers.append(Worker(background=self._background))
                continue
            rests = [asyncio.ensure_future(worker.rest()) for worker in self._workers]
            await asyncio.wait(rests, return_when=asyncio.FIRST_COMPLETED)

    def stop(self) -> None:
        while self._workers:
            self._workers.pop().kill()
