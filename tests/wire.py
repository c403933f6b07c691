"""A client that speaks raw JSON-RPC to a server of its own, under a memory cap."""

import itertools
import json
import subprocess
import tempfile
import threading
import time
from pathlib import Path

from editor import SERVER
from support import cap_memory

URI = "untitled:wire"


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return result


def point(line, character):
    return {"line": line, "character": character}


def status_of(pid):
    """The fields of /proc/PID/stat from the state on, or None once the process has ended."""
    try:
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return None
    return None if fields[0] == "Z" else fields


class Wire:
    def __init__(self):
        self.log = tempfile.TemporaryFile()  # noqa: SIM115
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": self.log}
        self.process = subprocess.Popen(SERVER, preexec_fn=cap_memory, **pipes)
        self.messages, self.responses, self.latest = [], {}, {}
        self.answers = {"workspace/applyEdit": {"applied": True}}  # to the server's requests
        self.version = 0
        self._numbers = itertools.count(1)
        self._writing = threading.Lock()
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self):
        length = 0
        while line := self.process.stdout.readline():
            if line.strip():
                length = int(line.split(b":")[1])
                continue
            message = json.loads(self.process.stdout.read(length))
            self.messages.append(message)
            if "method" not in message:
                self.responses[message["id"]] = message
            elif "id" in message:
                result = self.answers.get(message["method"])
                self.send({"jsonrpc": "2.0", "id": message["id"], "result": result})
            else:
                self.latest[message["method"]] = message["params"]

    def send(self, message):
        body = message if isinstance(message, bytes) else json.dumps(message).encode()
        with self._writing:
            self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
            self.process.stdin.flush()

    def notify(self, method, params=None):
        self.send({"jsonrpc": "2.0", "method": method, "params": params})

    def post(self, method, params=None):
        number = next(self._numbers)
        self.send({"jsonrpc": "2.0", "id": number, "method": method, "params": params})
        return number

    def response(self, number):
        return wait_for(lambda: self.responses.get(number))

    def request(self, method, params=None):
        response = self.response(self.post(method, params))
        assert "error" not in response, response
        return response["result"]

    def start(self, encoding="utf-16", **settings):
        capabilities = {
            "general": {"positionEncodings": [encoding]},
            "window": {"workDoneProgress": True},
            "workspace": {"applyEdit": True},
        }
        options = {"extension": True, "cau": settings}
        params = {"capabilities": capabilities, "initializationOptions": options}
        assert self.request("initialize", params)["capabilities"]["positionEncoding"] == encoding
        self.notify("initialized", {})
        return self

    def open(self, text, uri=URI):
        self.version += 1
        item = {"uri": uri, "languageId": "cau", "version": self.version, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": item})

    def change(self, start, end, text):
        self.version += 1
        document = {"uri": URI, "version": self.version}
        change = {"range": {"start": start, "end": end}, "text": text}
        self.notify(
            "textDocument/didChange", {"textDocument": document, "contentChanges": [change]}
        )

    def post_evaluation(self, line):
        target = {"uri": URI, "range": {"start": point(line, 0), "end": point(line, 0)}}
        params = {"command": "cau.evaluate", "arguments": [target]}
        return self.post("workspace/executeCommand", params)

    def evaluate(self, line):
        return self.response(self.post_evaluation(line))["result"][0]

    @property
    def waiting(self):
        """How many statements of the current version have no outcome yet, if that is known."""
        states = self.latest.get("cau/status", {}).get("documents", [])
        return next((s["waiting"] for s in states if s["version"] == self.version), None)

    def diagnostics(self, finished=True):
        def published():
            return self.latest.get("textDocument/publishDiagnostics", {})

        self.notify("cau/cursor", {"uri": "", "line": 0})  # the typing is over
        wait_for(lambda: not finished or self.waiting == 0)
        wait_for(lambda: published().get("version") == self.version)
        return [found for found in published()["diagnostics"] if found["code"] != "unused"]

    def workers(self):
        pids = (int(path.name) for path in Path("/proc").glob("[0-9]*"))
        return [pid for pid in pids if (status_of(pid) or "00")[1] == str(self.process.pid)]

    def busy_workers(self):
        def ticks():
            return {pid: sum(map(int, (status_of(pid) or [0] * 13)[11:13])) for pid in workers}

        workers = self.workers()
        before = ticks()
        time.sleep(0.4)
        return [pid for pid, used in ticks().items() if used > before[pid]]

    def megabytes(self):
        return int(status_of(self.process.pid)[21]) * 4096 / 2**20

    def close(self):
        self.process.kill()
        self.process.wait()
        self.log.seek(0)
        assert b"Traceback" not in (log := self.log.read()), log.decode()
        assert b"failed" not in log, log.decode()
