"""Prints the states of a run, for traces and for the debugger."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from cau_core.calculus.budget import Budget
from cau_core.calculus.nodes import Node
from cau_core.calculus.permutation import split
from cau_core.calculus.tau import is_empty
from cau_core.calculus.terms import Let, Local, Term
from cau_core.calculus.trails import Trail
from cau_core.evaluation.library import Library
from cau_core.machine.interface import Binding, Frame, State, Value
from cau_core.machine.readback import ReadBack
from cau_core.program.module import Entry, with_dependencies
from cau_core.syntax.printer import Folder, Style, show

_WORK_PER_FRAME = 20


class Visible(NamedTuple):
    """The definitions that can be named at an entry."""

    names: Mapping[str, str] = {}  # by key, for the definitions that the entry needs
    redefined: frozenset[str] = frozenset()  # names with more than one definition in those files


def visible_definitions(entry: Entry) -> Visible:
    needed = with_dependencies([entry]).values()
    names = {
        each.key: name
        for each in needed
        for name in each.exports
        if entry.module.lookup(name, entry.line) is each
    }
    first: dict[str, Entry] = {}
    redefined = frozenset(
        name
        for module in filter(None, {entry.module.prelude, *(each.module for each in needed)})
        for name, definers in module.definers.items()
        for definer in definers
        if first.setdefault(name, definer.exports[name]) is not definer.exports[name]
    )
    return Visible(names, redefined)


def by_name(library: Library, visible: Visible) -> Folder:
    def fold(term: Term) -> tuple[str, Sequence[Term]] | None:
        _, key = library.defined_as(term) or ("", "")
        return (visible.names[key], ()) if key in visible.names else None

    return fold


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
        is_bare = self.style.hide_trails or is_empty(trail, self.budget)
        return self.print(term if is_bare else Local(trail, term), (), style)

    def denoted(self, state: State) -> str:
        """The στ-normal form of what it denotes, with the top frame's part marked."""
        self.budget.spend(_WORK_PER_FRAME * sum(1 for _ in state.frames()))
        term = state.read_back(self.reader)
        return self.annotated(*split(term, self.budget, normal_trails=False))

    def value(self, trail: Trail, value: Value, style: Style | None = None) -> str:
        return self.annotated(trail, value.read_back(self.reader), style)

    def code(self, frame: Frame) -> str:
        notation = self.style.notation
        if frame.node is not None and frame.node != "let":
            return notation.nodes.get(frame.node, frame.node)
        names = [binding.name for binding in frame.bindings()][::-1]
        if frame.node is None:
            return self.print(frame.term, names)
        assert isinstance(frame.term, Let)
        before, _, after = notation.nameless_let
        return before + self.print(frame.term.body, [*names, frame.term.name]) + after

    def frame(self, frame: Frame) -> str:
        """(q | κ | e). Only a term, or the body of a let-bang, has a use for its environment."""
        notation = self.style.notation
        environment = [*frame.bindings()] if frame.node in (None, "let") else []
        bindings = f"{notation.comma} ".join(self.within_limit(self._bindings(environment)))
        parts = (self.print(frame.trail), self.code(frame), bindings or notation.empty)
        return f"({notation.inspect[1].join(parts)})"

    def _bindings(self, environment: list[Binding]) -> Iterator[str]:
        notation = self.style.notation
        style = self.style._replace(hidden=self.style.hidden | {each.name for each in environment})
        for name, trail, value in environment:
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
