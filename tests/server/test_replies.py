"""The form in LSP of the answers that need no run. tests/ide checks what they say."""

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from editor import apply_edits, edited


@pytest.fixture(autouse=True)
def read_actions_whole(shared_client):
    """lsprotocol takes any action with a command for a bare command."""
    union, converter = types.Command | types.CodeAction, shared_client.protocol._converter
    converter.register_structure_hook(union, lambda action, _: action)


async def test_code_actions_by_kind(editor):
    buffer = editor.open("«»def K = λxy.x\nK 1 2;")

    async def actions(**context):
        context = {"diagnostics": []} | context
        return await buffer.ask("codeAction", range=buffer.selection, context=context)

    single, every = await actions(only=["quickfix"])
    assert single["isPreferred"] and single["diagnostics"] == (await buffer.diagnostics())[:1]
    assert edited(buffer, single["edit"]) == "K = λx y. x\nK 1 2;"
    assert await actions(only=["source.fixAll"]) == [every | {"kind": "source.fixAll"}]
    kinds = ["quickfix"] * 2 + ["source.fixAll"] + ["source.convertNotation"] * 2
    assert [action["kind"] for action in await actions()] == kinds
    assert [action["kind"] for action in await actions(only=["source"])] == kinds[2:]
    assert [action["kind"] for action in await actions(triggerKind=2)] == kinds[:2] + kinds[3:]


async def test_completion(editor):
    buffer = editor.open("-- Twice [it](x).\ninside = 2\nsucc (ins«»")
    items = {item["label"]: item for item in (await buffer.ask_here("completion"))["items"]}
    assert items["inside"]["documentation"] == {"kind": "markdown", "value": "Twice \\[it\\](x)."}
    assert buffer.covered(items["inside"]["textEdit"]["range"]) == "ins"
    assert items["inspect"]["insertTextFormat"] == 2
    assert "t => \\\\earlier later. ${2:0}" in items["inspect"]["textEdit"]["newText"]


async def test_navigation_across_files(editor, tmp_path):
    library, other, main = (tmp_path / f"{name}.cau" for name in ("lib", "other", "main"))
    library.write_text("seven = 7\n")
    other.write_text('import "lib.cau"\nseven\npred 1')
    buffer = editor.open('import "lib.cau"\n«seven»', main)
    assert (await buffer.ask_here("definition"))["uri"] == library.as_uri()
    uses = await buffer.ask_here("references", context={"includeDeclaration": False})
    assert {use["uri"] for use in uses} == {main.as_uri(), other.as_uri()}
    assert await buffer.ask_here("documentHighlight") == [{"range": buffer.selection, "kind": 2}]
    assert await buffer.ask_here("prepareRename") == buffer.selection
    changes = (await buffer.ask_here("rename", newName="sept"))["documentChanges"]
    versions = {each["textDocument"]["uri"]: each["textDocument"]["version"] for each in changes}
    assert versions == {library.as_uri(): None, other.as_uri(): None, main.as_uri(): 1}
    (tmp_path / "third.cau").write_text('import "lib.cau"\nsucc 1')
    with pytest.raises(JsonRpcException, match="used on line 2 of third"):
        await buffer.ask_here("rename", newName="succ")


async def test_structure(editor):
    buffer = editor.open("-- a\n-- b\nf = \\x.\n  succ «x»\ntwo = 2")
    symbols = await buffer.ask("documentSymbol")
    assert [(symbol["name"], symbol["kind"]) for symbol in symbols] == [("f", 12), ("two", 14)]
    assert await buffer.ask("foldingRange") == [
        {"startLine": 0, "endLine": 1, "kind": "comment"},
        {"startLine": 2, "endLine": 3},
    ]
    (found,) = await buffer.ask("selectionRange", positions=[buffer.selection["start"]])
    assert [buffer.covered(each["range"]) for each in (found, found["parent"])] == ["x", "succ x"]


async def test_semantic_tokens(editor):
    buffer = editor.open("f = \\𝑝. let !u = ![ti] 𝑝; v = u in\n  succ v")
    data = (await buffer.ask("semanticTokens/full"))["data"]
    assert list(zip(*[iter(data)] * 5, strict=True)) == [
        *[(0, 0, 1, 0, 1), (0, 5, 2, 1, 1), (0, 9, 1, 3, 1), (0, 6, 2, 4, 0), (0, 4, 2, 1, 0)],
        *[(0, 4, 1, 2, 1), (0, 4, 1, 3, 0), (1, 2, 4, 0, 2), (0, 5, 1, 2, 0)],
    ]


async def test_formatting_takes_its_width_from_the_settings(editor):
    editor.configure(formatWidth=24)
    buffer = editor.open("1\nf=\\x.pair (succ x) (id x)\n")
    edits = await buffer.ask("formatting", options={"tabSize": 2, "insertSpaces": True})
    assert apply_edits(buffer.text, edits) == "1\nf = \\x.\n  pair (succ x) (id x)\n"
