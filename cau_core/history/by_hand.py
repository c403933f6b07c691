"""A term in the eager calculus, reduced in whatever order the user chooses."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cau_core.calculus import eager
from cau_core.calculus.budget import Budget, LimitReached
from cau_core.calculus.nodes import Context, Origin, plug
from cau_core.calculus.permutation import annotate, split
from cau_core.calculus.recursion import Recursive, drive
from cau_core.calculus.reduction import ENTERED
from cau_core.calculus.terms import Local, Marked, Ref, Term, as_term, expand, is_literal
from cau_core.calculus.trails import Trail
from cau_core.evaluation.machine_run import MachineRun
from cau_core.evaluation.outcome_printer import OutcomePrinter

# A redex, as the positions of the children that lead to it below the outermost trail: `0.1`.
Choice = str
FINISH: Choice = "finish"  # all the remaining steps, in normal order

_NODES_MARKED = 3_000


class NoSuchRedex(Exception):
    pass


class Stage(NamedTuple):
    """The trail outside every bang, the τ-normal term, and the contractions that led there."""

    trail: Trail
    term: Term
    steps: int = 0


def start(origin: Origin, printer: OutcomePrinter, budget: Budget) -> Stage:
    node, _ = printer.library.subterm(origin)
    return Stage(*split(printer.library.term(origin.item, node), budget))


def choice_of(context: Context) -> Choice:
    positions = []
    while context is not None:
        parent, position, context = context
        positions += [str(position)] * (not isinstance(parent, Local))
    return ".".join(reversed(positions))


def redex_at(stage: Stage, choice: Choice) -> eager.Focus:
    context: Context = None
    term = expand(stage.term)
    for word in choice.split(".") if choice else ():
        position = int(word) if word.isdecimal() and len(word) == 1 else -1
        if position not in ENTERED["normal"].get(term.kind, ()):
            raise NoSuchRedex
        context, term = (term, position, context), expand(as_term(term.children[position]))
    if not eager.is_redex(context, term):
        raise NoSuchRedex
    return context, term


def contracted(stage: Stage, place: eager.Focus, budget: Budget) -> Stage:
    reduct = as_term(plug(place[0], eager.contract(*place, budget)))
    return Stage(*split(annotate(stage.trail, reduct), budget), stage.steps + 1)


def finished(stage: Stage, printer: OutcomePrinter, most_steps: int) -> Stage:
    """On the machine, which takes the same steps as the calculus would."""
    guard = printer.guard.within(most_steps)
    run = MachineRun(annotate(stage.trail, stage.term), "normal", guard).finish()
    if run.status != "value":
        raise LimitReached(run.resource)
    trail, value = run.inner.result()
    return Stage(trail, value.read_back(printer.reader()), stage.steps + run.steps.total)


def after(
    stage: Stage, choices: Sequence[Choice], printer: OutcomePrinter, budget: Budget
) -> Iterator[Stage]:
    for choice in choices:
        if choice == FINISH:
            stage = finished(stage, printer, printer.guard.limits.max_steps)
        else:
            stage = contracted(stage, redex_at(stage, choice), budget)
        yield stage


def marked(stage: Stage, budget: Budget, *, unfolds: bool) -> tuple[Term, list[eager.Focus]]:
    """The term with a mark around each redex, and those in the order in which their marks open.

    Without `unfolds`, a name keeps the redexes inside it out of sight.
    """
    found: list[eager.Focus] = []
    left = _NODES_MARKED

    def visit(context: Context, written: Term) -> Recursive[Term]:
        nonlocal left
        term, left = expand(written), left - 1
        if left < 0 or is_literal(term):
            return written
        is_redex = eager.is_redex(context, term)
        found.extend([(context, term)] * is_redex)
        children = list(term.children)
        if unfolds or not (isinstance(written, Ref) and written.name):
            for position in ENTERED["normal"].get(term.kind, ()):
                children[position] = yield visit(
                    (term, position, context), as_term(children[position])
                )
        shown = written if tuple(children) == term.children else term.rebuild(children)
        return Marked(shown) if is_redex else shown

    return drive(visit(None, stage.term), budget), found
