"""Publishes the errors of closed files. A worker finds them, and never during typing."""

import asyncio
import contextlib

from lsprotocol import types

from cau_core.ide import closed_files
from cau_core.ide.closed_files import Problems, Survey
from cau_core.ide.jobs import EvaluatorLost
from cau_core.ide.workspace import Limits

from ..pool import Pool, drive
from ..server import CauServer
from ..uris import file_uri
from .diagnostics import as_json

_GLANCE_SECONDS = 0.25
_DISK_SECONDS = 3.0  # not every editor watches files
_IDLE_SHARE = 40  # while nothing happens, it rests this many times as long as it worked
_FILES_AT_A_TIME = 25


class _ClosedFiles:
    def __init__(self, server: CauServer) -> None:
        self._server, self._pool = server, Pool(1, "background")
        self._published: dict[str, Problems] = {}
        self._has_warned = False

    def start(self) -> None:
        self._server.on_stop += [asyncio.ensure_future(self._work()).cancel, self._pool.stop]

    async def _work(self) -> None:
        server, seen, rest = self._server, -1, 0.0
        while True:
            await asyncio.sleep(_GLANCE_SECONDS)
            rest -= _GLANCE_SECONDS
            if server.typist.document is not None or (server.changes == seen and rest > 0):
                continue
            seen, found = server.changes, Survey({}, True, 0)
            if server.project.roots and server.settings.check_closed_files:
                work = closed_files.survey(server.project, server.settings.limits(Limits))
                with contextlib.suppress(EvaluatorLost):
                    found = await drive(work, self._pool.call)
            else:
                self._pool.stop()
            rest = max(_DISK_SECONDS, _IDLE_SHARE * found.seconds * (rest <= 0))
            await self._publish(found)

    async def _publish(self, found: Survey) -> None:
        server, sent = self._server, 0
        if not found.is_complete and not self._has_warned:
            self._has_warned = True
            server.tell(closed_files.TOO_MANY, types.MessageType.Warning)
        for path in {*self._published, *found.by_path}:
            uri, problems = file_uri(path), found.by_path.get(path, Problems([], {}))
            if server.documents.get(uri) is not None:
                self._published.pop(path, None)
            elif self._published.get(path) != problems:
                self._published[path] = problems
                params = {
                    "uri": uri,
                    "diagnostics": as_json(server, problems.lines, problems.found),
                }
                server.protocol.send_plain(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, params)
                if not problems.found:
                    del self._published[path]
                if not (sent := sent + 1) % _FILES_AT_A_TIME:
                    await asyncio.sleep(0.005)

    def forget(self, path: str | None) -> None:
        self._published.pop(path or "", None)


def register(server: CauServer) -> None:
    files = _ClosedFiles(server)
    server.on_start.append(files.start)
    server.publishers.append(lambda document: files.forget(document.path))
