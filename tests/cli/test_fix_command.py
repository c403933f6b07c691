"""`cau check --fix`, and warnings in the terminal."""

import codecs
import os
import subprocess

import pytest

from support import cau, needs

pytestmark = pytest.mark.slow

PASTED = "# two\ntwo := λfx.f(fx);\n" + "id 1\n" * 9 + "a = 1; b = 2\none = λgy.gy\ntwo succ b;"
MENDED = "-- two\ntwo := λf x. f (f x)\n" + "id 1\n" * 9 + "a = 1\nb = 2\none = λgy.gy\ntwo succ b"


@pytest.fixture
def path(tmp_path):
    (tmp_path / "a.cau").write_text(PASTED, "utf-8")
    return tmp_path / "a.cau"


def test_check_says_that_it_can_fix_and_changes_nothing(path):
    status, output, _ = cau("check", path)
    assert (status, path.read_text("utf-8")) == (1, PASTED)
    assert "`cau check --fix` mends 4 items" in output
    assert "--unsafe-fixes` also mends 1 item " in output


def test_fix_mends_what_cannot_run_and_says_what_it_changed(path):
    status, output, _ = cau("check", "--fix", path)
    assert (status, path.read_text("utf-8")) == (0, MENDED)
    assert "a.cau:2: fixed: two := λfx.f(fx);  ⟶  two := λf x. f (f x)" in output
    assert "Fixed 4 items" in output
    assert "a.cau:14:8: warning[joined-letters]" in output
    assert cau("check", "--fix", "--unsafe-fixes", path)[0] == 0
    assert path.read_text("utf-8") == MENDED.replace("λgy.gy", "λg y. g y")


@needs("git")
def test_diff_writes_nothing_and_is_a_patch(path):
    status, output, _ = cau("check", "--diff", "a.cau", cwd=path.parent)
    assert (status, path.read_text("utf-8")) == (1, PASTED)
    subprocess.run(["git", "apply", "-p0"], input=output.encode(), cwd=path.parent, check=True)
    assert path.read_text("utf-8") == MENDED
    assert cau("check", "--diff", path) == (0, "", "")


def test_fix_guesses_at_nothing(path):
    source = "assert 1 == 2\nsteps\nsucx 1\n(!id) 1\n"
    path.write_text(source)
    assert cau("check", "--fix", "--unsafe-fixes", path)[0] == 1
    assert path.read_text() == source


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (b"a = 1; b = 2 # caf\xe9\r\nb\r\n", b"a = 1\r\nb = 2 -- caf\xe9\r\nb\r\n"),
        (codecs.BOM_UTF8 + b"def a = 1", codecs.BOM_UTF8 + b"a = 1"),
        ("λw.ww\n".encode("utf-16"), "λw. w w\n".encode("utf-16")),
    ],
)
def test_fix_keeps_encoding_line_ends_permissions_and_links(path, before, after):
    path.write_bytes(before)
    path.chmod(0o640)
    (link := path.with_name("link.cau")).symlink_to(path)
    assert cau("check", "--fix", link)[0] == 0
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (after, 0o640)
    assert sorted(os.listdir(path.parent)) == ["a.cau", "link.cau"]
    assert link.is_symlink()


def test_fix_mends_an_importer_before_its_library(path):
    path.write_text('import "lib.cau"\nis-even (succ 1);\n')
    (library := path.with_name("lib.cau")).write_text("is-even = \\n. n not true;\n")
    assert cau("check", "--fix", path, library)[0] == 0
    assert path.read_text() == 'import "lib.cau"\nis_even (succ 1)\n'


def test_fix_is_a_filter_for_standard_input():
    status, output, errors = cau("check", "--fix", "-", stdin=PASTED.encode())
    assert (status, output) == (0, MENDED)
    assert "Fixed 4 items in <stdin>" in errors


def test_unsafe_fixes_alone_is_bad_usage(path):
    status, _, errors = cau("check", "--unsafe-fixes", path)
    assert status == 2
    assert "needs --fix or --diff" in errors


@pytest.mark.parametrize("command", [("run",), ("run", "--json"), ("normalize",)])
def test_a_warning_goes_to_standard_error_and_fails_nothing(command):
    status, output, errors = cau(*command, "-e", "one = λgy.gy\none 2")
    assert status == 0
    assert errors.startswith("<term>:1:8: warning[joined-letters]: `gy` is one parameter")
    assert "gy` is" not in output


@pytest.mark.parametrize(
    "broken",
    [r"let succ = \n -> 7", "def succ n = 7", "succ 0 = 7", "(define succ 7)", r"succ ≡ \n. 7"],
)
def test_an_import_reports_an_item_that_may_be_a_definition(path, broken):
    path.write_text('import "lib.cau"\nsucc 1\n')
    path.with_name("lib.cau").write_text(f"# a library\n(id 1\n{broken}\n", "utf-8")
    status, output, _ = cau("check", path)
    assert status == 1
    assert "error[import]: `lib.cau` has, on line 3, an error" in output
