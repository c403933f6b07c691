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
    def __init__(self, command: list[str] = SERVER) -> None:
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._count = 0
        self.request(
            "initialize", {"capabilities": {}, "initializationOptions": {"extension": True}}
        )

    def __enter__(self) -> "Client":
        self.notify("initialized", {})
        return self

    def __exit__(self, *exception: object) -> None:
        self.process.kill()
        self.process.wait()

    def notify(self, method: str, params: Any, **more: int) -> None:
        assert self.process.stdin is not None
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params} | more).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def wait(self, is_wanted: Callable[[Any], bool]) -> Any:
        assert self.process.stdout is not None
        while True:
            headers = dict(line.split(b":") for line in iter(self.process.stdout.readline, b"\r\n"))
            message = json.loads(self.process.stdout.read(int(headers[b"Content-Length"])))
            if is_wanted(message):
                return message

    def request(self, method: str, params: Any) -> Any:
        self._count += 1
        self.notify(method, params, id=self._count)
        return self.wait(lambda message: message.get("id") == self._count)["result"]

    def diagnostics(self, version: int) -> None:
        self.wait(lambda message: message.get("params", {}).get("version") == version)

    def open(self, text: str) -> None:
        item = {"uri": URI, "languageId": "cau", "version": 0, "text": text}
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
