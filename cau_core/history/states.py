"""Prints the states of a run, for traces and for the debugger."""

from collections.abc import Iterable, Iterator, Sequence

from cau_core.calculus.budget import Budget
from cau_core.calculus.nodes import Node
from cau_core.calculus.permutation import split
from cau_core.calculus.tau import is_empty
from cau_core.calculus.terms import Let, Local, Term
from cau_core.calculus.trails import Trail
from cau_core.evaluation.outcome_printer import OutcomePrinter
from cau_core.evaluation.readings import Manner
from cau_core.machine.interface import Binding, Frame, State, Value
from cau_core.machine.readback import ReadBack
from cau_core.program.display import Folder
from cau_core.program.visible import Visible
from cau_core.syntax.printer import Style, show

_WORK_PER_FRAME = 20


def for_people(printer: OutcomePrinter, key: str, visible: Visible, manner: Manner) -> Style:
    """The names that are visible at the item `key`, in its notation."""
    return Style(visible.notation, fold=Folder(visible, printer.readings(key, manner)))


class StatePrinter:
    """Each text has at most `limit` characters. All of them draw on one budget."""

    def __init__(self, style: Style, limit: int, budget: Budget) -> None:
        self.style = style
        self.limit = limit
        self.budget = budget
        self.reader = ReadBack(budget)

    def print(self, node: Node, free: Sequence[str] = (), style: Style | None = None) -> str:
        text = show(node, self.limit, self.budget, style or self.style, free).text
        self.budget.spend(len(free) + len(text) // 2)
        return text

    def annotated(self, trail: Trail, term: Term, style: Style | None = None) -> str:
        is_bare = self.style.trails != "all" or is_empty(trail, self.budget)
        return self.print(term if is_bare else Local(trail, term), (), style)

    def denoted(self, state: State) -> str:
        """The στ-normal form of what it denotes, with the top frame's part marked."""
        self.budget.spend(_WORK_PER_FRAME * sum(1 for _ in state.frames()))
        term = state.read_back(self.reader)
        return self.annotated(*split(term, self.budget, normal_trails=False))

    def value(self, trail: Trail, value: Value, style: Style | None = None) -> str:
        return self.annotated(trail, value.read_back(self.reader), style)

    def _code(self, frame: Frame, names: list[str]) -> str:
        notation, term = self.style.notation, frame.term
        before, _, after = notation.nameless_let
        if frame.node is None:
            return self.print(term, names)
        if frame.node == "arg":
            return f"{notation.nodes.get('arg', 'arg')}({self.print(term.subterms[1], names)})"
        if frame.node == "let" and isinstance(term, Let):
            return before + self.print(term.body, [*names, term.name]) + after
        return notation.nodes.get(frame.node, frame.node)

    def frame(self, state: State, frame: Frame) -> str:
        """(q | κ | e). Only a frame that holds a term has a use for its environment."""
        notation = self.style.notation
        environment = [*state.bindings(frame)] if frame.node in (None, "let", "arg") else []
        bindings = f"{notation.comma} ".join(self.within_limit(self._bindings(environment)))
        parts = (
            self.print(frame.trail),
            self._code(frame, [each.name for each in reversed(environment)]),
            bindings or notation.empty,
        )
        return f"({notation.inspect[1].join(parts)})"

    def _bindings(self, environment: list[Binding]) -> Iterator[str]:
        notation = self.style.notation
        style = self.style._replace(hidden=self.style.hidden | {each.name for each in environment})
        for name, trail, value, _ in environment:
            yield notation.name(name) + notation.let[1] + self.value(trail, value, style)

    def within_limit(self, texts: Iterable[str]) -> list[str]:
        """The first few, and the mark of a cut if there are more."""
        kept: list[str] = []
        room = self.limit
        for text in texts:
            if room <= 0:
                return [*kept, self.style.notation.cut]
            kept.append(text)
            room -= len(text)
        return kept
