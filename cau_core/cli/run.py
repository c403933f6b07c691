"""`cau run` and `cau normalize`."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator

from cau_core.evaluation.loaded_program import Program
from cau_core.evaluation.outcome_printer import Detail
from cau_core.program import checks, results
from cau_core.program.limits import Limits, how_to_raise
from cau_core.program.module import Entry
from cau_core.program.outcome import Outcome, PrintedTrail, by_kind
from cau_core.program.short_form import display
from cau_core.syntax.problems import excerpt, printable

from . import inputs
from .findings import print_finding
from .terminal import ProgressLine, paint

OUTPUT_FOR_PEOPLE = 2_000


def run(options: Namespace) -> int:
    preferred = {} if options.json else {"max_output": OUTPUT_FOR_PEOPLE}
    program = inputs.load(
        options.file, options.term, inputs.limits_from(options, Limits, **preferred)
    )
    program.detail = Detail(units=not options.json)
    return _report(program, program.run(options.engine, options.strategy), options, _print_run)


def normalize(options: Namespace) -> int:
    program = inputs.load(options.file, options.term, inputs.limits_from(options))
    return _report(program, program.normalize(), options, _print_normal_form)


def _report(
    program: Program,
    outcomes: Iterator[tuple[Entry, Outcome]],
    options: Namespace,
    print_text: Callable[[str, Entry, Outcome], None],
) -> int:
    for finding in checks.warnings(program.module):
        if options.command == "run" or finding.problem.code != "eager-branches":
            print_finding(finding, program, inputs.label(options.file), sys.stderr)
    program.progress = progress = ProgressLine()
    has_failed = False
    try:
        for entry, outcome in outcomes:
            progress.clear()
            has_failed |= outcome.status != "value"
            if options.json:
                print(json.dumps(results.result(entry, outcome).to_json()))
            else:
                print_text(f"{inputs.label(options.file)}:{entry.line + 1}", entry, outcome)
            sys.stdout.flush()
    finally:
        progress.clear()
    return int(has_failed)


def _print_run(place: str, entry: Entry, outcome: Outcome) -> None:
    print(paint(f"{place}:", "dim"), excerpt(entry.parsed.text, 100))
    verdict = paint("passed:", "good") if entry.parsed.kind == "assertion" else "=>"
    print_ending(entry, outcome, verdict)


def print_ending(entry: Entry, outcome: Outcome, verdict: str) -> None:
    limits = entry.module.limits
    if outcome.status != "value":
        role = "warning" if outcome.status == "limit" else "error"
        print(f"  {paint(outcome.status + ':', role)} {printable(outcome.message or '')}")
        if outcome.steps.total:
            print(paint(f"  after {by_kind(outcome.steps)}", "dim"))
        return
    shown = paint(display(outcome, entry, limits.max_output), "strong")
    print(f"  {verdict} {shown}  {paint(f'({by_kind(outcome.steps)})', 'dim')}")
    trails = [("trail", outcome.trail)]
    trails += [(f"{'!' * depth} trail", unit) for depth, unit in enumerate(outcome.units, 1)]
    for title, history in trails:
        if history is not None:
            print(f"  {paint(title + ':', 'dim')} {history.text}")
            if history.text.endswith("…"):
                print(paint(f"  {_cut(history)} {how_to_raise(limits, 'max_output')}", "dim"))
    if outcome.note is not None:
        print(paint(f"  {outcome.note}", "dim"))


def _cut(history: PrintedTrail) -> str:
    size = f"; it has {by_kind(history.counts)}" if history.counts else ""
    return f"The trail is cut at the output limit{size}."


def _print_normal_form(place: str, entry: Entry, outcome: Outcome) -> None:
    if outcome.normal is not None:
        print(outcome.normal)
    if outcome.truncated:
        advice = how_to_raise(entry.module.limits, "max_output")
        print(f"{place}: The normal form is cut at the output limit. {advice}", file=sys.stderr)
    if outcome.message is not None:
        print(f"{place}: {outcome.status}: {printable(outcome.message)}", file=sys.stderr)
