"""Strategies in the editor: hovers, fixes, Compare, By hand and Every order."""

import json
from random import Random

import pytest
from open_file import OpenFile

import generators
from cau_core.ide import code_actions, orders, strategies, symbols
from cau_core.ide.completion import complete
from cau_core.ide.orders import HandQuery
from cau_core.ide.places import Place, Refused
from support import OMEGA, cau, last, same

ORDER = "!(\\u. steps) (id id)"


def compared(source):
    file = OpenFile(f"«»{source}", max_background_steps=3_000)
    return file.finish(orders.compare(file.module, file.selection, False, file.settings))


def by_hand(file, *choices, unfolds=False):
    query = HandQuery(choices=list(choices), unfolds=unfolds)
    return file.finish(orders.reduce(file.module, file.selection, query, file.settings))


def every_order(file, *begun):
    return file.finish(
        orders.answers(file.module, file.selection, False, list(begun), file.settings)
    )


def test_a_subterm_runs_in_the_strategy_of_each_statement_that_uses_it():
    file = OpenFile("f = \\x. x x\ng = \\y. f («id y»)\n#strategy name\ng id\n#strategy need\ng id")
    (found,) = file.evaluate()
    assert found.evaluations == 2 + 1
    assert "by name" in OpenFile("#strategy name\n«(»id 1)").hover().text


def test_a_hover_says_that_a_subterm_was_never_needed():
    file = OpenFile("#strategy need\nconst 1 «(»succ 2)")
    assert file.hover(False).text.startswith("This was never needed")
    assert file.evaluate()[0].summary == "⇒ 3 · 1 step, run alone; never needed"
    assert "never needed" not in OpenFile("#strategy need\nid «(»succ 2)").hover().text


def test_the_fix_for_a_limit_changes_the_strategy_of_that_statement_alone():
    for below, restored in [
        ("id 1", "#strategy value\n"),
        ("f = id", ""),
        ("#strategy name\nid 1", ""),
    ]:
        file = OpenFile(f"«const 1 ({OMEGA})» -- c\n{below}", max_background_steps=999)
        file.run_statements()
        (fix,) = code_actions.fixes(file.module, file.selection)
        assert (
            file.edited(fix.edits) == f"#strategy need\nconst 1 ({OMEGA}) -- c\n{restored}{below}"
        )


def test_setting_the_strategy_changes_the_directive_that_holds_or_adds_one():
    file = OpenFile("-- c\nid 1\n#strategy name -- d\nid 2")
    assert strategies.changes(file.module) == [(2, "name")]
    edited = [
        file.edited(strategies.set_strategy(file.module, Place(n, 0), "need")) for n in (1, 3)
    ]
    assert edited == [
        "-- c\n#strategy need\nid 1\n#strategy name -- d\nid 2",
        "-- c\nid 1\n#strategy need -- d\nid 2",
    ]
    assert strategies.set_strategy(file.module, Place(1, 0), "value") == {}


def test_directives_complete_and_explain_themselves():
    def labels(source):
        file = OpenFile(source)
        found = complete(file.module, file.selection.start, markdown=False, longest=99)
        return [item.label for item in found.items]

    assert labels("#s«»") == ["#strategy", "#free", "#typed"]
    assert labels("#strategy n«»") == ["value", "name", "need", "normal"]
    assert labels("#free a«»") == []
    assert labels("#strategy name\n#free mine\nstrat«»") == labels("strat«»")
    assert "mine" in labels("#free mine\nmi«»")
    assert "each time it is used" in OpenFile("#strategy «name»").hover().text
    file = OpenFile("#free m n\nid «n»")
    assert symbols.at(file.module, file.selection.start)[1].binder.start == len("#free m ")


