from xml.etree import ElementTree

import pytest
from open_file import OpenFile

import hard
from cau_core.ide.explorer import View
from support import ENDLESS, OMEGA, cau

SVG = "{http://www.w3.org/2000/svg}"


def buttons(page, attribute):
    found = ElementTree.fromstring(page.svg).iter(f"{SVG}g")
    return [button for button in found if f"data-{attribute}" in button.attrib]


def words(page):
    return [text.text for text in ElementTree.fromstring(page.svg).iter(f"{SVG}text")]


def test_each_contraction_knows_its_redex_after_merging_and_unpacking():
    file = OpenFile("«»let !x = !(\\a b. a) 1 2 in !pair x (id x)")
    page = file.trail()
    here = [file.covered(o.range) for o in page.origins if o.module is file.module]
    twice = ["(\\a b. a) 1", "(\\a b. a) 1 2"]
    whole = "pair x (id x)"
    assert here == [f"!{whole}", *twice, "pair x", *twice, "id x", whole, file.text]
    assert [word for word in words(page) if word.startswith(("β", "! "))].count("β") == 7


def test_the_slider_shows_each_redex_and_the_trail_so_far():
    file = OpenFile("«»!let !x = !id 1 in (\\_. inspect { _ => x }) id")
    pages = [file.trail(position=n, form="text") for n in (3, 0, 1, 2)]
    assert [page.term for page in pages] == [
        "!«inspect { _ => 1 }»",
        "!(let !x = !«(id 1)» in (\\_. inspect { _ => x }) id)",
        "!«(let !x = !1 in (\\_. inspect { _ => x }) id)»",
        "!«((\\_. inspect { _ => 1 }) id)»",
    ]
    assert pages[2].text.startswith("!(let !x = ![beta] 1 in")
    assert file.covered(pages[1].redex.range) == "id 1"


def chips(page):
    return [
        " ".join(text.text for text in chip.iter(f"{SVG}text")) for chip in buttons(page, "step")
    ]


def marked_current(page):
    (found,) = (
        b for b in buttons(page, "name") if b.find(f"{SVG}rect[@class='current']") is not None
    )
    return found


def test_steps_have_their_numbers_and_values_and_the_term_its_numerals():
    file = OpenFile("«»!fact 4")
    labels = chips(file.trail())
    assert [int(label.split()[0]) for label in labels] == list(range(1, 25))
    assert labels[-4:] == ["21 β times 4 1", "22 β times 3 4", "23 β times 2 12", "24 β times 1 24"]
    assert file.trail(position=19).term == "!(times 1 (times 2 (times 3 (times 4 «((\\_. 1) 5)»))))"


@pytest.mark.slow
@pytest.mark.parametrize("strategy", ["value", "name", "need", "normal"])
@pytest.mark.parametrize("source", ["!eq 2 1", "!60 id id", "let !x = !(succ 1) in !plus x x"])
def test_the_whole_picture_opens_to_the_step_that_is_due(source, strategy):
    file = OpenFile(f"#strategy {strategy}\n«»{source}")
    for position in range(file.trail().total):
        page = file.trail(position=position, is_whole=True)
        due = marked_current(page)
        assert due.get("data-step") == str(position + 1)
        assert page.origins[int(due.get("data-origin"))] == page.redex


def test_carried_history_a_written_step_and_a_fold_are_told_apart():
    file = OpenFile("plugin = ![ti] id\n«»!let !f = plugin in pair (f 1) steps")
    page = file.trail()
    assert {"carried from plugin", "written, from plugin", "fold"} <= set(words(page))
    assert [label.split()[0] for label in chips(page)] == ["1", "2", "3", "4", "17"]
    (written,) = (b for b in buttons(page, "origin") if "written in the source" in b[0].text)
    assert page.origins[int(written.get("data-origin"))].range == file.span_of("ti")
    assert "![ti] id" in file.trail(position=0).term
    inside = file.trail(position=9, is_whole=True)
    assert inside.svg.count('class="current"') == 1 and len(chips(inside)) == len(chips(page))


