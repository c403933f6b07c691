from xml.etree import ElementTree

import pytest

import hard
from support import OMEGA, cau

SVG = "{http://www.w3.org/2000/svg}"


async def trail(buffer, **more):
    return await buffer.editor.request("cau/trail", buffer.target | more)


def buttons(page, attribute):
    found = ElementTree.fromstring(page["svg"]).iter(f"{SVG}g")
    return [button for button in found if f"data-{attribute}" in button.attrib]


def words(page):
    return [text.text for text in ElementTree.fromstring(page["svg"]).iter(f"{SVG}text")]


async def test_each_contraction_knows_its_redex_after_merging_and_unpacking(editor):
    buffer = editor.open("«»let !x = !(\\a b. a) 1 2 in !pair x (id x)")
    page = await trail(buffer)
    here = [buffer.covered(o["range"]) for o in page["origins"] if o["uri"] == buffer.uri]
    twice = ["(\\a b. a) 1", "(\\a b. a) 1 2"]
    whole = "pair x (id x)"
    assert here == [f"!{whole}", *twice, "pair x", *twice, "id x", whole, buffer.text]
    assert [word for word in words(page) if word.startswith(("β", "! "))].count("β") == 7


async def test_the_slider_shows_each_redex_and_the_trail_so_far(editor):
    buffer = editor.open("«»!let !x = !id 1 in (\\_. inspect { _ => x }) id")
    pages = [await trail(buffer, position=n, form="text") for n in (3, 0, 1, 2)]
    assert [page["term"] for page in pages] == [
        "!«inspect { _ => 1 }»",
        "!(let !x = !«(id 1)» in (\\_. inspect { _ => x }) id)",
        "!«(let !x = !1 in (\\_. inspect { _ => x }) id)»",
        "!«((\\_. inspect { _ => 1 }) id)»",
    ]
    assert pages[2]["text"].startswith("!(let !x = ![beta] 1 in")
    assert buffer.covered(pages[1]["redex"]["range"]) == "id 1"


async def test_a_subterm_is_explored_in_its_place(editor):
    buffer = editor.open("f = \\u. let !x = u in «succ x»\nf (!id 1)\nf !2")
    page = await trail(buffer, form="text")
    assert page["summary"] == "⇒ 2 · 1 step, in the first of 2 evaluations"
    assert page["text"].startswith("[app(r, beta); beta] |> ")
    assert (await trail(buffer, position=0, form="text"))["text"].startswith("[app(r, beta)] |> ")
    assert "run alone" in (await trail(editor.open("\\_. «succ 1»")))["summary"]
    assert "No run reaches" in (await trail(editor.open("\\x. «succ x»")))["problem"]


async def test_an_inspection_opens_to_what_it_saw(editor):
    buffer = editor.open("«»!(\\_. inspect { _ => id }) id")
    (seen,) = (b for b in buttons(await trail(buffer), "open") if "saw" in b[0].text)
    opened = await trail(buffer, view={"opened": {seen.get("data-open"): True}})
    assert words(opened).count("β") == 2


@pytest.mark.parametrize(("source", "status"), [("fst !id 1", "stuck"), (OMEGA, "limit")])
async def test_a_run_that_fails_can_be_explored_up_to_there(editor, source, status):
    editor.configure(maxSteps=100)
    page = await trail(editor.open(f"«»{source}"))
    assert status in page["summary"]
    assert page["message"] and "«" in page["term"] and "β" in words(page)


async def test_long_trails_come_a_page_at_a_time(editor):
    editor.configure(maxSteps=10**6)
    buffer = editor.open(f"«»{OMEGA}")
    page = await trail(buffer, view={"skipped": {"0": 60}})
    assert "1,000,000 β" in words(page)
    assert [button.get("data-skip") for button in buttons(page, "page")] == ["30", "90"]
    for source in ("!1000000 id id", hard.doubling_trail(70, "!x")):
        buffer = editor.open(f"«»{source}")
        assert len((await trail(buffer))["svg"]) < 100_000
        assert len((await trail(buffer, position=60))["svg"]) < 100_000


async def test_deep_trails_are_entered_by_zooming(editor):
    buffer, view = editor.open("«»!20 id id"), {"opened": {}}
    while found := buttons(page := await trail(buffer, view=view), "open"):
        view["opened"][found[0].get("data-open")] = True
    (deepest,) = buttons(page, "zoom")
    zoomed = await trail(buffer, view={"root": deepest.get("data-zoom")})
    assert words(zoomed)[:2] == ["part of a trail", "7 β"]  # 19 in the outermost, 12 levels up


async def test_the_command_line_draws_the_same_picture_and_text_stays_text(editor):
    source = "!(\\x. x -- <&\x01>\n ) id"
    page = await trail(editor.open(f"«»{source}"))
    assert cau("trace", "--format", "svg", "-e", source)[1] == page["svg"] + "\n"
    assert any("<&" in word for word in words(page))


async def test_it_shows_no_name_that_a_binder_hides(editor):
    page = await trail(editor.open("let yes = true; true = 0 in «id yes»"), position=0)
    assert (page["term"], page["summary"]) == ("«id (\\a _. a)»", "⇒ const · 1 step")


async def test_it_says_when_there_are_more_runs_than_it_searches(editor):
    runs = "const 0 f\n" * 200 + "f 1"
    assert "not every run" in (await trail(editor.open(f"f = \\n. «succ 1»\n{runs}")))["summary"]
    assert "not every run" in (await trail(editor.open(f"f = \\n. «n»\n{runs}")))["problem"]
