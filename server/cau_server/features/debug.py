"""The `cau/debug/…` requests, which a debug adapter translates. Each run has its own worker."""

import asyncio
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple, TypeVar

from lsprotocol import types

from cau_core.ide import debugger
from cau_core.ide.debugger import DebugRun, Demands, Motion, Variable
from cau_core.ide.jobs import Job, Work
from cau_core.ide.places import Module, Place, Range

from ..params import Target, read
from ..pool import Worker, drive
from ..protocol import refusal, refusing
from ..server import CauServer

T = TypeVar("T")


class _Numbered(NamedTuple):
    run: int


class _Breakpoint(NamedTuple):
    uri: str
    range: types.Range
    condition: str = ""
    hits: str = ""
    log: str = ""


class _Places(NamedTuple):
    places: list[_Breakpoint]


class _Move(NamedTuple):
    motion: Motion | None = None
    breakpoints: Sequence[_Breakpoint] = ()


class _Stack(NamedTuple):
    start: int = 0
    count: int = 20  # type: ignore[assignment]  # it hides `tuple.count`


class _Scopes(NamedTuple):
    frame: int = 0


class _Console(NamedTuple):
    text: str
    frame: int = 0


class _Run:
    def __init__(self, server: CauServer, model: DebugRun) -> None:
        self.model, self.worker = model, Worker("debugger")
        self._server, self._turn = server, asyncio.Lock()

    async def answer(self, work: Work[T]) -> T:
        with refusing():
            return await drive(work, self._perform)

    async def _perform(self, job: Job[object]) -> object:
        async with self._turn:
            await self.worker.rest()
            result = await self.worker.call(job)
        self._server.settle()
        return result


def register(server: CauServer) -> None:
    runs: dict[int, _Run] = {}
    numbers = count(1)

    def stop_all() -> None:
        while runs:
            runs.popitem()[1].worker.kill()

    def run_of(params: object) -> _Run:
        if (run := runs.get(read(params, _Numbered).run)) is None:
            raise refusal(debugger.STOPPED)
        server.settle()
        return run

    server.on_stop.append(stop_all)
    server.feature("cau/debug/breakpoints")(breakpoints)
    server.feature("cau/debug/locations")(locations)

    @server.feature("cau/debug/start")
    async def start(server: CauServer, params: object) -> dict[str, object]:
        uri, span = read(params, Target)
        server.prefer(uri)
        module = server.open_document(uri).module
        place = server.positions.place(module.lines, span.start)
        with refusing():
            run = _Run(server, DebugRun(module, place, server.settings))
        runs[number := next(numbers)] = run
        await run.answer(run.model.start())
        return {"run": number, "title": run.model.title}

    @server.feature("cau/debug/stop")
    async def stop(server: CauServer, params: object) -> None:
        if run := runs.pop(read(params, _Numbered).run, None):
            run.worker.kill()

    @server.feature("cau/debug/move")
    async def move(server: CauServer, params: object) -> dict[str, object]:
        (motion, targets), run = read(params, _Move), run_of(params)
        places = filter(None, (_demanded(server, target) for target in targets))
        reason, message, output = await run.answer(run.model.move(motion, places))
        return {"reason": reason, "message": message, "output": output}

    @server.feature("cau/debug/stack")
    async def stack(server: CauServer, params: object) -> dict[str, object]:
        page, run = read(params, _Stack), run_of(params)
        frames, total = await run.answer(run.model.stack(page.start, page.count))
        placed = [(frame.title, server.location(frame.location)) for frame in frames]
        found = [{"title": title, "uri": at.uri, "range": at.range} for title, at in placed]
        return {"frames": found, "total": total}

    @server.feature("cau/debug/scopes")
    async def scopes(server: CauServer, params: object) -> list[dict[str, object]]:
        frame, run = read(params, _Scopes).frame, run_of(params)
        return list(map(_plain, await run.answer(run.model.scopes(frame))))

    @server.feature("cau/debug/evaluate")
    async def evaluate(server: CauServer, params: object) -> dict[str, object]:
        run, (text, frame) = run_of(params), read(params, _Console)
        return _plain(await run.answer(run.model.evaluate(frame, text)))

    @server.feature("cau/debug/hover")
    async def hover(server: CauServer, params: object) -> dict[str, object]:
        run, frame = run_of(params), read(params, _Scopes).frame
        place = _place(server, read(params, Target))
        return _plain(await run.answer(run.model.hover(frame, place)))


async def breakpoints(server: CauServer, params: object) -> list[types.Range | str | None]:
    def stop_at(target: _Breakpoint) -> types.Range | str | None:
        if (found := _demanded(server, target)) is None:
            return None
        span = debugger.breakpoint_at(*found)
        return server.positions.of_range(found[0], span) if isinstance(span, Range) else span

    return list(map(stop_at, read(params, _Places).places))


def _demanded(server: CauServer, target: _Breakpoint) -> tuple[Module, Place, Demands] | None:
    found = _place(server, Target(target.uri, target.range))
    return (*found, Demands(target.condition, target.hits, target.log)) if found else None


async def locations(server: CauServer, params: object) -> list[types.Range]:
    if (found := _place(server, read(params, Target))) is None:
        return []
    module, place = found
    spans = debugger.breakpoints_on(module, place.line)
    return [server.positions.of_range(module, span) for span in spans]


def _place(server: CauServer, target: Target) -> tuple[Module, Place] | None:
    """Its file need not be open."""
    server.settle()
    module = server.documents.module_at(target.uri)
    return (module, server.positions.place(module.lines, target.range.start)) if module else None


def _plain(variable: Variable) -> dict[str, object]:
    name, text, parts = variable
    return {"name": name, "text": text, "parts": list(map(_plain, parts))}
