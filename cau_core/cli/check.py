"""`cau check`."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from typing import TextIO

from cau_core.evaluation.loaded_program import Program
from cau_core.program import checks
from cau_core.program.autofix import auto_fixes
from cau_core.program.limits import BackgroundLimits, Limits

from . import fix, inputs
from .findings import print_finding
from .terminal import ProgressLine


def check(options: Namespace) -> int:
    limits = inputs.limits_from(options, BackgroundLimits)
    paths: list[str | None] = options.files or [None]
    if options.diff:
        return max(_diff(path, options, limits) for path in paths)
    is_filter = options.fix and (None in paths or "-" in paths)  # standard output takes the text
    report = sys.stderr if is_filter else sys.stdout
    status = 0
    texts: list[tuple[str | None, str | None]] = []
    for path in paths:  # all are fixed first, since one may import another
        try:
            texts.append((path, _fixed(path, options, limits, report) if options.fix else None))
        except inputs.BadInput as refused:
            status = inputs.complain(refused)
    for path, text in texts:
        try:
            if text is None:
                program = inputs.load(path, options, limits)
            else:
                program = inputs.load_text(path, text, limits, options.strategy)
            status = max(status, _report(program, inputs.label(path), report))
        except inputs.BadInput as refused:
            status = inputs.complain(refused)
    return status


def _diff(path: str | None, options: Namespace, limits: Limits) -> int:
    try:
        planned = fix.plan(path, options, limits)
    except inputs.BadInput as refused:
        return inputs.complain(refused)
    fix.print_diff(path, planned)
    return int(bool(planned.chosen))


def _fixed(path: str | None, options: Namespace, limits: Limits, report: TextIO) -> str:
    planned = fix.plan(path, options, limits)
    fix.carry_out(path, planned, report)
    return planned.text


def _report(program: Program, label: str, stream: TextIO) -> int:
    has_failed = False
    program.progress = progress = ProgressLine()
    try:
        for finding in program.check():
            progress.clear()
            print_finding(finding, program, label, stream)
            has_failed |= checks.is_failure(finding)
    finally:
        progress.clear()
    for line in _fixable(program):
        print(line, file=stream)
    return int(has_failed)


def _fixable(program: Program) -> Iterator[str]:
    safeties = [auto_fix.is_safe for auto_fix in auto_fixes(program.module)]
    if safe := sum(safeties):
        yield f"`cau check --fix` mends {fix.items(safe)}."
    if unsafe := len(safeties) - safe:
        yield (
            f"`cau check --fix --unsafe-fixes` {'also ' * bool(safe)}mends {fix.items(unsafe)} "
            "where that may change a result."
        )
