import re

import pytest

import cau_core
from cau_core.calculus.trails import LABELS


async def offered(buffer):
    return {item["label"]: item for item in (await buffer.ask_here("completion"))["items"]}


@pytest.mark.parametrize(
    ("source", "present", "absent"),
    [
        ("a = 1\n\\x. («»\nb = 2", {"a", "x", "plus", "inspect"}, {"b", "beta", "import"}),
        ("f = (\\x. x) \\y. «»", {"y"}, {"x", "f"}),
        ("let !u = «» in u", {"id"}, {"u"}),
        ("let !u = !1; v = \\w. w in\n  «»", {"u", "v"}, {"w"}),
        ("inspect { t => \\p q. p, r => «» }", {"id"}, {"p", "q"}),
        ("assert \\x. x == «»", {"id"}, {"x"}),
        ("f = \\x. x\n«»", {"f", "assert", "import"}, {"x"}),
        ("pl«»", {"plus"}, {"times"}),
    ],
)
async def test_names_in_scope(editor, source, present, absent):
    labels = (await offered(editor.open(source))).keys()
    assert present <= labels
    assert not absent & labels


@pytest.mark.parametrize(
    ("source", "labels"),
    [
        ("![app(r, «»", set(LABELS)),
        ("inspect { r | β! => 0, «», let | t => \\a, b. a }", {*"beta ti lam app tb _".split()}),
        ("inspect { beta | beta! => 0, _ => 0, ti | «»", {*"r t lam app let tb".split()}),
        ("\\x «»", set()),
        ("let !«»", set()),
        ("id -- pl«»", set()),
        ("-- pl«»", set()),
    ],
)
async def test_other_places(editor, source, labels):
    assert (await offered(editor.open(source))).keys() == labels


async def test_a_name_comes_with_its_documentation(editor):
    buffer = editor.open("-- Twice [it](x).\ndouble = \\n. plus n n\nsucc (dou«»")
    item = (await offered(buffer))["double"]
    assert item["documentation"]["value"] == "Twice \\[it\\](x)."
    assert buffer.covered(item["textEdit"]["range"]) == "dou"


async def test_the_inspection_snippet_runs(editor):
    snippet = (await offered(editor.open("!«»")))["inspect"]["textEdit"]["newText"]
    text = re.sub(r"\$\{\d:(\w+)\}", r"\1", snippet).replace("\\\\", "\\")
    for trail in (
        "r",
        "beta; ti",
        "lam(ti)",
        "app(ti, r)",
        "let(ti, r)",
        "tb(ti" + ", r" * 8 + ")",
    ):
        assert cau_core.run(f"![{trail}] {text}")[0].normal == "!0"


async def test_import_paths(editor, tmp_path):
    (tmp_path / "lib").mkdir()
    for name in ("lib/lists.cau", "notes.txt", "near.cau", "a.cau"):
        (tmp_path / name).write_text("")
    buffer = editor.open('import "«»', tmp_path / "a.cau")
    assert (await offered(buffer)).keys() == {"lib/", "near.cau"}
    buffer = editor.open('import "lib/li«»"', tmp_path / "b.cau")
    assert buffer.covered((await offered(buffer))["lists.cau"]["textEdit"]["range"]) == "li"
