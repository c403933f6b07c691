from typing import get_args

import pytest

from cau_core.evaluation.engines import ENGINES, Engine
from support import last


def test_every_engine_runs_each_of_its_strategies():
    assert tuple(ENGINES) == get_args(Engine)
    steps = {"value": 3, "name": 2, "need": 2, "normal": 2}  # the others drop the unused argument
    for engine, strategies in ENGINES.items():
        for strategy in strategies:
            result = last("const 1 (id 2)", engine, strategy)
            assert (result.normal, result.steps["beta"]) == ("1", steps[strategy]), engine


@pytest.mark.parametrize(
    ("engine", "strategy", "reason"),
    [
        ("fast", "value", "the engine must be one of machine, eager, explicit, naive, not 'fast'"),
        ("eager", "lazy", "the strategy must be one of value, name, need, normal, not 'lazy'"),
        ("eager", "need", "the eager engine does not run by need; for that, the engine is machine"),
        ("explicit", "name", "does not run by name; for that, the engine is machine or eager"),
    ],
)
def test_no_other_engine_or_strategy_runs_in_its_place(engine, strategy, reason):
    with pytest.raises(ValueError, match=reason):
        last("id id", engine, strategy)


def test_an_engine_that_lacks_the_strategy_of_a_file_says_so():
    result = last("#strategy need\nid id", "eager")
    assert result.status == "error" and "eager engine does not run by need" in result.message
