"""The explorer's story: its lines, its profile, and what stands out in them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cau_core.calculus.nodes import Origin
from cau_core.history.story import text
from cau_core.history.story.lines import Line
from cau_core.history.story.marks import Mark
from cau_core.history.story.telling import Shares, Story
from cau_core.program.module import Entry, entry_of
from cau_core.program.outcome import plural
from cau_core.syntax.problems import excerpt

from . import explorer, explorer_jobs
from .explorer_jobs import StoryQuery as StoryQuery
from .jobs import Work
from .places import Location, Module, Range, location_in
from .settings import Settings

_INSPECTIONS_NAMED = 2
_MARKS_NAMED = 4
_LONGEST_SOURCE = 28
_FEWEST_STEPS_PROFILED = 30


class Row(NamedTuple):
    """A line of the story. Its calls are the rows after it that are deeper."""

    name: str
    depth: int
    kind: str
    text: str
    ending: str
    remark: str
    steps: int
    span: tuple[int, int]
    due: int
    is_cut: bool
    location: Location | None


class ShareRow(NamedTuple):
    name: str
    own: int
    total: int
    calls: int
    caller: str | None
    location: Location | None


class Part(NamedTuple):
    """Of a sentence. It may lead to a place in the source, and to a position in the run."""

    text: str
    is_code: bool = False
    location: Location | None = None
    position: int | None = None


class StoryPage(NamedTuple):
    rows: list[Row]
    shares: list[ShareRow] | None  # None if the run is long, and they were not asked for
    findings: list[list[Part]]
    found: tuple[str, int] | None  # the name of the row that a search found, and its position


def story(
    module: Module, span: Range, query: StoryQuery, settings: Settings
) -> Work[StoryPage | str]:
    """A string says why there is nothing to show."""
    if isinstance(subterm := explorer.subject(module, span, query.is_cursor), str):
        return subterm
    told = yield from explorer.ask(subterm, settings, explorer_jobs.tell, query)
    if isinstance(told, str) or told.story is None:
        return told if isinstance(told, str) else "The run did not get this far a second time."
    entry, shares = subterm.entry, told.shares
    rows = [_row(depth, line, entry) for depth, line in text.flattened(told.story.root)]
    listed = shares and [
        ShareRow(s.name or text.STATEMENT, s.own, s.total, s.calls, s.caller, _location(s.origin))
        for s in shares.rows
    ]
    found = told.found and (told.found.name, told.found.due)
    return StoryPage(rows, listed, list(_findings(told.story, shares, entry)), found)


def _location(origin: Origin | None) -> Location | None:
    entry = entry_of(origin.item) if origin else None
    return location_in(entry, origin.start, origin.end) if entry and origin else None


def _row(depth: int, line: Line, entry: Entry) -> Row:
    (words, ending), remark = text.call_in_words(line), text.remark(line, entry)
    return Row(
        line.name,
        depth,
        line.kind,
        words,
        ending,
        remark,
        line.steps,
        line.span,
        line.due,
        line.is_cut,
        _location(line.origin),
    )


def _findings(told: Story, shares: Shares | None, entry: Entry) -> Iterator[list[Part]]:
    # An inspection that saw a mark is the likeliest to have decided something.
    inspections = sorted(told.inspections, key=lambda line: not line.marks)[:_INSPECTIONS_NAMED]
    for line in inspections:
        outcome = [Part(" gave "), Part(line.result, True)] if line.result else [Part(" began")]
        size = plural(line.history.total, "step") if line.history else "very many steps"
        yield [
            Part("The inspection "),
            Part(line.term, True, _location(line.origin), line.due),
            *outcome,
            Part(f", on a history of {size}" + " that holds " * bool(line.marks)),
            *_marks(line.marks, entry),
            Part("."),
        ]
    held = told.root.marks
    if held and all(set(held) != set(line.marks) for line in inspections):
        yield [Part("The history of the result holds "), *_marks(held, entry), Part(".")]
    if shares is not None and shares.steps >= _FEWEST_STEPS_PROFILED and shares.rows[0].name:
        yield _largest_share(shares)


def _marks(marks: Sequence[Mark], entry: Entry) -> Iterator[Part]:
    sources = list(dict.fromkeys(mark.source for mark in marks))
    if sources:
        yield Part("a mark from " if len(marks) == 1 else "marks from ")
    for position, source in enumerate(sources[:_MARKS_NAMED]):
        if position:
            yield Part(" and " if position == len(sources) - 1 else ", ")
        home = entry_of(source.item) or entry
        yield Part(excerpt(home.parsed.text, _LONGEST_SOURCE), True, _location(source))
        yield Part(f" ({text.where(source, entry)})")
    if len(sources) > _MARKS_NAMED:
        yield Part(f" and {len(sources) - _MARKS_NAMED:,} more")


def _largest_share(shares: Shares) -> list[Part]:
    largest = shares.rows[0]
    parts = [
        Part(f"The largest share of the steps, {largest.own / shares.steps:.0%}, went into "),
        Part(largest.name or "", True, _location(largest.origin)),
    ]
    for caller in [row for row in shares.rows if row.name and row.name == largest.caller][:1]:
        parts += [Part(", called from "), Part(caller.name or "", True, _location(caller.origin))]
    return [*parts, Part(".")]
