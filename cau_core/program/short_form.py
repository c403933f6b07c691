"""Folds a normal form back into the names in scope: `pair 2 6`, `0 (false)`."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from operator import itemgetter
from typing import NamedTuple
from weakref import WeakKeyDictionary

from cau_core.calculus.budget import unlimited
from cau_core.calculus.packing import Packed, unpack
from cau_core.calculus.terms import App, Lam, Ref, Term, Var, numeral, numeral_value
from cau_core.syntax.parser import Parsed
from cau_core.syntax.printer import Style, show
from cau_core.syntax.resolve import resolve

from .module import Entry, Module
from .outcome import Outcome, RightSide

INLINE_LENGTH = 80
_LARGEST_SHAPE = 60  # nodes
_MOST_CANDIDATES = 32  # of the definitions with one shape, the nearest above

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
    first, *around = packed
    if first.kind == "numeral" and all(row.kind == "bang" for row in around):
        text = "!" * len(around) + str(first.number)
        alias = aliases and first.number < _LARGEST_SHAPE and folder.name(numeral(first.number))
        return f"{text} ({alias})" if alias else text
    names = frozenset(row.name for row in packed if row.kind == "name")
    folder.taken.update(names)
    return show(unpack(packed), length, unlimited(), Style(fold=folder, reserved=names)).text


def readable(side: RightSide, entry: Entry) -> str:
    """With `true` for `\\a _. a`. An application stays exact, since running it leaves a trail."""
    folder = _Folder(entry, ())
    pending = [unpack(side.term)]
    for term in pending:
        folded = None if term.free else folder(term)
        if isinstance(term, App) or (folded and folded[1]):
            return str(side)
        if not folded and numeral_value(term) is None:
            pending += dict.fromkeys(child for child in term.children if isinstance(child, Term))
    return str(side._replace(text=_folded(side.term, folder, 4 * len(side.text) + INLINE_LENGTH)))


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
            term = resolve(parsed.terms[0], "", lambda name, _: Ref(name, None))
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
