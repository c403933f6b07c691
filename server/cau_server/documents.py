"""The open documents: each is a module of the workspace, with a URI and a version."""

import asyncio
import os
from collections.abc import Iterator
from typing import Any
from urllib.parse import unquote

from lsprotocol import types
from pygls import uris

from cau_core.program import files
from cau_core.program.limits import Limits
from cau_core.program.module import Module
from cau_core.program.workspace import Workspace
from cau_core.syntax.items import split_lines

from .positions import Positions


class Document:
    """`stamp` grows with every change that could alter an answer, also one in an import."""

    def __init__(self, uri: str, version: int, module: Module) -> None:
        self.uri = uri
        self.version = version
        self.module = module
        self.stamp = 0
        self.edited_line = 0
        self.requests: set[asyncio.Future[Any]] = set()
        self.cache: dict[Any, Any] = {}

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


def file_path(uri: str) -> str | None:
    try:
        return uris.to_fs_path(uri) if uri[:5].lower() == "file:" else None
    except ValueError:
        return None


def _key(uri: str) -> str:
    """Clients differ in what they percent-encode, and in the case of a drive letter."""
    return file_path(uri) or unquote(uri)


class Documents:
    def __init__(self, limits: Limits) -> None:
        self.workspace = Workspace(limits)
        self.roots: list[str] = []
        self._by_uri: dict[str, Document] = {}
        self._by_module: dict[str, Document] = {}

    def __iter__(self) -> Iterator[Document]:
        return iter(self._by_uri.values())

    def get(self, uri: str) -> Document | None:
        return self._by_uri.get(_key(uri))

    def of_module(self, module: Module) -> Document | None:
        return self._by_module.get(module.name)

    def uri_of(self, module: Module) -> str:
        document = self.of_module(module)
        return document.uri if document else uris.from_fs_path(module.name) or module.name

    def open(self, uri: str, version: int, text: str) -> Document:
        self.close(uri)
        name, folder = uri, self.roots[0] if self.roots else os.getcwd()
        if (path := file_path(uri)) is not None:
            identity = files.identity(path)
            folder = os.path.dirname(identity)
            if identity not in self._by_module:  # it may be open already, through a link
                name = identity
        document = Document(uri, version, self.workspace.open(name, folder, text))
        self._by_uri[_key(uri)] = self._by_module[name] = document
        return document

    def close(self, uri: str) -> Document | None:
        document = self._by_uri.pop(_key(uri), None)
        if document is not None:
            document.outdate()
            del self._by_module[document.module.name]
            self.workspace.close(document.module.name)
        return document

    def start_over(self, limits: Limits) -> None:
        """Every check and every outcome depends on the limits."""
        self.workspace = Workspace(limits)
        for document in self:
            old = document.module
            document.module = self.workspace.open(old.name, old.folder, "".join(old.lines))
