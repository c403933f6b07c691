"""The engines, and the strategies that each has."""

from collections.abc import Collection
from typing import Literal

from cau_core.calculus.reduction import Strategy
from cau_core.machine.registry import MACHINES
from cau_core.syntax.directives import IN_WORDS, STRATEGIES

Calculus = Literal["eager", "explicit", "naive"]  # the engines that rewrite terms
Engine = Literal["machine", Calculus]

ENGINES: dict[Engine, Collection[Strategy]] = {
    "machine": MACHINES.keys(),
    "eager": ("value", "name", "normal"),
    "explicit": ("value", "normal"),
    "naive": ("value", "normal"),
}


def check_engine(engine: str, strategy: str | None) -> tuple[Engine, Strategy | None]:
    """Raises `ValueError` unless the engine exists and has that strategy, if one is given."""
    known_engine = next((each for each in ENGINES if each == engine), None)
    known_strategy = next((each for each in STRATEGIES if each == strategy), None)
    if known_engine is None:
        raise ValueError(f"the engine must be one of {', '.join(ENGINES)}, not {engine!r}")
    if known_strategy is None and strategy is not None:
        raise ValueError(f"the strategy must be one of {', '.join(STRATEGIES)}, not {strategy!r}")
    if known_strategy and (reason := lacks(known_engine, known_strategy)):
        raise ValueError(f"the {reason}")
    return known_engine, known_strategy


def lacks(engine: Engine, strategy: Strategy) -> str | None:
    if strategy in ENGINES[engine]:
        return None
    others = " or ".join(each for each, strategies in ENGINES.items() if strategy in strategies)
    return f"{engine} engine does not run {IN_WORDS[strategy]}; for that, the engine is {others}"
