import pytest
from pygls.exceptions import JsonRpcException

from support import OMEGA


class Run:
    def __init__(self, buffer):
        self.buffer, self.number, self.breakpoints = buffer, None, []

    async def ask(self, name, **params):
        return await self.buffer.editor.request(f"cau/debug/{name}", {"run": self.number} | params)

    async def move(self, *motions):
        for motion in motions:
            stop = await self.ask("move", motion=motion, breakpoints=self.breakpoints)
            while stop["reason"] == "moving":
                stop = await self.ask("move", breakpoints=self.breakpoints)
        return stop

    def break_at(self, part):
        self.buffer.select(part)
        self.breakpoints.append(self.buffer.target)

    async def top(self):
        frame = (await self.ask("stack"))["frames"][0]
        is_here = frame["uri"] == self.buffer.uri
        place = self.buffer.covered(frame["range"]) if is_here else frame["uri"].rsplit("/")[-1]
        return frame["title"].split(":")[0], place

    async def variables(self, scope):
        (found,) = (each for each in await self.ask("scopes") if each["name"] == scope)
        return {part["name"]: part["text"] for part in found["parts"]}


@pytest.fixture
async def start(editor):
    runs = []

    async def start(source):
        runs.append(run := Run(editor.open(source)))
        run.number = (await run.ask("start", **run.buffer.target))["run"]
        return run

    yield start
    for run in runs:
        await run.ask("stop")


async def test_into_over_out_and_back(start):
    run = await start("«»!pair (succ 1) (succ 2)")
    await run.move("into", "into")
    assert await run.top() == ("rule 1", "pair (succ 1)")
    await run.move("over")
    assert await run.top() == ("rule 1", "succ 2")
    await run.move("back")
    assert await run.top() == ("rule 3", "prelude.cau")
    await run.move("out")
    assert await run.top() == ("rule 7", run.buffer.text)
    assert await run.move("onward") == {"reason": "value", "message": "!(\\p. p 2 3)"}
    assert (await run.move("rewind"))["reason"] == "start"


async def test_breakpoints_both_ways_and_the_environment(start):
    run = await start("f = \\n. succ n\n«»let !two = !(succ 1) in !pair (f two) (f 7)")
    run.break_at("f =")
    run.break_at("f 7")
    assert (await run.move("onward"))["reason"] == "breakpoint"
    assert (await run.top(), await run.variables("Environment")) == (
        ("rule 1", "succ n"),
        {"n": "2"},
    )
    await run.move("onward")
    assert await run.variables("Environment") == {"two": "2 · trail beta"}
    assert (await run.variables("Dump"))["1"].startswith("\\b p. p 3 b · trail ")
    await run.move("onward")
    assert await run.variables("Environment") == {"n": "7"}
    await run.move("rewind", "rewind")
    assert await run.variables("Environment") == {"n": "2"}


async def test_the_console_and_an_inspection_see_the_same_history(start):
    run = await start("«»!let !x = !(id 1) in (\\y. pair y steps) (succ x)")
    run.break_at("steps")
    await run.move("onward")
    history = "beta!; app(r, app(r, beta); beta); beta; app(beta, r)"
    assert (await run.variables("Machine"))["an inspection sees"] == history
    assert (await run.ask("evaluate", text="steps"))["text"].startswith("5 ")
    answer = await run.ask("evaluate", text="plus x y")
    assert answer["text"] == "3 · 2 steps: 2 beta"
    assert answer["parts"][-1]["text"] == "app(app(r, beta); beta, r); beta"
    for text, reason in [("z", "not defined"), ("(", "never|Expected"), ("(!x) 1", "audited unit")]:
        with pytest.raises(JsonRpcException, match=reason):
            await run.ask("evaluate", text=text)
    assert (await run.move("onward"))["message"] == "!(\\p. p 2 5)"


@pytest.mark.parametrize(
    ("source", "reason", "part"),
    [
        ("id (!1) 2", "stuck-application", "`id (!1)` is an audited unit"),
        ("let !x = id id in x", "stuck-let", "needs an audited unit"),
        ("id steps", "inspection-locked", "outside every bang"),
        (OMEGA, "limit", "cau.maxSteps"),
    ],
)
async def test_it_explains_why_it_stopped_and_can_go_back(editor, start, source, reason, part):
    editor.configure(maxSteps=9_000)
    run = await start(f"«»{source}")
    stop = await run.move("onward")
    assert stop["reason"] == reason and part in stop["message"]
    assert (await run.move("back"))["reason"] == "step"


async def test_an_edit_of_its_code_ends_the_run(start):
    run = await start("other = 0\nn = 1\n«»succ n")
    run.buffer.replace("other = 0", "\n\nother = 2")
    assert await run.top() == ("rule 1", "succ n")
    run.buffer.replace("n = 1", "n = 2")
    with pytest.raises(JsonRpcException, match="has changed"):
        await run.move("into")
