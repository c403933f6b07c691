import pytest
from open_file import OpenFile

from cau_core.ide.anchors import locate
from cau_core.ide.evaluate import as_message, evaluate
from cau_core.ide.jobs import EvaluatorLost, InProcess
from cau_core.ide.places import Location
from support import OMEGA, cases, same


@pytest.mark.parametrize("case", cases("selections"), ids=lambda case: case["name"])
def test_recorded_selections(case):
    file = OpenFile(case["source"])
    (found,) = file.evaluate()
    assert (found.result.trail, found.evaluations) == (case["trail"], case["evaluations"])
    assert same(found.result.value, case["value"])
    assert same(found.result.normal, case["normal"])
    assert file.covered(found.range) in file.covered(file.selection)


def test_a_selection_over_several_items_means_each():
    file = OpenFile("succ «1\nbad = (\nassert 1 == 2\nfst !1\npair 2» 6\nid")
    results = file.evaluate()
    assert [(r.result.line, r.result.status) for r in results] == [
        (1, "value"),
        (2, "error"),
        (3, "assertion"),
        (4, "stuck-application"),
        (5, "value"),
    ]
    assert results[4].summary == "⇒ pair 2 6 · 2 steps"
    assert as_message(results).startswith("⇒ 2 · 1 step\n✗ error ")


def test_a_result_lasts_until_its_code_or_what_it_needs_changes():
    file = OpenFile("other = 1\nn = 2\n«succ n»")
    (found,) = file.evaluate()
    file.replace("other = 1", "other = 3\n\n")
    assert file.covered(locate(found.anchor).range) == "succ n"
    file.replace("n = 2", "n = 4")
    assert locate(found.anchor) is None


@pytest.mark.parametrize(
    ("source", "old", "new", "lasts"),
    [
        ("yes = \\a b. a\n«\\x y. x»", "a b. a", "a b. b", False),
        ("no = \\a b. b\n«\\x y. y»", "no =", "nay =", False),
        ("x = 1\n«iszero 0»", "x = 1", "true = 1", False),
        ("two = \\a b p. p a b\n«\\p. p 1 2»", "p a b", "p b a", False),
        ("yes = \\a b. a\nx = 1\n«\\x. x x»", "x = 1", "x = 2", True),
        ("f = \\n. «n»\ng = f\ng 1\nid 2", "g 1", "g 3", False),
        ("f = \\n. «n»\ng = f\ng 1\nid 2", "id 2", "g 2", False),
        ("f = \\n. «n»\ng = f\ng 1\nf 2\n", "g 1\nf 2", "f 2\ng 1", False),
        ("f = \\n. «n»\ng = f\ng 1\nf 2", "g = f\n", "g = f\nid 2\n", True),
    ],
)
def test_a_result_depends_on_the_names_it_shows_and_on_its_runs(source, old, new, lasts):
    file = OpenFile(source)
    (found,) = file.evaluate()
    assert locate(found.anchor) == Location(file.module, found.range)
    file.replace(old, new)
    assert bool(locate(found.anchor)) == lasts


@pytest.mark.parametrize(
    ("source", "display"),
    [
        ("let true = 0 in pair true («\\a _. a»)", "const"),
        ("\\true const. «\\a _. a»", "\\a _. a"),
        ("let other = 0 in pair other («\\a _. a»)", "true"),
        ("\\false. «pred 1»", "0"),
        ("\\pair cons x. «\\p. p x 2»", "\\p. p x 2"),
        (f"loop = \\_. {OMEGA}\nlet g = loop; loop = 0 in «g»", f"\\_. {OMEGA}"),
    ],
)
def test_a_result_shows_no_name_that_a_binder_hides(source, display):
    (found,) = OpenFile(source).evaluate()
    assert found.result.display == display and found.summary.startswith(f"⇒ {display} ·")


def test_it_says_when_a_run_was_not_searched_to_its_end():
    for last, is_complete in [(f"f ({OMEGA})", False), ("f 2", True)]:
        file = OpenFile(f"f = \\n. «n»\nf 1\n{last}", max_steps=5_000, max_background_steps=5_000)
        (found,) = file.evaluate()
        assert (found.result.normal, found.is_complete) == ("1", is_complete)
        for text in (found.summary, file.trail().summary, file.hover().text):
            assert ("every run was searched to its end" not in text) == is_complete


def test_only_the_item_that_loses_its_evaluator_goes_without_a_result():
    class Fragile(InProcess):
        def perform(self, job):
            if any(entry.parsed.text == "id 3" for entry in job.needs):
                raise EvaluatorLost
            return super().perform(job)

    file = OpenFile("«id 1\nid 2\nid 3\nid 4»")
    found = Fragile().finish(evaluate(file.module, file.selection, file.settings))
    assert [each.result.normal for each in found] == ["1", "2", None, "4"]
    assert "was killed" in found[2].result.message
