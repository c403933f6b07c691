"""A small editor: it starts `cau-lsp`, and applies the edits that it is asked to."""

import json
import re
import subprocess
from itertools import count

from .records import installed

CAPABILITIES = {
    "workspace": {"applyEdit": True},
    "textDocument": {
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": True},
        "publishDiagnostics": {"versionSupport": True},
        "rename": {"prepareSupport": True},
    },
}


def span(line, start, end=None, last_line=None):
    return {
        "start": {"line": line, "character": start},
        "end": {"line": last_line or line, "character": start if end is None else end},
    }


def edited(text, edits):
    """For a text with no character outside the Basic Multilingual Plane."""
    starts = [0, *(match.end() for match in re.finditer("\n", text)), len(text)]

    def offsets(edit):
        ends = edit["range"]["start"], edit["range"]["end"]
        return [starts[end["line"]] + end["character"] for end in ends]

    for edit in sorted(edits, key=offsets)[::-1]:
        start, end = offsets(edit)
        text = text[:start] + edit["newText"] + text[end:]
    return text


class Client:
    """It has one document open at a time, which is `uri` and holds `text`."""

    def __init__(self, options, *arguments):
        command = [installed("cau-lsp"), *arguments]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.uri, self.text, self.version = None, "", 0
        self.heard = []
        self._numbers = count(1)
        given = {"capabilities": CAPABILITIES, "initializationOptions": options}
        self.capabilities = self.request("initialize", given)["capabilities"]
        self.notify("initialized", {})

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.process.kill()
        self.process.communicate()

    def send(self, *messages):
        for message in messages:
            body = json.dumps({"jsonrpc": "2.0"} | message).encode()
            self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def _receive(self):
        headers = {}
        while (line := self.process.stdout.readline()) != b"\r\n":
            assert line, "the server has ended"
            name, _, value = line.partition(b":")
            headers[name] = value
        message = json.loads(self.process.stdout.read(int(headers[b"Content-Length"])))
        if message.get("method") == "workspace/applyEdit":
            self.apply(message["params"]["edit"])
            self.send({"id": message["id"], "result": {"applied": True}})
        elif "method" in message and "id" in message:
            self.send({"id": message["id"], "result": None})
        self.heard.append(message)

    def wait(self, is_wanted):
        """The first such message since the document was opened."""
        found = next(filter(is_wanted, self.heard), None)
        while found is None:
            self._receive()
            found = self.heard[-1] if is_wanted(self.heard[-1]) else None
        return found

    def notification(self, method, is_wanted=lambda params: True):
        return self.wait(lambda m: m.get("method") == method and is_wanted(m["params"]))["params"]

    def notify(self, method, params=None):
        self.send({"method": method, "params": params})

    def post(self, method, params=None):
        number = next(self._numbers)
        self.send({"id": number, "method": method, "params": params})
        return number

    def response(self, number):
        return self.wait(lambda message: "method" not in message and message["id"] == number)

    def request(self, method, params=None):
        response = self.response(self.post(method, params))
        assert "error" not in response, response
        return response["result"]

    def ask(self, feature, **params):
        return self.request(f"textDocument/{feature}", {"textDocument": {"uri": self.uri}} | params)

    def target(self, *place):
        return {"uri": self.uri, "range": span(*place)}

    def post_command(self, name, *place):
        arguments = [self.target(*place)]
        return self.post("workspace/executeCommand", {"command": name, "arguments": arguments})

    def command(self, name, *place):
        return self.response(self.post_command(name, *place))["result"]

    def configure(self, **settings):
        self.notify("workspace/didChangeConfiguration", {"settings": {"cau": settings}})

    def open(self, text):
        if self.uri is not None:
            self.notify("textDocument/didClose", {"textDocument": {"uri": self.uri}})
        self.uri, self.text, self.version = f"untitled:{next(self._numbers)}", text, 1
        self.heard.clear()
        item = {"uri": self.uri, "languageId": "cau", "version": 1, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": item})

    def change(self, place, text):
        self.text = edited(self.text, [{"range": place, "newText": text}])
        self.version += 1
        document = {"uri": self.uri, "version": self.version}
        changes = [{"range": place, "text": text}]
        self.notify("textDocument/didChange", {"textDocument": document, "contentChanges": changes})

    def apply(self, edit):
        """Changes `text` only: the server is not told."""
        self.text = edited(self.text, edit["changes"][self.uri])

    def until_idle(self):
        def is_idle(status):
            states = [(d["uri"], d["version"], d["waiting"]) for d in status["documents"]]
            return (self.uri, self.version, 0) in states

        return self.notification("cau/status", is_idle)

    def diagnostic(self, code):
        """Waits for a diagnostic with this code."""

        def found(params):
            return [d for d in params["diagnostics"] if d["code"] == code]

        method = "textDocument/publishDiagnostics"
        return found(self.notification(method, lambda p: p["uri"] == self.uri and found(p)))[0]
