import pytest
from pygls.exceptions import JsonRpcException

from editor import edited

BROKEN = "\nelsewhere = (\n"


def lines(locations):
    return sorted(
        (each["uri"].rsplit("/")[-1], each["range"]["start"]["line"]) for each in locations
    )


@pytest.mark.parametrize(
    ("source", "line", "character"),
    [
        ("\\x. \\y x. «x»", 0, 7),
        ("a = 1\na = succ a\n«a»", 1, 0),
        ("a = 1\na = succ «a»", 0, 0),
        ("let !u = !1; v = u«» in v", 0, 5),
    ],
)
async def test_definition(editor, source, line, character):
    found = await editor.open(source + BROKEN).ask_here("definition")
    assert found["range"]["start"] == {"line": line, "character": character}


async def test_definition_in_the_prelude_and_of_an_import(editor, tmp_path):
    assert (await editor.open("«plus»").ask_here("definition"))["uri"].endswith("/prelude.cau")
    (tmp_path / "lib.cau").write_text("")
    buffer = editor.open('import "«lib».cau"', tmp_path / "a.cau")
    assert (await buffer.ask_here("definition"))["uri"] == (tmp_path / "lib.cau").as_uri()


async def test_references_and_rename_reach_files_that_are_not_open(editor, tmp_path):
    (tmp_path / "lib.cau").write_text("seven = 7\neight = succ seven\n")
    (tmp_path / "other.cau").write_text('import "lib.cau"\n\nseven\nseven = 0\nseven\n')
    buffer = editor.open(
        'import "lib.cau"\npair «seven» (\\seven. seven)' + BROKEN, tmp_path / "a.cau"
    )
    expected = [("a.cau", 1), ("lib.cau", 0), ("lib.cau", 1), ("other.cau", 2)]
    assert (
        lines(await buffer.ask_here("references", context={"includeDeclaration": True})) == expected
    )
    changes = (await buffer.ask_here("rename", newName="sept"))["documentChanges"]
    assert lines(e | c["textDocument"] for c in changes for e in c["edits"]) == expected
    assert [each["kind"] for each in await buffer.ask_here("documentHighlight")] == [2]
    symbols = await editor.request("workspace/symbol", {"query": "EIGT"})
    assert [symbol["name"] for symbol in symbols] == ["eight"]

    (tmp_path / "third.cau").write_text('import "lib.cau"\npred 1\n')
    with pytest.raises(JsonRpcException, match="would capture the `pred` used on line 2 of third"):
        await buffer.ask_here("rename", newName="pred")


@pytest.mark.parametrize(
    ("source", "name", "result"),
    [
        ("\\«x» y. x (\\x. x)", "α₁", "\\α₁ y. α₁ (\\x. x)"),
        ("\\«x». x (\\y. y)", "y", "\\y. y (\\y. y)"),
        ("«a» = 1\r\nb = a\r\na = 2\r\na", "c", "c = 1\r\nb = c\r\na = 2\r\na"),
        ("succ 1\n«a» = 1\na", "succ", "succ 1\nsucc = 1\nsucc"),
    ],
)
async def test_rename(editor, source, name, result):
    buffer = editor.open(source)
    assert edited(buffer, await buffer.ask_here("rename", newName=name)) == result


@pytest.mark.parametrize(
    ("source", "name", "reason"),
    [
        ("\\«x» y. x", "y", "would be captured by another variable named `y`"),
        ("\\y «x». y", "y", "`y` would capture the `y` used on line 1"),
        ("\\«x». succ x", "succ", "would capture the `succ`"),
        ("«a» = 1\n\\b. a", "b", "on line 2 would be captured by another variable"),
        ("«a» = 1\nb = 2\na", "b", "on line 3 would be captured by another definition"),
        ("«a» = 1\nsucc 1", "succ", "would capture the `succ` used on line 2"),
        ("\\«x». x", "let", "reserved"),
        ("\\«x». x", "a b", "not a name"),
        ("«succ» 1", "next", "prelude"),
    ],
)
async def test_rename_refuses_and_says_why(editor, source, name, reason):
    with pytest.raises(JsonRpcException, match=reason):
        await editor.open(source).ask_here("rename", newName=name)


async def test_symbols_and_folding(editor):
    buffer = editor.open("-- a\n-- b\nf = \\x.\n  inspect {\n    _ => x\n  }\ntwo = 2" + BROKEN)
    symbols = await buffer.ask("documentSymbol")
    assert [(s["name"], s["kind"]) for s in symbols] == [("f", 12), ("two", 14), ("elsewhere", 14)]
    folds = await buffer.ask("foldingRange")
    assert [(fold["startLine"], fold["endLine"]) for fold in folds] == [(0, 1), (2, 5), (3, 5)]


async def test_a_selection_grows_subterm_by_subterm(editor):
    buffer = editor.open("f = \\a b. pair (succ «a») b")
    (found,), grown = await buffer.ask("selectionRange", positions=[buffer.selection["start"]]), []
    while found:
        grown.append(buffer.covered(found["range"]))
        found = found.get("parent")
    inner = ["a", "succ a", "(succ a)", "pair (succ a)", "pair (succ a) b"]
    assert grown == [*inner, "\\a b. pair (succ a) b", buffer.text]


async def test_semantic_tokens_tell_the_roles_apart(editor):
    buffer = editor.open("f = \\p. let !u = ![beta!] p in\n  inspect { _ => succ u }" + BROKEN)
    data, line, column, found = (await buffer.ask("semanticTokens/full"))["data"], 0, 0, []
    for down, right, length, kind, modifiers in zip(*[iter(data)] * 5, strict=True):
        line, column = line + down, right + column * (not down)
        found.append((buffer.text.split("\n")[line][column : column + length], kind, modifiers))
    assert found == [
        *[("f", 0, 1), ("p", 1, 1), ("u", 3, 1), ("beta!", 4, 0), ("p", 1, 0)],
        *[("_", 4, 0), ("succ", 0, 2), ("u", 3, 0), ("elsewhere", 0, 1)],
    ]
