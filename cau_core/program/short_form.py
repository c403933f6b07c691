"""Folds a normal form back into the names in scope: `pair 2 6`, `0 (false)`."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from operator import itemgetter
from typing import NamedTuple
from weakref import WeakKeyDictionary

from cau_core.calculus.budget import unlimited
from cau_core.calculus.nodes import Origin
from cau_core.calculus.packing import Packed, unpack
from cau_core.calculus.terms import App, Lam, Ref, Term, Var, numeral, numeral_value
from cau_core.syntax import tree
from cau_core.syntax.parser import Parsed
from cau_core.syntax.printer import Style, show
from cau_core.syntax.resolve import resolve

from .module import Entry, Module
from .outcome import Outcome

INLINE_LENGTH = 80
_LARGEST_SHAPE = 60  # nodes
_MOST_CANDIDATES = 32  # of the definitions with one shape, the nearest above
_OPAQUE = Lam("x", Var(0))  # stands in for what a name means; it is printed as that name

Shape = tuple[int | str, ...]
_Index = dict[Shape, list[tuple[int, str]]]  # lines and names, in the order of the file
_shapes: "WeakKeyDictionary[Parsed, list[Shape]]" = WeakKeyDictionary()
_indexes: "WeakKeyDictionary[Module, tuple[int, _Index]]" = WeakKeyDictionary()


class Displayed(NamedTuple):
    text: str
    names: frozenset[str]  # of the definitions that it may show


def display(outcome: Outcome, entry: Entry, length: int = INLINE_LENGTH) -> str:
    """One line for a person, with the names that are in scope where the outcome stands."""
    return displayed(outcome, entry, length).text


def displayed(outcome: Outcome, entry: Entry, length: int = INLINE_LENGTH) -> Displayed:
    module, line = entry.module, entry.line
    for term, names in outcome.shown:
        meanings = ((module.lookup(name, line), key) for name, key in names)
        if not all(found and found.key == key for found, key in meanings):
            continue
        folder = _Folder(entry, outcome.hidden)
        text = term if isinstance(term, str) else _folded(term, folder, length, aliases=True)
        text = text if len(text) <= length else text[: length - 1] + "…"
        return Displayed(text, frozenset(folder.given).union(name for name, _ in names))
    return Displayed(outcome.status.replace("-", " "), frozenset())


def _folded(packed: Packed, folder: "_Folder", length: int, *, aliases: bool = False) -> str:
    """The term with names in it. With `aliases` the text may be more than a term: `0 (false)`."""
    names = frozenset(row.name for row in packed if row.kind == "name")
    folder.taken.update(names)
    text = show(unpack(packed), length, unlimited(), Style(fold=folder, reserved=names)).text
    first = packed[0]
    is_small = first.kind == "numeral" and first.number < _LARGEST_SHAPE
    if aliases and is_small and all(row.kind == "bang" for row in packed[1:]):
        alias = folder.name(numeral(first.number))
        return f"{text} ({alias})" if alias else text
    return text


def readable(literal: str, entry: Entry) -> str:
    """The right side of an assertion, with `true` for `\\a _. a`, where that asserts no less."""
    parsed = Parsed(literal)
    style = Style(fold=_Folder(entry, parsed.names))
    folded = show(_term(parsed), 4 * len(literal) + INLINE_LENGTH, unlimited(), style).text
    is_applied = any(isinstance(node, tree.Apply) for node in tree.walk(*Parsed(folded).terms))
    return literal if is_applied or "[r]" in literal else folded


def _term(parsed: Parsed) -> Term:
    def opaque(name: str, origin: Origin) -> Term:
        return Ref(name, _OPAQUE)

    return resolve(parsed.terms[0], "", opaque)


class _Folder:
    """It gives no name that is `taken`, and notes those that it has `given`."""

    def __init__(self, entry: Entry, taken: Iterable[str]) -> None:
        self._entry = entry
        self.taken = set(taken)
        self.given: set[str] = set()

    def __call__(self, term: Term) -> tuple[str, Sequence[Term]] | None:
        if isinstance(term, Ref):
            return (term.name, ()) if term.name else None
        if not isinstance(term, Lam) or numeral_value(term) is not None:
            return None
        if name := self.name(term):
            return name, ()
        binders, chosen, arguments = _selection(term)
        if not arguments or any(argument.free for argument in arguments):
            return None
        names = self._names(("constructor", binders, chosen, len(arguments)))
        if "cons" in names and len(names) > 1 and not self._is_list(arguments[-1]):
            names.remove("cons")  # the prelude's lists are pairs that end in `nil`
        self.given.update(names[:1])
        return (names[0], arguments) if names else None

    def name(self, term: Term) -> str | None:
        shape = _shape(term)
        names = self._names(shape)[:1] if shape else []
        self.given.update(names)
        return names[0] if names else None

    def _is_list(self, term: Term) -> bool:
        while (selection := _selection(term))[:2] == (1, 0) and len(selection[2]) == 2:
            term = selection[2][1]
        return self.name(term) == "nil"

    def _names(self, shape: Shape) -> list[str]:
        """The visible names with this shape: a few of the latest, the prelude's last."""
        module, line = self._entry.module, self._entry.line
        own = _index(module).get(shape, [])
        above = bisect_left(own, line, key=itemgetter(0))
        inherited = _index(module.prelude).get(shape, []) if module.prelude else []
        names: list[str] = []
        for _, name in reversed(inherited + own[max(above - _MOST_CANDIDATES, 0) : above]):
            found = None if name in self.taken or name in names else module.lookup(name, line)
            if found and shape in _shapes_of(found.parsed):
                names.append(name)
                if len(names) > 2:
                    break
        return names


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


def _shapes_of(parsed: Parsed) -> list[Shape]:
    """A definition that names no other has its own shape, and perhaps that of a constructor."""
    if parsed not in _shapes:
        shapes = _shapes[parsed] = []
        if parsed.terms and not parsed.names and len(parsed.text) < 8 * _LARGEST_SHAPE:
            term = _term(parsed)
            shapes += filter(None, [_shape(term)])
            binders, chosen, arguments = _selection(term)
            fields = [each.index if isinstance(each, Var) else None for each in arguments]
            selectors = binders - len(fields)
            if (
                fields
                and 0 <= chosen < selectors
                and fields == [*range(binders - 1, selectors - 1, -1)]
            ):
                shapes.append(("constructor", selectors, chosen, len(fields)))
    return _shapes[parsed]


def _selection(term: Term) -> tuple[int, int, list[Term]]:
    """Reads `\\x1 … xn. xi A1 … Ak` as n, the index of xi, and the arguments."""
    binders, arguments = 0, []
    while isinstance(term, Lam):
        binders, term = binders + 1, term.body
    while isinstance(term, App):
        arguments.append(term.argument)
        term = term.function
    return (binders, term.index, arguments[::-1]) if isinstance(term, Var) else (0, -1, [])


def _shape(root: Term) -> Shape | None:
    """Equal for small pure terms that are equal up to bound names."""
    pending = [root]
    for term in pending:
        if len(pending) > _LARGEST_SHAPE or not isinstance(term, Var | Lam | App):
            return None
        pending += term.subterms
    return tuple(term.index if isinstance(term, Var) else term.kind for term in pending)
