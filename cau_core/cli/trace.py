"""`cau trace`."""

import json
import re
import sys
from argparse import Namespace
from collections.abc import Iterator

from cau_core.evaluation.item_runner import origin_of
from cau_core.evaluation.loaded_program import Program
from cau_core.evaluation.outcome_printer import Detail
from cau_core.evaluation.readings import Manner
from cau_core.history.playback import NothingToShow, Playback
from cau_core.history.states import for_people
from cau_core.history.tracing import Trace, TraceRow
from cau_core.history.trail_tree import View
from cau_core.machine.interface import MachineRule
from cau_core.program import results
from cau_core.program.display import message
from cau_core.program.limits import Limits
from cau_core.program.module import Entry
from cau_core.program.outcome import Outcome
from cau_core.program.visible import visible_definitions
from cau_core.syntax.notation import LATEX
from cau_core.syntax.printer import PLAIN
from cau_core.syntax.problems import printable

from . import inputs
from .run import OUTPUT_FOR_PEOPLE, print_ending
from .terminal import paint

_MARKED = re.compile("«([^»]*)»?")
_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath,amssymb}
\begin{document}
\raggedright\setlength{\parskip}{1ex}\setlength{\leftskip}{2em}\setlength{\parindent}{-2em}
"""


def trace(options: Namespace) -> int:
    if options.tau and options.engine != "eager":
        raise inputs.BadInput("--tau goes with --engine eager.")
    if options.format == "svg" and options.engine != "machine":
        raise inputs.BadInput("--format svg draws the run of the machine, not of another engine.")
    limits = inputs.limits_from(options, Limits, max_output=OUTPUT_FOR_PEOPLE)
    program = inputs.load(options.file, options, limits)
    entry = inputs.statement(program, options)
    show = _draw if options.format == "svg" else follow
    outcome = results.cannot_run(entry) if entry.obstacle else show(program, entry, options)
    if options.format == "json":
        print(json.dumps(results.result(entry, outcome).to_json()))
    elif options.format == "text":
        print_ending(entry, outcome, "=>")
    elif outcome.message is not None:
        print(f"{outcome.status}: {printable(message(outcome, entry) or '')}", file=sys.stderr)
    return int(outcome.status != "value")


def _draw(program: Program, entry: Entry, options: Namespace) -> Outcome:
    side = origin_of(entry.key, entry.parsed.terms[0])
    try:
        playback = Playback(program.runner(entry), side, [entry.key])
        print(playback.scene(None, View(), visible_definitions(entry)).picture.svg)
    except NothingToShow as reason:
        return Outcome("limit", message=str(reason))
    return playback.outcome


def follow(program: Program, entry: Entry, options: Namespace) -> Outcome:
    program.detail = Detail(units=options.format == "text")
    printer = program.runner(entry).printer(entry.key)
    # Under a lambda, a call in the place of a closure would look like a redex that is yet to come.
    has_closures = entry.strategy != "normal" and options.engine in ("machine", "eager")
    manner: Manner = "state" if has_closures and options.format == "text" else "names"
    style = for_people(printer, entry.key, visible_definitions(entry), manner)
    style = {"text": style, "json": PLAIN, "latex": style._replace(notation=LATEX)}[options.format]
    write = {"text": _text, "json": _json, "latex": _latex}[options.format]
    with printer.guard:
        steps = Trace(entry.key, printer, style, options.engine, options.tau)
        for lines in write(iter(steps)):
            print(lines, flush=True)
    return steps.outcome


def _text(rows: Iterator[TraceRow]) -> Iterator[str]:
    for number, (rule, term, stack, dump) in enumerate(rows, 1):
        term = _MARKED.sub(lambda match: paint(match[0], "mark"), term)
        title = str(rule or "end")
        heading = f"{number if rule else '':>4}  {paint(title, 'strong')}"
        if stack is None or dump is None:
            yield f"{heading}{' ' * (15 - len(title))} {term}"
            continue
        yield heading
        for name, parts in (("term", [term]), ("stack", stack), ("dump", dump)):
            yield f"      {paint(name.ljust(6), 'dim')} " + f"\n{'':13}".join(parts or ["ε"])


def _json(rows: Iterator[TraceRow]) -> Iterator[str]:
    for number, (rule, term, stack, dump) in enumerate(rows, 1):
        if rule is None:
            continue  # the result follows instead
        redex = _MARKED.search(term)
        row = {
            "step": number,
            "rule": rule.number if isinstance(rule, MachineRule) else rule,
            "term": _MARKED.sub(r"\1", term),
            "redex": redex and redex[1],
            "offset": redex and redex.start(),
        }
        yield json.dumps(row if stack is None else row | {"stack": stack, "dump": dump})


def _latex(rows: Iterator[TraceRow]) -> Iterator[str]:
    yield _PREAMBLE
    arrow = ""
    for rule, term, stack, dump in rows:
        lines = [f"${arrow}{term}$"]
        for name, parts in ((r"\pi", stack), ("D", dump)):
            if parts is not None:
                joined = " :: ".join([*parts, LATEX.empty])
                lines.append(rf"{{\footnotesize ${name} = {joined}$}}")
        yield " \\\\\n".join(lines) + "\n"
        arrow = _arrow(rule)
    yield r"\end{document}"


def _arrow(rule: MachineRule | str | None) -> str:
    if isinstance(rule, MachineRule):
        return rf"\overset{{{rule.number}}}{{\longmapsto}} "
    family, _, name = str(rule).partition(" ")
    label = LATEX.constructors.get(family) or rf"{LATEX.name(family)}\text{{ {name}}}"
    return rf"\xrightarrow{{{label}}} "
