"""The engines, and the strategies that each has."""

from collections.abc import Collection
from typing import Literal, get_args

from cau_core.calculus.reduction import Strategy
from cau_core.machine.registry import MACHINES

Calculus = Literal["eager", "explicit", "naive"]  # the engines that rewrite terms
Engine = Literal["machine", Calculus]

STRATEGIES: tuple[Strategy, ...] = get_args(Strategy)
ENGINES: dict[Engine, Collection[Strategy]] = {
    "machine": MACHINES.keys(),
    "eager": ("value", "normal"),
    "explicit": ("value", "normal"),
    "naive": ("value", "normal"),
}


def check_engine(engine: str, strategy: str) -> tuple[Engine, Strategy]:
    """Raises `ValueError` unless the engine exists and has that strategy."""
    known_engine = next((each for each in ENGINES if each == engine), None)
    known_strategy = next((each for each in STRATEGIES if each == strategy), None)
    if known_engine is None:
        raise ValueError(f"the engine must be one of {', '.join(ENGINES)}, not {engine!r}")
    if known_strategy is None:
        raise ValueError(f"the strategy must be one of {', '.join(STRATEGIES)}, not {strategy!r}")
    if known_strategy not in ENGINES[known_engine]:
        raise ValueError("the machine is call by value; normal order needs eager or explicit")
    return known_engine, known_strategy
