import pytest
from open_file import OpenFile

import cau_core
from cau_core.calculus.trails import LABELS
from cau_core.ide.completion import complete
from cau_core.ide.places import Place
from cau_core.ide.workspace import Limits, OpenText, Project


def completions(source, markdown=True):
    file = OpenFile(source)
    return complete(file.module, file.selection.start, markdown=markdown, longest=20)


def offered(source, **style):
    return {item.label: item for item in completions(source, **style).items}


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
def test_names_in_scope(source, present, absent):
    labels = offered(source).keys()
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
def test_other_places(source, labels):
    assert offered(source).keys() == labels


def test_a_name_comes_with_its_documentation():
    source = "-- Twice [it](x), and more than fits.\ndouble = \\n. plus n n\nsucc (dou«»"
    item = offered(source)["double"]
    assert item[1:4] == ("function", "double = \\n. plus n n", "Twice \\[it\\](x), and m")
    assert offered(source, markdown=False)["double"].documentation == "Twice [it](x), and m"
    assert completions(source).range == ((2, 6), (2, 9))


def test_a_long_list_is_cut_and_says_so():
    assert not completions("a = 1\n«»").is_incomplete
    found = completions("".join(f"name{n} = 1\n" for n in range(130)) + "«»")
    assert found.is_incomplete
    assert sum(item.label.startswith("name") for item in found.items) == 120


def test_the_inspection_snippet_runs_and_has_the_line_ends_of_its_file():
    text = offered("!«»")["inspect"].text
    assert offered("1\r\n!«»")["inspect"].text == text.replace("\n", "\r\n")
    for trail in (
        "r",
        "beta; ti",
        "lam(ti)",
        "app(ti, r)",
        "let(ti, r)",
        "tb(ti" + ", r" * 8 + ")",
    ):
        assert cau_core.run(f"![{trail}] {text}")[0].normal == "!0"


def test_import_paths(tmp_path):
    (tmp_path / "lib").mkdir()
    for name in ("lib/lists.cau", "notes.txt", "near.cau", "a.cau"):
        (tmp_path / name).write_text("")
    project = Project(Limits())
    project.open(text := OpenText("a", str(tmp_path / "a.cau")), 'import "\nimport "lib/li"')
    project.settle()
    top, inner = (
        complete(text.module, place, markdown=False, longest=20)
        for place in (Place(0, 8), Place(1, 14))
    )
    assert [item[:2] for item in top.items] == [("lib/", "folder"), ("near.cau", "file")]
    assert [item.label for item in inner.items] == ["lists.cau"]
    assert inner.range == ((1, 12), (1, 14))
