"""Types and evidence in the editor."""

import pytest
from open_file import OpenFile

import snapshots
from cau_core.ide import diagnostics
from cau_core.ide.inlay_hints import inlay_hints

APPLY = "#typed\napply = \\x y. let !u = x; !v = y in !u v\n"


@pytest.mark.parametrize(
    ("old", "new", "first_line"),
    [
        ("apply", "ap«»ply", "apply : [[?s]] (a -> b) -> [[?t]] a -> [[?s ?t]] b"),
        (" y.", " «»y.", "y : [[?t]] a"),
        ("!v =", "!«»v =", "v : a"),
        ("= x", "= «»x", "x : [[?s]] (a -> b)"),
        ("!u v", "«»!u v", "!u v : [[?s ?t]] b"),
        ("u v\n", "u v\n«»id !id", "id : [[id]] (a -> a) -> [[id]] (a -> a)"),
        ("u v\n", "u v\nlet «»k = !id in k", "k : [[id]] (a -> a)"),
        ("u v\n", "u v\n«»succ !1", "No type: `succ` cannot take `!1`: it needs a function"),
    ],
)
def test_a_hover_starts_with_the_type(old, new, first_line):
    assert OpenFile(APPLY.replace(old, new)).hover(markdown=False).text.startswith(first_line)


def test_there_is_no_type_above_the_directive_or_right_of_an_assertion():
    for source in ("«»id 1\n#typed", "#typed\nassert 1 == «»id 1"):
        assert " : " not in OpenFile(source).hover(markdown=False).text


def test_only_what_changed_is_inferred_again():
    file = OpenFile("a = 0\n#typed\nb = !id\nc = const b\nd = id\n")

    def labels():
        file.run_statements()
        return [hint.label for hint in inlay_hints(file.module, 0, 9, file.settings)]

    assert labels() == [": [[id]] (a -> a)", ": a -> [[id]] (b -> b)", ": a -> a"]
    file.replace("!id", "\\x. !x")
    assert [entry.line for entry in file.module.uninferred] == [2, 3]
    assert labels() == [": a -> a"]
    assert [each.range.start.line for each in diagnostics.of_module(file.module)] == [2]
    file.replace("#typed", "")
    assert not labels() and not diagnostics.of_module(file.module)


@pytest.mark.parametrize(
    ("source", "line"),
    [
        ("let !x = !(id 1) in «»!succ x", "Evidence: `succ (id 1)` (proved by its trail)"),
        ("let !x = !(id 1) in !succ «»x", "Evidence: `id 1` (proved by its trail)"),
        ("(\\«»u. u) (![ti] 1)", "Evidence: `[ti] |> 1` (claimed: it rests on a written trail)"),
        (
            "#strategy need\n(\\n. «»!succ n) (id 1)",
            "Evidence: `succ (id 1)` (proved by its trail)",
        ),
    ],
)
def test_a_hover_has_a_units_evidence(source, line):
    assert line in OpenFile(source).hover(markdown=False).text.splitlines()


def test_the_explorer_has_it_too():
    page = OpenFile("let !x = !(id 1) in !succ x").trail()
    assert (page.evidence, page.standing) == ("succ (id 1)", "proved by its trail")
    assert OpenFile("id 1").trail().evidence is None


ERRORS = [
    r"\x. !x",
    "let y = 2 in !y",
    r"\x. inspect { _ => x }",
    r"\x. x x",
    r"\u. id !id u",
    r"\f. pair (f !2) (f !3)",
    r"\n. succ (const !2 n)",
    "open = \\x. let !u = x in u\n\\_. open 2",
    r"\_. let !a = plus 1 1 in a",
    r"\f. pair (f (\u. let !v = u in v)) (f succ)",
    "!inspect { t => succ, _ => 0 }",
    "![beta] 1",
    "minus 3 2",
    "map succ",
    "bad = \\x. !x\nuser = bad 1\nuser\n\\_. pair user (succ !1)",
    "#free m\nf = succ m",
]


def test_errors():
    answers = {}
    for source in ERRORS:
        file = OpenFile(f"#typed\n{source}")
        file.run_statements()
        answers[source] = "\n".join(
            "\n".join(
                [snapshots.underlined(file.module, each.range), each.message]
                + [f"{snapshots.underlined(*place)} {note}" for place, note in each.related]
            )
            for each in diagnostics.of_module(file.module)
            if each.code == "type"
        )
    snapshots.check(__file__, "type_errors", answers)
