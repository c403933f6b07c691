"""Turns an item's corrections into problems. They all share the fix of the whole item."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from cau_core.syntax import tree
from cau_core.syntax.problems import Code, Problem

from . import unbound
from .autofix import fix_of
from .module import Entry

if TYPE_CHECKING:
    from cau_core.syntax.pasted.draft import Correction
    from cau_core.syntax.pasted.item_fix import ItemFix


def syntax_errors(entry: Entry) -> Iterator[Problem]:
    """At least one, for an entry that does not parse."""
    assert entry.parsed.error is not None
    fix = fix_of(entry)
    corrections = (
        [correction for correction in fix.corrections if not correction.warning] if fix else []
    )
    if fix is None or not corrections:
        error = entry.parsed.error
        yield error._replace(fixes=error.fixes + (fix.fixes if fix else ()))
        return
    first_of_each = {correction.message: correction for correction in reversed(corrections)}
    problems = [_problem("syntax", correction, fix) for correction in first_of_each.values()]
    yield from sorted(problems + ([fix.error] if fix.error else []), key=lambda p: p.start)


def unbound_name(entry: Entry, use: tree.Name) -> Problem:
    fix = fix_of(entry)
    if fix is None or use.start in fix.undefined or use.name in entry.module.intenders:
        return unbound.explain(entry, use)
    errors = [
        correction for correction in fix.corrections if not correction.warning
    ] or fix.corrections
    correction = next(
        (correction for correction in reversed(errors) if correction.start <= use.start), errors[0]
    )
    return Problem("unbound-name", correction.message, use.start, use.end, fix.fixes)


def warnings(entry: Entry) -> Iterator[Problem]:
    if fix := fix_of(entry):
        missing = {use.start for use in entry.parsed.scope.globals if use.name not in entry.uses}
        said = (
            missing - fix.undefined
            if all(correction.warning for correction in fix.corrections)
            else set()
        )
        for correction in fix.corrections:
            if correction.warning and correction.start not in said:
                yield _problem(correction.warning, correction, fix)


def _problem(code: Code, correction: "Correction", fix: "ItemFix") -> Problem:
    return Problem(code, correction.message, correction.start, correction.end, fix.fixes)
