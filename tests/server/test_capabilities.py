"""Clients that can do less than VS Code, or that say more than the server knows."""

import json
import os

import pytest

from editor import apply_edits
from support import ENDLESS
from wire import URI, point

pytestmark = pytest.mark.slow
LITERALS = {"codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}}}
DOCUMENT = {"textDocument": {"uri": URI}}
REFUSED = -32803


def test_a_client_without_literals_gets_commands(client):
    client.begin({"workspace": {"applyEdit": True}}).open("sucx 1\n")
    assert client.offered["codeActionProvider"] is True
    actions = client.actions()
    assert all(action.keys() == {"title", "command", "arguments"} for action in actions)
    commands = client.offered["executeCommandProvider"]["commands"]
    assert all(action["command"] in commands for action in actions)
    client.request("workspace/executeCommand", actions[0])
    (request,) = client.received("workspace/applyEdit")
    assert apply_edits("sucx 1\n", request["edit"]["changes"][URI]) == "succ 1\n"

    client.answers["workspace/applyEdit"] = {"applied": False}
    response = client.response(client.post("workspace/executeCommand", actions[0]))
    assert response["error"]["code"] == REFUSED
    client.change(point(0, 0), point(0, 0), "id ")
    response = client.response(client.post("workspace/executeCommand", actions[0]))
    assert "has changed" in response["error"]["message"]
    assert len(client.received("workspace/applyEdit")) == 2


@pytest.mark.parametrize("has_literals", [False, True])
def test_a_client_that_cannot_be_asked_to_edit_gets_no_command_that_asks(client, has_literals):
    client.begin({"textDocument": LITERALS if has_literals else {}}).open("sucx 1\nsucc 1\n")
    assert {"edit" in action for action in client.actions()} == ({True} if has_literals else set())
    assert [action["title"] for action in client.actions(at=point(1, 0))] == [
        "Evaluate",
        "Compare strategies",
    ]


def test_values_that_the_server_does_not_know_are_ignored(client):
    kinds, formats = {"valueSet": [1, 999]}, ["asciidoc", "markdown"]
    text_document = {
        "hover": {"contentFormat": formats},
        "documentSymbol": {"symbolKind": kinds, "hierarchicalDocumentSymbolSupport": True},
        "publishDiagnostics": {"tagSupport": kinds},
        "completion": {
            "completionItemKind": kinds,
            "insertTextMode": 9,
            "completionItem": {"documentationFormat": formats, "tagSupport": True},
        },
        "rename": {"prepareSupport": True, "prepareSupportDefaultBehavior": 7},
        "semanticTokens": {"formats": ["absolute"]},
    }
    workspace = {
        "symbol": {"symbolKind": kinds, "tagSupport": kinds},
        "workspaceEdit": {"resourceOperations": ["copy"], "failureHandling": "retry"},
    }
    general = {"positionEncodings": ["utf-7", "utf-8"]}
    capabilities = {"textDocument": text_document, "workspace": workspace, "general": general}
    client.begin(capabilities, trace="compact").open("one = 1\nsucc one")
    assert client.offered["positionEncoding"] == "utf-8"
    assert client.offered["renameProvider"]["prepareProvider"]
    assert client.ask_at("hover", URI, 1, 0)["contents"]["kind"] == "markdown"
    assert "selectionRange" in client.request("textDocument/documentSymbol", DOCUMENT)[0]
    items = client.ask_at("completion", URI, 1, 4, context={"triggerKind": 9})["items"]
    assert {i["documentation"]["kind"] for i in items if "documentation" in i} == {"markdown"}
    span = {"start": point(1, 0), "end": point(1, 0)}
    diagnostic = {"range": span, "message": "", "severity": 9, "tags": [9]}
    context = {"diagnostics": [diagnostic], "triggerKind": 9}
    assert client.request("textDocument/codeAction", DOCUMENT | {"range": span, "context": context})


def test_completion_keeps_to_the_first_kinds_unless_the_client_lists_its_own(client):
    client.begin().open("two = 2\ntw\n![")
    for line in (1, 2):
        kinds = {item["kind"] for item in client.ask_at("completion", URI, line, 2)["items"]}
        assert max(kinds) <= 18


def test_bytes_that_are_not_utf8_are_never_sent(client, tmp_path):
    (tmp_path / "lib.cau").write_bytes(b"-- caf\xe9\nseven = 7 -- \xe9\n")
    uri = (tmp_path / "a.cau").as_uri()
    client.begin().open('import "lib.cau"\nseven\nx=\\y. -- \ud800\n y\n\udce9', uri)
    items = client.ask_at("completion", uri, 1, 5)["items"]
    (item,) = (each for each in items if each["label"] == "seven")
    assert item["documentation"] == "caf\ufffd"
    client.ask_at("hover", uri, 1, 0)
    params = {"textDocument": {"uri": uri}, "options": {"tabSize": 2, "insertSpaces": True}}
    refused = client.response(client.post("textDocument/formatting", params))["error"]
    assert "not UTF-8" in refused["message"]
    client.diagnostics(finished=False)
    json.dumps(client.messages, ensure_ascii=False).encode()  # raises on a lone surrogate


def test_a_folder_and_a_file_whose_names_are_not_utf8(client, tmp_path):
    folder = tmp_path / os.fsdecode(b"th\xe8se")
    try:
        folder.mkdir()
    except OSError:
        pytest.skip("this file system takes only UTF-8 names")
    importer = folder / os.fsdecode(b"caf\xe9.cau")
    importer.write_text('import "lib.cau"\nmy_seven = seven')
    (folder / "lib.cau").write_text("seven = 7")
    # Neovim puts the bytes of the name into the JSON as they are.
    params = {"capabilities": {}, "rootUri": folder.as_uri(), "rootPath": str(folder)}
    message = {"jsonrpc": "2.0", "id": "first", "method": "initialize", "params": params}
    client.send(json.dumps(message, ensure_ascii=False).encode(errors="surrogateescape"))
    assert "result" in client.response("first")
    (symbol,) = client.request("workspace/symbol", {"query": "my_seven"})
    assert symbol["location"]["uri"] == importer.as_uri()
    client.open(importer.read_text(), importer.as_uri())
    changes = client.ask_at("rename", importer.as_uri(), 1, 12, newName="sept")["changes"]
    assert changes.keys() == {importer.as_uri(), (folder / "lib.cau").as_uri()}


def step_limit(client):
    """None if a change of settings overtook the run."""
    response = client.execute("cau.evaluate")
    return response["result"][0]["steps"]["beta"] if "result" in response else None


def push(client, settings):
    client.notify("workspace/didChangeConfiguration", {"settings": settings})


def test_pushed_settings_lie_over_the_initialisation_options(client):
    client.begin(options={"cau": {"maxSteps": 50}}).open(ENDLESS)
    for settings, wanted in [
        ({"python": {"maxSteps": 1}}, 50),
        ({"cau": {"codeLens": True}}, 50),
        ({"cau": {"maxSteps": 60}}, 60),
        ({"python": {}}, 60),
        (None, 60),
        ({"maxSteps": 70}, 70),
        ({"cau": {"maxSteps": "many"}}, 50),
        ({"cau": {"maxSteps": "many"}}, 50),
        ({"cau": {}}, 50),
    ]:
        push(client, settings)
        assert step_limit(client) == wanted, settings
    assert client.received("workspace/configuration") == []
    assert sum("ignored" in m["message"] for m in client.received("window/showMessage")) == 1


def test_a_client_that_only_answers_is_asked(client):
    workspace = {"configuration": True, "didChangeConfiguration": {"dynamicRegistration": True}}
    client.answers["workspace/configuration"] = [{"maxSteps": 60}]
    client.begin({"workspace": workspace}, {"cau": {"maxSteps": 50}}).open(ENDLESS)
    client.eventually(lambda: step_limit(client) == 60)
    (request,) = client.received("client/registerCapability")
    assert request["registrations"][0]["method"] == "workspace/didChangeConfiguration"
    for answer, wanted in ({"maxSteps": 70}, 70), (None, 50):
        client.answers["workspace/configuration"] = [answer]
        push(client, {"python": {}})
        client.eventually(lambda wanted=wanted: step_limit(client) == wanted)


def test_an_empty_answer_does_not_undo_a_push(client):
    client.answers["workspace/configuration"] = [None]
    client.begin({"workspace": {"configuration": True}}).open(ENDLESS)
    push(client, {"cau": {"maxSteps": 60}})
    push(client, {})
    client.eventually(lambda: len(client.received("workspace/configuration")) == 2)
    assert [step_limit(client), step_limit(client)] == [60, 60]


HINTS = DOCUMENT | {"range": {"start": point(0, 0), "end": point(9, 0)}}


def test_a_client_without_refresh_gets_its_hints_the_first_time_it_asks(client):
    client.begin(options={"cau": {"maxBackgroundSteps": 200}}).open(f"succ 1\n{ENDLESS}\n")
    assert [h["label"] for h in client.request("textDocument/inlayHint", HINTS)] == ["⇒ 2 · 1 step"]
    client.replace_text(URI, "succ 2\n")
    overtaken = client.post("textDocument/inlayHint", HINTS)
    client.replace_text(URI, "succ 3\n")
    assert [h["label"] for h in client.request("textDocument/inlayHint", HINTS)] == ["⇒ 4 · 1 step"]
    assert client.response(overtaken)["error"]["code"] == -32801
    assert not any(m.get("method", "").endswith("refresh") for m in client.messages)


def test_a_change_in_an_import_refreshes_lenses_and_colours(client, tmp_path):
    features = ("inlayHint", "codeLens", "semanticTokens")
    client.begin({"workspace": {feature: {"refreshSupport": True} for feature in features}})
    library, main = (tmp_path / "lib.cau").as_uri(), (tmp_path / "a.cau").as_uri()
    client.open("", library)
    client.open('import "lib.cau"\nseven', main)
    client.request("textDocument/semanticTokens/full", {"textDocument": {"uri": main}})
    client.eventually(lambda: client.received("workspace/inlayHint/refresh"))
    assert client.received("workspace/codeLens/refresh") == []
    client.replace_text(library, "seven = 7")
    client.eventually(lambda: all(client.received(f"workspace/{f}/refresh") for f in features))
    assert len(client.request("textDocument/codeLens", {"textDocument": {"uri": main}})) == 1


@pytest.mark.parametrize("shows_errors", [False, True])
def test_a_refused_command_is_shown_once(client, shows_errors):
    client.begin({"workspace": {"applyEdit": True}}, {"showsErrors": shows_errors}).open("\\x. x")
    error = client.execute("cau.reduceOneStep")["error"]
    shown = [each["message"] for each in client.received("window/showMessage")]
    assert (error["code"], shown) == (REFUSED, [] if shows_errors else [error["message"]])
