import pytest
from markdown_it import MarkdownIt

from support import OMEGA


async def check(editor, source, covered, *parts):
    found, text = await editor.open(source).hover()
    assert found == covered
    for part in parts:
        assert part in text, text
    return text


async def test_an_open_subterm_shows_the_histories_of_its_variables(editor):
    source = "let !x = !(plus 1 1) in let !y = !(id 6) in plus x« »y"
    assert await editor.open(source).hover() == (
        "plus x y",
        """\
**Normal form**: `8`

**Trail**: `app(app(r, app(beta, r); beta); beta, beta); beta` (5 steps: 5 beta)

**History of `x`**: `app(beta, r); beta` (2 steps: 2 beta)

**History of `y`**: `beta` (1 step: 1 beta)

**Value**: `\\f x. (\\f x. 1 f (1 f x)) f (6 f x)`

Evaluated once, in its place.""",
    )


async def test_an_inspection_shows_what_it_saw(editor):
    parts = ["**The inspection saw**: `app(r, beta); beta`", "**Normal form**: `2`", "ϑ₊"]
    await check(editor, "!(\\_. «steps») (id id)", "steps", *parts)


async def test_a_name_at_the_head_adds_its_documentation_and_the_application(editor):
    source = "-- Twice `n`.\ndouble = \\n. plus n n\n«double» 4"
    parts = ["double = \\n. plus n n", "Twice `n`.", "In `double 4`", "**Normal form**: `8`"]
    await check(editor, source, "double", *parts)


@pytest.mark.parametrize(
    ("source", "covered", "part"),
    [
        ("«!»pair 2 6", "!pair 2 6", "**Unit's trail**: `app(beta, r); beta`"),
        ("«(»pair 2 6)", "pair 2 6", "that is, `pair 2 6`"),
        ("\\_. «(»plus 1 1)", "plus 1 1", "No run reaches this, so it was run alone."),
        ("\\n. «(»succ n)", "succ n", "variables are left free"),
        ("f = \\n. «(»succ n)\nf (f 1)", "succ n", "first of 2 evaluations"),
        ("f = \\n. «(»succ n)\nf 1\nf 7", "succ n", "**Evaluation 2**: `8`"),
        ("«(»fix (\\f n. f n))", "fix (\\f n. f n)", "**Trail**"),
        (f"«\\»_. {OMEGA}", f"\\_. {OMEGA}", "It has no normal form"),
        ("«(»fst !1)", "fst !1", "stuck-application"),
        ("pair nope «(»succ 1)", "succ 1", "**Normal form**: `2`"),
        ("«two» = succ 1", "two", "**Normal form**: `2`"),
        ("«assert» succ 1 == 2", "assert succ 1 == 2", "The assertion holds"),
    ],
)
async def test_hover(editor, source, covered, part):
    await check(editor, source, covered, part)


@pytest.mark.parametrize("source", ["id -- «a» comment", "id\n«»\nid", "«(»id", "«»"])
async def test_no_hover_where_there_is_no_term(editor, source):
    assert await editor.open(source).hover() is None


async def test_long_text_is_laid_out_and_cut(editor):
    text = await check(editor, "«!»eq 30 30", "!eq 30 30", "Cut at 2,000 characters")
    assert max(map(len, text.splitlines())) <= 90


async def test_comments_cannot_inject_anything(editor):
    comments = [
        "[run](command:workbench.action.quit) ![i](x.png) <img src=x> <b>b</b>",
        "https://example.org www.example.org <https://example.org> me@example.org",
        "``` [a](b) `` [c](d) ` \\`[e](f)` `x``[g](h)`",
        "[ref]: https://example.org",
        "# title",
    ]
    above = "".join(f"-- {comment}\n" for comment in comments)
    source = f"{above}f = id -- ```\n  -- ```\n  -- [in](code)\n  id\n«f»"
    _, text = await editor.open(source).hover()
    html = MarkdownIt().render(text)
    for tag in ("<a", "<img", "<b>", "<h1"):
        assert tag not in html
    assert "[run](command:workbench.action.quit)" in html
    assert "https://" not in text
    assert "www.example" not in text
