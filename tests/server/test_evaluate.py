import pytest
from pygls.exceptions import JsonRpcException

from support import OMEGA, cases, same


@pytest.mark.parametrize("case", cases("selections"), ids=lambda case: case["name"])
async def test_recorded_selections(editor, case):
    buffer = editor.open(case["source"])
    (result,) = await buffer.evaluate()
    assert (result["trail"], result["evaluations"]) == (case["trail"], case["evaluations"])
    assert same(result["value"], case["value"])
    assert same(result["normal"], case["normal"])
    assert buffer.covered(result["range"]) in buffer.covered(buffer.selection)


async def test_a_selection_over_several_items_means_each(editor):
    buffer = editor.open("succ «1\nbad = (\nassert 1 == 2\nfst !1\npair 2» 6\nid")
    results = await buffer.evaluate()
    assert [(r["line"], r["status"]) for r in results] == [
        (1, "value"),
        (2, "error"),
        (3, "assertion"),
        (4, "stuck-application"),
        (5, "value"),
    ]
    assert results[4]["summary"] == "⇒ pair 2 6 · 2 steps"


async def test_a_result_lasts_until_its_code_or_what_it_needs_changes(editor):
    buffer = editor.open("other = 1\nn = 2\n«succ n»")
    (result,) = await buffer.evaluate()

    async def locate():
        return (await editor.request("cau/locate", {"anchors": [result["anchor"]]}))[0]

    buffer.replace("other = 1", "other = 3\n\n")
    assert buffer.covered(await locate()) == "succ n"
    buffer.replace("n = 2", "n = 4")
    assert await locate() is None


@pytest.mark.parametrize(
    ("source", "old", "new", "lasts"),
    [
        ("yes = \\a b. a\n«iszero 0»", "a b. a", "a b. b", False),
        ("no = \\a b. b\n«iszero 1»", "no =", "nay =", False),
        ("x = 1\n«iszero 0»", "x = 1", "true = 1", False),
        ("two = \\a b p. p a b\n«pair 1 2»", "p a b", "p b a", False),
        ("yes = \\a b. a\nx = 1\n«\\x. x x»", "x = 1", "x = 2", True),
        ("f = \\n. «n»\ng = f\ng 1\nid 2", "g 1", "g 3", False),
        ("f = \\n. «n»\ng = f\ng 1\nid 2", "id 2", "g 2", False),
        ("f = \\n. «n»\ng = f\ng 1\nf 2\n", "g 1\nf 2", "f 2\ng 1", False),
        ("f = \\n. «n»\ng = f\ng 1\nf 2", "g = f\n", "g = f\nid 2\n", True),
    ],
)
async def test_a_result_depends_on_the_names_it_shows_and_on_its_runs(
    editor, source, old, new, lasts
):
    buffer = editor.open(source)
    (result,) = await buffer.evaluate()
    assert await editor.request("cau/locate", {"anchors": [result["anchor"]]}) == [result["range"]]
    buffer.replace(old, new)
    assert any(await editor.request("cau/locate", {"anchors": [result["anchor"]]})) == lasts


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
async def test_a_result_shows_no_name_that_a_binder_hides(editor, source, display):
    (result,) = await editor.open(source).evaluate()
    assert result["display"] == display and result["summary"].startswith(f"⇒ {display} ·")


async def test_related_information_leads_to_the_definition_that_ran(editor):
    buffer = editor.open("u = !id\nold = u\nu = !id\npair (id u) (old 1)\npair (id old) (u 1)")
    related = [found["relatedInformation"][-1] for found in await buffer.diagnostics()]
    assert [each["location"]["range"]["start"]["line"] for each in related] == [0, 2]


async def test_it_says_when_a_run_was_not_searched_to_its_end(editor):
    editor.configure(maxSteps=5_000, maxBackgroundSteps=5_000)
    for last, is_complete in [(f"f ({OMEGA})", False), ("f 2", True)]:
        buffer = editor.open(f"f = \\n. «n»\nf 1\n{last}")
        (result,) = await buffer.evaluate()
        page, (_, hover) = await editor.request("cau/trail", buffer.target), await buffer.hover()
        assert (result["normal"], result["complete"]) == ("1", is_complete)
        for text in (result["summary"], page["summary"], hover):
            assert ("every run was searched to its end" not in text) == is_complete


@pytest.mark.parametrize(
    "arguments",
    [[], [1], [{"uri": "file:///not-open.cau", "range": {}}], [{"uri": 5}], [{}, {}]],
)
async def test_bad_arguments_are_refused(editor, arguments):
    params = {"command": "cau.evaluate", "arguments": arguments}
    with pytest.raises(JsonRpcException) as raised:
        await editor.request("workspace/executeCommand", params)
    assert raised.value.code == -32602
