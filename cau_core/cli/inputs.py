"""Loads what the command line names: a file, standard input, or a term."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields

from cau_core.calculus.reduction import Strategy
from cau_core.evaluation.loaded_program import Program
from cau_core.program import files
from cau_core.program.limits import Limits
from cau_core.program.module import Entry


class BadInput(Exception):
    """Bad usage or an unreadable file: exit status 2."""


def limits_from(options: Namespace, defaults: type[Limits] = Limits, **preferred: int) -> Limits:
    given = {each.name: getattr(options, each.name, None) for each in fields(Limits)}
    return defaults(**preferred | {name: value for name, value in given.items() if value})


def _is_pattern(path: str) -> bool:
    """Windows' shells leave wildcards to the program. No file's name there can hold one."""
    return sys.platform == "win32" and bool({"*", "?"} & set(os.path.splitdrive(path)[1]))


def expand(path: str) -> list[str]:
    """The files that an argument stands for. A pattern that matches none stands for itself."""
    if not _is_pattern(path):
        return [path]
    import glob

    drive, pattern = os.path.splitdrive(path)
    return sorted(glob.glob(drive + pattern.replace("[", "[[]"), recursive=True)) or [path]


def label(path: str | None) -> str:
    return {None: "<term>", "-": "<stdin>"}.get(path) or str(path)


@contextmanager
def reading(path: str | None) -> Iterator[None]:
    try:
        yield
    except files.Unreadable as reason:
        raise BadInput(f"{label(path)} {reason}") from None


def read(path: str, limits: Limits, *, regular_only: bool = False) -> files.Decoded:
    if _is_pattern(path):
        raise files.Unreadable("matches no file.")
    if path != "-":
        return files.read_file(path, limits, regular_only=regular_only)
    if sys.stdin is None:
        raise files.Unreadable("is closed.")
    return files.read_stream(sys.stdin.buffer, limits)


def load(path: str | None, options: Namespace, limits: Limits) -> Program:
    """`path` is None for the text of `-e`."""
    with reading(path):
        text = options.term or "" if path is None else read(path, limits).text
    return load_text(path, text, limits, getattr(options, "strategy", None))


def load_text(
    path: str | None, text: str, limits: Limits, strategy: Strategy | None = None
) -> Program:
    with reading(path):
        return Program(
            text, label(path), limits, is_file=path not in (None, "-"), strategy=strategy
        )


def complain(refused: Exception) -> int:
    print(f"cau: {refused}", file=sys.stderr)
    return 2


def statement(program: Program, options: Namespace) -> Entry:
    """The one on `--line`, or else the last."""
    module = program.module
    entries = module.entries if options.line is None else [module.entry_at(options.line - 1)]
    for entry in reversed(entries):
        if entry is not None and entry.parsed.kind in ("statement", "assertion"):
            return entry
    where = f" on line {options.line}" if options.line else ""
    raise BadInput(f"{label(options.file)} has no statement{where}.")
