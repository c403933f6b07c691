"""A small editor on top of pytest-lsp's client."""

import asyncio
import itertools
import sys
import time

import pytest_lsp
from lsprotocol import converters, types

from support import marked

SERVER = [sys.executable, "-m", "cau_server"]
_numbers = itertools.count()
_converter = converters.get_converter()


def position(text, offset):
    """For text in the Basic Multilingual Plane with LF line ends."""
    line, start = text.count("\n", 0, offset), text.rfind("\n", 0, offset) + 1
    return {"line": line, "character": offset - start}


def offset(text, place):
    return sum(len(line) + 1 for line in text.split("\n")[: place["line"]]) + place["character"]


def apply_edits(text, edits):
    spans = [(offset(text, e["range"]["start"]), offset(text, e["range"]["end"]), e) for e in edits]
    for start, end, edit in sorted(spans, key=lambda span: span[:2], reverse=True):
        text = text[:start] + edit["newText"] + text[end:]
    return text


def edited(buffer, workspace_edit):
    (change,) = workspace_edit["documentChanges"]
    assert change["textDocument"] == {"uri": buffer.uri, "version": buffer.version}
    return apply_edits(buffer.text, change["edits"])


async def until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        await asyncio.sleep(0.005)
    return result


def make_client():
    client = pytest_lsp.make_test_lsp_client()
    client.published, client.states, client.edits = {}, {}, []
    del client.protocol.fm.features[types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS]

    @client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    def published(params):
        client.published.setdefault(params.uri, []).append(_converter.unstructure(params))

    @client.feature("cau/status")
    def status(params):
        client.states = {state.uri: state for state in params.documents}

    @client.feature(types.WORKSPACE_APPLY_EDIT)
    def edit(params):
        client.edits.append(_converter.unstructure(params.edit))
        return types.ApplyWorkspaceEditResult(applied=True)

    for request in (
        types.WORKSPACE_INLAY_HINT_REFRESH,
        types.WORKSPACE_CODE_LENS_REFRESH,
        types.WORKSPACE_SEMANTIC_TOKENS_REFRESH,
        types.CLIENT_REGISTER_CAPABILITY,
    ):
        if request not in client.protocol.fm.features:
            client.feature(request)(lambda params: None)
    return client


CONFIG = pytest_lsp.ClientServerConfig(server_command=SERVER, client_factory=make_client)


class Editor:
    def __init__(self, client):
        self.client = client
        self.buffers = []

    def notify(self, method, params):
        self.client.protocol.notify(method, self._typed(method, params))

    async def request(self, method, params):
        result = await self.client.protocol.send_request_async(method, self._typed(method, params))
        return _plain(result)

    def _typed(self, method, params):
        kind = types.METHOD_TO_TYPES.get(method, [None] * 3)[2]
        return _converter.structure(params, kind) if kind else params

    def configure(self, **settings):
        self.notify("workspace/didChangeConfiguration", {"settings": {"cau": settings}})

    def open(self, source, path=None):
        """«» in the source marks the selection."""
        uri = path.as_uri() if path else f"untitled:Untitled-{next(_numbers)}"
        self.buffers.append(Buffer(self, uri, source))
        return self.buffers[-1]

    def reset(self):
        while self.buffers:
            self.buffers.pop().close()
        self.configure()
        self.client.messages.clear()


def _plain(value):
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: _plain(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(part) for part in value]
    return _plain(_converter.unstructure(value)) if hasattr(value, "__attrs_attrs__") else value


