"""A raw client whose capabilities and replies a test chooses."""

from wire import URI, Wire, point, wait_for


class Client(Wire):
    """`answers` has its reply to each request of the server, by method."""

    def __init__(self):
        self.answers = {"workspace/applyEdit": {"applied": True}}
        super().__init__()

    def send(self, message):
        if isinstance(message, dict) and "method" not in message:
            asked = next(m for m in self.messages if m.get("id") == message["id"])
            message = message | {"result": self.answers.get(asked["method"])}
        super().send(message)

    def begin(self, capabilities=None, options=None, **more):
        params = {"capabilities": capabilities or {}, "initializationOptions": options} | more
        self.offered = self.request("initialize", params)["capabilities"]
        self.notify("initialized", {})
        return self

    def received(self, method):
        return [m.get("params") for m in self.messages if m.get("method") == method]

    def actions(self, uri=URI, at=None):
        span = {"start": at or point(0, 0), "end": at or point(0, 0)}
        params = {"textDocument": {"uri": uri}, "range": span, "context": {"diagnostics": []}}
        return self.request("textDocument/codeAction", params)

    def ask_at(self, method, uri, line, character, **more):
        params = {"textDocument": {"uri": uri}, "position": point(line, character)} | more
        return self.request(f"textDocument/{method}", params)

    def execute(self, command, uri=URI, line=0):
        """Gives the whole response."""
        target = {"uri": uri, "range": {"start": point(line, 0), "end": point(line, 0)}}
        params = {"command": command, "arguments": [target]}
        return self.response(self.post("workspace/executeCommand", params))

    def replace_text(self, uri, text):
        self.version += 1
        document = {"uri": uri, "version": self.version}
        params = {"textDocument": document, "contentChanges": [{"text": text}]}
        self.notify("textDocument/didChange", params)

    def eventually(self, condition):
        return wait_for(condition, 30)
