"""A subterm in context, without a server in between."""

import pytest

from cau_core.calculus.nodes import Origin
from cau_core.evaluation import in_context
from cau_core.ide import selection
from cau_core.syntax.lines import Place
from support import OMEGA, cases, marked, program, same


def place(source, offset):
    return Place(source.count("\n", 0, offset), offset - source.rfind("\n", 0, offset) - 1)


def report(source, **limits):
    source, start, end = marked(source)
    loaded = program(source, **limits)
    (subterm,) = selection.selected(loaded.module, place(source, start), place(source, end))
    runs = selection.runs_that_may_reach(subterm.entry)
    loaded.library.add_entries(runs)
    origin = Origin(subterm.entry.key, *subterm.span)
    keys = [run.key for run in runs]
    return in_context.reports(loaded.runner(subterm.entry), [origin], keys, 3)[0]


@pytest.mark.parametrize("case", cases("selections"), ids=lambda case: case["name"])
def test_recorded_selections(case):
    found = report(case["source"])
    first = found.outcomes[0]
    assert (found.how, found.evaluations) == ("run", case["evaluations"])
    assert first.trail.text == case["trail"]
    assert same(first.value, case["value"])
    assert same(first.normal, case["normal"])


@pytest.mark.parametrize(
    ("source", "trail"),
    [
        ("pair «([ti] |> id id)» 0", "ti; beta"),
        ("old = [ti] |> id\npair «(old 1)» 0", "app(ti, r); beta"),
        ("let !x = ![ti] 1 in «\\y. x»", "lam(ti)"),
        (
            "count = «steps»\n!(\\_. count) (id id)",
            "ti; app(app(r, app(beta, r); beta); beta, r); beta",
        ),
    ],
)
def test_a_trail_is_what_a_bang_would_hold_there(source, trail):
    found = report(source)
    assert (found.how, found.outcomes[0].trail.text) == ("run", trail)


def test_unpacked_histories_and_what_an_inspection_saw():
    found = report("let !x = !(plus 1 1) in let !y = !(id 6) in «plus x y»")
    histories = [(name, history.text) for name, history in found.unpacked]
    assert histories == [("x", "app(beta, r); beta"), ("y", "beta")]
    assert report("!(\\_. «steps») (id id)").seen.text == "app(r, beta); beta"


def test_unreached_subterms():
    alone = report("\\u. «plus 1 1»")
    assert (alone.how, alone.evaluations, alone.outcomes[0].normal) == ("alone", 0, "2")
    free = report("f = \\n. «plus 1 n»")
    assert (free.how, free.outcomes[0].normal) == ("open", "\\f x. f (n f x)")
    assert free.outcomes[0].trail is None


def test_a_run_that_fails_inside_or_after_the_subterm():
    inside = report("pair (id 1) «(id (fst !1))»").outcomes[0]
    assert (inside.status, inside.steps.total) == ("stuck-application", 1)
    after = report(f"pair «(id 1)» ({OMEGA})", max_steps=100)
    assert (after.outcomes[0].normal, after.is_complete) == ("1", False)


def test_looping_runs_do_not_starve_a_later_one():
    loops = f"const f ({OMEGA})\n" * 20
    found = report(f"f = \\n. «succ n»\n{loops}f 4", max_steps=50_000)
    assert found.outcomes[0].normal == "5"


@pytest.mark.parametrize(
    ("source", "meant"),
    [
        ("«!»f x", "!f x"),
        ("g «(»f x)", "f x"),
        ("f« »x y", "f x"),
        ("f x« »y", "f x y"),
        ("\\x «y». x", "\\x y. x"),
        ("let a = b; «c» = d in e", "let a = b; c = d in e"),
        ("«f» = g h", "g h"),
    ],
)
def test_what_a_position_means(source, meant):
    source, start, _ = marked(source)
    assert selection.at(program(source).module, Place(0, start)).text == meant


@pytest.mark.parametrize(
    ("source", "meant"),
    [
        ("f« (g x) »y", ["g x"]),
        ("f «a b» c", ["f a b"]),
        ("f (g «»x)", ["f (g x)"]),
        ("f «a\nb = c\ng» d", ["f a", "c", "g d"]),
        ("f\n«g a -- note\n»h", ["g a"]),
        ("assert «a == b»", ["assert a == b"]),
        ("f\n«-- note»\ng", []),
    ],
)
def test_what_a_selection_means(source, meant):
    source, start, end = marked(source)
    found = selection.selected(program(source).module, place(source, start), place(source, end))
    assert [subterm.text for subterm in found] == meant


def test_a_definition_is_not_confused_with_one_that_has_its_text():
    found = report("true = \\a _. «a»\npair (iszero 0 5 6) (true 1 2)")
    assert (found.outcomes[0].normal, found.evaluations) == ("1", 1)


@pytest.mark.slow
@pytest.mark.parametrize("body", ["«n»", "«6000 id n»"])
@pytest.mark.parametrize("others", [1, 40])
def test_the_first_run_has_the_whole_limit_however_many_follow(body, others):
    source = f"f = \\n. {body}\nf (3000 id 1)\n" + "f (3000 id 2)\n" * others
    found = report(source, max_steps=10_000)
    assert [outcome.normal for outcome in found.outcomes[:2]] == ["1", "2"]
    assert all(outcome.status == "value" for outcome in found.outcomes)
    assert found.is_complete == (found.evaluations == 1 + others) == (others == 1)


def test_an_evaluation_that_begins_in_a_small_share_is_finished():
    loops = f"const f ({OMEGA})\n" * 6
    found = report(f"f = \\n. «9000 id n»\n{loops}f 4", max_steps=10_000)
    assert (found.outcomes[0].normal, found.is_complete) == ("4", False)


@pytest.mark.slow
def test_a_run_that_fills_the_memory_later_leaves_room_for_the_answer():
    found = report(f"pair «(pow 300 2)» ({OMEGA})", max_memory=60)
    assert (found.outcomes[0].normal, found.is_complete) == ("90000", False)


def test_a_loop_casts_doubt_only_on_what_it_uses():
    found = of_definitions(f"a = id 1\nb = id 2\na\nconst b ({OMEGA})", max_steps=100)
    assert [(r.outcomes[0].normal, r.is_complete) for r in found] == [("1", True), ("2", False)]


def test_each_name_in_a_chain_has_its_own_count_and_trail():
    found = of_definitions("a = id 1\nb = [ti] |> a\nc = b\nd = c\nb\npair c c\nconst a a")
    assert [(r.evaluations, r.outcomes[0].trail.text) for r in found] == [
        *[(5, "beta"), (3, "ti; beta"), (2, "ti; beta"), (0, "ti; beta")]
    ]


def of_definitions(source, **limits):
    loaded = program(source, **limits)
    definitions = [entry for entry in loaded.module.entries if entry.parsed.defines]
    runs = selection.runs_that_may_reach(*definitions)
    loaded.library.add_entries(definitions + runs)
    origins = [Origin(entry.key, *selection.whole(entry).span) for entry in definitions]
    return in_context.reports(loaded.runner(runs[0]), origins, [run.key for run in runs], 1)


def test_a_second_name_for_a_definition_that_takes_steps_can_be_normalised():
    assert report("a = id 1\nb = a\n\\_. «\\_. b»").outcomes[0].normal == "\\_. 1"
