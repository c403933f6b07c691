from pathlib import Path

import pytest
from open_file import OpenFile

from cau_core.ide import document_symbols, file_search, navigation, renaming
from cau_core.ide.places import Place, Refused
from cau_core.ide.workspace import Limits, OpenText, Project, prelude

BROKEN = "\nelsewhere = (\n"


def at_cursor(feature, source, *arguments):
    file = OpenFile(source)
    return file, feature(file.project, file.module, file.selection.start, *arguments)


def lines(places):
    return sorted((Path(module.name).name, span.start.line) for module, span in places)


@pytest.mark.parametrize(
    ("source", "line", "character"),
    [
        ("\\x. \\y x. «x»", 0, 7),
        ("a = 1\na = succ a\n«a»", 1, 0),
        ("a = 1\na = succ «a»", 0, 0),
        ("let !u = !1; v = u«» in v", 0, 5),
    ],
)
def test_definition(source, line, character):
    file, found = at_cursor(navigation.definition, source + BROKEN)
    assert (found.module, found.range.start) == (file.module, (line, character))


def test_definition_in_the_prelude():
    _, (module, span) = at_cursor(navigation.definition, "«plus»")
    assert module is prelude() and module.lines[span.start.line].startswith("plus =")


def test_highlights_tell_the_binder_from_its_uses():
    file = OpenFile("\\x. «x» (\\x. x) x")
    found = navigation.highlights(file.module, file.selection.start)
    assert [(span.start.column, kind) for span, kind in found] == [
        *[(1, "binder"), (4, "use"), (14, "use")]
    ]


def test_references_and_rename_reach_files_that_are_not_open(tmp_path):
    (tmp_path / "lib.cau").write_text("seven = 7\neight = succ seven\n")
    (tmp_path / "other.cau").write_text('import "lib.cau"\n\nseven\nseven = 0\nseven\n')
    (tmp_path / "third.cau").write_text('import "lib.cau"\npred 1\n')
    project, text = Project(Limits()), OpenText("a", str(tmp_path / "a.cau"))
    project.open(text, 'import "lib.cau"\npair seven (\\seven. seven)' + BROKEN)
    project.settle()
    cursor = text.module, Place(1, 5)
    assert lines([navigation.definition(project, text.module, Place(0, 9))]) == [("lib.cau", 0)]
    assert navigation.shared_name(text.module, Place(1, 13)) is None
    assert file_search.load(project, navigation.shared_name(*cursor), "pred")
    project.settle()

    expected = [("a.cau", 1), ("lib.cau", 0), ("lib.cau", 1), ("other.cau", 2)]
    assert lines(navigation.references(project, *cursor, with_binder=True)) == expected
    edits = renaming.rename(project, *cursor, "sept")
    assert lines((module, e.range) for module in edits for e in edits[module]) == expected
    assert [symbol.name for symbol in document_symbols.matching(project, "EIGT")] == ["eight"]
    with pytest.raises(Refused, match="would capture the `pred` used on line 2 of third"):
        renaming.rename(project, *cursor, "pred")

    file_search.forget(project)
    project.settle()
    uses = navigation.references(project, *cursor, with_binder=False)
    assert lines(uses) == [("a.cau", 1), ("lib.cau", 1)]


@pytest.mark.parametrize(
    ("source", "name", "result"),
    [
        ("\\«x» y. x (\\x. x)", "α₁", "\\α₁ y. α₁ (\\x. x)"),
        ("\\«x». x (\\y. y)", "y", "\\y. y (\\y. y)"),
        ("«a» = 1\r\nb = a\r\na = 2\r\na", "c", "c = 1\r\nb = c\r\na = 2\r\na"),
        ("succ 1\n«a» = 1\na", "succ", "succ 1\nsucc = 1\nsucc"),
    ],
)
def test_rename(source, name, result):
    file, edits = at_cursor(renaming.rename, source, name)
    assert file.edited(edits) == result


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
def test_rename_refuses_and_says_why(source, name, reason):
    with pytest.raises(Refused, match=reason):
        at_cursor(renaming.rename, source, name)
