import builtins
import codecs
import os

import pytest
from hypothesis import given, settings

import cau_core
import generators
from cau_core.program import files
from cau_core.program.workspace import Workspace
from support import EXAMPLES

CLEAN = "-- café\ndouble = \\n.\n  plus n n\n\n!double 2\nassert double 1 == 2\n"
VARIANTS = {
    "mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16-be": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "tabs": CLEAN.replace(" ", "\t").encode(),
    "no-break spaces": CLEAN.replace(" ", "\u00a0").encode(),
    "indented": ("    " + CLEAN.replace("\n", "\n    ")).encode(),
    "no last newline": CLEAN.rstrip().encode(),
    "code page": CLEAN.encode("cp1252"),
}


def run_bytes(tmp_path, data):
    (tmp_path / "a.cau").write_bytes(data)
    return cau_core.run(tmp_path / "a.cau")


@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_gives_the_clean_result(tmp_path, name):
    results = run_bytes(tmp_path, VARIANTS[name])
    assert results == cau_core.run(CLEAN)
    assert [(result.line, result.display) for result in results] == [(5, "!4"), (6, "2")]


@pytest.mark.parametrize("data", [b"", codecs.BOM_UTF8, b"\n\n", b"-- nothing"])
def test_an_empty_file(tmp_path, data):
    assert run_bytes(tmp_path, data) == []


def test_undecodable_code_names_the_encoding(tmp_path):
    broken, sound = run_bytes(tmp_path, "\\é. é\n1".encode("cp1252"))
    assert "0xE9 is not UTF-8" in broken.message
    assert sound.status == "value"
    with pytest.raises(OSError, match="UTF-16-LE but is damaged"):
        run_bytes(tmp_path, "id 1".encode("utf-16")[:-1])


@pytest.mark.slow
@settings(max_examples=300)
@given(generators.randoms)
def test_mutated_examples_raise_nothing_and_stay_in_range(random):
    source = generators.mutated(random, random.choice(EXAMPLES).read_text(encoding="utf-8"))
    lines = generators.lines_of(source)
    limits = cau_core.Limits(max_steps=300, max_output=200)
    for found in cau_core.check(source, limits=limits):
        assert (found.line, found.column) <= (found.end_line, found.end_column)
        assert 1 <= found.column <= len(lines[found.line - 1]) + 1
        assert 1 <= found.end_column <= len(lines[found.end_line - 1]) + 1


@pytest.fixture
def ignoring_case(monkeypatch, tmp_path):
    """Makes `tmp_path` behave as on macOS: a name is found in any case and any normal form."""
    listdir = os.listdir

    def found(path):
        if not isinstance(path, str) or not path.startswith(f"{tmp_path}{os.sep}"):
            return path
        folder, name = found(os.path.dirname(path)), os.path.basename(path)
        same = (each for each in listdir(folder) if files.folded(each) == files.folded(name))
        return os.path.join(folder, next(same, name))

    def lenient(call):
        return lambda path, *more, **named: call(found(path), *more, **named)

    for owner, name in (os, "stat"), (os, "lstat"), (os, "listdir"), (builtins, "open"):
        monkeypatch.setattr(owner, name, lenient(getattr(owner, name)))


@pytest.mark.parametrize(
    "written", ["Dir/caf\u00e9.cau", "dir/CAF\u00c9.cau", "DIR/cafe\u0301.cau"]
)
def test_a_file_is_one_module_in_any_case(tmp_path, ignoring_case, written):
    (tmp_path / "Dir").mkdir()
    library = tmp_path / "Dir" / "caf\u00e9.cau"
    library.write_text("saved = 1")
    workspace = Workspace(cau_core.Limits())
    main = workspace.open_file(str(tmp_path / "a.cau"), f'import "{written}"\nunsaved')
    opened = workspace.open_file(str(library), "unsaved = 2")
    workspace.settle()
    assert main.entries[1].uses["unsaved"].module is opened
    assert sorted(workspace.modules) == [str(library), str(tmp_path / "a.cau")]


def test_a_folder_on_windows_may_tell_the_cases_apart(tmp_path, monkeypatch):
    monkeypatch.setattr(os.path, "normcase", str.lower)
    (tmp_path / "Lib.cau").write_text("upper = 1")
    if (tmp_path / "lIB.CAU").exists():
        pytest.skip("this file system ignores case")
    (tmp_path / "lIB.CAU").write_text("lower = 2")
    results = run_bytes(tmp_path, b'import "Lib.cau"\nimport "lIB.CAU"\nplus upper lower')
    assert [result.normal for result in results] == ["3"]


def test_hard_links_in_two_folders_keep_their_own_imports(tmp_path):
    for folder, number in ("a", 1), ("b", 2):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "base.cau").write_text(f"base = {number}")
    (tmp_path / "a" / "lib.cau").write_text('import "base.cau"\nmine = base')
    (tmp_path / "b" / "lib.cau").hardlink_to(tmp_path / "a" / "lib.cau")
    results = run_bytes(tmp_path, b'import "a/lib.cau"\nmine\nimport "b/lib.cau"\nmine')
    assert [result.normal for result in results] == ["1", "2"]
