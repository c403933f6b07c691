"""`cau explain`."""

import json
import sys
from argparse import Namespace

from cau_core.evaluation import failures
from cau_core.evaluation.item_runner import origin_of
from cau_core.evaluation.loaded_program import Program
from cau_core.history.story import profile, selection, telling, text
from cau_core.history.story.calls import Extent
from cau_core.history.story.lines import Line
from cau_core.history.story.telling import Shares
from cau_core.program import results
from cau_core.program.display import message
from cau_core.program.module import Entry
from cau_core.program.outcome import Outcome, plural
from cau_core.program.visible import visible_definitions
from cau_core.syntax.problems import excerpt

from . import inputs
from .run import print_failure, print_warnings
from .terminal import ProgressLine, paint

_MOST_LINES = 10_000
_JSON_LENGTH = 1_000
Json = dict[str, object]


def explain(options: Namespace) -> int:
    program = inputs.load(options.file, options, inputs.limits_from(options))
    entries = list(
        program.to_report() if options.line is None else [inputs.statement(program, options)]
    )
    print_warnings(program, options)
    program.progress = progress = ProgressLine()
    has_failed = False
    try:
        for position, entry in enumerate(entries):
            told = Explanation(program, entry, options)
            progress.clear()
            has_failed |= told.failure is not None
            if options.json:
                print(json.dumps(told.as_json()))
            else:
                place = f"{inputs.label(options.file)}:{entry.line + 1}"
                print("\n" * bool(position) + paint(place, "dim"))
                told.print()
            sys.stdout.flush()
    finally:
        progress.clear()
    return int(has_failed)


class Explanation:
    """A statement's story or profile. That of an assertion is its left side's."""

    def __init__(self, program: Program, entry: Entry, options: Namespace) -> None:
        self._entry, self._depth = entry, options.depth
        self._root: Line | None = None
        self._shares: Shares | None = None
        self.failure: Outcome | None = None
        if not entry.is_runnable:
            self.failure = results.cannot_run(entry)
            return
        runner, side = program.runner(entry), origin_of(entry.key, entry.parsed.terms[0])
        term = runner.library.term(entry.key, entry.parsed.terms[0])
        if refusal := failures.before_running(term, side, "machine", entry.strategy):
            self.failure = refusal
            return
        if options.profile:
            self._shares = telling.profile(runner, side, [entry.key])
            self.failure = self._shares.failure if self._shares else None
        if options.json or not options.profile:
            story = telling.tell(
                runner, side, [entry.key], visible_definitions(entry), _extent(options)
            )
            assert story is not None
            self._root, self.failure = story.root, story.failure
        if self.failure is None and entry.parsed.kind == "assertion":
            verdict = runner.run(entry.key)
            self.failure = verdict if verdict.status != "value" else None

    def print(self) -> None:
        if self._shares is not None:
            _print_profile(self._entry, self._shares)
        elif self._root is not None:
            for steps, call, comment in text.rows(self._root, self._entry):
                print(f"{paint(steps, 'dim')}{call}{paint(comment, 'dim') if comment else ''}")
            if note := self._note(self._root):
                print(paint(note, "dim"))
        if self.failure is not None:
            print_failure(self._entry, self.failure)

    def _note(self, root: Line) -> str | None:
        depths = [depth for depth, line in text.flattened(root) if line.is_cut]
        if not depths:
            return None
        if self._depth is None:
            return "A line with + made more calls. --depth N shows N levels."
        if min(depths) >= self._depth:
            return "A line with + made more calls."
        return (
            f"A line with + made more calls. A story is cut at about {_MOST_LINES:,} lines, "
            f"and at {selection.DEEPEST} levels."
        )

    def as_json(self) -> Json:
        entry, failure = self._entry, self.failure
        fields: Json = {"line": entry.line + 1, "status": failure.status if failure else "value"}
        if self._root is None:
            term = excerpt(entry.parsed.text, _JSON_LENGTH)
            fields |= {"term": term, "result": None, "steps": 0, "calls": []}
        else:
            fields |= _call(self._root, entry)
        fields["message"] = message(failure, entry) if failure else None
        if self._shares is not None:
            fields["profile"] = [
                {"name": s.name, "calls": s.calls, "own": s.own, "total": s.total}
                for s in self._shares.rows
            ]
        return fields


def _extent(options: Namespace) -> Extent:
    if options.json:
        return Extent(_MOST_LINES, options.depth, options.max_output or _JSON_LENGTH)
    extent = Extent() if options.depth is None else Extent(_MOST_LINES, options.depth)
    return extent._replace(length=options.max_output or extent.length)


def _call(line: Line, entry: Entry) -> Json:
    """It recurses only as deep as a story is shown."""
    return {
        "term": line.term,
        "result": line.result,
        "steps": line.steps,
        "own": line.steps - sum(call.steps for call in line.calls),
        "kind": line.kind,
        "times": line.times,
        "note": text.remark(line, entry) or None,
        "open": line.is_open,
        "cut": line.is_cut,
        "calls": [_call(call, entry) for call in line.calls],
    }


def _print_profile(entry: Entry, shares: Shares) -> None:
    size = paint(f"({plural(shares.steps, 'step')})", "dim")
    print(f"{excerpt(entry.parsed.text, 100)}  {size}")
    if shares.steps:
        heading, *rows = text.table(shares.rows, shares.steps)
        print(paint(heading, "dim"), *rows, sep="\n")
    if shares.is_cut:
        note = f"What is more than {profile.DEEPEST:,} calls deep counts for the call there."
        print(paint(note, "dim"))
