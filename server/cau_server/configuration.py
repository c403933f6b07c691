"""Settings: the initialisation options, and over them what the client last pushed or answered."""

import asyncio
import contextlib

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from cau_core.ide import settings
from cau_core.ide.settings import Settings
from cau_core.ide.workspace import Limits

from .server import CauServer


class Configuration:
    def __init__(self, server: CauServer) -> None:
        self._server = server
        self._news = 0  # counts pushes and pulls, so that a late answer undoes nothing
        self._was_pulled = False
        self._complaints: list[str] = []
        self._base = Settings()
        self._pulls: set[asyncio.Task[None]] = set()

    def take_options(self, options: object) -> None:
        self._base = self._take(options)

    def start(self) -> None:
        """Some clients never push, and some report a change only to a server that registers."""
        if self._server.supports("workspace.did_change_configuration.dynamic_registration"):
            wanted = {"id": "settings", "method": types.WORKSPACE_DID_CHANGE_CONFIGURATION}
            request = {"registrations": [wanted]}
            self._server.protocol.post_plain(types.CLIENT_REGISTER_CAPABILITY, request)
        self.note_push(None)

    def note_push(self, given: object) -> None:
        """A push that is not about us may still mean that something changed."""
        self._news += 1
        if settings.section(given) is not None:
            self._was_pulled = False
            self._take(given)
        elif self._server.supports("workspace.configuration"):
            self._pulls.add(pull := asyncio.ensure_future(self._pull(self._news)))
            pull.add_done_callback(self._pulls.discard)

    async def _pull(self, news: int) -> None:
        with contextlib.suppress(JsonRpcException):
            wanted = {"items": [{"section": "cau"}]}
            answers = await self._server.protocol.ask_plain(types.WORKSPACE_CONFIGURATION, wanted)
            if news == self._news and isinstance(answers, list) and answers:
                # An empty answer takes back what was pulled, but not what was pushed.
                self._was_pulled |= settings.section(answers[0]) is not None
                if self._was_pulled:
                    self._take(answers[0])

    def _take(self, given: object) -> Settings:
        new, complaints = settings.read(given, self._base)
        for complaint in complaints:
            if complaint not in self._complaints:
                self._server.tell(complaint, types.MessageType.Warning)
        self._complaints = complaints
        if new != self._server.settings:
            _change(self._server, new)
        return new


def _change(server: CauServer, new: Settings) -> None:
    old, server.settings = server.settings, new
    if not new.gives_same_outcomes(old):
        server.project.start_over(new.limits(Limits))
    for document in server.documents:
        server.note_change(document)
    if next(iter(server.documents), None) is not None:
        server.refresh("inlay_hint", "code_lens", "semantic_tokens")
