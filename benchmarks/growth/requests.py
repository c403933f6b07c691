"""What each request, command and change of a document costs the server and its workers."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

from ..client import SERVER, Client
from .cpu import Cost, allowing, used
from .shapes import Sample

Json = dict[str, Any]
Action = Callable[[], object]

_CAPABILITIES = {
    "workspace": {"applyEdit": True},
    "textDocument": {
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": True},
    },
}
_REQUEST_FAILED = -32803
_RELAY = "cau.applyFix"  # it only hands back to the editor an edit that `codeAction` made


class Refused(Exception):
    """The request does not apply to this file."""


def _position(before: str) -> Json:
    line = before.rpartition("\n")[2]
    return {"line": before.count("\n"), "character": len(line.encode("utf-16-le")) // 2}


class Document:
    """A sample in a server. The methods that give an `Action` have done its preparation."""

    def __init__(self, client: Client, sample: Sample) -> None:
        self.client, self.text, self.uri = client, sample.text, sample.path.as_uri()
        self.version = 0  # until it is opened
        self.position = _position(sample.text[: sample.cursor])
        last = {"line": sample.text.count("\n") - 1, "character": 0}
        self.cursor = self.target(self.position, _position(sample.text[: sample.cursor + 1]))
        self.last = self.target(last, last)
        self.whole = self.target(_position(""), _position(sample.text))
        self.results: list[Json] = []

    def target(self, start: Json, end: Json) -> Json:
        return {"uri": self.uri, "range": {"start": start, "end": end}}

    def request(self, method: str, params: Json) -> Any:
        response = self.client.response(method, params)
        if "error" not in response:
            return response["result"]
        if response["error"]["code"] == _REQUEST_FAILED:
            raise Refused
        raise RuntimeError(f"{method} failed: {response['error']}")

    def _until_idle(self) -> None:
        def is_idle(message: Json) -> bool:
            states = message["params"]["documents"] if message.get("method") == "cau/status" else []
            wanted = self.uri, self.version, 0
            return any((s["uri"], s["version"], s["waiting"]) == wanted for s in states)

        self.client.wait(is_idle)

    def open(self) -> None:
        self.version += 1
        item = {"uri": self.uri, "languageId": "cau", "version": self.version, "text": self.text}
        self.client.notify("textDocument/didOpen", {"textDocument": item})
        self._until_idle()

    def close(self) -> None:
        self.client.notify("textDocument/didClose", {"textDocument": {"uri": self.uri}})

    def type_and_undo(self) -> None:
        after = self.position | {"character": self.position["character"] + 1}
        for end, text in ((self.position, "z"), (after, "")):
            self.version += 1
            change = {"range": {"start": self.position, "end": end}, "text": text}
            document = {"uri": self.uri, "version": self.version}
            params = {"textDocument": document, "contentChanges": [change]}
            self.client.notify("textDocument/didChange", params)
            self._until_idle()

    def asking(self, feature: str, **params: object) -> Action:
        params["textDocument"] = {"uri": self.uri}
        return partial(self.request, f"textDocument/{feature}", params)

    def pointing(self, feature: str, **params: object) -> Action:
        return self.asking(feature, position=self.position, **params)

    def open_and_act(self, **context: object) -> None:
        """Together, since publishing diagnostics already finds the fixes of the first items."""
        self.close()
        self.open()
        self.asking(
            "codeAction", range=self.whole["range"], context=context | {"diagnostics": []}
        )()

    def commanding(self, name: str, target: Json) -> Callable[[], Any]:
        params = {"command": f"cau.{name}", "arguments": [target]}
        return partial(self.request, "workspace/executeCommand", params)

    def evaluate_all(self) -> None:
        self.results = self.commanding("evaluate", self.whole)()

    def locating(self) -> Action:
        if not self.results:
            self.evaluate_all()
        return partial(self.request, "cau/locate", {"anchors": [r["anchor"] for r in self.results]})

    @cached_property
    def run(self) -> int:
        return self.request("cau/debug/start", self.last)["run"]

    def debugging(self, name: str, **params: object) -> Callable[[], Any]:
        return partial(self.request, f"cau/debug/{name}", params | {"run": self.run})

    def moving(self, motion: str) -> Action:
        first = self.debugging("move", motion=motion, breakpoints=[self.cursor])
        again = self.debugging("move", breakpoints=[self.cursor])

        def move() -> None:
            stop = first()
            while stop["reason"] == "moving":
                stop = again()

        return move

    def lines(self) -> list[Json]:
        starts = ({"line": n, "character": 0} for n in range(self.text.count("\n")))
        return [self.target(start, start) for start in starts]


# Each prepares what it needs, which is not measured, and gives the action that is.
REQUESTS: dict[str, Callable[[Document], Action]] = {
    "didOpen": lambda d: d.open,
    "hover": lambda d: d.pointing("hover"),
    "completion": lambda d: d.asking("completion", position=d.last["range"]["start"]),
    "completion-at-cursor": lambda d: d.pointing("completion"),
    "signatureHelp": lambda d: d.pointing("signatureHelp"),
    "documentLink": lambda d: d.asking("documentLink"),
    "definition": lambda d: d.pointing("definition"),
    "documentHighlight": lambda d: d.pointing("documentHighlight"),
    "references": lambda d: d.pointing("references", context={"includeDeclaration": True}),
    "prepareRename": lambda d: d.pointing("prepareRename"),
    "rename": lambda d: d.pointing("rename", newName="renamed"),
    "documentSymbol": lambda d: d.asking("documentSymbol"),
    "workspace/symbol": lambda d: partial(d.request, "workspace/symbol", {"query": "d"}),
    "foldingRange": lambda d: d.asking("foldingRange"),
    "selectionRange": lambda d: d.asking("selectionRange", positions=[d.position]),
    "semanticTokens/full": lambda d: d.asking("semanticTokens/full"),
    "semanticTokens/range": lambda d: d.asking("semanticTokens/range", range=d.whole["range"]),
    "inlayHint": lambda d: d.asking("inlayHint", range=d.whole["range"]),
    "codeLens": lambda d: d.asking("codeLens"),
    "formatting": lambda d: d.asking("formatting", options={"tabSize": 2, "insertSpaces": True}),
    "evaluate-at-cursor": lambda d: d.commanding("evaluate", d.cursor),
    "cau.evaluate": lambda d: d.evaluate_all,
    "cau/locate": Document.locating,
    "cau.insertResult": lambda d: d.commanding("insertResult", d.whole),
    "cau.assert": lambda d: d.commanding("assert", d.whole),
    "cau.replaceWithNormalForm": lambda d: d.commanding("replaceWithNormalForm", d.last),
    "cau.reduceOneStep": lambda d: d.commanding("reduceOneStep", d.last),
    "cau.compare": lambda d: d.commanding("compare", d.last),
    "cau.setStrategy": lambda d: d.commanding("setStrategy", d.last | {"strategy": "need"}),
    "cau.toUnicode": lambda d: d.commanding("toUnicode", d.whole),
    "cau.toAscii": lambda d: d.commanding("toAscii", d.whole),
    "cau/assertions": lambda d: partial(d.request, "cau/assertions", {"uri": d.uri}),
    "cau/trail": lambda d: partial(d.request, "cau/trail", d.last | {"form": "text"}),
    "cau/story": lambda d: partial(d.request, "cau/story", d.last | {"search": "id"}),
    "cau/byHand": lambda d: partial(d.request, "cau/byHand", d.last),
    "cau/debug/breakpoints": lambda d: partial(
        d.request, "cau/debug/breakpoints", {"places": d.lines()}
    ),
    "cau/debug/locations": lambda d: partial(d.request, "cau/debug/locations", d.last),
    "cau/debug/start": lambda d: lambda: d.run,
    "cau/debug/move": lambda d: d.moving("onward"),
    "cau/debug/stack": lambda d: d.debugging("stack"),
    "cau/debug/scopes": lambda d: d.debugging("scopes"),
    "cau/debug/evaluate": lambda d: d.debugging("evaluate", text="id 1"),
    "cau/debug/hover": lambda d: d.debugging("hover", **d.cursor),
    "cau/debug/move-back": lambda d: d.moving("back"),
    "cau/debug/stop": lambda d: d.debugging("stop"),
    "didChange": lambda d: d.type_and_undo,
    "codeAction": lambda d: d.open_and_act,
    "source.fixAll": lambda d: partial(d.open_and_act, only=["source.fixAll"]),
}


class Server:
    """It is warmed up on a tiny sample, and started again after a request has been cut short."""

    def __init__(self, tiny: Sample, names: list[str]) -> None:
        self._tiny, self._names = tiny, names
        self._client: Client | None = None
        self._document: Document | None = None

    def stop(self) -> None:
        if self._client is not None:
            self._client.__exit__()
        self._client = self._document = None

    def _showing(self, sample: Sample) -> Document:
        if self._client is None:
            self._client = Client(SERVER, _CAPABILITIES).__enter__()
            offered = self._client.offers["executeCommandProvider"]["commands"]
            if missing := {*offered} - {*REQUESTS, _RELAY}:
                raise RuntimeError(f"REQUESTS has no row for {', '.join(missing)}")
            for name in self._names:
                self.cost(name, self._tiny, float("inf"))
        if self._document is None or self._document.uri != sample.path.as_uri():
            if self._document is not None:
                self._document.close()
            self._document = Document(self._client, sample)
        return self._document

    def cost(self, name: str, sample: Sample, allowance: float) -> Cost:
        document = self._showing(sample)
        process = document.client.process
        if name != "didOpen" and not document.version:
            document.open()
        before = used(process.pid)
        try:
            action = REQUESTS[name](document)
            before = used(process.pid)
            with allowing(process, allowance) as is_cut:
                action()
        except Refused:
            return Cost(used(process.pid) - before, is_refused=True)
        except (EOFError, BrokenPipeError):
            if not is_cut.is_set():
                raise
        if is_cut.is_set():
            self.stop()
            return Cost(allowance, is_cut=True)
        return Cost(used(process.pid) - before)
