"""The new texts for the refactorings. Each is a job, and may raise `Refused`."""

from cau_core.calculus import eager
from cau_core.calculus.budget import LimitReached, unlimited
from cau_core.calculus.nodes import Origin, plug
from cau_core.calculus.permutation import split
from cau_core.calculus.terms import Inspect, Term, as_term
from cau_core.calculus.trails import Trail
from cau_core.evaluation import assertions
from cau_core.evaluation.item_runner import Runner, evaluate
from cau_core.evaluation.outcome_printer import OutcomePrinter, unit_trails
from cau_core.history.states import for_people
from cau_core.program import limits
from cau_core.program.outcome import Outcome, RightSide
from cau_core.program.visible import Visible
from cau_core.syntax.printer import PLAIN, Style

from .places import Refused

_UNITS_ASSERTED = 8
_LONGEST_ASSERTED_TRAIL = 300


def _without_trail(printer: OutcomePrinter, origin: Origin) -> Term:
    node, _ = printer.library.subterm(origin)
    return split(printer.library.term(origin.item, node), unlimited(), normal_trails=False)[1]


def _printed(printer: OutcomePrinter, term: Term, origin: Origin, style: Style) -> str:
    _, binders = printer.library.subterm(origin)
    text, is_cut = printer.print(term, 0, style, [binder.name for binder in binders])
    if is_cut:
        advice = limits.how_to_raise(printer.guard.limits, "max_output")
        raise Refused(f"The result is longer than the output limit. {advice}")
    return text


def normal_form(runner: Runner, origin: Origin) -> str:
    """The subterm's variables stay free."""
    printer = runner.printer(origin.item)
    with printer.guard:
        normal = printer.normal_form(_without_trail(printer, origin))
        if normal.term is None:
            raise Refused(normal.note)
        return _printed(printer, normal.term, origin, PLAIN)


def one_step(runner: Runner, origin: Origin, visible: Visible) -> str:
    """Contracts the leftmost-outermost beta or let-bang redex. A bang around it records that."""
    printer = runner.printer(origin.item)
    with printer.guard:
        budget = printer.guard.budget()
        try:
            places = eager.redexes(_without_trail(printer, origin), budget)
            place = next((each for each in places if not isinstance(each[1], Inspect)), None)
            if place is None:
                raise Refused("There is nothing to reduce here.")
            reduct = plug(place[0], eager.contract(*place, budget))
            _, reduct = split(as_term(reduct), budget, normal_trails=False)
        except LimitReached as reached:
            reason = limits.reached(runner.limits, reached.resource)
            raise Refused(f"It stopped at {reason}") from None
        style = for_people(printer, origin.item, visible, "names")
        return _printed(printer, reduct, origin, style)


def right_sides(runner: Runner, origins: list[Origin]) -> list[RightSide]:
    return [_right_side(runner, origin) for origin in origins]


def _right_side(runner: Runner, origin: Origin) -> RightSide:
    """What a closed subterm can be asserted to equal. Its units' trails are in it, if short."""
    printer = runner.printer(origin.item)
    with printer.guard:
        ending = evaluate(origin.item, runner.library.subterm(origin)[0], printer)
        if isinstance(ending, Outcome):
            raise Refused(ending.message)
        normal = printer.normal_form(ending.content)
        if normal.term is None:
            raise Refused(f"An assertion compares normal forms. {normal.note}")
        trails: list[Trail | None] = [
            None if printer.print(trail, _LONGEST_ASSERTED_TRAIL).is_cut else trail
            for trail in unit_trails(ending.content, _UNITS_ASSERTED)
        ]
        side = assertions.right_side(origin.item, normal.term, [None, *trails], printer)
        if side is None:
            raise Refused("The result is too long to write out.")
        return side
