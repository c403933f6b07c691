"""Actions, edits, hints and lenses on the wire. tests/ide checks what they say."""

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from editor import apply_edits, edited
from support import OMEGA
from wire import URI, point

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def read_actions_whole(shared_client):
    """lsprotocol takes any action with a command for a bare command."""
    union, converter = types.Command | types.CodeAction, shared_client.protocol._converter
    converter.register_structure_hook(union, lambda action, _: action)


async def actions(buffer, **context):
    await buffer.diagnostics()
    return await buffer.ask(
        "codeAction", range=buffer.selection, context={"diagnostics": []} | context
    )


async def perform(editor, source, title):
    buffer = editor.open(source)
    action = next(each for each in await actions(buffer) if each["title"].startswith(title))
    if "edit" in action:
        return edited(buffer, action["edit"])
    await buffer.execute(action["command"]["command"])
    return edited(buffer, editor.client.edits.pop())


@pytest.mark.parametrize(
    ("title", "source", "result"),
    [
        ("Insert", "«»succ 2 -- why -- => 2 · 1 step\r\n", "succ 2 -- why -- => 3 · 1 step\r\n"),
        ("Turn", "«»not (not 0)", "assert not (not 0) == false"),
        ("Replace", "succ («plus 1 1»)", "succ 2"),
        ("Reduce", "«»!id 1", "![beta] 1"),
        ("Convert the file to U", "«»\\x. x", "λx. x"),
        ("Convert the file to A", "«»λx. x", "\\x. x"),
        ("Change", "«sucx» 1", "succ 1"),
    ],
)
async def test_action(editor, title, source, result):
    assert await perform(editor, source, title) == result


async def test_what_is_offered(editor):
    found = await actions(editor.open("\\x. «succ x»"), only=["refactor"])
    assert [action["title"] for action in found] == [
        "Insert result as a comment",
        "Replace with normal form (changes the trail)",
        "Reduce one step (changes the trail)",
    ]


async def test_a_rewrite_that_cannot_be_done_says_why(editor):
    with pytest.raises(JsonRpcException, match="no normal form"):
        await perform(editor, f"\\_. «{OMEGA}»", "Replace")
    assert not editor.client.edits


@pytest.mark.parametrize(
    ("answer", "reason"),
    [({"applied": False, "failureReason": "It is locked"}, "It is locked"), (None, "did not make")],
)
def test_an_edit_that_the_editor_does_not_make_is_a_failure(wire, answer, reason):
    wire.answers["workspace/applyEdit"] = answer
    error = insert_result(wire.start())["error"]
    assert error["code"] == types.LSPErrorCodes.RequestFailed and reason in error["message"]


def test_an_editor_that_takes_no_edits_is_sent_none(wire):
    wire.request("initialize", {"capabilities": {}})
    assert "applyEdit" in insert_result(wire)["error"]["message"]
    assert all(message.get("method") != "workspace/applyEdit" for message in wire.messages)


def insert_result(wire):
    wire.open("id 1")
    target = {"uri": URI, "range": {"start": point(0, 0), "end": point(0, 0)}}
    params = {"command": "cau.insertResult", "arguments": [target]}
    return wire.response(wire.post("workspace/executeCommand", params))


async def test_formatting_keeps_line_ends(editor):
    editor.configure(formatWidth=24)
    buffer = editor.open("1\r\nf=\\x.pair (succ x) (succ (succ x))\r\n(  \r\n")
    edits = await buffer.ask("formatting", options={"tabSize": 2, "insertSpaces": True})
    assert apply_edits(buffer.text, edits).split("\r\n") == [
        *["1", "f = \\x.", "  pair (succ x)", "    (succ (succ x))", "(", ""]
    ]


async def test_inlay_hints_and_lenses_and_their_switches(editor):
    buffer = editor.open("a = 1\n«!pair a 6 -- c\nassert a == 1\nassert a == 2\nsteps\n(\n»")
    await buffer.diagnostics()
    hints = await buffer.ask("inlayHint", range=buffer.selection)
    assert [h["label"] for h in hints] == [
        "⇒ !(pair 1 6) · 2 steps",
        "✓ pass",
        "✗ fail: it is 1",
    ]
    assert hints[0]["position"] == {"line": 1, "character": 9}
    lenses = await buffer.ask("codeLens")
    assert [lens["command"]["title"] for lens in lenses] == ["Evaluate", "Trail"] * 2
    (result,) = await editor.request("workspace/executeCommand", lenses[0]["command"])
    assert result["display"] == "!(pair 1 6)"
    editor.configure(inlayHints=False, codeLens=False)
    assert (
        await buffer.ask("inlayHint", range=buffer.selection) == await buffer.ask("codeLens") == []
    )
