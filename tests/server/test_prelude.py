"""The editor reads the prelude, and cannot damage it."""

import json

import pytest

from cau_core.program.workspace import PRELUDE_PATH
from wire import URI, point

pytestmark = pytest.mark.slow
TEXT = PRELUDE_PATH.read_text(encoding="utf-8")
LINE = next(n for n, line in enumerate(TEXT.splitlines()) if line.startswith("plus ="))
CAN_EDIT = {
    "workspace": {"applyEdit": True},
    "textDocument": {
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}}
    },
}


def open_prelude(client, has_scheme):
    options = {"preludeScheme": has_scheme, "cau": {"formatWidth": 20}}
    client.begin(CAN_EDIT, options, rootUri=PRELUDE_PATH.parent.as_uri()).open("plus 1 2")
    found = client.ask_at("definition", URI, 0, 0)
    assert found["range"]["start"] == point(LINE, 0)
    if has_scheme:
        assert found["uri"] == "cau-prelude:/prelude.cau"
        assert client.request("cau/prelude") == {"text": TEXT}
    else:
        copy = client.cache / "cau" / "prelude.cau"
        assert (found["uri"], copy.read_text(encoding="utf-8")) == (copy.as_uri(), TEXT)
    client.open(TEXT, found["uri"])
    return found["uri"]


def assert_no_edits(client, uri, line):
    assert [action["title"] for action in client.actions(uri, point(line, 0))] == [
        "Evaluate",
        "Compare strategies",
    ]
    document = {"textDocument": {"uri": uri}}
    options = {"options": {"tabSize": 2, "insertSpaces": True}}
    assert client.request("textDocument/formatting", document | options) == []
    for character in (0, len("plus = \\")):
        params = document | {"position": point(line, character), "newName": "other"}
        for method in ("prepareRename", "rename"):
            response = client.response(client.post(f"textDocument/{method}", params))
            assert "prelude" in response["error"]["message"]
    assert "read-only" in client.execute("cau.toUnicode", uri)["error"]["message"]


@pytest.mark.parametrize("has_scheme", [False, True])
def test_the_prelude_can_be_read_and_debugged_but_not_edited(client, has_scheme):
    uri = open_prelude(client, has_scheme)
    assert client.diagnostics(finished=False) == []
    assert "plus = " in client.ask_at("hover", uri, LINE, 0)["contents"]["value"]
    uses = client.ask_at("references", uri, LINE, 0, context={"includeDeclaration": True})
    assert {use["uri"] for use in uses} == {uri, URI}
    symbols = client.request("workspace/symbol", {"query": "iszero"})
    assert [symbol["location"]["uri"] for symbol in symbols] == [uri]
    assert_no_edits(client, uri, LINE)

    start = {"start": point(0, 0), "end": point(0, 0)}
    client.replace_text(URI, "plus 1 2 id id")
    run = client.request("cau/debug/start", {"uri": URI, "range": start})
    place = {"uri": uri, "range": {"start": point(LINE, 0), "end": point(LINE, 0)}}
    motion = run | {"motion": "onward", "breakpoints": [place]}
    assert client.request("cau/debug/move", motion)["reason"] == "breakpoint"
    top = client.request("cau/debug/stack", run)["frames"][0]
    assert (top["uri"], top["range"]["start"]["line"]) == (uri, LINE)
    assert PRELUDE_PATH.as_uri() not in json.dumps(client.messages)


def test_typing_in_the_copy_changes_no_other_file(client):
    uri = open_prelude(client, False)
    client.replace_text(uri, "\nplus = \\m n. m\n")
    assert client.execute("cau.evaluate")["result"][0]["normal"] == "3"
    assert client.ask_at("definition", URI, 0, 0)["range"]["start"] == point(LINE, 0)
    assert_no_edits(client, uri, 1)
    client.replace_text(uri, TEXT)
    uses = client.ask_at("references", uri, LINE, 0, context={"includeDeclaration": False})
    assert URI in {use["uri"] for use in uses}
