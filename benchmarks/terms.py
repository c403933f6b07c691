"""Translates a pure CAU term for another evaluator."""

from collections.abc import Callable
from typing import TypeVar

from cau_core.calculus.terms import App, Lam, Term, Var, expand
from cau_core.evaluation.loaded_program import Program
from cau_core.program.limits import Limits

T = TypeVar("T")


def translate(
    source: str,
    variable: Callable[[int, int], T],
    function: Callable[[int, T], T],
    application: Callable[[T, T], T],
) -> T:
    """`variable` gets the index and the depth; `function` gets the depth and the body."""

    def visit(term: Term, depth: int) -> T:
        term = expand(term)
        if isinstance(term, Var):
            return variable(term.index, depth)
        if isinstance(term, Lam):
            return function(depth, visit(term.body, depth + 1))
        assert isinstance(term, App)
        return application(visit(term.function, depth), visit(term.argument, depth))

    program = Program(source, "<benchmark>", Limits(), is_file=False)
    entry = program.module.entries[-1]
    return visit(program.runner(entry).library.term(entry.key, entry.parsed.terms[0]), 0)


def as_python(source: str) -> str:
    return translate(
        source,
        lambda index, depth: f"v{depth - 1 - index}",
        lambda depth, body: f"(lambda v{depth}: {body})",
        lambda function, argument: f"{function}({argument})",
    )