class Buffer:
    def __init__(self, editor, uri, source):
        self.editor, self.uri, self.version = editor, uri, 1
        self.text, start, end = marked(source) if "«" in source else (source, 0, 0)
        self.selection = self.span(start, end)
        self.identifier = {"textDocument": {"uri": uri}}
        editor.client.published.pop(uri, None)
        editor.client.states.pop(uri, None)
        item = {"uri": uri, "languageId": "cau", "version": 1, "text": self.text}
        editor.notify("textDocument/didOpen", {"textDocument": item})

    def span(self, start, end):
        return {"start": position(self.text, start), "end": position(self.text, end)}

    def covered(self, span):
        return self.text[offset(self.text, span["start"]) : offset(self.text, span["end"])]

    def select(self, part):
        start = self.text.index(part)
        self.selection = self.span(start, start + len(part))

    def replace(self, old, new):
        start = self.text.index(old)
        change = {"range": self.span(start, start + len(old)), "text": new}
        self.text, self.version = self.text.replace(old, new, 1), self.version + 1
        document = {"uri": self.uri, "version": self.version}
        params = {"textDocument": document, "contentChanges": [change]}
        self.editor.notify("textDocument/didChange", params)

    def close(self):
        self.editor.notify("textDocument/didClose", self.identifier)

    @property
    def latest(self):
        """The diagnostics of the current version, or None."""
        last = self.editor.client.published.get(self.uri, [{}])[-1]
        return last["diagnostics"] if last.get("version") == self.version else None

    async def diagnostics(self, hints=False):
        """Once every statement has run."""

        def is_finished():
            state = self.editor.client.states.get(self.uri)
            return state and (state.version, state.waiting) == (self.version, 0)

        await until(lambda: is_finished() and self.latest is not None)
        return [found for found in self.latest if hints or found["code"] != "unused"]

    async def problems(self):
        return [(found["code"], self.covered(found["range"])) for found in await self.diagnostics()]

    async def ask(self, method, **more):
        return await self.editor.request(f"textDocument/{method}", self.identifier | more)

    async def ask_here(self, method, **more):
        return await self.ask(method, position=self.selection["start"], **more)

    async def hover(self):
        answer = await self.ask_here("hover")
        return answer and (self.covered(answer["range"]), answer["contents"]["value"])

    @property
    def target(self):
        return {"uri": self.uri, "range": self.selection}

    async def execute(self, command):
        params = {"command": command, "arguments": [self.target]}
        return await self.editor.request("workspace/executeCommand", params)

    async def evaluate(self):
        return await self.execute("cau.evaluate")


def every_request(uri, span):
    """One of each, as (method, parameters)."""
    document = {"textDocument": {"uri": uri}}
    at, over = document | {"position": span["start"]}, document | {"range": span}
    standard = {
        "hover": at,
        "completion": at,
        "signatureHelp": at,
        "documentLink": document,
        "definition": at,
        "references": at | {"context": {"includeDeclaration": True}},
        "documentHighlight": at,
        "prepareRename": at,
        "rename": at | {"newName": "renamed"},
        "documentSymbol": document,
        "foldingRange": document,
        "selectionRange": document | {"positions": [span["start"]]},
        "semanticTokens/full": document,
        "semanticTokens/range": over,
        "inlayHint": over,
        "codeLens": document,
        "codeAction": over | {"context": {"diagnostics": []}},
        "formatting": document | {"options": {"tabSize": 2, "insertSpaces": True}},
    }
    yield from ((f"textDocument/{method}", params) for method, params in standard.items())
    yield "workspace/symbol", {"query": "d"}
    yield "cau/assertions", {"uri": uri}
    target = {"uri": uri, "range": span}
    yield "cau/trail", target | {"cursor": True}
    yield "cau/trail", target | {"position": 3, "form": "latex"}
    yield "cau/trail", target | {"position": 1, "whole": True, "seek": True}
    yield "cau/story", target | {"cursor": True, "search": "s"}
    yield "cau/byHand", target | {"choices": ["finish"]}
    yield "cau/debug/locations", target
    for name in (
        "evaluate compare insertResult assert replaceWithNormalForm reduceOneStep toUnicode".split()
    ):
        yield "workspace/executeCommand", {"command": f"cau.{name}", "arguments": [target]}
