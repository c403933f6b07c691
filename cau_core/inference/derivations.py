"""A derivation as a list of judgements to print, cut at a limit."""

from collections import deque
from typing import NamedTuple

from cau_core.calculus.budget import unlimited
from cau_core.calculus.substitution import free_indices
from cau_core.program.sketch import Sketch
from cau_core.program.typings import TypeText

from .rules import Assumption, Judgement, Rule
from .writing import TypeWriter

MOST_JUDGEMENTS = 500
_TYPE_LENGTH = 120
TERM_LENGTH = 70
_MOST_ASSUMPTIONS = 9


class Assumed(NamedTuple):
    name: str
    type: TypeText
    evidence: TypeText | None  # of an unpacked variable


class Sequent(NamedTuple):
    """A judgement, with the assumptions that its term uses. `premises` is None if they are cut."""

    assumed: list[Assumed]
    has_more: bool  # assumptions
    term: Sketch
    type: TypeText
    rule: Rule
    premises: "list[Sequent] | None"


def sequents(root: Judgement, writer: TypeWriter) -> Sequent:
    """Breadth first, so the deepest are left out."""
    found: list[Sequent] = []
    due, room = deque([(root, found)]), MOST_JUDGEMENTS - 1
    while due:
        judgement, siblings = due.popleft()
        sequent = _sequent(judgement, writer)
        if len(judgement.premises) <= room:
            room -= len(judgement.premises)
            premises: list[Sequent] = []
            sequent = sequent._replace(premises=premises)
            due += ((premise, premises) for premise in judgement.premises)
        siblings.append(sequent)
    return found[0]


def _sequent(judgement: Judgement, writer: TypeWriter) -> Sequent:
    term, written = judgement.term, writer.write(judgement.type, _TYPE_LENGTH)
    context: list[Assumption] = []
    assumption = judgement.context
    while assumption is not None and len(context) < term.free:
        context.append(assumption)
        assumption = assumption.outer
    used = [context[index] for index in sorted(free_indices(term, unlimited()), reverse=True)]
    assumed = [
        Assumed(
            each.binder.name,
            writer.write(each.type, _TYPE_LENGTH),
            writer.only_evidence(each.evidence, TERM_LENGTH) if each.evidence else None,
        )
        for each in used[-_MOST_ASSUMPTIONS:]
    ]
    names = tuple(each.binder.name for each in reversed(context))
    drawn = writer.sketch(term, TERM_LENGTH, names)
    return Sequent(assumed, len(used) > len(assumed), drawn, written, judgement.rule, None)
