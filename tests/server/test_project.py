"""Typing, closed files and moved files, through the protocol."""

import time

import pytest

from wire import URI, point, wait_for

pytestmark = pytest.mark.slow


def start_in(wire, folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    wire.request("initialize", {"capabilities": {}, "rootUri": folder.as_uri()})
    wire.notify("initialized", {})


def published(wire, uri):
    method = "textDocument/publishDiagnostics"
    everything = [each["params"] for each in list(wire.messages) if each.get("method") == method]
    return [each["diagnostics"] for each in everything if each["uri"] == uri]


def codes(wire, path):
    return [each["code"] for each in [[], *published(wire, path.as_uri())][-1]]


def test_a_line_gets_its_error_only_at_a_pause(wire):
    wire.start().open("\nf 1")
    assert len(wire.diagnostics()) == 1
    before = len(published(wire, URI))
    for column, key in enumerate("f = \\n. (plus n"):
        wire.change(point(0, column), point(0, column), key)
        time.sleep(0.02)
    wait_for(lambda: wire.latest["textDocument/publishDiagnostics"].get("version") == wire.version)
    assert [each["code"] for each in wire.diagnostics()] == ["syntax"]
    assert not any(
        each["range"]["start"]["line"] == 0
        for found in published(wire, URI)[before:-1]
        for each in found
        if each["code"] != "unused"
    )


def test_closed_files_follow_their_library(wire, tmp_path):
    library, user, looping = (tmp_path / name for name in ("lib.cau", "a/user.cau", "loop.cau"))
    start_in(wire, tmp_path, {
        "lib.cau": "one = 1\n",
        "a/user.cau": 'import "../lib.cau"\npair 𝑥 one',
        "loop.cau": "(\\x. x x) (\\x. x x)\nassert 1 == 2\n",
    })  # fmt: skip
    wait_for(lambda: codes(wire, user) == ["unbound-name"])
    assert published(wire, user.as_uri())[-1][0]["range"]["end"] == point(1, 7)
    wire.open("two = 2\n", library.as_uri())
    wait_for(lambda: codes(wire, user) == ["unbound-name"] * 2)
    wire.notify("textDocument/didClose", {"textDocument": {"uri": library.as_uri()}})
    wait_for(lambda: codes(wire, user) == ["unbound-name"])
    library.unlink()
    wait_for(lambda: "import" in codes(wire, user))
    user.unlink()
    wait_for(lambda: not codes(wire, user))
    assert not published(wire, looping.as_uri())


@pytest.mark.parametrize(
    ("moves", "expected"),
    [
        ({"lib/b.cau": "lib/c.cau"}, {"main.cau": ["./lib/c.cau"], "lib/a.cau": ["c.cau"]}),
        (
            {"lib": "src/lib"},
            {"main.cau": ["src/lib/a.cau", "./src/lib/b.cau"], "lib/b.cau": ["../../base.cau"]},
        ),
        ({"main.cau": "lib/main.cau"}, {"main.cau": ["a.cau", "./b.cau"]}),
        (
            {"lib/b.cau": "x/b.cau", "base.cau": "x/base.cau"},
            {"main.cau": ["./x/b.cau"], "lib/a.cau": ["../x/b.cau"], "lib/b.cau": ["base.cau"]},
        ),
        ({"main.cau": "start.cau"}, {}),
    ],
)
def test_imports_follow_a_move(wire, tmp_path, moves, expected):
    start_in(wire, tmp_path, {
        "main.cau": 'import "lib/a.cau"\nimport "./lib/b.cau"',
        "lib/a.cau": 'import "b.cau"',
        "lib/b.cau": 'import "../base.cau"',
        "base.cau": "",
    })  # fmt: skip
    files = [
        {"oldUri": (tmp_path / old).as_uri(), "newUri": (tmp_path / new).as_uri()}
        for old, new in moves.items()
    ]
    edit = wire.request("workspace/willRenameFiles", {"files": files}) or {"changes": {}}
    found = {uri: [each["newText"] for each in edits] for uri, edits in edit["changes"].items()}
    assert found == {(tmp_path / name).as_uri(): paths for name, paths in expected.items()}


def test_an_imports_path_is_a_link(wire, tmp_path):
    start_in(wire, tmp_path, {"a b.cau": ""})
    wire.open('import "a b.cau"\nimport "gone.cau"', uri := (tmp_path / "main.cau").as_uri())
    span = {"start": point(0, 8), "end": point(0, 15)}
    links = wire.request("textDocument/documentLink", {"textDocument": {"uri": uri}})
    assert links == [{"range": span, "target": (tmp_path / "a b.cau").as_uri()}]
