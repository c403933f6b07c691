"""`cau compare`."""

import json
import sys
from argparse import Namespace

from cau_core.evaluation.item_runner import origin_of
from cau_core.evaluation.loaded_program import Program
from cau_core.history import comparison, every_order
from cau_core.history.comparison import Comparison
from cau_core.history.every_order import Orders
from cau_core.program import display, results
from cau_core.program.limits import BackgroundLimits
from cau_core.program.module import Entry
from cau_core.program.outcome import Outcome, plural
from cau_core.syntax.problems import excerpt

from . import inputs
from .run import OUTPUT_FOR_PEOPLE, print_ending, print_failure
from .terminal import ProgressLine, paint


def compare(options: Namespace) -> int:
    preferred = {} if options.json else {"max_output": OUTPUT_FOR_PEOPLE}
    limits = inputs.limits_from(options, BackgroundLimits, **preferred)
    program = inputs.load(options.file, options, limits)
    entries = program.to_report() if options.line is None else [inputs.statement(program, options)]
    program.progress = progress = ProgressLine()
    has_failed = False
    try:
        for position, entry in enumerate(entries):
            found = _find(program, entry, options)
            progress.clear()
            has_failed |= isinstance(found, Outcome)
            if options.json:
                print(json.dumps({"line": entry.line + 1} | _as_json(found, entry)))
            else:
                place = paint(f"{inputs.label(options.file)}:{entry.line + 1}:", "dim")
                print("\n" * bool(position) + place, excerpt(entry.parsed.text, 100))
                _print(found, entry)
            sys.stdout.flush()
    finally:
        progress.clear()
    return int(has_failed)


def _find(program: Program, entry: Entry, options: Namespace) -> Comparison | Orders | Outcome:
    if not entry.is_runnable:
        return results.cannot_run(entry)
    runner, side = program.runner(entry), origin_of(entry.key, entry.parsed.terms[0])
    if not options.every_order:
        return comparison.compare(runner, side)
    orders = every_order.every_order(runner, side, [])
    assert orders is not None
    return orders


def _print(found: Comparison | Orders | Outcome, entry: Entry) -> None:
    if isinstance(found, Outcome):
        print_failure(entry, found)
        return
    if isinstance(found, Comparison):
        for strategy, outcome in found.outcomes.items():
            print_ending(entry, outcome, "=>", f"{strategy:<7}")
    else:
        for answer in found.answers:
            text = display.sketched(answer.sketch, entry, entry.module.limits.max_output).text
            steps = paint(f"({plural(answer.steps, 'step')})", "dim")
            print(f"  => {paint(text, 'strong')}  {steps}")
            print(paint(f"     {answer.way_in_words(entry)}", "dim"))
    print(found.in_words())


def _as_json(found: Comparison | Orders | Outcome, entry: Entry) -> dict[str, object]:
    if isinstance(found, Outcome):
        return {"message": found.message}
    if isinstance(found, Comparison):
        ended = {s: results.result(entry, each).to_json() for s, each in found.outcomes.items()}
        return {"verdict": found.verdict, "results": ended, "message": found.in_words()}
    longest = entry.module.limits.max_output
    answers = [
        {
            "display": display.sketched(answer.sketch, entry, longest).text,
            "steps": answer.steps,
            "way": answer.way_in_words(entry),
        }
        for answer in found.answers
    ]
    return {"answers": answers, "complete": found.is_complete, "message": found.in_words()}
