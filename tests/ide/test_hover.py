import pytest
from markdown_it import MarkdownIt
from open_file import OpenFile

from cau_core.ide.hover import hover
from cau_core.ide.jobs import EvaluatorLost
from cau_core.ide.markup import rows
from cau_core.syntax.tokens import tokenise
from snapshots import check, underlined
from support import EXAMPLES, OMEGA

COUNT = "count = fix (\\count n. iszero n (\\_. 0) (\\_. succ (count (pred n))) id)\ncount 5"
SOURCES = [
    "let !x = !(plus 1 1) in let !y = !(id 6) in plus x« »y",
    "!(\\_. «steps») (id id)",
    "-- Twice `n`.\ndouble = \\n. plus n n\n«double» 4",
    "«!»pair 2 6",
    "«(»pair 2 6)",
    "\\_. «(»plus 1 1)",
    "\\n. «(»succ n)",
    "(\\n. succ «n») 1",
    "let !x = !id 1 in «x»",
    "f = \\n. «(»succ n)\nf (f 1)",
    "f = \\n. «(»succ n)\nf 1\nf 7",
    "«(»fix (\\f n. f n))",
    f"«\\»_. {OMEGA}",
    "«(»fst !1)",
    "pair nope «(»succ 1)",
    "«two» = succ 1",
    "«assert» succ 1 == 2",
    "id -- «a» comment",
    "id\n«»\nid",
    "«(»id",
    COUNT.replace("iszero", "«iszero»"),
    COUNT.replace("count n.", "count «n»."),
    COUNT.replace("succ (count", "succ («count»"),
    COUNT.replace("count =", "«count» ="),
    COUNT.replace("count 5", "«count» 5"),
    "\\«unused». 1",
    "«(»plus 2)",
    "«(»pair 1 !(id 2))",
    "!inspect { «app» => plus, _ => 0 }",
    "!inspect { app => plus, «_» => 0 }",
    "![«β»!] 1",
    "«let» !x = !1 in x",
    '«import» "other.cau"',
    "«»",
]


def shown(source, markdown=True):
    file = OpenFile(source, max_background_steps=20_000)
    found = file.hover(markdown)
    return f"{underlined(file.module, found.range)}\n{found.text}" if found else "no hover"


def test_hovers():
    check(__file__, "hover", {source: shown(source) for source in SOURCES})


def test_hovers_in_plain_text():
    check(__file__, "hover_plain", {source: shown(source, False) for source in SOURCES[:3]})


@pytest.mark.slow
@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_every_hover_of_the_examples_fits_the_box(path):
    file = OpenFile(path.read_text(encoding="utf-8"), max_background_steps=5_000)
    heights = []
    for entry in file.module.entries:
        for token in tokenise(entry.parsed.text)[::2]:
            work = hover(file.module, entry.item.place(token.start), file.settings, markdown=False)
            if found := file.finish(work):
                heights.append(
                    (rows(found.text.replace("`", "").replace("\n\n", "\n")), found.text)
                )
    assert len(heights) > 10
    assert max(heights)[0] <= 12, max(heights)[1]


def test_a_higher_output_limit_shows_more():
    assert "…" in OpenFile("«!»eq 3 3").hover().text
    assert "…" not in OpenFile("«!»eq 3 3", max_hover_output=9_000).hover().text


def test_a_report_is_kept_until_an_edit_but_the_loss_of_an_evaluator_is_not():
    file = OpenFile("f = \\n. «n»\nf 1")

    def work():
        return hover(file.module, file.selection.start, file.settings, markdown=False)

    next(lost := work())
    with pytest.raises(StopIteration, match="was killed"):
        lost.throw(EvaluatorLost())
    assert "Value: `1`" in file.finish(work()).text
    assert list(work()) == []
    file.replace("f 1", "f 2")
    assert "Value: `2`" in file.finish(work()).text


def test_comments_cannot_inject_anything():
    comments = [
        "[run](command:workbench.action.quit) ![i](x.png) <img src=x> <b>b</b>",
        "https://example.org www.example.org <https://example.org> me@example.org",
        "``` [a](b) `` [c](d) ` \\`[e](f)` `x``[g](h)`",
        "[ref]: https://example.org",
        "# title",
    ]
    above = "".join(f"-- {comment}\n" for comment in comments)
    source = f"{above}f = id -- ```\n  -- ```\n  -- [in](code)\n  id\n«f»"
    text = OpenFile(source).hover().text
    html = MarkdownIt().render(text)
    for tag in ("<a", "<img", "<b>", "<h1"):
        assert tag not in html
    assert "[run](command:workbench.action.quit)" in html
    assert "https://" not in text
    assert "www.example" not in text
