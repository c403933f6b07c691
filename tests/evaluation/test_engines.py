from typing import get_args

import pytest

from cau_core.evaluation.engines import ENGINES, Engine
from support import last, program


def test_every_engine_runs_each_of_its_strategies():
    assert tuple(ENGINES) == get_args(Engine)
    steps = {"value": 3, "normal": 2}  # normal order drops the unused argument
    for engine, strategies in ENGINES.items():
        for strategy in strategies:
            result = last("const 1 (id 2)", engine, strategy)
            assert (result.normal, result.steps["beta"]) == ("1", steps[strategy]), engine


@pytest.mark.parametrize(
    ("engine", "strategy", "reason"),
    [
        ("fast", "value", "the engine must be one of machine, eager, explicit, naive, not 'fast'"),
        ("eager", "lazy", "the strategy must be one of value, normal, not 'lazy'"),
        ("machine", "normal", "the machine is call by value"),
    ],
)
def test_no_other_engine_or_strategy_runs_in_its_place(engine, strategy, reason):
    with pytest.raises(ValueError, match=reason):
        last("id id", engine, strategy)
    with pytest.raises(ValueError, match=reason):
        list(program("id id").run(engine, strategy))
