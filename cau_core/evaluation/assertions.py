"""Decides an assertion from the values of its two sides. Nothing is compared as text."""

from cau_core.calculus.budget import LimitReached
from cau_core.calculus.equality import same_term
from cau_core.calculus.nodes import Origin
from cau_core.calculus.packing import pack
from cau_core.calculus.tau import same_trail
from cau_core.calculus.terms import Bang, Term
from cau_core.calculus.trails import R, Trail, then
from cau_core.program import limits
from cau_core.program.outcome import Outcome, RightSide
from cau_core.syntax import tree
from cau_core.syntax.printer import PLAIN

from .machine_run import FinalValue
from .outcome_printer import OutcomePrinter, unit_trails

_QUOTED = 120
_LONGEST_LITERAL = 20_000


def written_trails(side: tree.Syntax) -> list[Trail | None]:
    """The trail at the head, then that of each nested unit; None where none is written."""
    trails: list[Trail | None] = [None]
    while isinstance(side := tree.ungrouped(side), tree.Local | tree.Bang):
        if isinstance(side, tree.Local):
            trails[-1] = then(trails[-1] or R, side.history.trail)
        else:
            trails.append(side.history.trail if side.history else None)
        side = side.body
    return trails


def judge(key: str, left: FinalValue, right: FinalValue, printer: OutcomePrinter) -> Outcome:
    parsed, guard = printer.library.parsed(key), printer.guard
    whole = Origin(key, parsed.terms[0].start, parsed.terms[1].end)
    normals = []
    message: str | None
    for value, side in zip((left, right), parsed.terms, strict=True):
        normals.append(printer.normal_form(value.content, patient=True))
        if normals[-1].term is None:
            place = Origin(key, side.start, side.end)
            message = (
                f"This assertion cannot be decided, because of {printer.library.quote(place)}."
            )
            return printer.value(left, normals[0])._replace(
                status="limit", message=f"{message} {normals[-1].note}", blame=place
            )
    actual, expected = normals[0].term, normals[1].term
    assert actual is not None and expected is not None
    outcome = printer.value(left, normals[0])
    written = written_trails(parsed.terms[1])
    trails = [left.trail, *unit_trails(left.content, len(written) - 1)]
    try:
        message = _difference(actual, expected, trails, written, printer)
    except LimitReached as error:
        message = f"Comparing the sides stopped at {limits.reached(guard.limits, error.resource)}"
        return outcome._replace(status="limit", message=message, blame=whole, hit_limit=True)
    if message is None:
        return outcome
    kept = [
        None if wanted is None else trail for trail, wanted in zip(trails, written, strict=False)
    ]
    passing = right_side(actual, kept, printer)
    return outcome._replace(status="assertion", message=message, blame=whole, passing=passing)


def _difference(
    actual: Term,
    expected: Term,
    trails: list[Trail],
    written: list[Trail | None],
    printer: OutcomePrinter,
) -> str | None:
    def both(found: Term | Trail, wanted: Term | Trail) -> str:
        first, second = (printer.print(node, _QUOTED, PLAIN).text for node in (found, wanted))
        further = " They differ further on." if first == second else ""
        return f"`{first}`, but the right side says `{second}`.{further} Correct one of them."

    budget = printer.guard.budget(2)
    if not same_term(actual, expected, budget, trails=False):
        return f"The left side's normal form is {both(actual, expected)}"
    for depth, (trail, wanted) in enumerate(zip(trails, written, strict=True)):
        if wanted is not None and not same_trail(trail, wanted, budget):
            owner = ("The left side's trail", "The unit's trail")[depth] if depth < 2 else None
            return f"{owner or f'The trail of the unit at depth {depth}'} is {both(trail, wanted)}"
    return None


def right_side(
    normal: Term, trails: list[Trail | None], printer: OutcomePrinter
) -> RightSide | None:
    """A right side that asserts this normal form and these trails, unless it is too long."""
    prefix = ""
    for depth, trail in enumerate(trails):
        if depth:
            assert isinstance(normal, Bang)
            normal = normal.body
        if trail is None:
            prefix += "!" * bool(depth)
            continue
        text, is_cut = printer.print(trail, _LONGEST_LITERAL, PLAIN)
        if is_cut:
            return None
        prefix += f"![{text}] " if depth else f"[{text}] |> "
    text, is_cut = printer.print(normal, _LONGEST_LITERAL, PLAIN)
    if is_cut:
        return None
    return RightSide(prefix, text, pack(normal), is_in_a_bang=len(trails) > 1)
