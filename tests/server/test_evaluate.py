import pytest
from pygls.exceptions import JsonRpcException

from support import cases, same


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
    "arguments",
    [[], [1], [{"uri": "file:///not-open.cau", "range": {}}], [{"uri": 5}], [{}, {}]],
)
async def test_bad_arguments_are_refused(editor, arguments):
    params = {"command": "cau.evaluate", "arguments": arguments}
    with pytest.raises(JsonRpcException) as raised:
        await editor.request("workspace/executeCommand", params)
    assert raised.value.code == -32602
