import sys
from types import SimpleNamespace

import pytest

from cau_core.evaluation.item_runner import origin_of
from cau_core.history import breakpoints
from cau_core.history.conditions import Trigger
from cau_core.history.debugger import Debugger
from cau_core.history.timeline import MOST_CHECKPOINTS
from cau_core.ide import debugger_jobs
from cau_core.program.display import display
from cau_core.program.visible import visible_definitions
from cau_core.syntax.lines import Place
from support import OMEGA, marked, program


def opened(source, **limits):
    loaded = program(source, **limits)
    entry = loaded.module.entries[-1]
    side = origin_of(entry.key, entry.parsed.terms[0])
    return Debugger(loaded.runner(entry), side, visible_definitions(entry))


def finish(debugger, motion):
    stop = debugger.move(motion, {})
    while stop.reason == "moving":
        stop = debugger.move(None, {})
    return stop


@pytest.mark.parametrize("rules", [20, pytest.param(200, marks=pytest.mark.slow)])
def test_stepping_back_gives_the_states_that_were_passed(rules):
    debugger = opened("!let !x = !(fact 3) in pair x steps")
    passed = [debugger.scopes(0)]
    for _ in range(rules):
        finish(debugger, "into")
        passed.append(debugger.scopes(0))
    while passed:
        assert debugger.scopes(0) == passed.pop()
        finish(debugger, "back")


@pytest.mark.slow
def test_a_million_contractions_keep_their_trail_and_few_states():
    debugger = opened(OMEGA, max_steps=10**6)
    before = sys.getallocatedblocks()
    assert finish(debugger, "onward").reason == "limit"
    end = debugger.timeline.now
    finish(debugger, "back")
    assert (end.contractions, debugger.timeline.now.rules) == (10**6, end.rules - 1)
    assert len(debugger.timeline.checkpoints) <= MOST_CHECKPOINTS
    assert sys.getallocatedblocks() - before < 3.1 * 10**6  # a trail takes three objects a step


def stopped_at(source):
    """A debugger on the last statement, at a breakpoint on what «» marks."""
    source, start, _ = marked(source)
    loaded = program(source)
    place = Place(source.count("\n", 0, start), start - source.rfind("\n", 0, start) - 1)
    entry, last = loaded.module.entry_at(place.line), loaded.module.entries[-1]
    stops = {breakpoints.for_run(entry, breakpoints.at(entry, place)): Trigger()}
    runner, side = loaded.runner(last), origin_of(last.key, last.parsed.terms[0])
    debugger = Debugger(runner, side, visible_definitions(last))
    assert debugger.move("onward", stops).reason == "breakpoint"
    return debugger, stops, runner, last


@pytest.mark.parametrize(
    ("motion", "rule", "contractions"),
    [("into", 3, 0), ("over", 1, 1), ("out", 7, 3)],
)
def test_where_a_motion_ends(motion, rule, contractions):
    debugger, *_ = stopped_at("!(«id id») (id 2)")
    assert finish(debugger, motion).reason == "step"
    now = debugger.timeline.now
    assert (now.rule.number, now.contractions) == (rule, contractions)


def environment(debugger):
    return {variable.name: variable.text for variable in debugger.scopes(0)[0].parts}


@pytest.mark.parametrize(
    ("source", "variables"),
    [
        ("true = \\a _. «a»\npair (iszero 0 5 6) (true 1 2)", {"a": "1"}),
        ("id «2» id id", {}),
    ],
)
def test_a_breakpoint_is_hit_only_at_its_own_term(source, variables):
    debugger, stops, *_ = stopped_at(source)
    assert environment(debugger) == variables
    assert debugger.move("onward", stops).reason == "value"


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        ("let x = true; other = 0 in «id x»", "true"),
        ("let x = true; true = 0; const = 0 in «id x»", "\\a _. a"),
        ("k = 0\nf = \\x. «k x»\nk = \\a b c. a\nf k", "\\a b c. a"),
        ("f = \\x. «id x»\nk = \\a b c. a\nf k", "k"),
    ],
)
def test_the_debugger_shows_no_name_that_is_hidden_in_the_frame(source, shown):
    debugger, _, runner, entry = stopped_at(source)
    assert environment(debugger)["x"] == shown
    runner.session = SimpleNamespace(kept=debugger)
    assert display(debugger_jobs.evaluate(runner, 0, "x", {}, None, runner.limits), entry) == shown
