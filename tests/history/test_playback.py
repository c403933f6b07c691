from itertools import islice
from random import Random

import pytest

import generators
from cau_core.calculus import eager
from cau_core.calculus.budget import unlimited
from cau_core.calculus.nodes import plug
from cau_core.evaluation.item_runner import origin_of
from cau_core.history.playback import Playback
from support import program, same, term


def opened(source, **limits):
    loaded = program(source, **limits)
    entry = loaded.module.entries[-1]
    return Playback(loaded.runner(entry), origin_of(entry.key, entry.parsed.terms[0]), [entry.key])


@pytest.mark.parametrize("count", [12, pytest.param(100, marks=pytest.mark.slow)])
def test_the_playback_shows_the_terms_of_the_eager_calculus(count):
    compared = 0
    for random in map(Random, range(count)):
        source = generators.source(random)
        playback = opened(source, max_steps=25)
        steps = islice(eager.reduce(term(source), "value", unlimited()), 25)
        states = [plug(context, redex) for _, context, redex in steps]
        assert playback.outcome.steps.total == len(states), source
        for position in random.sample(range(len(states)), min(len(states), 6)):
            assert same(playback.written(position, latex=False).text, states[position]), source
            compared += 1
    assert compared > 2 * count
