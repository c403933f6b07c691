"""The engines and their strategies."""

ENGINES = ("machine", "eager", "explicit", "naive")
STRATEGIES = ("value", "normal")


def check_engine(engine: str, strategy: str) -> None:
    if engine not in ENGINES:
        raise ValueError(f"the engine must be one of {', '.join(ENGINES)}, not {engine!r}")
    if strategy not in STRATEGIES:
        raise ValueError(f"the strategy must be one of {', '.join(STRATEGIES)}, not {strategy!r}")
    if engine == "machine" and strategy != "value":
        raise ValueError("the machine is call by value; normal order needs eager or explicit")
