"""What is wrong with an item: what can be seen without running it, and how its run ended."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple, get_args

from cau_core.calculus.nodes import Origin
from cau_core.syntax import tree
from cau_core.syntax.problems import Code, Doubt, Problem, Severity, quote, replacement
from cau_core.syntax.scope import is_unused

from . import display, notation_problems, stuck_messages
from .limits import how_to_raise
from .module import Entry, Module, bare_inspections, entry_of
from .type_display import type_error
from .typings import Typing

DOUBTS = frozenset(get_args(Doubt))
_MOST_OF_A_KIND = 20  # in one item


class Span(NamedTuple):
    entry: Entry
    start: int
    end: int


class Finding(NamedTuple):
    entry: Entry
    problem: Problem
    related: tuple[tuple[Span, str], ...] = ()

    @property
    def severity(self) -> Severity:
        if self.problem.code == "unused":
            return "hint"
        return "warning" if self.problem.code in (*DOUBTS, "limit") else "error"


def is_failure(finding: Finding) -> bool:
    return finding.severity != "hint" and finding.problem.code not in DOUBTS


def obstacles(entry: Entry) -> Iterator[Problem]:
    """The entry's own problems that keep it from running."""
    parsed = entry.parsed
    if parsed.error is not None:
        yield from islice(notation_problems.syntax_errors(entry), _MOST_OF_A_KIND)
    if entry.import_error is not None and parsed.path is not None:
        yield Problem("import", entry.import_error.message, parsed.path.start, parsed.path.end)
    yield from excesses(entry)
    missing = (use for use in parsed.scope.globals if use.name not in entry.uses)
    for use in islice(missing, _MOST_OF_A_KIND):
        yield notation_problems.unbound_name(entry, use)


def excesses(entry: Entry) -> Iterator[Problem]:
    parsed, limits = entry.parsed, entry.module.limits
    if entry.is_too_deep:
        message = f"This nests deeper than the nesting limit of {limits.max_nesting:,}. "
        yield Problem("limit", message + how_to_raise(limits, "max_nesting"), 0, len(parsed.text))
    if numeral := entry.oversized_numeral:
        message = f"This is larger than the numeral limit of {limits.max_numeral:,}. "
        message += how_to_raise(limits, "max_numeral")
        yield Problem("limit", message, numeral.start, numeral.end)


def _certainties(entry: Entry) -> Iterator[Problem]:
    def text(node: tree.Syntax) -> str:
        node = tree.ungrouped(node)
        return quote(entry.parsed.text[node.start : node.end])

    code: Code
    for redex in entry.parsed.scope.stuck[:_MOST_OF_A_KIND] if entry.strategy != "normal" else ():
        if isinstance(redex, tree.Apply):
            code, message = "stuck-application", stuck_messages.applied_unit(text(redex.function))
        else:
            code = "stuck-let"
            message = stuck_messages.unpacked_function(redex.binder.name, text(redex.bound))
        yield Problem(code, message, redex.start, redex.end)
    if entry.is_locked:
        for node in islice(bare_inspections(entry), _MOST_OF_A_KIND):
            message = stuck_messages.locked(text(node) if isinstance(node, tree.Name) else None)
            yield Problem("inspection-locked", message, node.start, node.end)


def _unused(entry: Entry) -> Iterator[Problem]:
    for binder in islice(filter(is_unused, entry.parsed.scope.binders), _MOST_OF_A_KIND):
        fix = replacement("Replace it with `_`", binder.start, binder.end, "_")
        message = f"{quote(binder.name)} is never used. Write `_` if that is meant."
        yield Problem("unused", message, binder.start, binder.end, (fix,))


def _doubts(entry: Entry) -> Iterator[Problem]:
    return islice(notation_problems.warnings(entry), _MOST_OF_A_KIND)


def warnings(module: Module) -> Iterator[Finding]:
    for entry in sorted(module.doubtful, key=lambda entry: entry.line):
        yield from (Finding(entry, problem) for problem in _doubts(entry))


def locate(entry: Entry, origins: list[Origin]) -> list[Span]:
    """Origins from a run of `entry`, as places in the files."""
    return [Span(entry_of(origin.item) or entry, origin.start, origin.end) for origin in origins]


def type_finding(entry: Entry, typing: Typing, advice: str = "") -> Finding:
    """For a typing that has no type."""
    _, start, end = typing.blame or (None, 0, len(entry.parsed.text))
    spans = locate(entry, [origin for origin, _ in typing.related])
    related = tuple(zip(spans, (text for _, text in typing.related), strict=True))
    return Finding(entry, Problem("type", type_error(typing, entry) + advice, start, end), related)


def _type_errors(entry: Entry) -> list[Finding]:
    """A definition that has its own type error is not blamed again where it is used."""
    if (typing := entry.typing) is None or typing.type is not None:
        return []
    needed = entry_of(typing.needs or "")
    if needed and needed.is_typed and needed.module is entry.module:
        return []
    advice = "\nDo without it, or move this item above `#typed`. It runs either way."
    return [type_finding(entry, typing, advice * bool(needed))]


def of_entry(entry: Entry) -> list[Finding]:
    """It checks by the same three tests by which a module lists the entries to check."""
    problems = [*obstacles(entry), *_certainties(entry)] if entry.is_suspect else []
    problems += _doubts(entry) if entry.parsed.is_doubtful or entry.obstacle is entry else ()
    if entry.parsed.scope.has_unused and entry.obstacle is not entry:
        doubted = {problem.start for problem in problems if problem.code in DOUBTS}
        problems += (p for p in _unused(entry) if doubted.isdisjoint((p.start, p.start - 1)))
    findings = [Finding(entry, problem) for problem in problems]
    outcome = entry.outcome
    if outcome and outcome.status != "value" and (said := display.message(outcome, entry)):
        _, start, end = outcome.blame or (None, 0, len(entry.parsed.text))
        spans = locate(entry, [origin for origin, _ in outcome.related])
        related = tuple(zip(spans, (text for _, text in outcome.related), strict=True))
        same = (outcome.status, start, end)
        findings = [f for f in findings if (f.problem.code, *f.problem[2:4]) != same]
        findings.append(Finding(entry, Problem(outcome.status, said, start, end), related))
    findings += _type_errors(entry)
    return sorted(findings, key=lambda finding: finding.problem.start)
