"""Runs one term in every strategy, and says whether the answers differ or only the histories."""

from typing import Literal, NamedTuple

from cau_core.calculus.budget import LimitReached
from cau_core.calculus.equality import same_term
from cau_core.calculus.nodes import Origin
from cau_core.calculus.reduction import Strategy
from cau_core.calculus.tau import same_trail
from cau_core.calculus.terms import Term
from cau_core.calculus.trails import Trail
from cau_core.evaluation.item_runner import Runner, evaluate
from cau_core.evaluation.outcome_printer import Detail, OutcomePrinter, read_back, unit_trails
from cau_core.program.outcome import Outcome
from cau_core.syntax.directives import IN_WORDS, STRATEGIES

Verdict = Literal["answers", "histories", "same", "undecided"]  # the first two say what differs

_UNITS_COMPARED = 8


class Comparison(NamedTuple):
    """`verdict` is about the strategies that end."""

    outcomes: dict[Strategy, Outcome]
    verdict: Verdict

    def in_words(self) -> str:
        ending = [s for s, outcome in self.outcomes.items() if outcome.status == "value"]
        if len(ending) < 2:
            return (
                f"It has a value only {IN_WORDS[ending[0]]}."
                if ending
                else "No strategy gives a value."
            )
        said = {
            "answers": "the answers differ.",
            "histories": "the answer is the same, and only the histories differ.",
            "same": "the answer and the history are the same.",
            "undecided": "the answers are too large or too recursive to compare.",
        }[self.verdict]
        missing = " or ".join(IN_WORDS[s] for s in self.outcomes if s not in ending)
        return f"It gives no result {missing}. Otherwise {said}" if missing else said.capitalize()


class _Answer(NamedTuple):
    term: Term  # the normal form, or else the value
    is_normal: bool
    trails: list[Trail]


def compare(runner: Runner, origin: Origin) -> Comparison:
    """For a closed subterm, which runs alone."""
    outcomes: dict[Strategy, Outcome] = {}
    answers = []
    guard = runner.printer(origin.item).guard
    with guard:
        for strategy in STRATEGIES:
            printer = OutcomePrinter(
                runner.library, guard, Detail(units=True, advises=False), strategy
            )
            ending = evaluate(origin.item, runner.library.subterm(origin)[0], printer)
            if not isinstance(ending, Outcome):
                normal = printer.normal_form(ending.content)
                trails = [ending.trail, *unit_trails(ending.content, _UNITS_COMPARED)]
                term = normal.term or read_back(ending.content, printer.reader())
                answers.append(_Answer(term, normal.term is not None, trails))
                ending = printer.value(origin.item, ending, normal)
            outcomes[strategy] = ending
        try:
            return Comparison(outcomes, _verdict(answers, printer))
        except LimitReached:
            return Comparison(outcomes, "undecided")


def _verdict(answers: list[_Answer], printer: OutcomePrinter) -> Verdict:
    budget = printer.guard.budget(2)
    if not answers:
        return "undecided"
    first, *others = sorted(answers, key=lambda answer: not answer.is_normal)
    unequal = [
        each for each in others if not same_term(first.term, each.term, budget, trails=False)
    ]
    if unequal:
        return "answers" if any(each.is_normal for each in unequal) else "undecided"
    pairs = (pair for each in others for pair in zip(first.trails, each.trails, strict=False))
    return "same" if all(same_trail(*pair, budget) for pair in pairs) else "histories"
