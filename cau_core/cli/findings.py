"""Prints a finding with its source line underlined."""

import os
from functools import partial
from typing import TextIO

from cau_core.evaluation.loaded_program import Program
from cau_core.program.checks import Finding
from cau_core.program.results import Diagnostic, diagnostic
from cau_core.program.workspace import prelude
from cau_core.syntax.layout import cells
from cau_core.syntax.problems import printable

from .terminal import paint

_CONTEXT = 60  # characters shown on either side of where a problem starts


def print_finding(finding: Finding, program: Program, given_path: str, stream: TextIO) -> None:
    found = diagnostic(finding)
    for each in (found, *found.related):
        _print(each, program, given_path, stream)


def _print(found: Diagnostic, program: Program, given_path: str, stream: TextIO) -> None:
    tint = partial(paint, stream=stream)
    module = program.workspace.modules.get(found.path) or prelude()
    path = given_path if module is program.module else _short(found.path)
    kind = found.severity if found.severity == "note" else f"{found.severity}[{found.code}]"
    place = tint(f"{printable(path)}:{found.line}:{found.column}:", "strong")
    lines = found.message.split("\n") if found.code == "type" else [found.message]
    print(place, tint(f"{kind}:", found.severity), printable(lines[0]), file=stream)
    line = module.lines[found.line - 1].rstrip("\r\n")
    start = found.column - 1
    end = found.end_column - 1 if found.end_line == found.line else len(line.rstrip())
    first, stop = max(start - _CONTEXT, 0), start + 2 * _CONTEXT
    before = "…" * bool(first) + _visible(line[first:start])
    marked = _visible(line[start : min(end, stop)])
    after = _visible(line[end:stop]) + "…" * (len(line) > stop)
    gutter = f"{found.line:>5} |"
    print(tint(gutter, "dim"), before + marked + after, file=stream)
    underline = " " * cells(before) + tint("^" * max(cells(marked), 1), found.severity)
    print(tint("|".rjust(len(gutter)), "dim"), underline, file=stream)
    for line in lines[1:]:
        print(" " * len(gutter), printable(line), file=stream)
    stream.flush()


def _short(path: str) -> str:
    here = os.path.join(os.getcwd(), "")
    return path.removeprefix(here)


def _visible(code: str) -> str:
    return printable(code.replace("\t", "    ").replace("\ufeff", ""))
