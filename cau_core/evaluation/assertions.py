"""Decides an assertion from the values of its two sides. Nothing is compared as text."""

from cau_core.calculus.budget import LimitReached
from cau_core.calculus.equality import same_term
from cau_core.calculus.nodes import Origin
from cau_core.calculus.tau import same_trail
from cau_core.calculus.terms import Bang, Term
from cau_core.calculus.trails import R, Trail, then
from cau_core.program import limits
from cau_core.program.outcome import Outcome, RightSide
from cau_core.program.shapes import constructor_layout
from cau_core.program.sketch import sketch
from cau_core.syntax import tree
from cau_core.syntax.printer import PLAIN

from . import differences
from .differences import Difference
from .machine_run import FinalValue
from .outcome_printer import OutcomePrinter, Quoted, read_back, unit_trails, worded

_FIRST = "The sides first differ here."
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
    for value, side in zip((left, right), parsed.terms, strict=True):
        normals.append(printer.normal_form(value.content, patient=True))
        if normals[-1].term is None:
            place = Origin(key, side.start, side.end)
            message = (
                f"This assertion cannot be decided, because of {printer.library.quote(place)}."
            )
            return printer.value(key, left, normals[0])._replace(
                status="limit", message=f"{message} {normals[-1].note}", blame=place
            )
    actual, expected = normals[0].term, normals[1].term
    assert actual is not None and expected is not None
    outcome = printer.value(key, left, normals[0])
    written = written_trails(parsed.terms[1])
    trails = [left.trail, *unit_trails(left.content, len(written) - 1)]
    try:
        if same_term(actual, expected, guard.budget(2), trails=False):
            failure = _unequal_trails(key, trails, written, printer)
        else:
            failure = _unequal_values(key, (left, right), (actual, expected), printer)
    except LimitReached as error:
        message = f"Comparing the sides stopped at {limits.reached(guard.limits, error.resource)}"
        return outcome._replace(status="limit", message=message, blame=whole, hit_limit=True)
    if failure is None:
        return outcome
    kept = [
        None if wanted is None else trail for trail, wanted in zip(trails, written, strict=False)
    ]
    return outcome._replace(
        status="assertion",
        message=failure.message,
        phrase=failure.phrase,
        related=failure.related,
        blame=whole,
        passing=right_side(key, actual, kept, printer),
    )


def _unequal_values(
    key: str, values: tuple[FinalValue, ...], normals: tuple[Term, Term], printer: OutcomePrinter
) -> Outcome:
    library, reader = printer.library, printer.reader()
    uses = library.sources[key].uses.items()
    layouts = {n: constructor_layout(found[1]) for n, k in uses if (found := library.definition(k))}
    sides = [
        printer.quoted(key, normal, read_back(value.content, reader))
        for value, normal in zip(values, normals, strict=True)
    ]
    reader.close()
    written, budget = library.parsed(key).terms[1], printer.guard.budget(2)
    first = differences.in_data(*normals, written, layouts, budget)
    return _failure(key, "The left side", sides, first, printer)


def _unequal_trails(
    key: str, trails: list[Trail], written: list[Trail | None], printer: OutcomePrinter
) -> Outcome | None:
    budget = printer.guard.budget(2)
    for depth, (trail, wanted) in enumerate(zip(trails, written, strict=True)):
        if wanted is not None and not same_trail(trail, wanted, budget):
            owners = ("The left side's trail", "The unit's trail")
            owner = owners[depth] if depth < 2 else f"The trail of the unit at depth {depth}"
            sides = [printer.quoted(key, each) for each in (trail, wanted)]
            try:
                first = differences.in_trails(trail, wanted, budget)
            except LimitReached:
                first = Difference([], trail, wanted, None)
            return _failure(key, owner, sides, first, printer)
    return None


def _failure(
    key: str, owner: str, sides: list[Quoted], first: Difference, printer: OutcomePrinter
) -> Outcome:
    parts: list[str | Quoted] = [owner, " is ", sides[0], ", but the right side says ", sides[1]]
    inner = [printer.quoted(key, each) for each in (first.found, first.wanted)]
    is_inside = bool(first.path) and [q.text for q in inner] != [q.text for q in sides]
    if is_inside:
        parts += [f". They first differ at {first.place}: ", inner[0], ", not ", inner[1]]
    elif sides[0].text == sides[1].text and sides[0].text.endswith("…"):
        parts.append(". They differ further on")
    related = ((Origin(key, *first.span), _FIRST),) if is_inside and first.span else ()
    return worded("assertion", *parts, ". Correct one of them.")._replace(related=related)


def right_side(
    key: str, normal: Term, trails: list[Trail | None], printer: OutcomePrinter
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
    drawn = sketch(normal, printer.readings(key, "names"))
    return RightSide(prefix, text, drawn, is_in_a_bang=len(trails) > 1)
