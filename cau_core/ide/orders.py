"""What the order of reduction changes: Compare, By hand and Every order.

Each takes a closed subterm by itself, so an inspection in it sees no bang around it.
"""

from collections.abc import Sequence
from typing import NamedTuple

from cau_core.calculus.reduction import Strategy
from cau_core.history import comparison, every_order
from cau_core.history.by_hand import Choice
from cau_core.history.trail_tree import View
from cau_core.program import display
from cau_core.program.limits import BackgroundLimits
from cau_core.program.module import entry_of
from cau_core.program.outcome import by_kind, plural, titled_trails
from cau_core.program.visible import visible_definitions
from cau_core.syntax.problems import Edit, excerpt

from . import comments, explorer, order_jobs, selection
from .jobs import Needs, Work
from .places import FileEdits, Location, Module, Range, Refused, file_edits, location_in
from .selection import Subterm
from .settings import Settings
from .vetting import vet

_TRAIL_LENGTH = 200


class StrategyRow(NamedTuple):
    strategy: Strategy
    result: str
    steps: str
    trails: list[str]
    message: str | None  # why it has no value


class Compared(NamedTuple):
    title: str
    rows: list[StrategyRow]
    verdict: str

    def as_message(self) -> str:
        """For an editor that has no panel."""
        rows = (f"{row.strategy}: {row.result} · {row.steps}" for row in self.rows)
        return "\n".join([*rows, self.verdict])


class AnswerRow(NamedTuple):
    result: str
    steps: str
    way: str
    choices: Sequence[Choice]


class HandPage(NamedTuple):
    """`term` has «» around each redex. `choices` has one for each, in the order of the «."""

    title: str
    summary: str
    term: str
    choices: list[Choice]
    is_normal: bool
    svg: str
    origins: list[Location]
    is_part: bool


def is_closed(subterm: Subterm) -> bool:
    start, end = subterm.span
    around = selection.binders_at(subterm.entry, start, end)
    return not any(start <= use.start < end for binder in around for use in binder.uses)


def _subject(module: Module, span: Range, is_cursor: bool) -> Subterm:
    if isinstance(subterm := explorer.subject(module, span, is_cursor), str):
        raise Refused(subterm)
    if not is_closed(subterm):
        raise Refused(
            "This term has variables that are bound outside it. Choose one that has none."
        )
    return subterm


def _needs(subterm: Subterm, settings: Settings, **more: int) -> Needs:
    return Needs([subterm.entry], settings.limits(BackgroundLimits, **more))


def compare(module: Module, span: Range, is_cursor: bool, settings: Settings) -> Work[Compared]:
    """Like the others here, it raises `Refused`."""
    subterm = _subject(module, span, is_cursor)
    needs, entry = _needs(subterm, settings, max_output=_TRAIL_LENGTH), subterm.entry
    found = yield from needs.call_or_refuse(comparison.compare, subterm.origin)
    rows = [
        StrategyRow(
            strategy,
            display.display(outcome, entry, settings.max_inline_output),
            by_kind(outcome.steps),
            [f"{title}: {trail.text}" for title, trail in titled_trails(outcome)],
            display.message(outcome, entry),
        )
        for strategy, outcome in found.outcomes.items()
    ]
    return Compared(excerpt(subterm.text, 120), rows, found.in_words())


def answers(
    module: Module, span: Range, is_cursor: bool, begun: list[Choice], settings: Settings
) -> Work[tuple[list[AnswerRow], str]]:
    """Those of every order that starts with `begun`, and a sentence about the search."""
    subterm = _subject(module, span, is_cursor)
    needs, entry = _needs(subterm, settings), subterm.entry
    found = yield from needs.call_or_refuse(every_order.every_order, subterm.origin, begun)
    if found is None:
        raise Refused(order_jobs.CHANGED)
    rows = [
        AnswerRow(
            display.sketched(each.sketch, entry, settings.max_inline_output).text,
            plural(each.steps, "step"),
            each.way_in_words(entry),
            each.way,
        )
        for each in found.answers
    ]
    return rows, found.in_words()


class HandQuery(NamedTuple):
    """`unfolds` shows the redexes inside definitions too."""

    is_cursor: bool = False
    choices: Sequence[Choice] = ()
    view: View = View()
    unfolds: bool = False


def reduce(module: Module, span: Range, query: HandQuery, settings: Settings) -> Work[HandPage]:
    subterm = _subject(module, span, query.is_cursor)
    entry, visible = subterm.entry, visible_definitions(subterm.entry)
    shown = yield from _needs(subterm, settings).call_or_refuse(
        order_jobs.show_stage, subterm.origin, query.choices, query.view, query.unfolds, visible
    )
    summary = plural(shown.steps, "step") + " so far. Click a redex to contract it."
    if shown.answer is not None:
        answer = display.sketched(shown.answer, entry, settings.max_inline_output).text
        summary = f"⇒ {answer} · {plural(shown.steps, 'step')}"
    svg, origins, is_part = shown.picture
    places = [location_in(entry_of(key) or entry, start, end) for key, start, end in origins]
    title, is_normal = excerpt(subterm.text, 120), shown.answer is not None
    return HandPage(title, summary, shown.term, shown.choices, is_normal, svg, places, is_part)


def insert(module: Module, span: Range, query: HandQuery, settings: Settings) -> Work[FileEdits]:
    """Writes the term so far, with its trails, as a statement below its item."""
    subterm = _subject(module, span, query.is_cursor)
    entry, visible = subterm.entry, visible_definitions(subterm.entry)
    visible = visible._replace(
        names={k: n for k, n in visible.names.items() if n not in entry.exports}
    )
    text = yield from _needs(subterm, settings).call_or_refuse(
        order_jobs.write_stage, subterm.origin, query.choices, visible
    )
    end = len(entry.parsed.text)
    end += len(comments.rest_of_line(entry, end)[1])
    edits = {entry: [Edit(end, end, f"\n{comments.indent_of(entry)}{text}")]}
    vet(edits, adding=[entry])
    return file_edits(edits)
