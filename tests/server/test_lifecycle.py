"""The protocol's edges, and the server's processes."""

import os
import signal
import sys

import pytest

import hard
from support import ENDLESS
from wire import URI, point, status_of, wait_for

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform != "linux", reason="processes are read from /proc"),
]
UNLIMITED = {"maxSteps": 10**12, "maxBackgroundSteps": 1}
SLOW = r"fix (\go _. go !steps) id"  # its memory grows slowly
CANCELLED, MODIFIED = -32800, -32801


def start_a_long_evaluation(wire):
    wire.start(**UNLIMITED).open(f"{SLOW}\nsucc 1\n")
    wire.diagnostics()
    number = wire.post_evaluation(0)
    wait_for(lambda: wire.latest.get("$/progress", {}).get("value", {}).get("kind") == "report")
    return number


def test_every_request_gets_a_response(wire):
    def code(number):
        return wire.response(number)["error"]["code"]

    assert code(wire.post("textDocument/hover", {})) == -32002
    wire.start()
    assert code(wire.post("initialize", {"capabilities": {}})) == -32600
    assert code(wire.post("no/such")) == -32601
    for params in (None, [], {}, {"textDocument": {"uri": URI}, "position": point(-1, "x")}):
        assert code(wire.post("textDocument/hover", params)) == -32602
    assert code(wire.post("cau/locate", {"anchors": [3]})) == -32602
    for body, wanted in ((b"{", -32700), (b"\xff", -32700), (b"[" * 10**5, -32700), (b"1", -32600)):
        wire.responses.pop(None, None)
        wire.send(body)
        assert code(None) == wanted
    wire.notify("textDocument/didChange", {"nonsense": 1})
    wire.change(point(0, 0), point(0, 0), "to a document that is not open")
    unopened = {"textDocument": {"uri": "file:///absent.cau"}, "position": point(0, 0)}
    assert wire.request("textDocument/hover", unopened) is None
    assert "window/showMessage" not in wire.latest


def test_exit_without_shutdown_is_a_failure(wire):
    wire.start().notify("exit")
    assert wire.process.wait() == 1


def test_shutdown_during_a_run(wire):
    number = start_a_long_evaluation(wire)
    assert wire.request("shutdown") is None
    assert wire.response(number)["error"]["code"] == CANCELLED
    assert wire.response(wire.post_evaluation(1))["error"]["code"] == -32600
    wire.notify("exit")
    assert wire.process.wait() == 0


@pytest.mark.parametrize("how", ["kill", "close"])
def test_no_process_outlives_the_server(wire, how):
    start_a_long_evaluation(wire)
    workers = wire.workers()
    assert len(workers) >= 2
    wire.process.kill() if how == "kill" else wire.process.stdin.close()
    wait_for(lambda: not any(map(status_of, [wire.process.pid, *workers])))


@pytest.mark.parametrize("how", ["request", "progress", "edit"])
def test_cancelling_really_stops_the_work(wire, how):
    number = start_a_long_evaluation(wire)
    assert wire.busy_workers()
    if how == "request":
        wire.notify("$/cancelRequest", {"id": number})
    elif how == "progress":
        wire.notify("window/workDoneProgress/cancel", {"token": wire.latest["$/progress"]["token"]})
    else:
        wire.change(point(0, 0), point(0, len(SLOW)), "1")
    assert wire.response(number)["error"]["code"] == (MODIFIED if how == "edit" else CANCELLED)
    wait_for(lambda: not wire.busy_workers(), 10)
    assert wire.latest["$/progress"]["value"]["kind"] == "end"
    assert wire.evaluate(1)["normal"] == "2"


def test_an_edit_stops_background_work_and_no_old_result_appears(wire):
    wire.start(maxBackgroundSteps=10**12).open(f"{SLOW}\n")
    wait_for(lambda: wire.waiting == 1 and wire.busy_workers())
    wire.change(point(0, 0), point(0, len(SLOW)), "1")
    assert wire.diagnostics() == []
    wait_for(lambda: not wire.busy_workers(), 10)
    published = [m["params"] for m in wire.messages if "diagnostics" in m.get("params", ())]
    assert not any(each["diagnostics"] for each in published)


def test_a_killed_worker_is_replaced(wire):
    number = start_a_long_evaluation(wire)
    for pid in wire.busy_workers():
        os.kill(pid, signal.SIGKILL)
    assert "was killed" in wire.response(number)["result"][0]["message"]
    assert wire.evaluate(1)["normal"] == "2"


def test_a_killed_background_worker_costs_one_statement(wire):
    wire.start(maxBackgroundSteps=10**12).open(f"{SLOW}\nassert 1 == 2\n")
    wait_for(lambda: wire.waiting == 1)
    while wire.waiting:
        for pid in wire.busy_workers():
            os.kill(pid, signal.SIGKILL)
    killed, failed = wire.diagnostics()
    assert ("was killed" in killed["message"], failed["code"]) == (True, "assertion")


def test_running_out_of_memory_costs_one_statement(wire):
    wire.start(maxBackgroundSteps=10**12, maxMemory=60).open(f"{hard.GROWING}\nfst !1")
    exhausted, stuck = wire.diagnostics()
    assert ("cau.maxMemory" in exhausted["message"], stuck["code"]) == (True, "stuck-application")


def test_requests_and_quick_statements_go_ahead_of_80_loops(wire):
    loops = "".join(f"(\\_. {ENDLESS}) {n}\n" for n in range(80))
    wire.start(maxBackgroundSteps=10**7).open(f"{loops}assert succ 1 == 3\n")
    assert wait_for(lambda: wire.diagnostics(finished=False))[0]["code"] == "assertion"
    hover = {"textDocument": {"uri": URI}, "position": point(80, 8)}
    assert "⇒ `2`" in wire.request("textDocument/hover", hover)["contents"]["value"]
    assert wire.evaluate(80)["normal"] == "2"
    assert wire.waiting >= 75


def test_memory_stays_flat_over_10000_edits_and_over_closed_files(wire):
    def type_in(count, offset):
        for n in range(offset, offset + count):
            wire.change(point(0, 0), point(0, 99), f"name{n} = plus {n} 1")
        wire.diagnostics()
        return wire.megabytes()

    def open_and_close(n):
        wire.open("".join(f"d{i} = \\x. pair x {n}\n" for i in range(4_000)), "untitled:large")
        wire.diagnostics()
        wire.notify("textDocument/didClose", {"textDocument": {"uri": "untitled:large"}})
        wait_for(lambda: "version" not in wire.latest["textDocument/publishDiagnostics"])
        wire.busy_workers()  # a pause, in which the collector runs
        return wire.megabytes()

    wire.start().open("\nsucc 1\n")
    warm = type_in(2_000, 0)
    assert type_in(10_000, 2_000) - warm < 6
    sizes = [open_and_close(n) for n in range(6)]
    assert sizes[-1] - sizes[1] < 8
