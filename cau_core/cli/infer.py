"""`cau type`."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator

from cau_core.calculus.budget import LimitReached
from cau_core.evaluation.loaded_program import Program
from cau_core.inference.derivations import MOST_JUDGEMENTS, Sequent, sequents
from cau_core.program import checks
from cau_core.program.limits import BackgroundLimits, how_to_raise
from cau_core.program.module import Entry
from cau_core.program.results import cannot_run
from cau_core.program.type_display import type_error, type_text
from cau_core.program.typings import Typing
from cau_core.syntax.notation import ASCII
from cau_core.syntax.problems import excerpt, printable

from . import inputs, proof_trees
from .findings import print_finding
from .terminal import paint

_KINDS = ("definition", "statement", "assertion")
_LENGTH_FOR_PEOPLE, _LENGTH_FOR_PROGRAMS = 300, 10_000


def infer(options: Namespace) -> int:
    is_latex = options.format == "latex"
    if options.json and (options.derivation or is_latex):
        raise inputs.BadInput("--json does not go with a derivation.")
    length = _LENGTH_FOR_PROGRAMS if options.json else _LENGTH_FOR_PEOPLE
    limits = inputs.limits_from(options, BackgroundLimits, max_output=length)
    program = inputs.load(options.file, options, limits)
    entries = list(program.to_report(_KINDS))
    if options.line is not None:
        entries = [each for each in entries if each is program.module.entry_at(options.line - 1)]
        if not entries:
            raise inputs.BadInput(
                f"{inputs.label(options.file)} has no term on line {options.line}."
            )
    has_failed = False
    if is_latex:
        print(proof_trees.PREAMBLE)
    for entry in entries:
        typing = typing_of(program, entry)
        has_failed |= typing.type is None
        if options.json:
            print(json.dumps(_as_json(entry, typing)))
        elif typing.type is None:
            print_error(program, entry, typing, inputs.label(options.file), to_stderr=is_latex)
        elif is_latex or options.derivation:
            print(*_derivation(program, entry, options), sep="\n")
        else:
            print(described(entry, typing))
        sys.stdout.flush()
    if is_latex:
        print(r"\mbox{}\end{document}")
    return int(has_failed)


def typing_of(program: Program, entry: Entry) -> Typing:
    if entry.obstacle is not None or not entry.parsed.terms:
        return Typing(None, (cannot_run(entry).message or "",))
    return program.typing(entry, program.limits.max_output)


def described(entry: Entry, typing: Typing) -> str:
    assert typing.type is not None
    parsed, side = entry.parsed, entry.parsed.terms[0]
    subject = parsed.defines.name if parsed.defines else parsed.text[side.start : side.end]
    return f"{excerpt(subject, 60)} : {paint(type_text(typing.type, entry), 'strong')}"


def print_error(
    program: Program, entry: Entry, typing: Typing, label: str, *, to_stderr: bool = False
) -> None:
    """One that only follows from another error in the file takes one line."""
    stream = sys.stderr if to_stderr else sys.stdout
    needed = next((used for used in entry.uses.values() if used.key == typing.needs), None)
    if entry.obstacle is entry or entry.import_error:
        for finding in filter(checks.is_failure, checks.of_entry(entry)):
            print_finding(finding, program, label, stream)
    elif entry.obstacle or (needed and needed.module is entry.module):
        said = printable(type_error(typing, entry))
        print(paint(f"{label}:{entry.line + 1}:", "dim", stream), said, file=stream)
    else:
        print_finding(checks.type_finding(entry, typing), program, label, stream)


def _as_json(entry: Entry, typing: Typing) -> dict[str, object]:
    text = typing.type and type_text(typing.type, entry, ASCII)
    message = None if text else type_error(typing, entry)
    if text and "…" in text:
        message = f"The type is shown in part. {how_to_raise(entry.module.limits, 'max_output')}"
    return {"line": entry.line + 1, "type": text, "message": message}


def _derivation(program: Program, entry: Entry, options: Namespace) -> Iterator[str]:
    is_latex = options.format == "latex"
    if is_latex:
        yield f"\\subsection*{{Line {entry.line + 1}}}"
    else:
        place = paint(f"{inputs.label(options.file)}:{entry.line + 1}:", "dim")
        yield f"{place} {excerpt(entry.parsed.text, 100)}"
    if (root := _sequents(program, entry)) is None:
        yield "This derivation is too large to write out."
    else:
        yield from (proof_trees.as_latex if is_latex else proof_trees.as_text)(root, entry)
    yield ""


def _sequents(program: Program, entry: Entry) -> Sequent | None:
    with program.runner(entry).checker() as checker:
        try:
            root = checker.derivation(entry.key)
            return root and sequents(root, checker.writer(MOST_JUDGEMENTS * _LENGTH_FOR_PEOPLE))
        except LimitReached:
            return None
