import pytest
from open_file import OpenFile

from support import OMEGA, ROOT

COUNT = "count = fix (\\count n. iszero n (\\_. 0) (\\_. succ (count (pred n))) id)\n"


def findings(file):
    return ["".join(part.text for part in parts) for parts in file.story().findings]


def example(name, statement):
    text = (ROOT / "examples" / name).read_text(encoding="utf-8")
    return OpenFile(text.replace(f"\n{statement}\n", f"\n«»{statement}\n"))


def test_an_inspection_names_the_mark_that_it_saw():
    assert findings(example("access-control.cau", "tidy plugin")) == [
        "The inspection untainted gave false, on a history of 4 steps that holds "
        "a mark from plugin = ![ti] \\_. 7 (line 6)."
    ]
    assert findings(example("access-control.cau", "tidy trusted")) == [
        "The inspection untainted gave true, on a history of 3 steps."
    ]


def test_each_mark_in_a_result_leads_to_its_source():
    file = example("provenance.cau", "area")
    (parts,) = file.story().findings
    assert [file.covered(p.location.range) for p in parts if p.location] == ["width", "height"]


def test_the_largest_share_and_its_caller():
    assert findings(OpenFile(COUNT + "«»count 9")) == [
        "The largest share of the steps, 90%, went into iszero, called from count."
    ]


def test_a_long_run_is_profiled_only_on_request():
    file = OpenFile("«»200000 id id")
    assert file.story().shares is None
    assert sum(share.own for share in file.story(wants_profile=True).shares) == 200_002


@pytest.mark.slow
def test_a_search_finds_each_call_in_turn_however_deep_and_then_the_first_again():
    file, after, found = OpenFile(COUNT + "«»count 25"), -1, []
    for _ in range(27):
        page = file.story(search="ISZ", after=after)
        name, after = page.found
        (row,) = (row for row in page.rows if row.name == name)
        found.append(row.text)
    assert found == [f"iszero {n}" for n in (*range(25, -1, -1), 25)]
    assert file.covered(row.location.range) == "iszero n"
    assert file.trail(position=after).term.startswith("«iszero 25»")
    assert file.story(search="plus").found is None


def test_a_subterm_has_the_story_of_its_first_evaluation():
    rows = OpenFile("f = \\n. «pair n (succ n)»\nid 1\nf (pred 2)\nf 7").story().rows
    assert [(row.depth, row.text + row.ending, row.span) for row in rows] == [
        (0, "pair n (succ n) ⇒ pair 1 2", (0, 3)),
        (1, "succ 1 ⇒ 2", (1, 2)),
        (1, "pair 1 2", (0, 3)),
    ]
    assert OpenFile("\\_. «succ 1»").story().rows[0].ending == " ⇒ 2"
    assert "No run reaches" in OpenFile("\\x. «succ x»").story()
    assert OpenFile(f"«»{OMEGA}", max_steps=99).story().rows[-1].remark == "not finished"
