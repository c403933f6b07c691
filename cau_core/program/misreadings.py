"""Turns an item's slips of notation into problems. They all share the fix of the whole item."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from cau_core.syntax import tree
from cau_core.syntax.problems import Problem

from . import unbound
from .module import Entry
from .repairs import mend_of

if TYPE_CHECKING:
    from cau_core.syntax.pasted.draft import Slip
    from cau_core.syntax.pasted.mending import Mend


def syntax_errors(entry: Entry) -> Iterator[Problem]:
    """At least one, for an entry that does not parse."""
    assert entry.parsed.error is not None
    mend = mend_of(entry)
    slips = [slip for slip in mend.slips if not slip.warning] if mend else []
    if mend is None or not slips:
        error = entry.parsed.error
        yield error._replace(fixes=error.fixes + (mend.fixes if mend else ()))
        return
    first_of_each = {slip.message: slip for slip in reversed(slips)}
    problems = [_problem("syntax", slip, mend) for slip in first_of_each.values()]
    yield from sorted(problems + ([mend.error] if mend.error else []), key=lambda p: p.start)


def unbound_name(entry: Entry, use: tree.Name) -> Problem:
    mend = mend_of(entry)
    if mend is None or use.start in mend.undefined or use.name in entry.module.intenders:
        return unbound.explain(entry, use)
    errors = [slip for slip in mend.slips if not slip.warning] or mend.slips
    slip = next((slip for slip in reversed(errors) if slip.start <= use.start), errors[0])
    return Problem("unbound-name", slip.message, use.start, use.end, mend.fixes)


def warnings(entry: Entry) -> Iterator[Problem]:
    if mend := mend_of(entry):
        missing = {use.start for use in entry.parsed.scope.globals if use.name not in entry.uses}
        said = missing - mend.undefined if all(slip.warning for slip in mend.slips) else set()
        for slip in mend.slips:
            if slip.warning and slip.start not in said:
                yield _problem(slip.warning, slip, mend)


def _problem(code: str, slip: "Slip", mend: "Mend") -> Problem:
    return Problem(code, slip.message, slip.start, slip.end, mend.fixes)
