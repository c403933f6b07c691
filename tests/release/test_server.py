"""The commands, requests, notifications and settings of `cau-lsp` 0.1.0."""

import subprocess
from xml.etree import ElementTree

import pytest

from .client import Client, edited, span
from .records import assert_holds, installed

pytestmark = pytest.mark.slow

SOURCE = r"""twice = \f x. f (f x)
!twice succ 0
assert id 1 == 1
spare = \y. pair (id 2) (id y)
"""
LOOP = r"fix (\go n. go (succ n)) 0"  # one that repeats may be stopped before its limit
ON_TWICE = {"position": {"line": 1, "character": 2}}
OPTIONS = {"options": {"tabSize": 2, "insertSpaces": True}}
CONTENT_MODIFIED, REQUEST_FAILED, REQUEST_CANCELLED = -32801, -32803, -32800


@pytest.fixture(scope="module")
def started():
    with Client({"extension": True}, "--stdio", "--clientProcessId", "1") as client:
        yield client


@pytest.fixture
def client(started):
    started.configure(maxSteps=10_000_000)  # what a section leaves out has its default
    started.open(SOURCE)
    return started


def test_the_server_has_a_version():
    assert subprocess.check_output([installed("cau-lsp"), "--version"]).startswith(b"cau-lsp ")


def test_what_the_server_offers(client):
    offered = client.capabilities
    features = (
        "completion hover definition references documentHighlight documentSymbol codeAction "
        "codeLens workspaceSymbol documentFormatting rename foldingRange selectionRange "
        "semanticTokens inlayHint"
    )
    assert [name for name in features.split() if f"{name}Provider" not in offered] == []
    commands = "evaluate insertResult assert replaceWithNormalForm reduceOneStep toUnicode toAscii"
    assert {f"cau.{n}" for n in commands.split()} <= {
        *offered["executeCommandProvider"]["commands"]
    }
    kinds = offered["codeActionProvider"]["codeActionKinds"]
    assert {"quickfix", "refactor.rewrite", "source.convertNotation"} <= {*kinds}


# Commands


def test_evaluate_gives_a_result_with_the_fields_of_the_editor(client):
    (result,) = client.command("cau.evaluate", 1, 3)
    recorded = {
        "line": 2,
        "status": "value",
        "value": r"![app(beta, r); beta; app(r, beta); beta] (\f x. f ((\f x. f (0 f x)) f x))",
        "trail": "r",
        "normal": "!2",
        "steps": {"beta": 4, "beta!": 0, "ti": 0},
        "truncated": [],
        "message": None,
        "note": None,
        "trail_counts": {"beta": 0, "beta!": 0, "ti": 0},
        "unit_counts": [{"beta": 4, "beta!": 0, "ti": 0}],
        "range": span(1, 0, 13),
        "context": "run",
        "evaluations": 1,
    }
    assert_holds(result, recorded)
    assert isinstance(result["display"], str)
    assert isinstance(result["summary"], str)


@pytest.mark.parametrize(
    ("place", "recorded"),
    [
        ((0, 17, 20), [{"context": "run", "evaluations": 1, "normal": "1", "trail": "beta"}]),
        ((3, 18, 22), [{"context": "alone", "evaluations": 0, "value": "2", "trail": "beta"}]),
        ((3, 25, 29), [{"context": "open", "evaluations": 0, "value": None, "normal": "y"}]),
        ((1, 0, 16, 2), [{"range": span(1, 0, 13)}, {"range": span(2, 0, 16), "value": "1"}]),
        ((4, 0), []),
    ],
)
def test_evaluate_on_a_selection(client, place, recorded):
    assert_holds(client.command("cau.evaluate", *place), recorded)


@pytest.mark.parametrize(
    ("command", "before", "after"),
    [
        ("cau.assert", "!plus 1 1", "assert !plus 1 1 == ![app(beta, r); beta] 2"),
        ("cau.replaceWithNormalForm", "plus 1 1", "2"),
        ("cau.reduceOneStep", r"(\x. x x) 1", "1 1"),
        ("cau.reduceOneStep", r"!(\x. x) 1", "![beta] 1"),
        ("cau.toUnicode", r"\x. [beta] |> x", "λx. [β] ▷ x"),
        ("cau.toAscii", "λx. [β] ▷ x", r"\x. [beta] |> x"),
    ],
)
def test_a_command_edits_the_document(client, command, before, after):
    client.open(before)
    client.command(command, 0, 0)
    assert client.text == after


def test_a_result_is_inserted_as_a_comment(client):
    client.open("plus 20 3")
    client.command("cau.insertResult", 0, 0)
    code, comment = client.text.split(" -- ", 1)
    assert code == "plus 20 3"
    assert "23" in comment


def test_a_request_that_cannot_be_met_fails_with_a_reason(client):
    error = client.response(client.post_command("cau.assert", 3, 25, 29))["error"]
    assert error["code"] == REQUEST_FAILED
    assert error["message"]


