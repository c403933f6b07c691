"""The server's side of its worker processes, and the driver that hands them a feature's jobs."""

import asyncio
import contextlib
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Awaitable, Callable
from importlib.util import find_spec
from pathlib import Path
from typing import TypeVar, cast

from cau_core.ide.jobs import EvaluatorLost, Job, Packer, Progress, Work
from cau_core.ide.places import Refused

from .worker import Reply, Role

T = TypeVar("T")

_SECONDS_TO_STOP = 0.3  # a cancelled worker that takes longer is killed
_START = "import sys; sys.path += sys.argv[2:]; from cau_server.worker import main; main()"


async def drive(work: Work[T], perform: Callable[[Job[object]], Awaitable[object]]) -> T:
    """Has each job of a work performed, and gives the work's answer."""
    try:
        job = next(work)
        while True:
            try:
                result = await perform(job)
            except Exception as error:
                job = work.throw(error)
            else:
                job = work.send(result)
    except StopIteration as end:
        return cast(T, end.value)


class Worker:
    """One process. It takes one job at a time."""

    def __init__(self, role: Role) -> None:
        # Isolated, and told where our packages are: nothing in a workspace can be imported.
        packages = filter(None, map(find_spec, ("cau_core", "cau_server", "lark", "wcwidth")))
        homes = [str(Path(str(package.origin)).parent.parent) for package in packages]
        self._process = subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", _START, f"--{role}", *dict.fromkeys(homes)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self.is_alive = True
        self._loop = asyncio.get_running_loop()
        self._outbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._packer = Packer()
        self._reply: asyncio.Future[Reply] | None = None
        self._progress: Progress | None = None
        for work in (self._write, self._read):
            threading.Thread(target=work, daemon=True).start()

    @property
    def is_idle(self) -> bool:
        return self._reply is None or self._reply.done()

    async def rest(self) -> None:
        """Waits until a cancelled job has really stopped."""
        if self._reply is not None:
            await asyncio.shield(self._reply)

    async def call(self, job: Job[T], progress: Progress | None = None) -> T:
        assert self.is_idle
        if not self.is_alive:
            raise EvaluatorLost
        parcel = pickle.dumps(self._packer.pack(job))
        self._reply = reply = self._loop.create_future()
        self._progress = progress
        self._outbox.put(parcel)
        try:
            kind, payload = await asyncio.shield(reply)
        except asyncio.CancelledError:
            self._outbox.put(pickle.dumps(None))
            self._loop.call_later(_SECONDS_TO_STOP, lambda: None if reply.done() else self.kill())
            raise
        finally:
            self._progress = None
        if kind == "lost":
            raise EvaluatorLost
        if kind == "refused":
            raise Refused(payload)
        if kind == "failed":
            raise RuntimeError(f"The evaluator failed:\n{payload}")
        return cast(T, payload)

    def kill(self) -> None:
        self._process.kill()
        self._receive(Reply("lost"))

    def _receive(self, reply: Reply) -> None:
        if reply.kind == "lost":
            self.is_alive = False
            self._outbox.put(None)
        if reply.kind == "progress":
            if self._progress is not None:
                self._progress(cast(int, reply.payload))
        elif self._reply is not None and not self._reply.done():
            self._reply.set_result(reply)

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
                self._loop.call_soon_threadsafe(self._receive, pickle.load(pipe))
        self._process.kill()
        self._process.wait()
        with contextlib.suppress(RuntimeError):  # the loop has closed
            self._loop.call_soon_threadsafe(self._receive, Reply("lost"))


class Pool:
    """Workers that start when all the others are busy, up to `size`."""

    def __init__(self, size: int, role: Role = "foreground") -> None:
        self._size = size
        self._role = role
        self._workers: list[Worker] = []

    def warm_up(self) -> None:
        if not self._workers:
            self._workers.append(Worker(self._role))

    async def call(self, job: Job[T], progress: Progress | None = None) -> T:
        while True:
            self._workers = [worker for worker in self._workers if worker.is_alive]
            if idle := [worker for worker in self._workers if worker.is_idle]:
                for spare in idle[2:]:
                    spare.kill()
                return await idle[0].call(job, progress)
            if len(self._workers) < self._size:
                self._workers.append(Worker(self._role))
                continue
            rests = [asyncio.ensure_future(worker.rest()) for worker in self._workers]
            await asyncio.wait(rests, return_when=asyncio.FIRST_COMPLETED)

    def stop(self) -> None:
        while self._workers:
            self._workers.pop().kill()
