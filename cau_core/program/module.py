"""One file's items, linked to the definitions that they use. An edit relinks only what it must."""

from bisect import bisect_left, insort
from collections.abc import Container, Iterable, Iterator
from hashlib import blake2b
from itertools import count
from typing import NamedTuple
from weakref import WeakValueDictionary

from cau_core.calculus.reduction import Strategy
from cau_core.syntax import tree
from cau_core.syntax.items import Change, Item, Outline
from cau_core.syntax.lines import split_lines
from cau_core.syntax.scope import magnitude

from .limits import MEGABYTE, Limits
from .outcome import Outcome
from .typings import Typing

# These directives are linked like definitions of their own names.
STRATEGY, TYPED = _MODES = "#strategy", "#typed"
_serials = count(1)
_living: "WeakValueDictionary[int, Entry]" = WeakValueDictionary()


class Source(NamedTuple):
    """All that an evaluator needs to know of an item."""

    key: str
    text: str
    uses: dict[str, str]  # the key of each name's definition
    is_prelude: bool = False
    strategy: Strategy = "value"


class ImportFailure(NamedTuple):
    message: str
    has_cycle: bool  # the import is part of a cycle, or leads to one


class Entry:
    """An item in its file.

    serial: no other entry has it, not even one with the same text.
    key: its serial and a hash of the keys of what it uses. One key is one place and one result.
    obstacle: the entry, itself or one that it needs, whose error keeps it from running.
    inspects: evaluating it reaches an inspection that none of its own bangs encloses.
    is_sound: its own text has no error and passes no limit.
    is_typed: it stands below `#typed`, has a term, and has no obstacle.
    exports: the names that it brings into scope.
    """

    __slots__ = (
        "__weakref__", "exports", "import_error", "inspects", "is_sound", "is_typed", "item", "key",
        "module", "names", "obstacle", "outcome", "parsed", "serial", "strategy", "typing", "uses",
    )  # fmt: skip

    def __init__(self, item: Item, module: "Module") -> None:
        self.item = item
        self.module = module
        self.parsed = parsed = item.parsed
        self.names = parsed.names
        self.serial = next(_serials)
        _living[self.serial] = self
        self.key = ""
        self.uses: dict[str, Entry] = {}
        self.obstacle: Entry | None = None
        self.inspects = False
        self.exports = {name: self for name in parsed.exports if name != "_"}
        if parsed.directive and (mode := f"#{parsed.directive.word}") in _MODES:
            self.exports[mode] = self
        self.is_typed = False
        self.typing: Typing | None = None
        self.strategy: Strategy = "value"
        self.import_error: ImportFailure | None = None
        self.outcome: Outcome | None = None
        self.is_sound = not (parsed.error or self.is_too_deep or self.oversized_numeral)

    @property
    def line(self) -> int:
        return self.item.line

    @property
    def is_runnable(self) -> bool:
        return self.obstacle is None and self.parsed.kind in ("statement", "assertion")

    @property
    def is_locked(self) -> bool:
        """By another strategy, only a run can tell."""
        return self.inspects and self.parsed.kind != "definition" and self.strategy == "value"

    @property
    def may_run_lazily(self) -> bool:
        """A definition runs in the strategy of the statement that uses it."""
        later = self.module.definers.get(STRATEGY, ()) if self.parsed.kind == "definition" else ()
        return any(each.strategy != "value" for each in (self, *later) if each.line >= self.line)

    @property
    def is_suspect(self) -> bool:
        """Whether it has an error. `checks` looks for none in any other entry."""
        return bool(
            self.obstacle is self
            or self.import_error
            or (self.parsed.scope.stuck and self.strategy != "normal")
            or (self.inspects and self.is_locked)
            or (self.outcome and self.outcome.status != "value")
            or (self.typing and self.typing.type is None)
        )

    @property
    def is_function(self) -> bool:
        return any(isinstance(tree.ungrouped(term), tree.Lambda) for term in self.parsed.terms)

    @property
    def is_too_deep(self) -> bool:
        return self.parsed.scope.depth > self.module.limits.max_nesting

    @property
    def oversized_numeral(self) -> tree.Numeral | None:
        largest, limit = self.parsed.scope.largest_numeral, self.module.limits.max_numeral
        return largest if largest and magnitude(largest.digits) > magnitude(str(limit)) else None

    @property
    def is_current(self) -> bool:
        """Whether it is still in its file."""
        return self.module.entry_at(self.line) is self

    def source(self) -> Source:
        uses = {name: used.key for name, used in self.uses.items() if used.obstacle is None}
        return Source(self.key, self.parsed.text, uses, self.module.prelude is None, self.strategy)


def entry_numbered(serial: int) -> Entry | None:
    return _living.get(serial)


