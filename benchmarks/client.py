"""A language client that adds as little time of its own as it can."""

import json
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

SERVER = [str(Path(sys.executable).with_name("cau-lsp"))]
URI = "untitled:benchmark"


class Client:
    def __init__(
        self, command: list[str] = SERVER, capabilities: object = None, root: str | None = None
    ) -> None:
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._count = 0
        given = {"capabilities": capabilities or {}, "initializationOptions": {"extension": True}}
        self.offers = self.request("initialize", given | {"rootUri": root})["capabilities"]

    def __enter__(self) -> "Client":
        self.notify("initialized", {})
        return self

    def __exit__(self, *exception: object) -> None:
        self.process.kill()
        self.process.wait()

    def _send(self, **message: object) -> None:
        assert self.process.stdin is not None
        body = json.dumps({"jsonrpc": "2.0"} | message).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def notify(self, method: str, params: Any) -> None:
        self._send(method=method, params=params)

    def wait(self, is_wanted: Callable[[Any], bool]) -> Any:
        """On the way it accepts every edit, and makes none."""
        assert self.process.stdout is not None
        while True:
            length = 0
            while (line := self.process.stdout.readline()).strip():
                name, _, value = line.partition(b":")
                length = int(value) if name == b"Content-Length" else length
            if not line or len(body := self.process.stdout.read(length)) < length:
                raise EOFError("the server has ended")
            message = json.loads(body)
            if message.get("method") == "workspace/applyEdit":
                self._send(id=message["id"], result={"applied": True})
            elif is_wanted(message):
                return message

    def response(self, method: str, params: Any) -> Any:
        self._count += 1
        self._send(method=method, params=params, id=self._count)
        return self.wait(lambda message: message.get("id") == self._count)

    def request(self, method: str, params: Any) -> Any:
        return self.response(method, params)["result"]

    def diagnostics(self, version: int) -> None:
        self.wait(lambda message: message.get("params", {}).get("version") == version)

    def open(self, text: str, uri: str = URI) -> None:
        item = {"uri": uri, "languageId": "cau", "version": 0, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": item})
        self.diagnostics(0)

    def until_idle(self) -> None:
        self.wait(
            lambda m: m.get("method") == "cau/status" and not m["params"]["documents"][0]["waiting"]
        )

    def resident_bytes(self) -> int:
        return 1024 * int(
            subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.process.pid)])
        )
