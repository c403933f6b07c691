"""The `cau/debug/…` requests, which a debug adapter translates. Each run has its own worker."""

import asyncio
from itertools import count
from typing import Any

from pygls.exceptions import JsonRpcInvalidParams

from cau_core.evaluation.item_runner import origin_of
from cau_core.history import breakpoints
from cau_core.history.debugger import MOTIONS, Variable
from cau_core.history.states import visible_definitions
from cau_core.ide.jobs import EvaluatorLost, Job
from cau_core.ide.places import location_in
from cau_core.program import checks
from cau_core.program.limits import Limits
from cau_core.program.module import Entry, Module, with_dependencies
from cau_core.program.outcome import by_kind
from cau_core.program.results import cannot_run, result
from cau_core.syntax import tree
from cau_core.syntax.items import Outline
from cau_core.syntax.lines import Place
from cau_core.syntax.problems import excerpt

from .. import sessions
from ..pool import Worker
from ..positions import Json, range_field
from ..protocol import field, refusal
from ..server import CauServer

_MOST_FRAMES = 1_000


class _Run:
    def __init__(self, entry: Entry, limits: Limits) -> None:
        self.entry, self.key, self.limits = entry, entry.key, limits
        self.worker, self._turn = Worker("debugger"), asyncio.Lock()

    async def call(self, task: Any, *arguments: Any, needs: tuple[Entry, ...] = ()) -> Any:
        try:
            async with self._turn:
                await self.worker.rest()
                return await self.worker.call(Job(list(needs), self.limits, task, arguments))
        except EvaluatorLost:
            raise refusal("The debugger's evaluator was killed, or ran out of memory.") from None