def entry_of(key: str) -> Entry | None:
    """The entry that has or had this key, in whichever module."""
    serial = key.partition(".")[0]
    return _living.get(int(serial)) if serial.isdecimal() else None


def with_dependencies(roots: list[Entry], known: Container[str] = ()) -> dict[str, Entry]:
    """By key: the roots and all that they use, but for `known` keys and what only those use."""
    found = {root.key: root for root in reversed(roots) if root.key not in known}
    pending = list(found.values())
    while pending:
        for used in pending.pop().uses.values():
            if used.key not in found and used.key not in known:
                found[used.key] = used
                pending.append(used)
    return found


def _line_of(entry: Entry) -> int:
    return entry.item.line


class Module:
    """
    name: a file's identity, or any other name for a text that is in no file.
    suspects: the entries with an error, or whose run failed.
    doubtful: the entries that may get a warning about their notation.
    untidy: the entries with an unused binder.
    awaiting: the runnable entries that have no outcome.
    uninferred: the entries that are `is_typed` and have no typing.
    override: the strategy of all its items, whatever they say. Set it before the first `relink`.
    revision: grows whenever anything is relinked.
    """

    def __init__(self, name: str, folder: str, limits: Limits, prelude: "Module | None") -> None:
        self.name = name
        self.folder = folder
        self.limits = limits
        self.prelude = prelude
        self.outline = Outline(limits.max_file_size * MEGABYTE)
        self.entries: list[Entry] = []
        self.imports: list[Entry] = []
        self.definers: dict[str, list[Entry]] = {}  # in the order of the file
        self.intenders: dict[str, list[Entry]] = {}  # the same for `Parsed.intends`
        self.suspects: set[Entry] = set()
        self.doubtful: set[Entry] = set()
        self.untidy: set[Entry] = set()
        self.awaiting: dict[Entry, None] = {}
        self.uninferred: dict[Entry, None] = {}
        self.override: Strategy | None = None
        self.revision = 0
        self._moved_names: set[str] = set()  # they may lead to another definition now
        self._first_changed: int | None = None

    @property
    def lines(self) -> list[str]:
        return self.outline.lines

    def set_text(self, text: str) -> None:
        old, new = self.lines, split_lines(text)
        first, after = common_ends(old, new)
        if first + after < max(len(old), len(new)):
            self.replace_lines(first, len(old) - after, new[first : len(new) - after])

    def replace_lines(self, first: int, stop: int, lines: list[str]) -> None:
        """Takes effect on names at the next `relink`."""
        self._apply(self.outline.replace(first, stop, lines))

    def _apply(self, change: Change) -> None:
        same, after = common_ends(change.removed, change.added)
        start, stop = change.position + same, change.position + len(change.removed) - after
        leaving = {entry.item: entry for entry in self.entries[start:stop]}
        for entry in reversed(leaving.values()):
            self._withdraw(entry)
        added = [
            leaving.pop(item) if item in leaving else Entry(item, self)
            for item in change.added[same : len(change.added) - after]
        ]
        self.entries[start:stop] = added
        for entry in leaving.values():
            self.suspects.discard(entry)
            self.doubtful.discard(entry)
            self.untidy.discard(entry)
            self.awaiting.pop(entry, None)
            self.uninferred.pop(entry, None)
        for entry in added:
            if entry.key:  # it may have moved
                self._moved_names.update(entry.names, self.definers.keys() & _MODES)
            self._offer(entry)
            if entry.parsed.scope.has_unused:
                self.untidy.add(entry)
            if entry.parsed.is_doubtful:
                self.doubtful.add(entry)
        kept = [entry for entry in self.imports if entry.item not in leaving]
        new = [entry for entry in added if entry.parsed.path and entry not in kept]
        self.imports = sorted(kept + new, key=_line_of)
        self._relink_from(start)

    def _withdraw(self, entry: Entry) -> None:
        for table, names in self._tables(entry):
            for name in names:
                entries = table[name]
                entries.pop(-1 if entries[-1] is entry else entries.index(entry))
                if not entries:
                    del table[name]
        self._moved_names.update(entry.exports)

    def _offer(self, entry: Entry) -> None:
        for table, names in self._tables(entry):
            for name in names:
                insort(table.setdefault(name, []), entry, key=_line_of)
        self._moved_names.update(entry.exports)

    def _tables(self, entry: Entry) -> list[tuple[dict[str, list[Entry]], Iterable[str]]]:
        return [(self.definers, entry.exports), (self.intenders, entry.parsed.intends)]

    def _relink_from(self, position: int) -> None:
        earlier = self._first_changed
        self._first_changed = position if earlier is None else min(earlier, position)

    def set_import(
        self, entry: Entry, exports: dict[str, Entry], error: ImportFailure | None
    ) -> None:
        self._withdraw(entry)
        entry.exports, entry.import_error = exports, error
        self._offer(entry)
        self._note_suspicion(entry)
        self._relink_from(self.outline.index_at(entry.line))

    def relink(self) -> None:
        if self._first_changed is None:
            return
        changed = set(self._moved_names)  # and then those whose definitions mean something new
        has_new_mode = not changed.isdisjoint(_MODES)
        for entry in self.entries[self._first_changed :]:
            is_due = has_new_mode or not entry.key or not changed.isdisjoint(entry.names)
            if is_due and self._link(entry):
                changed.update(entry.exports)
        self._moved_names, self._first_changed = set(), None
        self.revision += 1

    def _link(self, entry: Entry) -> bool:
        """Whether anything changed that the entry's users can see."""
        parsed, line, uses = entry.parsed, entry.item.line, {}
        entry.strategy = self.strategy_at(line + 1 if STRATEGY in entry.exports else line)
        is_typed = TYPED in self.definers and self.lookup(TYPED, line) is not None
        identity, obstacle, may_inspect = f"{entry.strategy}{is_typed}", None, "{" in parsed.text
        for name in entry.names:
            used = entry.uses.get(name)
            if used is None or name in self._moved_names:
                used = self.lookup(name, line)
            identity += "\0" + used.key if used else "\0"
            if used is not None:
                uses[name] = used
                obstacle = obstacle or used.obstacle
                may_inspect = may_inspect or used.inspects
        if not entry.is_sound or len(uses) < len(entry.names):
            obstacle = entry
        key = f"{entry.serial}.{blake2b(identity.encode(), digest_size=12).hexdigest()}"
        entry.uses = uses
        if key == entry.key and obstacle is entry.obstacle:
            return False
        entry.key, entry.obstacle, entry.outcome = key, obstacle, None
        entry.is_typed, entry.typing = is_typed and obstacle is None and bool(parsed.terms), None
        entry.inspects = may_inspect and next(bare_inspections(entry), None) is not None
        self._note_suspicion(entry)
        if entry.is_runnable:
            self.awaiting[entry] = None
        else:
            self.awaiting.pop(entry, None)
        if entry.is_typed:
            self.uninferred[entry] = None
        elif self.uninferred:
            self.uninferred.pop(entry, None)
        return True

    def record(self, entry: Entry, outcome: Outcome) -> None:
        entry.outcome = outcome
        self.awaiting.pop(entry, None)
        self._note_suspicion(entry)

    def record_typing(self, entry: Entry, typing: Typing) -> None:
        entry.typing = typing
        self.uninferred.pop(entry, None)
        self._note_suspicion(entry)

    def _note_suspicion(self, entry: Entry) -> None:
        (self.suspects.add if entry.is_suspect else self.suspects.discard)(entry)

    def lookup(self, name: str, line: int) -> Entry | None:
        """The definition that a name means in an item that starts on `line`."""
        if definers := self.definers.get(name):
            if definers[-1].item.line < line:
                return definers[-1].exports[name]
            if position := bisect_left(definers, line, key=_line_of):
                return definers[position - 1].exports[name]
        definers = self.prelude.definers.get(name) if self.prelude else None
        return definers[-1] if definers else None

    def strategy_at(self, line: int) -> Strategy:
        """Of an item that starts on `line`."""
        found = self.lookup(STRATEGY, line) if STRATEGY in self.definers else None
        directive = found.parsed.directive if found else None
        return self.override or (directive and directive.strategy) or "value"

    def own_definitions(self) -> dict[str, Entry]:
        """What an import of this file brings in."""
        own = (e for e in self.entries if not e.parsed.path and e.parsed.kind != "directive")
        return {name: entry for entry in own for name in entry.exports}

    def entry_at(self, line: int) -> Entry | None:
        position = self.outline.index_at(line)
        if position < 0:
            return None
        entry = self.entries[position]
        return entry if line < entry.line + entry.item.height else None

    def between(self, first_line: int, last_line: int) -> list[Entry]:
        """The entries with text on any of those lines."""
        low, high = self.outline.index_at(first_line), self.outline.index_at(last_line)
        return self.entries[low if self.entry_at(first_line) else low + 1 : high + 1]


def bare_inspections(entry: Entry) -> Iterator[tree.Name | tree.Inspect]:
    for node in entry.parsed.scope.bare:
        if isinstance(node, tree.Inspect) or (
            (used := entry.uses.get(node.name)) and used.inspects
        ):
            yield node


def common_ends(old: list[str] | list[Item], new: list[str] | list[Item]) -> tuple[int, int]:
    """How many elements two lists share at the start, and then at the end."""
    most = min(len(old), len(new))
    first = next((i for i in range(most) if old[i] != new[i]), most)
    return first, next((i for i in range(most - first) if old[-1 - i] != new[-1 - i]), most - first)