def test_it_goes_round_the_unpackings_and_inspections():
    file, positions = OpenFile("«»let !x = !(3000 id id) in !pair (3000 id id) !steps"), [None]
    for _ in range(3):
        positions.append(file.trail(position=positions[-1], seeks_audit=True).position)
    assert positions[1:] == [3002, 6006, 3002]
    assert file.trail(position=6006).term.endswith("»)")


def test_a_subterm_is_explored_in_its_place():
    file = OpenFile("f = \\u. let !x = u in «succ x»\nf (!id 1)\nf !2")
    page = file.trail(form="text")
    assert page.summary == "⇒ 2 · 1 step, in the first of 2 evaluations"
    assert page.text.startswith("[app(r, beta); beta] |> ")
    assert file.trail(position=0, form="text").text.startswith("[app(r, beta)] |> ")
    assert "run alone" in OpenFile("\\_. «succ 1»").trail().summary
    assert "No run reaches" in OpenFile("\\x. «succ x»").trail()


def test_an_inspection_opens_to_what_it_saw():
    file = OpenFile("«»!(\\_. inspect { _ => id }) id")
    (seen,) = (b for b in buttons(file.trail(), "open") if "saw" in b[0].text)
    opened = file.trail(view=View(opened={seen.get("data-open"): True}))
    assert words(opened).count("β") == 2


@pytest.mark.parametrize(("source", "status"), [("fst !id 1", "stuck"), (OMEGA, "limit")])
def test_a_run_that_fails_can_be_explored_up_to_there(source, status):
    page = OpenFile(f"«»{source}", max_steps=100).trail()
    assert status in page.summary
    assert page.message and "«" in page.term and "β" in words(page)


@pytest.mark.slow
def test_long_trails_come_a_page_at_a_time():
    file = OpenFile(f"«»{ENDLESS}", max_steps=10**6)
    page = file.trail(view=View(skipped={"0": 60}))
    assert "1,000,000 β" in words(page)
    assert [button.get("data-skip") for button in buttons(page, "page")] == ["30", "90"]
    for source in ("!1000000 id id", hard.doubling_trail(70, "!x")):
        file = OpenFile(f"«»{source}", max_steps=10**6)
        assert len(file.trail().svg) < 100_000
        assert len(file.trail(position=60).svg) < 100_000


def test_deep_trails_are_entered_by_zooming():
    file, view = OpenFile("«»!20 id id"), View(opened={})
    while found := buttons(page := file.trail(view=view), "open"):
        view.opened[found[0].get("data-open")] = True
    (deepest,) = buttons(page, "zoom")
    zoomed = file.trail(view=View(root=deepest.get("data-zoom")))
    assert words(zoomed)[:2] == ["part of a trail", "3 β"]  # 19 in the outermost, 16 levels up


def test_the_command_line_draws_the_same_picture_and_text_stays_text():
    source = "!(\\x. x -- <&\x01>\n ) id"
    page = OpenFile(f"«»{source}").trail()
    assert cau("trace", "--format", "svg", "-e", source)[1] == page.svg + "\n"
    assert any("<&" in title.text for title in ElementTree.fromstring(page.svg).iter(f"{SVG}title"))


def test_it_shows_no_name_that_a_binder_hides():
    page = OpenFile("let yes = true; true = 0 in «id yes»").trail(position=0)
    assert (page.term, page.summary) == ("«id (\\a _. a)»", "⇒ const · 1 step")


def test_it_says_when_there_are_more_runs_than_it_searches():
    runs = "const 0 f\n" * 200 + "f 1"
    assert "not every run" in OpenFile(f"f = \\n. «succ 1»\n{runs}").trail().summary
    assert "not every run" in OpenFile(f"f = \\n. «n»\n{runs}").trail()


def test_a_cursor_means_the_call_that_it_is_at_and_an_assertion_its_left_side():
    file = OpenFile("pair (su«»cc 1) 2")
    assert (file.trail().title, file.trail(is_cursor=True).title) == (file.text, "succ 1")
    assert OpenFile("«»assert succ 1 == 2").trail().title == "succ 1"
    assert "no term here" in OpenFile("«»").trail()
