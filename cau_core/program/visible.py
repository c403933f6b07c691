"""The definitions that can be named at an entry: by their keys, and by their shapes."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple, Protocol
from weakref import WeakKeyDictionary

from cau_core.calculus.terms import Ref
from cau_core.syntax.notation import ASCII, WITH_LAMBDA, Notation
from cau_core.syntax.parser import Parsed
from cau_core.syntax.resolve import resolve

from .module import Entry, Module, with_dependencies
from .shapes import LARGEST_SHAPE, Layout, Shape, binders_of, constructor_layout, skeleton
from .sketch import Definition

_MOST_CANDIDATES = 32  # of the definitions with one shape, the nearest above
_NEARBY = 200  # entries

_Binders = tuple[str, ...]
_Index = dict[Shape, list[tuple[int, str]]]  # lines and names, in the order of the file
_shapes: "WeakKeyDictionary[Parsed, dict[Shape, _Binders]]" = WeakKeyDictionary()
_indexes: "WeakKeyDictionary[Module, tuple[int, _Index]]" = WeakKeyDictionary()


class Candidate(NamedTuple):
    """A name for a shape. `binders` are those that its values begin with."""

    name: str
    binders: _Binders


class Scope(Protocol):
    def has(self, definition: Definition) -> bool: ...

    def with_shape(self, shape: Shape) -> Sequence[Candidate]:
        """The latest first, and so the prelude's last."""


class ScopeAt:
    """It reads the module as that is now."""

    def __init__(self, entry: Entry) -> None:
        self._module, self._line = entry.module, entry.line

    def has(self, definition: Definition) -> bool:
        found = self._module.lookup(definition.name, self._line)
        return found is not None and found.key == definition.key

    def with_shape(self, shape: Shape) -> Sequence[Candidate]:
        module = self._module
        own = _index(module).get(shape, [])
        above = bisect_left(own, self._line, key=itemgetter(0))
        inherited = _index(module.prelude).get(shape, []) if module.prelude else []
        candidates: dict[str, Candidate] = {}
        for _, name in reversed(inherited + own[max(above - _MOST_CANDIDATES, 0) : above]):
            found = module.lookup(name, self._line)
            if found and (binders := _shapes_of(found.parsed).get(shape)) is not None:
                candidates.setdefault(name, Candidate(name, binders))
        return list(candidates.values())


class Visible(NamedTuple):
    """A `Scope` that can be sent to an evaluator: what an entry needs, and what stands near it."""

    names: Mapping[str, str] = {}  # by key
    redefined: frozenset[str] = frozenset()  # names with more than one definition in those files
    shapes: Mapping[Shape, Sequence[Candidate]] = {}
    writes_lambda: bool = False

    def has(self, definition: Definition) -> bool:
        return self.names.get(definition.key) == definition.name

    def with_shape(self, shape: Shape) -> Sequence[Candidate]:
        return self.shapes.get(shape, ())

    @property
    def notation(self) -> Notation:
        return WITH_LAMBDA if self.writes_lambda else ASCII


def visible_definitions(entry: Entry, runs: Sequence[Entry] = ()) -> Visible:
    """`runs` are the statements whose values may be shown at the entry."""
    module, needed = entry.module, with_dependencies([entry, *runs]).values()
    names = {
        each.key: name
        for each in needed
        for name in each.exports
        if module.lookup(name, entry.line) is each
    }
    first: dict[str, Entry] = {}
    redefined = frozenset(
        name
        for each_module in filter(None, {module.prelude, *(each.module for each in needed)})
        for name, definers in each_module.definers.items()
        for definer in definers
        if first.setdefault(name, definer.exports[name]) is not definer.exports[name]
    )
    near = [*needed, *_around(entry), *(module.prelude.entries if module.prelude else ())]
    scope = ScopeAt(entry)
    wanted = {shape for each in near for shape in _shapes_of(each.parsed)}
    shapes = {shape: scope.with_shape(shape) for shape in wanted}
    return Visible(names, redefined, shapes, notation_at(entry) is WITH_LAMBDA)


def notation_at(entry: Entry) -> Notation:
    """That of the nearest item with a lambda."""
    for each in _around(entry):
        if "λ" in each.parsed.text:
            return WITH_LAMBDA
        if "\\" in each.parsed.text:
            break
    return ASCII


def _around(entry: Entry) -> Iterator[Entry]:
    """The entry, those above it from the nearest, and then those below."""
    yield entry
    entries, position = entry.module.entries, entry.module.outline.index_at(entry.line)
    yield from reversed(entries[max(position - _NEARBY, 0) : max(position, 0)])
    yield from entries[position + 1 : position + _NEARBY]


def _index(module: Module) -> _Index:
    revision, index = _indexes.get(module, (-1, {}))
    if revision != module.revision:
        index = {}
        for definer in module.entries:
            for name, definition in definer.exports.items():
                if not definition.names:
                    for shape in _shapes_of(definition.parsed):
                        index.setdefault(shape, []).append((definer.line, name))
        _indexes[module] = module.revision, index
    return index


def _shapes_of(parsed: Parsed) -> dict[Shape, _Binders]:
    """A definition that names no other has its own shape, and perhaps that of a constructor."""
    if parsed.names or parsed.kind != "definition" or len(parsed.text) > 8 * LARGEST_SHAPE:
        return {}
    if parsed not in _shapes:
        shapes = _shapes[parsed] = {}
        for side in parsed.terms:
            term = resolve(side, "", lambda name, _: Ref(name, None))
            for shape in filter(None, (skeleton(term), constructor_layout(term))):
                fields = len(shape.recursive) if isinstance(shape, Layout) else 0
                shapes[shape] = binders_of(term)[fields:]
    return _shapes[parsed]
