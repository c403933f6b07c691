"""The server's state, and what follows from a change to it."""

import asyncio
import sys
import time
from collections.abc import Awaitable, Callable
from typing import Any, TypeVar

from lsprotocol import types
from pygls.capabilities import get_capability
from pygls.exceptions import JsonRpcException, JsonRpcInternalError, JsonRpcInvalidParams
from pygls.lsp.server import LanguageServer

from cau_core.ide import file_search, strategies
from cau_core.ide.places import Location, Module, Place
from cau_core.ide.settings import Settings
from cau_core.ide.workspace import VERSION, Limits, Project

from . import tolerance
from .background import Background
from .documents import Document, Documents
from .pool import Pool
from .positions import Positions
from .protocol import Protocol, outdated
from .typist import Typist

T = TypeVar("T")

_FOREGROUND_WORKERS = 4
_COALESCING_SECONDS = 0.001  # edits that arrive together are checked together
_ANNOUNCING_SECONDS = 0.05
_REST_FACTOR = 10  # while failures stream in, publishing takes a tenth of the time at most
_SEARCH_KEPT_SECONDS = 20.0
_REFRESHES = {
    "inlay_hint": types.WORKSPACE_INLAY_HINT_REFRESH,
    "code_lens": types.WORKSPACE_CODE_LENS_REFRESH,
    "semantic_tokens": types.WORKSPACE_SEMANTIC_TOKENS_REFRESH,
}


