"""The open documents by their URIs, and the URI of every other file."""

import asyncio
import contextlib
import os
from collections.abc import Callable, Iterator
from urllib.parse import unquote

from cau_core.ide.addresses import Addresses
from cau_core.ide.diagnostics import EditorDiagnostic
from cau_core.ide.places import Module
from cau_core.ide.workspace import OpenText, Project, prelude

from .uris import file_path, file_uri

_PRELUDE_SCHEME = "cau-prelude:"


class Document(OpenText):
    """
    shown: its diagnostics as they were last published. If `is_hushed`, some were held back.
    has_tokens: the client has semantic tokens for it, which can go out of date.
    cancellers: one for each request at work, which a change calls.
    """

    def __init__(self, uri: str, version: int, *, is_prelude: bool) -> None:
        super().__init__(uri, file_path(uri), is_prelude=is_prelude)
        self.uri = uri
        self.version = version
        self.shown: list[EditorDiagnostic] = []
        self.is_hushed = False
        self.has_tokens = False
        self.cancellers: set[Callable[[], object]] = set()

    def outdate(self) -> None:
        super().outdate()
        for cancel in self.cancellers:
            cancel()


def _key(uri: str) -> str:
    """Clients differ in what they percent-encode, and in the case of a drive letter."""
    return file_path(uri) or unquote(uri)


class Documents:
    """`has_prelude_scheme`: the client shows `cau-prelude:` URIs. Any other is sent to a copy."""

    def __init__(self, project: Project) -> None:
        self.has_prelude_scheme = False
        self._project = project
        self._by_uri: dict[str, Document] = {}
        self._addresses: Addresses | None = None
        self._uris: dict[str, str] = {}

    def __iter__(self) -> Iterator[Document]:
        return iter(self._by_uri.values())

    def open(self, uri: str, version: int, text: str) -> Document:
        self.close(uri)
        document = Document(uri, version, is_prelude=self._is_prelude(uri))
        self._by_uri[_key(uri)] = document
        self._project.open(document, text)
        return document

    def close(self, uri: str) -> Document | None:
        if (document := self._by_uri.pop(_key(uri), None)) is not None:
            self._project.close(document)
        return document

    def get(self, uri: str) -> Document | None:
        return self._by_uri.get(_key(uri))

    def of_module(self, module: Module) -> Document | None:
        text = self._project.text_of(module)
        return text if isinstance(text, Document) else None

    def module_at(self, uri: str) -> Module | None:
        """The module that runs for the text at a URI, open or not."""
        if self._is_prelude(uri):
            return prelude()
        if (document := self.get(uri)) is not None:
            return self._project.running_module(document)
        path = file_path(uri)
        return self._project.module_at(path) if path else None

    def uri_of(self, module: Module) -> str:
        if (document := self.of_module(module)) is not None:
            return document.uri
        if module.name not in self._uris:
            self._uris[module.name] = self._closed_uri(module.name)
        return self._uris[module.name]

    def _closed_uri(self, name: str) -> str:
        if not self._uris:  # the disk may change, so they are kept for one answer only
            asyncio.get_running_loop().call_soon(self._forget_addresses)
        if self._project.prelude_copy.is_file(name):
            return self._prelude_uri()
        if not os.path.isabs(name):  # a document that was closed while a request was at work
            return name
        self._addresses = self._addresses or self._project.addresses()
        return file_uri(self._addresses.path_of(name))

    def _forget_addresses(self) -> None:
        self._addresses = None
        self._uris.clear()

    def _is_prelude(self, uri: str) -> bool:
        if (path := file_path(uri)) is None:
            return uri.startswith(_PRELUDE_SCHEME)
        return self._project.prelude_copy.is_at(path)

    def _prelude_uri(self) -> str:
        if not self.has_prelude_scheme:
            with contextlib.suppress(OSError):
                return file_uri(self._project.prelude_copy.path())
        return f"{_PRELUDE_SCHEME}/prelude.cau"
