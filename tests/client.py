"""A raw client whose capabilities and replies a test chooses."""

from wire import URI, Wire, point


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
