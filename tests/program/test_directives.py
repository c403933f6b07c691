from random import Random

import pytest

import cau_core
from cau_core.program.autofix import auto_fixes
from cau_core.program.checks import of_entry
from cau_core.syntax.formatter import format_outline
from cau_core.syntax.items import Outline
from support import OMEGA, cau, last, program

ORDER = "!(\\_. steps) (id id)"
Y = "Y = \\f. (\\x. f (x x)) (\\x. f (x x))\n"
EAGER_IF = "down = fix (\\down n. if (iszero n) 0 (down (pred n)))\n"


def test_a_directive_holds_for_the_items_below_it_unless_the_caller_chooses():
    source = f"{ORDER}\n#strategy name -- lazily\n{ORDER}\n#strategy value\n{ORDER}"
    assert [result.display for result in cau_core.run(source)] == ["!2", "!1", "!2"]
    assert [result.display for result in cau_core.run(source, strategy="need")] == ["!1"] * 3
    assert cau_core.check(source) == []


def test_an_import_passes_no_directive_on_and_its_definitions_follow_their_user(tmp_path):
    (tmp_path / "lib.cau").write_text(f"#strategy name\n#free m\nit = {ORDER}\n")
    (tmp_path / "main.cau").write_text('import "lib.cau"\nit\n#strategy need\nit\nm\n')
    assert [r.display for r in cau_core.run(tmp_path / "main.cau")] == ["!2", "!1", "error"]


def test_free_names_run_in_normal_order_and_are_not_captured():
    source = "#free m y\nk = \\x y. x\nk y"
    assert (
        last(source, strategy="normal").normal == cau_core.normalize(source)[0].normal == "\\y'. y"
    )
    assert last(source, "eager", "normal").value == "\\y'. y"
    assert last(source, "explicit", "normal").value == "\\y'. y"
    assert last(source, strategy="normal").display == "\\y'. y"
    assert last("#free m n\nassert id m == n", strategy="normal").status == "assertion"
    for strategy in ("value", "name", "need"):
        refused = last(source, strategy=strategy)
        assert (
            refused.status == "error"
            and "`#strategy normal` and `cau normalize`" in refused.message
        )


@pytest.mark.parametrize(
    ("source", "said", "mended"),
    [
        ("#stratgy name", "Did you mean `#strategy`?", "#strategy name"),
        ("# strategy need", "Did you mean `#strategy`?", "#strategy need"),
        ("#Strategy: lazy", "Did you mean `#strategy`?", "#strategy need"),
        ("#strategy call-by-name", "is not a strategy", "#strategy name"),
        ("#strategy normal order -- c", "is not a strategy", "#strategy normal -- c"),
        ("#strategy nmae", "is not a strategy", "#strategy name"),
        ("#strategy", "needs a name", "#strategy value"),
        ("#fre m", "Did you mean `#free`?", "#free m"),
        ("#free m, n", "`,` is not a name", "#free m n"),
        ("strategy name", "starts with `#`", "#strategy name"),
        ("id 1 #strategy name", "a line of its own", "#strategy name\nid 1"),
        ("pair 1\n#strategy name\n  2", "a line of its own", "#strategy name\npair 1\n  2"),
        ("# free variables follow", "A comment starts with `--`", "-- free variables follow"),
        ("# strategy of the proof", "A comment starts with `--`", "-- strategy of the proof"),
    ],
)
def test_a_slip_gets_its_cause_and_a_fix_and_the_rest_still_runs(source, said, mended):
    module = program(f"{source}\nsucc 1").module
    entry = module.entries[0]
    problem = of_entry(entry)[0].problem
    assert said in problem.message
    assert module.outline.text_with({entry.item: problem.fixes[0].edits}) == f"{mended}\nsucc 1"
    assert cau_core.check(f"{mended}\nsucc 1") == []
    assert last(f"{source}\nsucc 1").display == "2"


def test_fix_all_leaves_directives_alone_and_the_formatter_tidies_them():
    assert list(auto_fixes(program("#strategy name\n#stratgy need\nid 1 #free m").module)) == []
    assert (
        format_outline(Outline.of("#free   m  n -- c\n#strategy\tneed"))
        == "#free m n -- c\n#strategy need\n"
    )


def test_what_is_certain_by_value_is_not_said_of_other_strategies():
    for body, lazy in [
        ("const 1 steps", "name"),
        ("!1 2\n(!1) 2", "normal"),
        (EAGER_IF + "down 2", "need"),
    ]:
        assert cau_core.check(body, limits=cau_core.Limits(max_steps=999))
        assert cau_core.check(f"#strategy {lazy}\n{body}") == []
        assert cau_core.check(body, strategy=lazy) == []
    assert cau_core.check(f"{EAGER_IF}#strategy need\ndown 2") == []
    assert [found.code for found in cau_core.check("#strategy name\nid steps")] == [
        "inspection-locked"
    ]


@pytest.mark.parametrize(
    ("source", "said"),
    [
        (Y + "Y (\\f n. iszero n 7 (f (pred n))) 2", "By need it ends, with `7`"),
        (f"let !x = !({OMEGA}) in true", "In normal order it ends, with `true`"),
        (OMEGA, "loops for ever"),
    ],
)
def test_a_run_that_reaches_the_limit_says_which_strategy_would_end(source, said):
    message = last(source, max_steps=2_000).message
    assert said in message and ("it ends" in said) == ("it ends" in message)


def test_edits_leave_each_item_with_the_strategy_that_a_fresh_reading_gives():
    lines = [
        "#strategy name",
        "#strategy need",
        "#stratgy x",
        "id 1",
        "id 2",
        "f = id",
        "f 1",
        "  3",
    ]
    random, loaded = Random(1), program("")
    text = []
    for _ in range(400):
        start = random.randint(0, len(text))
        text[start : start + random.randrange(3)] = random.choices(
            lines, k=random.randrange(4 - len(text) // 5)
        )
        loaded.module.set_text("\n".join(text))
        loaded.workspace.settle()
        fresh = program("\n".join(text)).module
        assert [e.strategy for e in loaded.module.entries] == [e.strategy for e in fresh.entries]


@pytest.mark.parametrize("strategy", ["name", "need", "normal"])
def test_the_commands_take_a_strategy(strategy):
    source = f"const 1 ({OMEGA})"
    for command in ("run", "explain", "trace"):
        status, output, _ = cau(command, "--strategy", strategy, "-e", source)
        assert status == 0 and ("=> 1 " in output or "⇒ 1\n" in output)
    assert cau("check", "--strategy", strategy, "-e", source) == (0, "", "")