class _Debugging:
    def __init__(self, server: CauServer) -> None:
        self.server = server
        self.runs: dict[int, _Run] = {}
        self._numbers = count(1)

    def stop_all(self) -> None:
        while self.runs:
            self.runs.popitem()[1].worker.kill()

    def _run(self, params: Any) -> _Run:
        if (run := self.runs.get(field(params, "run", int))) is None:
            raise refusal("This debugger has been stopped.")
        self.server.settle()
        if not run.entry.is_current or run.entry.key != run.key:
            raise refusal("The code has changed since this run began. Start it again.")
        return run

    def _place(self, params: Any) -> tuple[Module, Place] | None:
        server, uri = self.server, field(params, "uri", str)
        server.settle()
        module = server.documents.module_at(uri)
        start = range_field(params).start
        return (module, server.positions.place(module.lines, start)) if module else None

    def _breakpoint(self, params: Any) -> tuple[Entry, tree.Syntax] | None:
        if (found := self._place(params)) and (entry := found[0].entry_at(found[1].line)):
            node = breakpoints.at(entry, found[1])
            return (entry, node) if node else None
        return None

    async def start(self, params: Any) -> Json:
        """With the statement at the position, or else the next one, or else the last."""
        self.server.prefer(uri := field(params, "uri", str))
        module = self.server.open_document(uri).module
        place = self.server.positions.place(module.lines, range_field(params).start)
        entries = [e for e in module.entries if e.parsed.kind in ("statement", "assertion")]
        if not entries:
            raise refusal("This file has no statement to run.")
        entry = next((e for e in entries if e.line + e.item.height > place.line), entries[-1])
        if entry.obstacle is not None:
            raise refusal(str(cannot_run(entry).message))
        sides = entry.parsed.terms
        is_right = (
            entry is module.entry_at(place.line) and entry.item.offset(place) >= sides[-1].start
        )
        side = origin_of(entry.key, sides[-1] if is_right else sides[0])
        number, run = next(self._numbers), _Run(entry, self.server.settings.limits(Limits))
        self.runs[number] = run
        await run.call(sessions.start_debugger, side, visible_definitions(entry), needs=(entry,))
        return {"run": number, "title": excerpt(entry.parsed.text[side.start : side.end], 80)}

    async def stop(self, params: Any) -> None:
        if run := self.runs.pop(field(params, "run", int), None):
            run.worker.kill()

    async def breakpoints(self, params: Any) -> list[Json | None]:
        found = map(self._breakpoint, field(params, "places", list))
        return [
            self.server.positions.range(f[0], f[1].start, f[1].end) if f else None for f in found
        ]

    async def locations(self, params: Any) -> list[Json]:
        found = self._place(params)
        if found is None or (entry := found[0].entry_at(found[1].line)) is None:
            return []
        nodes = breakpoints.on_line(entry, found[1].line)
        compound = [node for node in nodes if node is nodes[0] or node.children][:_MOST_FRAMES]
        return [self.server.positions.range(entry, node.start, node.end) for node in compound]

    async def move(self, params: Any) -> Json:
        if (motion := field(params, "motion", str, None)) not in (None, *MOTIONS):
            raise JsonRpcInvalidParams(f"`motion` must be one of {', '.join(MOTIONS)}.")
        run, places = (
            self._run(params),
            map(self._breakpoint, field(params, "breakpoints", list, [])),
        )
        stops = {breakpoints.for_run(*found) for found in places if found}
        reason, message = await run.call(sessions.ask_debugger, "move", motion, stops)
        return {"reason": reason, "message": message}

    async def stack(self, params: Any) -> Json:
        page = field(params, "start", int, 0), min(field(params, "count", int, 20), _MOST_FRAMES)
        frames, total = await self._run(params).call(sessions.ask_debugger, "frames", *page)
        entries = with_dependencies([self._run(params).entry])
        found = [
            {"title": title, "uri": at.uri, "range": at.range}
            for title, (item, start, end) in frames
            for at in [self.server.location(location_in(entries[item], start, end))]
        ]
        return {"frames": found, "total": total}

    async def scopes(self, params: Any) -> list[Json]:
        frame = field(params, "frame", int, 0)
        return list(
            map(_plain, await self._run(params).call(sessions.ask_debugger, "scopes", frame))
        )

    async def evaluate(self, params: Any) -> Json:
        run, frame = self._run(params), field(params, "frame", int, 0)
        items = Outline.of(field(params, "text", str)).items
        if len(items) != 1 or items[0].parsed.kind != "statement":
            raise refusal("The console takes one term.")
        if (parsed := items[0].parsed).error is not None:
            raise refusal(parsed.error.message)
        frames, _ = await run.call(sessions.ask_debugger, "frames", frame, 1)
        here = with_dependencies([run.entry]).get(frames[0][1].item) if frames else None
        # The names of the code that is running come first, then those of the statement.
        defined = {
            name: found
            for entry in filter(None, (run.entry, here))
            for name in parsed.names
            if (found := entry.module.lookup(name, entry.line)) and found.obstacle is None
        }
        if excess := next(checks.excesses(Entry(items[0], run.entry.module)), None):
            raise refusal(excess.message)
        keys = {name: found.key for name, found in defined.items()}
        task = sessions.evaluate_in_debugger
        outcome = await run.call(task, frame, parsed.text, keys, needs=tuple(defined.values()))
        if outcome.message is not None:
            raise refusal(outcome.message)
        ended = result(run.entry, outcome)
        fields = {"normal form": ended.normal, "value": ended.value, "trail": ended.trail}
        parts = tuple(Variable(name, text) for name, text in fields.items() if text is not None)
        return _plain(Variable("", f"{ended.display} · {by_kind(outcome.steps)}", parts))


def _plain(variable: Variable) -> Json:
    return {
        "name": variable.name,
        "text": variable.text,
        "parts": list(map(_plain, variable.parts)),
    }


def register(server: CauServer) -> None:
    debugging = _Debugging(server)
    server.on_stop.append(debugging.stop_all)

    def serve(name: str) -> None:
        @server.feature(f"cau/debug/{name}")
        async def handle(params: Any) -> Any:
            return await getattr(debugging, name)(params)

    for name in "start stop breakpoints locations move stack scopes evaluate".split():
        serve(name)