def test_a_request_ends_if_it_is_cancelled_or_its_document_changes(client):
    client.configure(maxSteps=10**12, maxBackgroundSteps=10)
    client.open(LOOP)
    cancelled, outdated = (client.post_command("cau.evaluate", 0, 0) for _ in range(2))
    client.until_idle()
    client.notify("$/cancelRequest", {"id": cancelled})
    assert client.response(cancelled)["error"]["code"] == REQUEST_CANCELLED
    client.change(span(0, 0), "id ")
    assert client.response(outdated)["error"]["code"] == CONTENT_MODIFIED


def test_another_editor_gives_settings_at_the_start_and_is_told_results():
    with Client({"cau": {"maxSteps": 7}}) as client:
        client.open(f"plus 20 3\n{LOOP}")
        client.command("cau.evaluate", 0, 0)
        assert "23" in client.notification("window/showMessage")["message"]
        assert client.command("cau.evaluate", 1, 0)[0]["steps"]["beta"] == 7
        assert {lens["command"]["command"] for lens in client.ask("codeLens")} == {"cau.evaluate"}
        assert "cau/status" not in {message.get("method") for message in client.heard}
        assert client.request("shutdown") is None
        client.notify("exit")
        assert client.process.wait() == 0


# Between the server and the extension


def test_the_extension_gets_a_status_and_lenses_and_no_message(client):
    (state,) = client.until_idle()["documents"]
    assert isinstance(state["stamp"], int)
    client.command("cau.evaluate", 1, 0)
    lenses = [
        {"command": {"command": name, "arguments": [client.target(1, 0)]}}
        for name in ("cau.evaluate", "cau.exploreTrail")
    ]
    assert_holds(client.ask("codeLens"), lenses)
    assert "window/showMessage" not in {message.get("method") for message in client.heard}


def test_an_anchor_follows_its_term_until_the_result_may_change(client):
    anchors = {"anchors": [client.command("cau.evaluate", 1, 0)[0]["anchor"]]}
    client.change(span(1, 0), "\n")
    assert client.request("cau/locate", anchors) == [span(2, 0, 13)]
    client.change(span(0, 14, 15), "id")
    assert client.request("cau/locate", anchors) == [None]


def test_the_assertions_of_a_document(client):
    (found,) = client.request("cau/assertions", {"uri": client.uri})
    assert found["range"] == span(2, 0, 16)
    assert isinstance(found["label"], str)


def test_a_page_of_a_trail(client):
    view = {"opened": {}, "skipped": {}, "root": None}
    asked = client.target(1, 0) | {"form": "text", "position": 1, "view": view, "cursor": False}
    page = client.request("cau/trail", asked)
    recorded = {
        "range": span(1, 0, 13),
        "isItem": True,
        "message": None,
        "total": 4,
        "position": 1,
        "redex": client.target(1, 1, 13),
        "origins": [client.target(1, 0, 13), client.target(1, 1, 11)],
        "text": r"![app(beta, r)] ((\x. (\n f x. f (n f x)) ((\n f x. f (n f x)) x)) 0)",
        "isCut": False,
    }
    assert_holds(page, recorded)
    assert all(isinstance(page[name], str) for name in ("title", "summary", "term"))
    assert ElementTree.fromstring(page["svg"]).tag == "{http://www.w3.org/2000/svg}svg"
    client.notify("cau/trailClosed")
    assert r"\lambda" in client.request("cau/trail", asked | {"form": "latex"})["text"]
    assert client.request("cau/trail", client.target(4, 0))["problem"]


def test_a_run_of_the_debugger(client):
    def debug(name, **params):
        return client.request(f"cau/debug/{name}", params)

    places = [client.target(0, 17), client.target(4, 0)]
    assert debug("breakpoints", places=places) == [span(0, 17, 20), None]
    assert debug("locations", **client.target(1, 0)) == [span(1, 0, 13), span(1, 1, 13)]
    run = debug("start", **client.target(1, 0))["run"]
    whole, body = client.target(1, 0, 13), client.target(1, 1, 13)
    for motion, reason, frames in [
        ("into", "breakpoint", [body, whole]),
        ("over", "step", [whole]),
        ("out", "value", [whole]),
        ("back", "step", [whole]),
        ("rewind", "breakpoint", [body, whole]),
        ("onward", "value", [whole]),
    ]:
        stop = debug("move", run=run, motion=motion, breakpoints=[client.target(1, 1)])
        assert stop["reason"] == reason
        stack = debug("stack", run=run, start=0, count=20)
        assert_holds(stack, {"frames": frames, "total": len(frames)})
    scopes = debug("scopes", run=run, frame=0)
    assert scopes
    assert all({"name", "text", "parts"} <= scope.keys() for scope in scopes)
    parts = debug("evaluate", run=run, frame=0, text="plus 1 1")["parts"]
    assert {"2", r"\f x. 1 f (1 f x)", "app(beta, r); beta"} <= {part["text"] for part in parts}
    debug("stop", run=run)
    refused = client.response(client.post("cau/debug/stack", {"run": run}))
    assert refused["error"]["code"] == REQUEST_FAILED


# Standard requests


