"""Every request, on text that is broken, deep or explosive."""

from random import Random

import pytest

import generators
import hard
from editor import every_request
from support import EXAMPLES
from wire import URI, point

pytestmark = pytest.mark.slow
REFUSED = -32803
MANY_RUNS = ("cau/story", "cau/byHand", "cau.compare", "seek")  # each runs the term many times


def ranges(answer, uri=URI):
    if isinstance(answer, list):
        for part in answer:
            yield from ranges(part)
    elif isinstance(answer, dict) and answer.get("uri", uri) == uri:
        if answer.keys() == {"line", "character"}:
            yield answer
        yield from ranges(list(answer.values()))


def ask_everything(wire, text, span, left_out=()):
    """Gives the answers by method. A refusal is an answer; a failure is not."""
    lengths = [len(line.encode("utf-16-le")) // 2 for line in generators.lines_of(text)]
    first, answers = len(wire.messages), {}
    wire.open(text)
    for method, params in every_request(URI, span):
        if {method, params.get("command"), *params} & set(left_out):
            continue
        response = wire.response(wire.post(method, params))
        assert response.get("error", {}).get("code", REFUSED) == REFUSED, (method, response)
        answers[params.get("command", method)] = response.get("result") or response.get("error")
    started = wire.response(wire.post("cau/debug/start", {"uri": URI, "range": span}))
    if run := started.get("result"):
        for motion in ("into", "into", "over", "back"):
            wire.request("cau/debug/move", run | {"motion": motion})
        for name in ("stack", "scopes", "stop"):
            wire.request(f"cau/debug/{name}", run)
    wire.diagnostics()
    for position in ranges(wire.messages[first:]):
        assert position["character"] <= lengths[position["line"]], text
    return answers


def test_mutated_examples(wire):
    wire.start(maxSteps=300, maxBackgroundSteps=300)
    random = Random(7)
    for _ in range(60):
        text = generators.mutated(random, random.choice(EXAMPLES).read_text(encoding="utf-8"))
        lines = generators.lines_of(text)
        line = random.choice(
            [n for n, code in enumerate(lines) if code[:2] not in ("", "--")] or [0]
        )
        start = point(line, random.randint(0, len(lines[line]) + 1))
        end = point(
            line + random.choice([0, 0, 0, 2, 999]), start["character"] + random.randrange(9)
        )
        ask_everything(wire, text, {"start": start, "end": end})


@pytest.mark.parametrize("name", hard.nested(0))
@pytest.mark.parametrize(("depth", "left_out"), [(3_000, ()), (20_000, MANY_RUNS)])
def test_deep_terms(wire, name, depth, left_out):
    text, start = hard.nested(depth)[name]
    middle = point(0, len(text) // 2)
    answers = ask_everything(wire.start(), text, {"start": middle, "end": middle}, left_out)
    assert answers["cau.evaluate"][0]["normal"].startswith(start)
    said = {"arguments": "The identity function"}.get(name, "⇒")
    if name == "trails" and len(text) <= 100_000:  # in a longer item, no keyword is looked up
        said = "in a trail"
    assert said in answers["textDocument/hover"]["contents"]["value"]


@pytest.mark.parametrize(
    "text",
    [
        *hard.LOOPS.values(),
        hard.doubling_trail(70, "!x"),
        hard.doubling_trail(70, "!(\\_. steps) x"),
        hard.DOUBLING_VALUE,
        hard.DOUBLING_BODY,
        hard.DOUBLING_DEFINITION,
        "7" * 5_000,
    ],
    ids=lambda text: text[-20:],
)
def test_loops_and_explosions(wire, text):
    last = point(text.count("\n"), 0)
    wire.start(maxSteps=20_000, maxBackgroundSteps=20_000, maxOutput=5_000)
    (result,) = ask_everything(wire, text, {"start": last, "end": last})["cau.evaluate"]
    if text in hard.REPEATING.values():
        assert "loops for ever" in result["message"]
    else:
        assert result["truncated"] or "cau.max" in result["message"]
