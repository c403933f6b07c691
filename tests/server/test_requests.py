"""The JSON of the requests that are ours alone. tests/ide checks what the answers say."""

import pytest
from pygls.exceptions import JsonRpcException


async def test_evaluate_and_locate(editor):
    buffer = editor.open("n = 2\nid («succ n»)")
    (result,) = await buffer.evaluate()
    assert result["range"] == buffer.selection
    fields = [result[name] for name in ("normal", "evaluations", "complete", "context", "summary")]
    assert fields == ["3", 1, True, "run", "⇒ 3 · 1 step"]
    anchors = {"anchors": [result["anchor"]]}
    buffer.replace("n = 2", "\nn = 2")
    assert list(map(buffer.covered, await editor.request("cau/locate", anchors))) == ["succ n"]
    buffer.replace("n = 2", "n = 4")
    assert await editor.request("cau/locate", anchors) == [None]


@pytest.mark.parametrize(
    "arguments",
    [[], [1], [{"uri": "file:///not-open.cau", "range": {}}], [{"uri": 5}], [{}, {}]],
)
async def test_bad_arguments_are_refused(editor, arguments):
    params = {"command": "cau.evaluate", "arguments": arguments}
    with pytest.raises(JsonRpcException) as raised:
        await editor.request("workspace/executeCommand", params)
    assert raised.value.code == -32602


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"uri": None}, "`uri` is missing."),
        ({"range": {"start": {"line": "0"}}}, "`range.start.line` must be a whole number."),
        ({"position": -1}, "`position` must be a whole number."),
        ({"position": True}, "`position` must be a whole number."),
        ({"cursor": 1}, "`cursor` must be true or false."),
        ({"form": "pdf"}, "`form` must be one of text, latex."),
        ({"view": []}, "`view` must be an object."),
        ({"view": {"opened": {"0": 1}}}, "`view.opened['0']` must be true or false."),
    ],
)
async def test_a_bad_field_is_named_and_never_converted(editor, more, message):
    with pytest.raises(JsonRpcException) as raised:
        await editor.request("cau/trail", editor.open("id 1").target | more)
    assert (raised.value.code, raised.value.message) == (-32602, message)


async def test_a_page_of_the_trail(editor):
    buffer = editor.open("!«»id 1")
    query = {"position": 0, "form": "text", "view": {"skipped": {"0": 2**70}}, "cursor": None}
    page = await editor.request("cau/trail", buffer.target | query)
    assert page.pop("svg").startswith("<svg")
    assert [origin["uri"] for origin in page.pop("origins")] == [buffer.uri]
    assert page == {
        "title": "!id 1",
        "range": buffer.span(0, 5),
        "isItem": True,
        "isPart": False,
        "audits": 0,
        "note": None,
        "summary": "⇒ !1 · 1 step",
        "message": None,
        "evidence": "id 1",
        "standing": "proved by its trail",
        "total": 1,
        "position": 0,
        "term": "!«(id 1)»",
        "redex": {"uri": buffer.uri, "range": buffer.span(1, 5)},
        "text": "!((\\x. x) 1)",
        "isCut": False,
    }
    assert list(await editor.request("cau/trail", editor.open("").target)) == ["problem"]


async def test_a_run_of_the_debugger(editor):
    buffer = editor.open("(\\n. «succ n») 1")

    async def ask(name, **params):
        return await editor.request(f"cau/debug/{name}", params)

    assert await ask("breakpoints", places=[buffer.target]) == [buffer.selection]
    assert buffer.selection in await ask("locations", **buffer.target)
    started = await ask("start", **buffer.target)
    run = started["run"]
    assert started["title"] == buffer.text
    stop = await ask("move", run=run, motion="onward", breakpoints=[buffer.target])
    assert stop == {"reason": "breakpoint", "message": None, "output": []}
    (frame,) = (await ask("stack", run=run, count=1))["frames"]
    assert (frame["uri"], frame["range"]) == (buffer.uri, buffer.selection)
    (variable,) = (await ask("scopes", run=run))[0]["parts"]
    assert (variable["name"], variable["text"]) == ("n", "1")
    assert (await ask("evaluate", run=run, text="n"))["text"] == "1 · no steps"
    buffer.replace("1", "2")
    with pytest.raises(JsonRpcException, match="has changed") as raised:
        await ask("stack", run=run)
    assert raised.value.code == -32803
    await ask("stop", run=run)
    with pytest.raises(JsonRpcException, match="has been stopped"):
        await ask("stack", run=run)


async def test_related_information_leads_to_the_definition_that_ran(editor):
    buffer = editor.open("u = !id\nold = u\nu = !id\npair (id u) (old 1)\npair (id old) (u 1)")
    related = [found["relatedInformation"][-1] for found in await buffer.diagnostics()]
    assert [each["location"]["range"]["start"]["line"] for each in related] == [0, 2]
