"""`cau check`."""

import os
import sys
import unicodedata
from argparse import Namespace

from cau_core.program.batch import Program
from cau_core.program.limits import BackgroundLimits
from cau_core.program.results import Diagnostic, diagnostic
from cau_core.program.workspace import prelude
from cau_core.syntax.problems import printable

from . import inputs
from .terminal import ProgressLine, paint

_CONTEXT = 60  # characters shown on either side of where a problem starts


def check(options: Namespace) -> int:
    limits = inputs.limits_from(options, BackgroundLimits)
    status = 0
    for path in options.files or [None]:
        try:
            program = inputs.load(path, options.term, limits)
        except inputs.Refused as refused:
            status = inputs.complain(refused)
            continue
        program.progress = progress = ProgressLine()
        try:
            for found in map(diagnostic, program.check()):
                progress.clear()
                for each in (found, *found.related):
                    _print(each, program, inputs.label(path))
                status = max(status, found.severity != "hint")
        finally:
            progress.clear()
    return int(status)


def _print(found: Diagnostic, program: Program, given_path: str) -> None:
    module = program.workspace.modules.get(found.path) or prelude()
    path = given_path if module is program.module else _short(found.path)
    kind = found.severity if found.severity == "note" else f"{found.severity}[{found.code}]"
    place = paint(f"{printable(path)}:{found.line}:{found.column}:", "strong")
    print(place, paint(f"{kind}:", found.severity), printable(found.message))
    line = module.lines[found.line - 1].rstrip("\r\n")
    start = found.column - 1
    end = found.end_column - 1 if found.end_line == found.line else len(line.rstrip())
    first, stop = max(start - _CONTEXT, 0), start + 2 * _CONTEXT
    before = "…" * bool(first) + _visible(line[first:start])
    marked = _visible(line[start : min(end, stop)])
    after = _visible(line[end:stop]) + "…" * (len(line) > stop)
    gutter = f"{found.line:>5} |"
    print(paint(gutter, "dim"), before + marked + after)
    underline = " " * _width(before) + paint("^" * max(_width(marked), 1), found.severity)
    print(paint("|".rjust(len(gutter)), "dim"), underline)
    sys.stdout.flush()


def _short(path: str) -> str:
    here = os.path.join(os.getcwd(), "")
    return path.removeprefix(here)


def _visible(code: str) -> str:
    return printable(code.replace("\t", "    ").replace("\ufeff", ""))


def _width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(character) in "WF" for character in text)
    return len(text) + wide - sum(bool(unicodedata.combining(character)) for character in text)