@pytest.mark.parametrize(
    ("source", "results", "verdict"),
    [
        (ORDER, ["!2", "!1", "!1", "!1"], "The answers differ."),
        ("!const 1 (id 2)", ["!1"] * 4, "The answer is the same, and only the histories differ."),
        ("!id 1", ["!1"] * 4, "The answer and the history are the same."),
        (
            f"const 1 ({OMEGA})",
            ["limit", "1", "1", "1"],
            "It gives no result by value. Otherwise the",
        ),
        (OMEGA, ["limit"] * 4, "No strategy gives a value."),
    ],
)
def test_compare(source, results, verdict):
    found = compared(source)
    assert [row.result for row in found.rows] == results
    assert found.verdict.startswith(verdict)


def test_by_hand_each_mark_is_a_redex_and_the_trail_grows():
    file = OpenFile(f"«»{ORDER}")
    page = by_hand(file)
    assert (page.term, page.choices) == ("!«((\\u. «steps») «(id id)»)»", ["1", "1.0.0", "1.1"])
    assert [
        by_hand(file, *way, "finish").summary.split()[1] for way in (["1.0.0"], ["1"], ["1.1"])
    ] == ["!0", "!1", "!2"]
    assert by_hand(file, "1.1", "1").svg.count('class="chip beta"') == 2
    assert len(by_hand(file, unfolds=True).choices) == 3 + 8
    with pytest.raises(Refused, match="no longer apply"):
        by_hand(file, "1.1", "1.1")
    with pytest.raises(Refused, match="bound outside"):
        by_hand(OpenFile("\\x. «id x»"))


def test_the_term_so_far_can_be_inserted_and_ends_as_it_would_have():
    file = OpenFile("«»let !x = !(id 1) in !pair x (id 2) -- c\nid")
    query = HandQuery(choices=["0.1", ""])
    edits = file.finish(orders.insert(file.module, file.selection, query, file.settings))
    first, inserted, _ = file.edited(edits).splitlines()
    assert inserted == "[beta!] |> ![app(app(r, beta), r)] (pair 1 (id 2))"
    assert (last(inserted).value, last(inserted).trail) == (last(first).value, last(first).trail)


def test_every_order_lists_each_answer_with_a_way_that_leads_to_it():
    file = OpenFile("«»!(\\u. inspect { r => 0, beta => 1, _ => \\_ _. 2 }) (id id)")
    answers, verdict = every_order(file)
    assert sorted(answer.result for answer in answers) == ["!0", "!1", "!2"]
    assert verdict == "The search is complete: there are 3 different answers."
    for answer in answers:
        assert by_hand(file, *answer.choices).summary == f"⇒ {answer.result} · {answer.steps}"
    assert [answer.result for answer in every_order(file, "1")[0]] == ["!1"]
    assert "not complete" in every_order(OpenFile(f"«»{OMEGA}", max_background_steps=999))[1]


@pytest.mark.slow
def test_a_complete_search_has_the_answer_of_every_random_order():
    checked = 0
    for seed in range(150):
        random = Random(seed)
        file = OpenFile(f"«»{generators.source(random, 2)}", max_background_steps=300)
        if "inspect" not in file.text or len(file.text) > 200:
            continue
        answers, verdict = every_order(file)
        way = []
        while len(way) < 30 and (page := by_hand(file, *way, unfolds=True)).choices:
            way.append(random.choice(page.choices))
        if "is complete" in verdict and page.is_normal:
            ours = page.summary[2:].rpartition(" · ")[0]
            assert any(ours == each.result or same(ours, each.result) for each in answers), (
                file.text
            )
            checked += 1
    assert checked >= 10


def test_the_command_gives_json():
    found = json.loads(cau("compare", "--json", "-e", ORDER)[1])
    assert (found["verdict"], found["results"]["name"]["value"]) == ("answers", "![beta; ti] 1")
    found = json.loads(cau("compare", "--json", "--every-order", "-e", "plus 1 1")[1])
    assert (found["complete"], [each["display"] for each in found["answers"]]) == (True, ["2"])
    status, output, _ = cau("compare", "-e", f"nope\n{ORDER}")
    assert status == 1 and output.endswith("The answers differ.\n")
