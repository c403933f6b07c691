"""Hovers: what a word means, and what happened at a subterm."""

from collections.abc import Callable, Hashable
from typing import NamedTuple, TypeVar, cast
from weakref import WeakKeyDictionary

from cau_core.calculus.nodes import Origin
from cau_core.evaluation import variables
from cau_core.evaluation.in_context import Report
from cau_core.evaluation.item_runner import origin_of
from cau_core.evaluation.outcome_printer import Detail
from cau_core.evaluation.variables import Given
from cau_core.history.story import telling
from cau_core.history.story.calls import Extent
from cau_core.history.story.telling import Story
from cau_core.program.limits import BackgroundLimits
from cau_core.program.module import Entry
from cau_core.program.typings import TypeText
from cau_core.program.visible import visible_definitions
from cau_core.syntax import tree
from cau_core.syntax.lines import code_span

from . import keywords, selection, subterms, typings
from .hover_page import HEIGHT, HoverPage
from .jobs import EvaluatorLost, Needs, Work
from .places import Module, Place, Range, range_in
from .selection import Subterm
from .settings import Settings

T = TypeVar("T")

_DETAIL = Detail(units=True, variables=3, evidence=True)
_EVALUATIONS_LISTED = 4
_VALUES_LISTED = 6
_CACHED = 64
_ROWS_FOR_A_DEFINITION = 2
_SHORTEST_STORY = 2
_STORY_DEPTH, _STORY_LENGTH = 4, 30


class Hover(NamedTuple):
    range: Range
    text: str
    has_a_trail: bool = False


class _Cache(NamedTuple):
    """The answers that hold at one revision of a module."""

    revision: int
    answers: dict[Hashable, object]


_caches: "WeakKeyDictionary[Module, _Cache]" = WeakKeyDictionary()


def hover(
    module: Module, place: Place, settings: Settings, *, markdown: bool
) -> Work[Hover | None]:
    entry = module.entry_at(place.line)
    first, last = code_span(module.lines[place.line]) if entry else (0, 0)
    if entry is None or not first <= place.column <= last or first >= last:
        return None
    offset = entry.item.offset(place) - (place.column == last)
    key = ("hover", entry, offset, settings, markdown)
    if key in _answers(module):
        return cast("Hover | None", _answers(module)[key])
    page, word = HoverPage(entry, settings, markdown=markdown), keywords.at(entry, offset)
    writer, subterm = _Writer(entry, page, settings), selection.at(module, place)
    own_name, span = entry.parsed.defines, (word.start, word.end) if word else None
    if subterm is None or (word and word.is_a_constructor):
        pass
    elif binding := selection.binding_at(entry, offset):
        span = binding.binder.start, binding.binder.end
        yield from writer.type(binding.binder.name, Origin(entry.key, *span), is_binder=True)
        yield from writer.variable(binding.binder, binding.body, 0, subterm.can_run)
    elif own_name is not None and offset <= own_name.end:
        span = own_name.start, own_name.end
        yield from writer.type(own_name.name, None)
        yield from writer.name(subterm, entry, None)
    else:
        span = subterm.span
        yield from writer.type(subterm.text, subterm.origin if subterm.path else None)
        yield from writer.subterm(subterm, spare=bool(word or keywords.how_to_type(entry, offset)))
    if how := keywords.how_to_type(entry, offset):
        word = word._replace(meaning=f"{word.meaning} {how.meaning}") if word else how
        span = span or (how.start, how.end)
    if word is not None:
        page.markup.rule()
        page.markup.prose(word.meaning)
    text = str(page.markup)
    found = Hover(range_in(entry, *span), text, writer.has_a_trail) if span and text else None
    if not writer.has_lost_a_job:
        _answers(module)[key] = found
    return found


def _answers(module: Module) -> dict[Hashable, object]:
    cache = _caches.get(module)
    if cache is None or cache.revision != module.revision or len(cache.answers) > _CACHED:
        cache = _caches[module] = _Cache(module.revision, {})
    return cache.answers


def _is_recursive(definition: Entry) -> bool:
    """Whether it is written `fix (\\self x. …)`."""
    head, arguments = (
        tree.spine(definition.parsed.terms[0]) if definition.parsed.terms else (None, [])
    )
    is_fix = isinstance(head, tree.Name) and head.name == "fix"
    return is_fix and [type(tree.ungrouped(each)) for each in arguments] == [tree.Lambda]