def test_finding_and_renaming_a_name(client):
    places = [client.target(0, 0, 5), client.target(1, 1, 6)]
    assert client.ask("definition", **ON_TWICE) == places[0]
    assert client.ask("references", **ON_TWICE, context={"includeDeclaration": True}) == places
    assert_holds(client.ask("documentHighlight", **ON_TWICE), [{"kind": 3}, {"kind": 2}])
    assert client.ask("prepareRename", **ON_TWICE) == span(1, 1, 6)
    client.apply(client.ask("rename", **ON_TWICE, newName="again"))
    assert client.text == SOURCE.replace("twice", "again")


def test_the_structure_of_a_document(client):
    assert_holds(client.ask("documentSymbol"), [{"name": "twice"}, {"name": "spare"}])
    assert "spare" in [s["name"] for s in client.request("workspace/symbol", {"query": "spare"})]
    grown = {"range": span(1, 1, 6), "parent": {"range": span(1, 1, 11)}}
    assert_holds(client.ask("selectionRange", positions=[ON_TWICE["position"]]), [grown])
    assert client.ask("semanticTokens/full")["data"][:3] == [0, 0, 5]
    assert client.ask("semanticTokens/range", range=span(1, 0, 13))["data"][:3] == [1, 1, 5]
    client.open("pair\n  1\n  2\n")
    assert_holds(client.ask("foldingRange"), [{"startLine": 0, "endLine": 2}])


def test_hover_and_completion(client):
    assert "app(beta, r); beta" in client.ask("hover", **ON_TWICE)["contents"]["value"]
    found = client.ask("completion", **ON_TWICE)
    items = found["items"] if isinstance(found, dict) else found
    assert "twice" in [item["label"] for item in items]


def test_a_diagnostic_and_its_fix(client):
    client.open("assert plus 1 1 == 3")
    found = client.diagnostic("assertion")
    assert_holds(found, {"severity": 1, "range": span(0, 7, 20)})
    context = {"diagnostics": [found], "only": ["quickfix"]}
    client.apply(client.ask("codeAction", range=found["range"], context=context)[0]["edit"])
    assert client.text == "assert plus 1 1 == 2"


# Settings


@pytest.mark.parametrize(
    ("setting", "source"),
    [
        ({"maxSteps": 1}, "plus 1 1"),
        ({"maxNesting": 3}, "id (id (id (id (id 1))))"),
        ({"maxNumeral": 5}, "6"),
    ],
)
def test_a_limit_is_a_setting(client, setting, source):
    client.open(source)
    assert client.command("cau.evaluate", 0, 0)[0]["status"] == "value"
    client.configure(**setting)
    assert client.command("cau.evaluate", 0, 0)[0]["status"] == "limit"


def test_the_memory_limit_is_a_setting(client):
    client.configure(maxMemory=1)
    client.open("1000000 id 1")  # well within the default limits
    assert client.command("cau.evaluate", 0, 0)[0]["status"] == "limit"


@pytest.mark.parametrize(
    ("setting", "source"),
    [({"maxBackgroundSteps": 1}, "plus 1 1"), ({"maxFileSize": 1}, "-- " + "x" * 2**20)],
    ids=["maxBackgroundSteps", "maxFileSize"],
)
def test_a_limit_of_the_checks_is_a_setting(client, setting, source):
    client.configure(**setting)
    client.open(source)
    assert client.diagnostic("limit")["severity"] == 2


def test_the_lengths_of_output_are_settings(client):
    def hover():
        return client.ask("hover", position={"line": 0, "character": 0})["contents"]["value"]

    client.open("!pair (50 id pair) (pair fst snd)")
    (long,), long_hover = client.command("cau.evaluate", 0, 0), hover()
    client.configure(maxInlineOutput=10, maxHoverOutput=30)
    assert len(client.command("cau.evaluate", 0, 0)[0]["summary"]) < len(long["summary"])
    assert len(hover()) < len(long_hover)
    client.configure(maxOutput=100)
    cut = {"value": long["value"][:99] + "…", "truncated": ["value"]}
    assert_holds(client.command("cau.evaluate", 0, 0), [cut])


def test_hints_and_lenses_can_be_turned_off(client):
    everything = span(0, 0, 0, 4)
    client.until_idle()
    ends = [{"position": span(1, 13)["end"]}, {"position": span(2, 16)["end"]}]
    assert_holds(client.ask("inlayHint", range=everything), ends)
    assert client.ask("codeLens")
    client.configure(inlayHints=False, codeLens=False)
    assert not client.ask("inlayHint", range=everything)
    assert not client.ask("codeLens")


def test_the_width_of_the_formatter_is_a_setting(client):
    client.open("let !n=!(twice succ 0)in  pair n n\n")
    wide = edited(client.text, client.ask("formatting", **OPTIONS))
    assert wide == "let !n = !(twice succ 0) in pair n n\n"
    client.configure(formatWidth=24)
    narrow = edited(client.text, client.ask("formatting", **OPTIONS))
    assert narrow == "let !n =\n  !(twice succ 0) in\npair n n\n"
