"""One file is one module, and answers name it as the editor does."""

import pytest

from wire import point

pytestmark = pytest.mark.slow
LIBRARY, MAIN = "seven = 7\n", 'import "lib.cau"\nseven\n'


@pytest.fixture
def real(tmp_path):
    """`link` beside it leads to it."""
    real = tmp_path / "deep" / "real"
    (real / "sub").mkdir(parents=True)
    (real / "lib.cau").write_text(LIBRARY)
    (real / "main.cau").write_text(MAIN)
    (real / "sub" / "other.cau").write_text('import "../lib.cau"\nseven\n')
    (tmp_path / "link").symlink_to(real)
    return real


def opened(client, path):
    client.open(path.read_text(), path.as_uri())
    return path.as_uri()


def renamed(client, uri, line=0):
    changes = client.ask_at("rename", uri, line, 0, newName="sept")["changes"]
    assert all(len(edits) == 1 for edits in changes.values())
    return set(changes)


def uris(folder, *names):
    return {(folder / name).as_uri() for name in names}


def value(client, uri):
    return client.execute("cau.evaluate", uri, 1).get("result", [{}])[0].get("normal")


def test_a_workspace_that_was_opened_through_a_link(client, real, tmp_path):
    link = tmp_path / "link"
    main = opened(client.begin(rootUri=link.as_uri()), link / "main.cau")
    for line, character in (0, 9), (1, 0):
        assert client.ask_at("definition", main, line, character)["uri"] in uris(link, "lib.cau")
    (symbol,) = client.request("workspace/symbol", {"query": "seven"})
    assert symbol["location"]["uri"] in uris(link, "lib.cau")
    everywhere = uris(link, "lib.cau", "main.cau", "sub/other.cau")
    assert renamed(client, main, 1) == everywhere
    assert renamed(client, opened(client, link / "lib.cau")) == everywhere


def test_a_file_that_was_opened_through_a_link_without_a_workspace(client, real, tmp_path):
    other = opened(client.begin(), tmp_path / "link" / "sub" / "other.cau")
    assert client.ask_at("definition", other, 1, 0)["uri"] in uris(tmp_path / "link", "lib.cau")


def test_links_that_lead_out_of_the_workspace(client, real, tmp_path):
    root = tmp_path / "root"
    root.mkdir()
    (root / "shared").symlink_to(real)
    (root / "loop").symlink_to(root)
    (root / "a.cau").write_text('import "shared/lib.cau"\nseven\n')
    uri = opened(client.begin(rootUri=root.as_uri()), root / "a.cau")
    assert client.ask_at("definition", uri, 1, 0)["uri"] in uris(root, "shared/lib.cau")
    names = "a.cau", "shared/lib.cau", "shared/main.cau", "shared/sub/other.cau"
    assert renamed(client, uri, 1) == uris(root, *names)


def test_a_file_that_is_open_twice(client, real, tmp_path):
    link = tmp_path / "link"
    main = opened(client.begin(rootUri=link.as_uri()), link / "main.cau")
    first, second = opened(client, link / "lib.cau"), opened(client, real / "lib.cau")
    importers = uris(link, "main.cau", "sub/other.cau")
    for uri in (second, first):
        assert renamed(client, uri) == importers | {uri}
    assert len(client.request("workspace/symbol", {"query": "seven"})) == 1
    for uri, number in (second, "8"), (first, "9"):
        client.replace_text(uri, f"seven = {number}")
        assert value(client, main) == number
    client.notify("textDocument/didClose", {"textDocument": {"uri": first}})
    assert value(client, main) == "8"


def test_a_hard_link(client, real):
    (real / "same.cau").hardlink_to(real / "lib.cau")
    (real / "twin.cau").hardlink_to(real / "sub" / "other.cau")
    main = opened(client.begin(), real / "main.cau")
    assert value(client, main) == "7"
    same = opened(client, real / "same.cau")
    client.replace_text(same, "seven = 8")
    assert value(client, main) == "8"
    assert renamed(client, same) == {same, main}
    (real / "same.cau").unlink()
    (real / "same.cau").write_text("seven = 8")
    client.eventually(lambda: value(client, main) == "7")


def test_a_link_that_is_led_elsewhere(client, real, tmp_path):
    (tmp_path / "deep" / "lib.cau").write_text("seven = 8")
    uri = (tmp_path / "a.cau").as_uri()
    client.begin().open('import "link/lib.cau"\nseven', uri)
    assert value(client, uri) == "7"
    (tmp_path / "link").unlink()
    (tmp_path / "link").symlink_to(tmp_path / "deep")
    client.eventually(lambda: value(client, uri) == "8")


def test_a_breakpoint_under_another_path_is_hit(client, real, tmp_path):
    (real / "lib.cau").write_text("next = \\n. succ n\n")
    (real / "main.cau").write_text('import "lib.cau"\nnext 6\n')
    main = opened(client.begin(), real / "main.cau")
    span = {"start": point(0, 0), "end": point(0, 0)}
    run = client.request("cau/debug/start", {"uri": main, "range": span})
    place = {"uri": (tmp_path / "link" / "lib.cau").as_uri(), "range": span}
    motion = run | {"motion": "onward", "breakpoints": [place]}
    assert client.request("cau/debug/move", motion)["reason"] == "breakpoint"