class _Writer:
    def __init__(self, entry: Entry, page: HoverPage, settings: Settings) -> None:
        self._entry, self._page = entry, page
        self._limits = settings.limits(BackgroundLimits, max_output=settings.max_hover_output)
        self.has_a_trail = self.has_lost_a_job = False

    def type(self, subject: str, origin: Origin | None, *, is_binder: bool = False) -> Work[None]:
        """Below `#typed`. Without an origin, that of the whole item."""
        entry = self._entry

        def work() -> Work[TypeText | str | None]:
            length = self._page.room_for_a_type
            needs = Needs([entry], self._limits)
            return needs.call(typings.type_at, entry.key, origin, is_binder, length)

        found = (yield from self._cached(("type", entry, origin), work)) if entry.is_typed else None
        if found is not None:
            bound = selection.binders_at(entry, origin.start, origin.end) if origin else []
            self._page.type(subject, found, frozenset(each.name for each in bound))

    def subterm(self, subterm: Subterm, spare: int) -> Work[None]:
        """It leaves `spare` rows."""
        node, call = (
            subterm.node if subterm.path else None,
            selection.application_headed_by(subterm),
        )
        if not isinstance(node, tree.Name):
            yield from self._describe(subterm, None, spare)
        elif node.binder is None:
            yield from self.name(subterm, self._entry.uses.get(node.name), call)
        else:
            yield from self.variable(node.binder, node, node.index, subterm.can_run)
            if call is not None:
                self._page.markup.rule()
                yield from self._describe(call, call.text, spare)

    def name(self, subterm: Subterm, defined: Entry | None, call: Subterm | None) -> Work[None]:
        """A function's own value would only repeat its definition."""
        is_function = defined is not None and (
            defined.is_function or _is_recursive(defined) or not defined.parsed.terms
        )
        own = None if is_function or not subterm.can_run else (yield from self._report(subterm))
        if call is None or (own is not None and own.seen is not None):
            if not is_function:
                yield from self._describe(subterm, None, _ROWS_FOR_A_DEFINITION)
            if call is not None and call.can_run:
                self._page.briefly(call.text, (yield from self._report(call)))
        else:
            if own is not None:
                self._page.briefly(subterm.text, own)
            yield from self._describe(call, call.text, _ROWS_FOR_A_DEFINITION)
        if defined is not None:
            self._page.definition(defined)

    def variable(
        self, binder: tree.Binder, where: tree.Syntax, index: int, can_run: bool
    ) -> Work[None]:
        entry, origin = self._entry, origin_of(self._entry.key, where)

        def work() -> Work[Given]:
            every_run = selection.runs_that_may_reach(entry)
            runs = every_run[: subterms.MOST_RUNS]
            found = yield from Needs([entry, *runs], self._limits).call(
                variables.given, origin, index, [run.key for run in runs], _VALUES_LISTED
            )
            return found._replace(is_complete=found.is_complete and len(runs) == len(every_run))

        given = (yield from self._cached(("given", origin, index), work)) if can_run else None
        self.has_a_trail = given is not None and given.history is not None and where in binder.uses
        bound = selection.binders_at(entry, where.start, where.end)
        self._page.variable(binder, given, frozenset(each.name for each in bound))

    def _describe(self, subterm: Subterm, subject: str | None, spare: int) -> Work[None]:
        if not subterm.can_run:
            return
        page, report = self._page, (yield from self._report(subterm))
        page.report(subject, report)
        self.has_a_trail = report.how != "open"
        height = HEIGHT - page.markup.height - spare
        if height >= _SHORTEST_STORY and page.is_hard_to_read(report):
            story = yield from self._story(subterm, report, height)
            if story is not None:
                page.story(story.root, height)

    def _report(self, subterm: Subterm) -> Work[Report]:
        key = ("report", subterm.origin, self._limits)
        if (report := _answers(self._entry.module).get(key)) is None:
            (report,) = yield from subterms.reports(
                [subterm],
                self._limits,
                _DETAIL,
                keep=_EVALUATIONS_LISTED,
                most_runs=subterms.MOST_RUNS,
            )
            first = report.outcomes[0]
            self.has_lost_a_job |= first.status == "limit" and not first.steps.total
            if not self.has_lost_a_job:  # a lost evaluator deserves another try
                _answers(self._entry.module)[key] = report
        return cast(Report, report)

    def _story(self, subterm: Subterm, report: Report, height: int) -> Work[Story | None]:
        entry = self._entry
        origin = subterm.origin if subterm.path else origin_of(entry.key, entry.parsed.terms[0])
        runs = [run for run in selection.runs_that_may_reach(entry) if run.key in report.runs[:1]]
        extent = Extent(height + 1, _STORY_DEPTH, _STORY_LENGTH, is_brief=True)

        def work() -> Work[Story | None]:
            visible = visible_definitions(entry, runs)
            needs = Needs([entry, *runs], self._limits)
            return needs.call(telling.tell, origin, [run.key for run in runs], visible, extent)

        return self._cached(("story", origin, extent), work)

    def _cached(self, key: Hashable, work: Callable[[], Work[T]]) -> Work[T | None]:
        """None if the evaluator is lost."""
        answers, key = _answers(self._entry.module), (key, self._limits)
        try:
            if key not in answers:
                answers[key] = yield from work()
        except EvaluatorLost as lost:
            self._page.markup.prose(str(lost))
            self.has_lost_a_job = True
            return None
        return cast(T, answers[key])
