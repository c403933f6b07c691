"""Which subterm a position or a selection means."""

from typing import NamedTuple

from cau_core.calculus.nodes import Origin
from cau_core.program.module import Entry, Module
from cau_core.syntax import tree
from cau_core.syntax.lines import Place, code_span
from cau_core.syntax.tokens import tokenise

from .places import Range, range_in


class Subterm(NamedTuple):
    """`path` leads from one of the entry's terms to the subterm. It is empty for an assertion."""

    entry: Entry
    path: list[tree.Syntax]

    @property
    def node(self) -> tree.Syntax:
        return self.path[-1]

    @property
    def span(self) -> tuple[int, int]:
        return (self.node.start, self.node.end) if self.path else (0, len(self.entry.parsed.text))

    @property
    def range(self) -> Range:
        return range_in(self.entry, *self.span)

    @property
    def origin(self) -> Origin:
        return Origin(self.entry.key, *self.span)

    @property
    def text(self) -> str:
        start, end = self.span
        return self.entry.parsed.text[start:end]

    @property
    def is_whole_run(self) -> bool:
        """A statement or an assertion, as opposed to a part of one, or a definition."""
        if not self.path or self.entry.parsed.kind != "statement":
            return not self.path
        return self.node is tree.ungrouped(self.path[0])

    @property
    def can_run(self) -> bool:
        """Part of an item with an error may still be sound."""
        entry = self.entry
        if entry.obstacle is None or not self.path or entry.is_too_deep or entry.oversized_numeral:
            return entry.obstacle is None
        start, end = self.span
        names = {use.name for use in entry.parsed.scope.globals if start <= use.start < end}
        return names <= entry.source().uses.keys()


def whole(entry: Entry) -> Subterm:
    terms = entry.parsed.terms
    return _settled(entry, [terms[0]] if len(terms) == 1 else [])


def _settled(entry: Entry, path: list[tree.Syntax]) -> Subterm:
    while path and isinstance(path[-1], tree.Group):
        path.append(path[-1].body)
    while path and not tree.is_subterm(path[-1]):
        path.pop()
    return Subterm(entry, path)


def covering(entry: Entry, start: int, end: int) -> Subterm:
    """The smallest subterm that covers a span, or else the whole item."""
    for term in entry.parsed.terms:
        if term.start <= start and end <= term.end:
            return _settled(entry, tree.path_to(term, start, end))
    return whole(entry)


def at(module: Module, place: Place) -> Subterm | None:
    """The subterm around the character at a position. Just past a word counts as on it."""
    entry = module.entry_at(place.line)
    if entry is None or not entry.parsed.terms:
        return None
    first, last = code_span(module.lines[place.line])
    if not first <= place.column <= last or first >= last:
        return None
    offset = entry.item.offset(place) - (place.column == last)
    return covering(entry, offset, offset + 1)


def binding_at(entry: Entry, offset: int) -> tree.Lambda | tree.Let | None:
    """The lambda or the `let` whose variable is written there."""
    for term in entry.parsed.terms:
        node = tree.path_to(term, offset, offset + 1)[-1]
        if (
            isinstance(node, tree.Lambda | tree.Let)
            and node.binder.start <= offset < node.binder.end
        ):
            return node
    return None


def binders_at(entry: Entry, start: int, end: int) -> list[tree.Binder]:
    """Those in whose scope a span lies, outermost first."""
    for term in entry.parsed.terms:
        if term.start <= start and end <= term.end:
            path = tree.path_to(term, start, end)
            return tree.binders_on(path, path[-1])
    return []


def application_headed_by(subterm: Subterm) -> Subterm | None:
    """Of `iszero n (\\_. a) (\\_. b) id`, it is the test alone."""
    path = list(subterm.path)
    if not path or not isinstance(name := path[-1], tree.Name):
        return None
    defined = None if name.binder else subterm.entry.uses.get(name.name)
    wanted = _parameters(defined.parsed.terms[0]) if defined and defined.parsed.terms else 0
    while len(path) > 1 and isinstance(path[-2], tree.Apply) and path[-2].function is path[-1]:
        argument = tree.ungrouped(path[-2].argument)
        is_a_branch = isinstance(argument, tree.Lambda) and argument.binder.name == "_"
        if is_a_branch and len(subterm.path) - len(path) >= max(wanted, 1):
            break
        path.pop()
    return Subterm(subterm.entry, path) if len(path) < len(subterm.path) else None


def _parameters(function: tree.Syntax) -> int:
    count = 0
    while isinstance(function := tree.ungrouped(function), tree.Lambda):
        count, function = count + 1, function.body
    return count


def selected(module: Module, start: Place, end: Place) -> list[Subterm]:
    """An empty selection means the item, and one over several items means each."""
    entries = [e for e in module.between(start.line, end.line) if e.parsed.terms or e.obstacle]
    if start == end:
        return [whole(entry) for entry in entries]
    touched = []
    for entry in entries:
        low, high = entry.item.offset(start), entry.item.offset(end)
        text = entry.parsed.text
        if low <= 0 and high >= len(text):
            touched.append((entry, 0, len(text)))
        elif tokens := [t for t in tokenise(text) if t.end > low and t.start < high]:
            touched.append((entry, tokens[0].start, tokens[-1].end))
    if len(touched) == 1:
        return [covering(*touched[0])]
    if not touched and start.line == end.line:
        return list(filter(None, [at(module, start)]))
    return [whole(entry) for entry, _, _ in touched]


def runs_that_may_reach(*entries: Entry) -> list[Entry]:
    """The statements and assertions of one file that are or use any of these entries, in order."""
    if len(entries) == 1 and entries[0].parsed.kind != "definition":
        return [entry for entry in entries if entry.is_runnable]
    module, users = entries[0].module, set(entries)
    runs = []
    for other in module.entries[module.outline.index_at(min(e.line for e in entries)) :]:
        if other in users or not users.isdisjoint(other.uses.values()):
            users.add(other)
            runs += [other] * other.is_runnable
    return runs
