"""The open documents: each is a module of the workspace, with a URI and a version."""

import asyncio
import os
from collections.abc import Iterable, Iterator
from typing import Any
from urllib.parse import unquote

from lsprotocol import types

from cau_core.program.limits import Limits
from cau_core.program.module import Module
from cau_core.program.workspace import Workspace, prelude
from cau_core.syntax.lines import split_lines

from . import prelude_view
from .addresses import Addresses, file_path, file_uri
from .positions import Positions


class Document:
    """
    stamp: grows with every change that could alter an answer, also one in an import.
    path: as the editor spells it.
    file: the name of its file's module. If the file is open twice, only one of the two has it.
    is_prelude: it shows the prelude, so nothing may edit it.
    is_coloured: the client has semantic tokens for it, which can go out of date.
    """

    module: Module

    def __init__(self, uri: str, version: int, *, is_prelude: bool) -> None:
        self.uri = uri
        self.version = version
        self.is_prelude = is_prelude
        self.path = None if is_prelude else file_path(uri)
        self.file: str | None = None
        self.is_coloured = False
        self.stamp = 0
        self.edited_line = 0
        self.requests: set[asyncio.Future[Any]] = set()
        self.cache: dict[Any, Any] = {}

    @property
    def text(self) -> str:
        return "".join(self.module.lines)

    def outdate(self) -> None:
        self.stamp += 1
        self.cache.clear()
        for request in self.requests:
            request.cancel()

    def apply(self, change: types.TextDocumentContentChangeEvent, positions: Positions) -> None:
        span = getattr(change, "range", None)
        if span is None:
            self.module.set_text(change.text)
            return
        lines = self.module.lines
        start, end = positions.places(lines, span)
        first = self.edited_line = start.line
        text = lines[first][: start.column] + change.text + lines[end.line][end.column :]
        if first and text.startswith("\n") and lines[first - 1].endswith("\r"):
            first, text = first - 1, lines[first - 1] + text  # the two have become one line end
        new = split_lines(text)
        self.module.replace_lines(
            first, end.line + 1, new[:-1] if end.line + 1 < len(lines) else new
        )


def _key(uri: str) -> str:
    """Clients differ in what they percent-encode, and in the case of a drive letter."""
    return file_path(uri) or unquote(uri)


class Documents:
    def __init__(self, limits: Limits) -> None:
        self.workspace = Workspace(limits)
        self.prelude = prelude_view.PreludeView()
        self.roots: list[str] = []
        self.found: dict[str, str] = {}  # the path at which a search came upon each file
        self._by_uri: dict[str, Document] = {}
        self._by_module: dict[str, Document] = {}
        self._addresses: Addresses | None = None
        self._uris: dict[str, str] = {}

    def __iter__(self) -> Iterator[Document]:
        return iter(self._by_uri.values())

    def get(self, uri: str) -> Document | None:
        return self._by_uri.get(_key(uri))

    def of_module(self, module: Module) -> Document | None:
        return self._by_module.get(module.name)

    def module_at(self, uri: str) -> Module | None:
        """The module that runs for the text at a URI, open or not."""
        if self.prelude.is_at(uri):
            return prelude()
        if (document := self.get(uri)) is not None:
            return self.workspace.modules[document.file] if document.file else document.module
        path = file_path(uri)
        return self.workspace.modules.get(self.workspace.name_of(path)) if path else None

    def is_double(self, module: Module) -> bool:
        """Whether it is a second view of a file, or of the prelude, that has its module already."""
        document = self.of_module(module)
        return document is not None and (
            document.is_prelude or document.file not in (None, module.name)
        )

    def uri_of(self, module: Module) -> str:
        if (document := self.of_module(module)) is not None:
            return document.uri
        if module.name not in self._uris:
            self._uris[module.name] = self._closed_uri(module.name)
        return self._uris[module.name]

    def _closed_uri(self, name: str) -> str:
        if not self._uris:
            asyncio.get_running_loop().call_soon(self._forget_addresses)
        if self.prelude.is_file(name):
            return self.prelude.uri()
        if not os.path.isabs(name):  # a document that was closed while a request was at work
            return name
        if self._addresses is None:
            opened = [document.path for document in self if document.path]
            self._addresses = Addresses(self.roots, opened, self._routes)
        return file_uri(self._addresses.path_of(name))

    def _routes(self) -> Iterator[tuple[str, str]]:
        yield from (("", path) for path in self.found.values())
        yield from self.workspace.routes

    def _forget_addresses(self) -> None:
        self._addresses = None
        self._uris.clear()

    def open(self, uri: str, version: int, text: str) -> Document:
        self.close(uri)
        document = Document(uri, version, is_prelude=self.prelude.is_at(uri))
        self._by_uri[_key(uri)] = document
        self._bind(document, text)
        return document

    def edit(
        self,
        document: Document,
        changes: Iterable[types.TextDocumentContentChangeEvent],
        positions: Positions,
    ) -> None:
        self.prefer(document)
        if document.module is prelude():
            self._give_module(document, None, document.text)
        for change in changes:
            document.apply(change, positions)
        if document.is_prelude:
            self._bind(document, self._take_text(document))

    def close(self, uri: str) -> Document | None:
        document = self._by_uri.pop(_key(uri), None)
        if document is not None:
            self._release(document)
            if heir := next((d for d in self if d.file == document.module.name), None):
                self.prefer(heir)
        return document

    def prefer(self, document: Document) -> bool:
        """Of two documents of one file, makes this the one that imports see, if it is not yet."""
        if document.file in (None, document.module.name):
            return False
        other = self._by_module.get(document.file or "")
        texts = {each: self._take_text(each) for each in (document, other) if each}
        for each, text in texts.items():
            self._bind(each, text)
        return True

    def notice_disk_changes(self) -> bool:
        """A path leads to another file once a link on it is made, changed or broken."""
        has_changed, name_of = self.workspace.notice_disk_changes(), self.workspace.name_of
        if any(d.path and name_of(d.path) != d.file for d in self):
            self.start_over(self.workspace.limits)
            return True
        return has_changed

    def start_over(self, limits: Limits) -> None:
        """Every check and every outcome depends on the limits."""
        doubles_last = sorted(self, key=lambda document: self.is_double(document.module))
        texts = {document: self._take_text(document) for document in doubles_last}
        self.workspace = Workspace(limits)
        for document, text in texts.items():
            self._bind(document, text)

    def _bind(self, document: Document, text: str) -> None:
        if document.is_prelude and text == prelude_view.text():
            document.module = prelude()
            return
        file = document.file = self.workspace.name_of(document.path) if document.path else None
        self._give_module(document, file if file and file not in self._by_module else None, text)

    def _give_module(self, document: Document, name: str | None, text: str) -> None:
        name, folder = name or document.uri, self.roots[0] if self.roots else os.getcwd()
        if document.file is not None:
            folder = os.path.dirname(document.file)
        document.module = self.workspace.open(name, folder, text)
        self._by_module[name] = document

    def _release(self, document: Document) -> None:
        document.outdate()
        if document.module is not prelude():
            del self._by_module[document.module.name]
            self.workspace.close(document.module.name)

    def _take_text(self, document: Document) -> str:
        """Leaves its module empty, so that whatever holds on to an item there finds it gone."""
        text = document.text
        self._release(document)
        if document.module is not prelude():
            document.module.set_text("")
        return text
