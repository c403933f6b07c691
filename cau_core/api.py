"""The functions that `cau_core` exports."""

import os

from .calculus.reduction import Strategy
from .evaluation.engines import check_engine
from .evaluation.loaded_program import Program
from .program import files, results
from .program.limits import BackgroundLimits, Limits
from .program.results import Diagnostic, Result

_TextOrPath = str | os.PathLike[str]


def run(
    source: _TextOrPath,
    *,
    limits: Limits | None = None,
    engine: str = "machine",
    strategy: str | None = None,
) -> list[Result]:
    """Runs each statement and assertion. A string is CAU text; a `Path` names a file.

    `strategy` overrides the source's `#strategy` lines.
    """
    known_engine, known_strategy = check_engine(engine, strategy)
    outcomes = _load(source, limits or Limits(), known_strategy).run(known_engine)
    return [results.result(entry, outcome) for entry, outcome in outcomes]


def normalize(source: _TextOrPath, *, limits: Limits | None = None) -> list[Result]:
    """Finds each statement's normal form lazily, without the machine and without trails."""
    outcomes = _load(source, limits or Limits()).normalize()
    return [results.result(entry, outcome) for entry, outcome in outcomes]


def check(
    source: _TextOrPath, *, limits: Limits | None = None, strategy: str | None = None
) -> list[Diagnostic]:
    """The diagnostics that the editor would show."""
    program = _load(source, limits or BackgroundLimits(), check_engine("machine", strategy)[1])
    return list(map(results.diagnostic, program.check()))


def _load(source: _TextOrPath, limits: Limits, strategy: Strategy | None = None) -> Program:
    name = "<text>" if isinstance(source, str) else os.fspath(source)
    try:
        if isinstance(source, str):
            return Program(source, name, limits, is_file=False, strategy=strategy)
        return Program(
            files.read_file(name, limits).text, name, limits, is_file=True, strategy=strategy
        )
    except files.Unreadable as reason:
        raise OSError(f"{name} {reason}") from None
