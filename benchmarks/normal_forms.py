"""Normal forms, against two evaluators from PyPI. Each is timed inside a fresh process.

Ours is timed from text to text. The others get their term built, and print nothing.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from importlib.util import find_spec
from pathlib import Path

import cau_core

from .measuring import Row, duration, timed
from .terms import translate

LENNART = Path(os.environ.get("LAMBDA_N_WAYS", "../shared/lambda-n-ways"), "lennart.lam")
PATIENCE = 60  # seconds


def cau(source: str) -> Callable[[], object]:
    cau_core.normalize("id")  # builds the parser and reads the prelude

    def normalise() -> None:
        assert cau_core.normalize(source)[0].status == "value"

    return normalise


def tablambda(source: str) -> Callable[[], object]:
    from tablambda._ast import App, Lam, make_app, make_lam, make_var
    from tablambda._shape import weak_head_normalize

    def normalise(node: object) -> object:
        node = weak_head_normalize(node)
        if isinstance(node, Lam):
            return make_lam(normalise(node.body))
        return (
            make_app(normalise(node.function), normalise(node.argument))
            if isinstance(node, App)
            else node
        )

    term = translate(
        source, lambda index, _: make_var(index), lambda _, body: make_lam(body), make_app
    )
    return lambda: normalise(term)


def lambda_calculus(source: str) -> Callable[[], object]:
    from lambda_calculus import Abstraction, Application, Variable
    from lambda_calculus.visitors.normalisation import BetaNormalisingVisitor

    term = translate(
        source,
        lambda index, depth: Variable(f"v{depth - 1 - index}"),
        lambda depth, body: Abstraction(f"v{depth}", body),
        Application,
    )
    return lambda: BetaNormalisingVisitor().skip_intermediate(term)


def seconds(evaluator: str, source: str) -> float:
    """An evaluator that has not finished is charged the time until it was stopped."""
    command = [sys.executable, "-m", __name__, evaluator, source]
    try:
        return float(subprocess.check_output(command, timeout=PATIENCE + 2))
    except subprocess.TimeoutExpired:
        return PATIENCE


def rows() -> Iterator[Row]:
    sources = {"2^16": "pow 2 16", "6!": "fact 6"}
    if LENNART.exists():
        sources["lennart.lam"] = LENNART.read_text()
    else:
        yield Row("Normal form of lennart.lam", "not measured: set LAMBDA_N_WAYS", "")
    for name, source in sources.items():
        ours = min(seconds("cau", source) for _ in range(5))
        for rival in ("tablambda", "lambda_calculus"):
            what = f"Normal form of {name}; {rival.replace('_', '-')}"
            if find_spec(rival) is None:
                yield Row(what, "not measured: it is not installed", "")
                continue
            theirs = seconds(rival, source)
            if theirs < 5:
                theirs = min(theirs, *(seconds(rival, source) for _ in range(4)))
            over = "over " * (theirs >= PATIENCE)
            figure = (
                f"{over}{theirs / ours:,.0f}× faster ({duration(ours)}, {over}{duration(theirs)})"
            )
            yield Row(what, figure, "≥ 10×", theirs >= 10 * ours)


if __name__ == "__main__":
    sys.setrecursionlimit(10**7)  # the other two recurse on the depth of a term
    threading.stack_size(1 << 30)
    prepare = {each.__name__: each for each in (cau, tablambda, lambda_calculus)}[sys.argv[1]]
    threading.Thread(target=lambda: print(timed(prepare(sys.argv[2])))).start()
