"""`cau check --fix` and `--diff`."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from typing import NamedTuple, TextIO

from cau_core.program import files
from cau_core.program.autofix import AutoFix, auto_fixes
from cau_core.program.limits import Limits
from cau_core.syntax.lines import split_lines
from cau_core.syntax.problems import Edit, apply_edits, excerpt, printable

from . import inputs
from .terminal import paint

_CONTEXT = 3  # lines of a diff around a change


class Plan(NamedTuple):
    """A text, and the fixes that the options allow."""

    original: files.Decoded
    lines: list[str]
    chosen: list[AutoFix]
    text: str


def plan(path: str | None, options: Namespace, limits: Limits) -> Plan:
    with inputs.reading(path):
        if path is None:
            original = files.Decoded(options.term + "\n", "utf-8", b"")
        else:
            original = inputs.read(path, limits, regular_only=True)
    module = inputs.load_text(path, original.text, limits, options.strategy).module
    chosen = [each for each in auto_fixes(module) if each.is_safe or options.unsafe_fixes]
    text = module.outline.text_with({each.entry.item: (each.fix.edit,) for each in chosen})
    return Plan(original, module.lines, chosen, text)


def carry_out(path: str | None, planned: Plan, report: TextIO) -> None:
    """Text that is in no file goes to standard output."""
    data = planned.original.encode(planned.text)
    if path is None or path == "-":
        sys.stdout.buffer.write(data)
        sys.stdout.flush()
    elif planned.chosen:
        with inputs.reading(path):
            files.replace_file(path, data)
    name = printable(inputs.label(path))
    for entry, fix, _ in planned.chosen:
        old = entry.parsed.text
        change = f"{excerpt(old, 60)}  ⟶  {excerpt(apply_edits(old, (fix.edit,)), 60)}"
        place = paint(f"{name}:{entry.line + 1}:", "strong", report)
        print(place, paint("fixed:", "good", report), change, file=report)
    if planned.chosen:
        print(f"Fixed {items(len(planned.chosen))} in {name}.", file=report)


def items(count: int) -> str:
    return f"{count:,} item{'s' * (count != 1)}"


def print_diff(path: str | None, planned: Plan) -> None:
    if not planned.chosen:
        return
    name = inputs.label(path)
    for line in (f"--- {name}\n", f"+++ {name}\n", *_hunks(planned)):
        if sys.stdout.isatty():
            role = {"-": "error", "+": "good"}.get(line[0], "dim")
            print(paint(printable(line.rstrip("\r\n")), role))
        else:
            ending = "" if line.endswith(("\r", "\n")) else "\n\\ No newline at end of file\n"
            sys.stdout.buffer.write((line + ending).encode("utf-8", "surrogateescape"))


def _hunks(planned: Plan) -> Iterator[str]:
    """difflib would search for the changes, which are known, in more than linear time."""
    lines = [line for line in planned.lines if line]
    groups: list[list[AutoFix]] = []
    done = 0
    for auto_fix in planned.chosen:
        if not groups or auto_fix.entry.line - done > 2 * _CONTEXT:
            groups.append([])
        groups[-1].append(auto_fix)
        done = auto_fix.entry.line + auto_fix.entry.item.height
    growth = 0
    for group in groups:
        first = done = max(group[0].entry.line - _CONTEXT, 0)
        body = []
        for entry, fix, _ in group:
            body += [f" {line}" for line in lines[done : entry.line]]
            done, shift = entry.line + entry.item.height, entry.item.column
            old = lines[entry.line : done]
            edits = [Edit(fix.edit.start + shift, fix.edit.end + shift, fix.edit.text)]
            body += [f"-{line}" for line in old]
            body += [f"+{line}" for line in split_lines(apply_edits("".join(old), edits)) if line]
        body += [f" {line}" for line in lines[done : done + _CONTEXT]]
        before, after = (sum(line[0] != other for line in body) for other in "+-")
        yield f"@@ -{first + 1},{before} +{first + 1 + growth},{after} @@\n"
        yield from body
        growth += after - before
