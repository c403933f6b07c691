"""`cau run` and `cau normalize`."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator

from cau_core.evaluation.loaded_program import Program
from cau_core.evaluation.outcome_printer import Detail
from cau_core.program import checks, results
from cau_core.program.display import displayed, evidence, message, standing
from cau_core.program.limits import Limits, how_to_raise
from cau_core.program.module import Entry
from cau_core.program.outcome import Outcome, PrintedTrail, by_kind, titled_trails
from cau_core.syntax.problems import excerpt, printable

from . import inputs
from .findings import print_finding
from .terminal import ProgressLine, paint

OUTPUT_FOR_PEOPLE = 2_000
_SHORT = 160
_SEE_MORE = "(see `cau explain`, or print it with --max-output 100000)"


def run(options: Namespace) -> int:
    preferred = {} if options.json else {"max_output": OUTPUT_FOR_PEOPLE}
    program = inputs.load(options.file, options, inputs.limits_from(options, Limits, **preferred))
    program.detail = Detail(units=not options.json, evidence=options.evidence)
    return _report(program, program.run(options.engine), options, _print_run)


def normalize(options: Namespace) -> int:
    program = inputs.load(options.file, options, inputs.limits_from(options))
    return _report(program, program.normalize(), options, _print_normal_form)


def print_warnings(program: Program, options: Namespace) -> None:
    for finding in checks.warnings(program.module):
        if options.command != "normalize" or finding.problem.code != "eager-branches":
            print_finding(finding, program, inputs.label(options.file), sys.stderr)


def _report(
    program: Program,
    outcomes: Iterator[tuple[Entry, Outcome]],
    options: Namespace,
    print_text: Callable[[str, Entry, Outcome], None],
) -> int:
    print_warnings(program, options)
    program.progress = progress = ProgressLine()
    has_failed = False
    try:
        for entry, outcome in outcomes:
            progress.clear()
            has_failed |= outcome.status != "value"
            if options.json:
                fields = results.result(entry, outcome).to_json()
                if program.detail.evidence:
                    fields["evidence"] = outcome.evidence and outcome.evidence.exact.text
                print(json.dumps(fields))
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


def print_ending(entry: Entry, outcome: Outcome, verdict: str, label: str = "") -> None:
    first, *others = _ending(entry, outcome, verdict)
    print(f"  {label}{first}", *(f"  {' ' * len(label)}{line}" for line in others), sep="\n")


def _ending(entry: Entry, outcome: Outcome, verdict: str) -> Iterator[str]:
    if outcome.status != "value":
        yield _failure(entry, outcome)
        yield from [paint(f"after {by_kind(outcome.steps)}", "dim")] * bool(outcome.steps.total)
        return
    text, _, is_data = displayed(outcome, entry, entry.module.limits.max_output)
    yield f"{verdict} {paint(text, 'strong')}  {paint(f'({by_kind(outcome.steps)})', 'dim')}"
    if found := outcome.evidence:
        written = evidence(found, entry, entry.module.limits.max_output)
        yield f"{paint('evidence:', 'dim')} {written}  {paint(f'({standing(found)})', 'dim')}"
    if entry.parsed.kind == "assertion" and verdict != "=>":
        return
    normal = outcome.normal or ""
    if not is_data and normal not in ("", text.replace("λ", "\\")) and _is_wanted(normal, entry):
        yield f"{paint('normal form:', 'dim')} {normal}"
    for title, history in titled_trails(outcome):
        yield from _trail(title, history, entry)
    if outcome.note is not None and outcome.hit_limit:
        yield paint(outcome.note, "dim")


def print_failure(entry: Entry, outcome: Outcome) -> None:
    print(f"  {_failure(entry, outcome)}")


def _failure(entry: Entry, outcome: Outcome) -> str:
    role = "warning" if outcome.status == "limit" else "error"
    return f"{paint(outcome.status + ':', role)} {printable(message(outcome, entry) or '')}"


def _is_wanted(text: str, entry: Entry) -> bool:
    """A long text is shown only if the user has set the output limit."""
    return len(text) <= _SHORT or entry.module.limits.max_output != OUTPUT_FOR_PEOPLE


def _trail(title: str, history: PrintedTrail, entry: Entry) -> Iterator[str]:
    size = by_kind(history.counts) if history.counts else "too many steps to count"
    if not _is_wanted(history.text, entry):
        yield f"{paint(title + ':', 'dim')} {size} {paint(_SEE_MORE, 'dim')}"
        return
    yield f"{paint(title + ':', 'dim')} {history.text}"
    if history.text.endswith("…"):
        advice = how_to_raise(entry.module.limits, "max_output")
        yield paint(f"The trail is cut at the output limit; it has {size}. {advice}", "dim")


def _print_normal_form(place: str, entry: Entry, outcome: Outcome) -> None:
    if outcome.normal is not None:
        print(outcome.normal)
    if outcome.truncated:
        advice = how_to_raise(entry.module.limits, "max_output")
        print(f"{place}: The normal form is cut at the output limit. {advice}", file=sys.stderr)
    if outcome.message is not None:
        print(f"{place}: {outcome.status}: {printable(outcome.message)}", file=sys.stderr)
