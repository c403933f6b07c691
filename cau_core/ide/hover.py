"""Hovers: what a name means, and what happened at a subterm."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

from cau_core.calculus.nodes import Origin
from cau_core.evaluation.in_context import Report
from cau_core.evaluation.outcome_printer import Detail
from cau_core.program.display import display, message
from cau_core.program.limits import BackgroundLimits, Limits
from cau_core.program.module import Entry
from cau_core.program.outcome import INCOMPLETE, Outcome, PrintedTrail, by_kind, number, plural
from cau_core.syntax import tree
from cau_core.syntax.problems import printable, quote

from . import selection, subterms
from .jobs import Work
from .markup import Markup
from .places import Module, Place, Range, range_in
from .selection import Subterm
from .settings import Settings

_DETAIL = Detail(width=72, units=True)
_EVALUATIONS_LISTED = 4
_CACHED = 64
_ROLES = {
    "parameter": "a parameter",
    "local": "bound by `let`",
    "unpacked": "unpacked from a unit, whose history it carries",
}


class Hover(NamedTuple):
    range: Range
    text: str


class _Cache(NamedTuple):
    """The reports that hold at one revision of a module."""

    revision: int
    reports: dict[tuple[Origin, Limits], Report]


_caches: "WeakKeyDictionary[Module, _Cache]" = WeakKeyDictionary()


def hover(
    module: Module, place: Place, settings: Settings, *, markdown: bool
) -> Work[Hover | None]:
    if (subterm := selection.at(module, place)) is None:
        return None
    entry, span = subterm.entry, subterm.span
    own_name = entry.parsed.defines
    is_on_own_name = own_name is not None and entry.item.offset(place) <= own_name.end
    page, longest = Markup(markdown=markdown), settings.max_hover_output
    limits = settings.limits(BackgroundLimits, max_output=longest)

    node = subterm.node if subterm.path else None
    defined = entry if is_on_own_name else None
    if isinstance(node, tree.Name) and not is_on_own_name:
        defined = None if node.binder else entry.uses.get(node.name)
        if node.binder is not None:
            page.prose(f"{quote(node.name)} is {_ROLES[node.binder.role]}.")
    if defined is not None:
        _describe_definition(page, defined, longest)

    call = None if is_on_own_name else selection.application_headed_by(subterm)
    # A function's own value would only repeat its definition.
    is_plain = call is not None and defined is not None and defined.is_function
    for part in filter(None, [None if is_plain else subterm, call]):
        if part.can_run:
            report = yield from _report(part, limits)
            page.rule()
            if part is call:
                page.prose(f"In {quote(call.text, 60)}:")
            _describe(page, part.entry, report, longest)
    if own_name is not None and is_on_own_name:
        span = own_name.start, own_name.end
    return Hover(range_in(entry, *span), text) if (text := str(page)) else None


def _cut(text: str, longest: int) -> str:
    lines = text[:longest].replace("\t", "  ").splitlines()
    return "\n".join(map(printable, lines)) + "…" * (len(text) > longest)


def _describe_definition(page: Markup, definition: Entry, longest: int) -> None:
    page.code(_cut(definition.parsed.text, longest))
    if documentation := definition.module.outline.documentation(definition.item):
        page.prose(_cut(documentation, longest))


def _report(subterm: Subterm, limits: Limits) -> Work[Report]:
    module, key = subterm.entry.module, (subterm.origin, limits)
    cache = _caches.get(module)
    if cache is None or cache.revision != module.revision or len(cache.reports) > _CACHED:
        cache = _caches[module] = _Cache(module.revision, {})
    if (report := cache.reports.get(key)) is None:
        (report,) = yield from subterms.reports(
            [subterm], limits, _DETAIL, keep=_EVALUATIONS_LISTED, most_runs=subterms.MOST_RUNS
        )
        first = report.outcomes[0]
        if first.steps.total or first.status != "limit":  # a lost evaluator deserves another try
            cache.reports[key] = report
    return report


def _history(page: Markup, title: str, history: PrintedTrail) -> None:
    page.fact(title, history.text, by_kind(history.counts) if history.counts else "")


def _describe(page: Markup, entry: Entry, report: Report, longest: int) -> None:
    outcome = report.outcomes[0]
    if outcome.message is not None:
        page.prose(f"✗ {outcome.status}, after {by_kind(outcome.steps)}. {message(outcome, entry)}")
    elif entry.parsed.kind == "assertion" and not report.runs and report.how == "run":
        page.prose("✓ The assertion holds. Its left side:")
    _describe_forms(page, entry, outcome)
    if outcome.trail is not None:
        _history(page, "Trail", outcome.trail)
    for depth, unit in enumerate(outcome.units, 1):
        _history(
            page, "Unit's trail" if depth == 1 else f"Trail of the unit at depth {depth}", unit
        )
    if report.seen is not None:
        _history(page, "The inspection saw", report.seen)
    for name, history in report.unpacked:
        if history != outcome.trail or len(report.unpacked) > 1 or outcome.steps.total:
            _history(page, f"History of {quote(name)}", history)
    if outcome.value is not None and outcome.value != outcome.normal:
        page.fact("Value", outcome.value)
    if "…" in "".join(h.text for h in outcome.units) or outcome.truncated:
        page.prose(f"Cut at {longest:,} characters (`cau.maxHoverOutput`). Evaluate shows more.")
    _describe_context(page, entry, report)


def _describe_forms(page: Markup, entry: Entry, outcome: Outcome) -> None:
    if outcome.normal is not None:
        folded = display(outcome, entry)
        if folded.endswith("…") or folded == outcome.normal:
            page.fact("Normal form", outcome.normal)
        elif folded.startswith(f"{outcome.normal} ("):
            page.fact("Normal form", folded)
        else:
            page.fact("Normal form", outcome.normal, f"that is, `{folded}`")
    elif outcome.note is not None and outcome.message is None:
        page.prose(outcome.note)


def _describe_context(page: Markup, entry: Entry, report: Report) -> None:
    unreached = "No run reaches this" + " within the limits" * (not report.is_complete)
    if report.how == "alone":
        page.prose(f"{unreached}, so it was run alone.")
    elif report.how == "open":
        page.prose(f"{unreached}, so its variables are left free.")
    elif report.evaluations > 1:
        times = "at least " * (not report.is_complete) + number(report.evaluations)
        page.prose(f"Above is the first of {times} evaluations. Next:")
        for position, outcome in enumerate(report.outcomes[1:], 2):
            trail = f", trail {quote(outcome.trail.text)}" if outcome.trail else ""
            remark = plural(outcome.steps.total, "step") + trail
            page.fact(f"Evaluation {position}", display(outcome, entry), remark)
    elif report.runs:
        page.prose("Evaluated " + "at least " * (not report.is_complete) + "once, in its place.")
    if not report.is_complete:
        page.prose(f"{INCOMPLETE.capitalize()}, so there may be other evaluations.")