class CauServer(LanguageServer):
    """
    is_ours: the client is the VS Code extension, which draws results and shows a status.
    shows_errors: the client itself shows why a command failed.
    changes: grows with every change to the texts, the settings or the disk.
    publishers: each is called for a document whose text, imports or failures have changed.
    """

    protocol: Protocol

    def __init__(self) -> None:
        self.converter = tolerance.converter()
        super().__init__(
            "cau-lsp", VERSION, protocol_cls=Protocol, converter_factory=lambda: self.converter
        )
        self.settings = Settings()
        self.is_ours = False
        self.shows_errors = False
        self.positions = Positions("utf-16")
        self.project = Project(Limits())
        self.documents = Documents(self.project)
        self.foreground = Pool(_FOREGROUND_WORKERS)
        self.background = Background(self.documents, self._note_outcomes)
        self.on_stop: list[Callable[[], object]] = [self.foreground.stop, self.background.stop]
        self.on_stop.append(self.project.prelude_copy.remove_spare)
        self.typist = Typist(self._note_pause)
        self.on_stop.append(self.typist.stop)
        self.on_start: list[Callable[[], None]] = []
        self.changes = 0
        self.publishers: list[Callable[[Document], None]] = []
        self._has_imports_changed = False
        self._are_lenses_due = False
        self._publishing_seconds = 0.0
        self._is_settled = True
        self._unpublished: set[Document] = set()
        self._timers: dict[Callable[[], None], asyncio.TimerHandle] = {}

    def supports(self, capability: str) -> Any:
        return get_capability(self.client_capabilities, capability, None)

    def can_refresh(self, feature: str) -> bool:
        return bool(self.supports(f"workspace.{feature}.refresh_support"))

    def refresh(self, *features: str) -> None:
        for feature in filter(self.can_refresh, features):
            if feature != "semantic_tokens" or any(d.has_tokens for d in self.documents):
                self.protocol.post_plain(_REFRESHES[feature])

    def location(self, location: Location) -> types.Location:
        uri = self.documents.uri_of(location.module)
        return types.Location(uri, self.positions.of_range(*location))

    def tell(self, message: str, kind: types.MessageType = types.MessageType.Info) -> None:
        self.window_show_message(types.ShowMessageParams(type=kind, message=message))

    def document(self, uri: str) -> Document | None:
        """An open document, with every edit so far taken into account."""
        self.settle()
        return self.documents.get(uri)

    def cursor(
        self, text: types.TextDocumentIdentifier, position: types.Position
    ) -> tuple[Module, Place] | None:
        if (document := self.document(text.uri)) is None:
            return None
        return document.module, self.positions.place(document.module.lines, position)

    def open_document(self, uri: str) -> Document:
        if (document := self.document(uri)) is None:
            raise JsonRpcInvalidParams(f"The document {uri} is not open.")
        return document

    def prefer(self, uri: str) -> None:
        """If its file is open twice, this document stands for it from here on."""
        if (document := self.documents.get(uri)) and self.project.prefer(document):
            self.note_change(document)

    def note_change(self, document: Document | None = None) -> None:
        """Call it after any change to the workspace."""
        self._is_settled = False
        self.changes += 1
        self.background.interrupt()
        if document is not None:
            document.outdate()
            self._unpublished.add(document)
        self.soon(self._publish, _COALESCING_SECONDS)

    def settle(self) -> None:
        if self._is_settled:
            return
        self._is_settled = True
        for module in self.project.settle():
            if (document := self.documents.of_module(module)) is not None:
                self._has_imports_changed |= document not in self._unpublished
                document.outdate()
                self._unpublished.add(document)
        self.background.restart(self.settings, is_typing=self.typist.document is not None)
        self.soon(self._announce, _ANNOUNCING_SECONDS)

    async def while_unchanged(self, document: Document, work: Awaitable[T]) -> T:
        """An edit stops the work, and the request is answered with "content modified"."""
        stamp, task = document.stamp, asyncio.ensure_future(work)
        document.cancellers.add(task.cancel)
        try:
            result = await task
        except asyncio.CancelledError:
            if document.stamp == stamp:
                raise
            raise outdated() from None
        finally:
            document.cancellers.discard(task.cancel)
        self.settle()
        if document.stamp != stamp:
            raise outdated()
        return result

    def search_files(self, *words: str) -> bool:
        """Loads, for a while, the files that hold any of the words. False if some are left out."""
        is_complete = file_search.load(self.project, *words)
        self.note_change()
        self.settle()
        self.soon(self._forget_searched_files, _SEARCH_KEPT_SECONDS)
        return is_complete

    def _forget_searched_files(self) -> None:
        file_search.forget(self.project)
        self.note_change()

    def stop_work(self) -> None:
        self.protocol.cancel_requests()
        for timer in self._timers.values():
            timer.cancel()
        for stop in self.on_stop:
            stop()

    def report_server_error(self, error: Exception, source: object) -> None:
        """Faults go to the log. pygls would show a popup for each."""
        if isinstance(error, JsonRpcInternalError) or not isinstance(error, JsonRpcException):
            trace = (getattr(error, "data", None) or {}).get("traceback", [])
            print("cau-lsp failed:", error, "".join(trace), sep="\n", file=sys.stderr)

    def _note_outcomes(self, document: Document, has_failed: bool) -> None:
        if has_failed:
            self._unpublished.add(document)
        self.soon(self._announce, _ANNOUNCING_SECONDS + self._publishing_seconds * _REST_FACTOR)

    def _note_pause(self) -> None:
        self._unpublished.update(document for document in self.documents if document.is_hushed)
        self._are_lenses_due = True
        self.soon(self._announce, _COALESCING_SECONDS)

    def soon(self, action: Callable[[], None], seconds: float) -> None:
        def act() -> None:
            del self._timers[action]
            action()

        if action not in self._timers:
            self._timers[action] = asyncio.get_running_loop().call_later(seconds, act)

    def _publish(self) -> None:
        self.settle()
        while self._unpublished:
            document = self._unpublished.pop()
            if self.documents.get(document.uri) is document:
                for publish in self.publishers:
                    publish(document)

    def _announce(self) -> None:
        started = time.monotonic()
        self._publish()
        self._publishing_seconds = time.monotonic() - started
        if self.settings.inlay_hints:
            self.refresh("inlay_hint")
        if self._are_lenses_due and not self._has_imports_changed:
            self.refresh("code_lens")
        self._are_lenses_due = False
        if self._has_imports_changed:  # after an edit of the document itself, the client asks
            self._has_imports_changed = False
            self.refresh("code_lens", "semantic_tokens")
        if self.is_ours:
            states = [
                {
                    "uri": d.uri,
                    "version": d.version,
                    "stamp": d.stamp,
                    "waiting": len(d.module.awaiting) + len(d.module.uninferred),
                    "strategies": strategies.changes(d.module),
                }
                for d in self.documents
            ]
            self.protocol.send_plain("cau/status", {"documents": states})
