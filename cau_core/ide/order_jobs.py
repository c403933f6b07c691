"""The jobs of By hand. Each playbacks the choices so far, so none keeps anything."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from cau_core.calculus import eager
from cau_core.calculus.budget import LimitReached
from cau_core.calculus.nodes import Origin
from cau_core.calculus.permutation import annotate
from cau_core.evaluation.item_runner import Runner
from cau_core.evaluation.outcome_printer import OutcomePrinter
from cau_core.history import by_hand, picture, trail_tree
from cau_core.history.by_hand import Choice, NoSuchRedex, Stage
from cau_core.history.labels import Labels
from cau_core.history.numbering import Numbering
from cau_core.history.picture import Picture
from cau_core.history.states import for_people
from cau_core.history.trail_tree import View
from cau_core.program import limits
from cau_core.program.sketch import Sketch
from cau_core.program.visible import Visible

from .places import Refused

CHANGED = "The term has changed, so those steps no longer apply."
_TERM_LENGTH = 4_000


class ShownStage(NamedTuple):
    term: str
    choices: list[Choice]
    steps: int
    answer: Sketch | None  # if it is a normal form
    picture: Picture


@contextmanager
def _playbacked(
    runner: Runner, origin: Origin, choices: Sequence[Choice]
) -> Iterator[tuple[Stage, OutcomePrinter]]:
    printer = runner.printer(origin.item)
    printer.strategy = "normal"
    with printer.guard:
        try:
            budget = printer.guard.rewriting_budget()
            first = by_hand.start(origin, printer, budget)
            *_, stage = first, *by_hand.after(first, choices, printer, budget)
            yield stage, printer
        except NoSuchRedex:
            raise Refused(CHANGED) from None
        except LimitReached as reached:
            reason = limits.reached(runner.limits, reached.resource)
            raise Refused(f"It stopped at {reason}") from None


def show_stage(
    runner: Runner,
    origin: Origin,
    choices: Sequence[Choice],
    view: View,
    unfolds: bool,
    visible: Visible,
) -> ShownStage:
    with _playbacked(runner, origin, choices) as (stage, printer):
        key, budget = origin.item, printer.guard.budget(4)
        is_normal = choices[-1:] == [by_hand.FINISH] or not any(eager.redexes(stage.term, budget))
        term, places = by_hand.marked(stage, budget, unfolds=unfolds)
        if not (places or is_normal):
            term, places = by_hand.marked(stage, budget, unfolds=True)
        style = for_people(printer, key, visible, "names")._replace(trails="written")
        text = printer.print(term, _TERM_LENGTH, style).text
        normal = printer.normal_form(stage.term).term if is_normal else None
        layers = trail_tree.layers(stage.trail, stage.term, budget)
        outermost, *_ = trail_tree.unfold(layers, view, Numbering(), None, budget)
        return ShownStage(
            text,
            [by_hand.choice_of(context) for context, _ in places],
            stage.steps,
            printer.sketch(key, stage.term, normal) if is_normal else None,
            picture.draw(outermost, Labels(printer, key, visible, Numbering()), None),
        )


def write_stage(runner: Runner, origin: Origin, choices: Sequence[Choice], visible: Visible) -> str:
    with _playbacked(runner, origin, choices) as (stage, printer):
        style = for_people(printer, origin.item, visible, "names")
        text, is_cut = printer.print(annotate(stage.trail, stage.term), 0, style)
    if is_cut:
        advice = limits.how_to_raise(runner.limits, "max_output")
        raise Refused(f"The term is longer than the output limit. {advice}")
    return text
