import sys

from hypothesis import given

import generators
from cau_core.calculus import eager
from cau_core.calculus.budget import unlimited
from cau_core.calculus.nodes import plug
from cau_core.history.debugger import Debugger
from cau_core.history.replay import Replay
from cau_core.history.timeline import MOST_CHECKPOINTS
from cau_core.program.runner import origin_of
from cau_core.program.states import Visible
from support import OMEGA, program, same, term


def opened(kind, source, **limits):
    loaded = program(source, **limits)
    entry = loaded.module.entries[-1]
    side = origin_of(entry.key, entry.parsed.terms[0])
    return kind(loaded.runner(entry), side, [entry.key] if kind is Replay else Visible())


@given(generators.randoms)
def test_the_replay_shows_the_terms_of_the_eager_calculus(random):
    source = generators.source(random)
    replay = opened(Replay, source, max_steps=25)
    steps = zip(
        range(replay.outcome.steps.total),
        eager.reduce(term(source), "value", unlimited()),
        strict=False,
    )
    states = [(position, plug(context, redex)) for position, (_, context, redex) in steps]
    for position, expected in random.sample(states, min(len(states), 6)):
        assert same(replay.written(position, latex=False).text, expected)


def finish(debugger, motion):
    stop = debugger.move(motion, ())
    while stop.reason == "moving":
        stop = debugger.move(None, ())
    return stop


def test_stepping_back_gives_the_states_that_were_passed():
    debugger = opened(Debugger, "!let !x = !(fact 3) in pair x steps")
    passed = [debugger.scopes(0)]
    for _ in range(200):
        finish(debugger, "into")
        passed.append(debugger.scopes(0))
    while passed:
        assert debugger.scopes(0) == passed.pop()
        finish(debugger, "back")


def test_a_million_contractions_keep_their_trail_and_few_states():
    debugger = opened(Debugger, OMEGA, max_steps=10**6)
    before = sys.getallocatedblocks()
    assert finish(debugger, "onward").reason == "limit"
    end = debugger.timeline.now
    finish(debugger, "back")
    assert (end.contractions, debugger.timeline.now.rules) == (10**6, end.rules - 1)
    assert len(debugger.timeline.checkpoints) <= MOST_CHECKPOINTS
    assert sys.getallocatedblocks() - before < 3.1 * 10**6  # a trail takes three objects a step
