"""Prints a term for a person, in the names that are in scope: `pair true 3`, `plus 2`, `sort`.

Read back in that place, the text has the same normal form, unless a `…` shows that it is cut.
"""

from collections.abc import Container, Sequence
from typing import NamedTuple

from cau_core.calculus.budget import unlimited
from cau_core.calculus.terms import Term, expand, numeral_value
from cau_core.syntax.notation import Notation
from cau_core.syntax.printer import Folded, Style, show

from .module import Entry
from .outcome import Evidence, Outcome, RightSide
from .sketch import Definition, Reader, Shaped, Sketch, has_a_trail, readings_in_a_sketch, term_of
from .visible import Candidate, Scope, ScopeAt, Visible, notation_at

INLINE_LENGTH = 80
_QUOTED = 120


class Folder:
    """Takes the first reading whose name is in scope. It notes the names that it has `given`."""

    def __init__(self, scope: Scope, read: Reader, hidden: Container[str] = ()) -> None:
        self._scope, self._read, self._hidden = scope, read, hidden
        self.given: set[str] = set()
        self.began_with_data: bool | None = None

    def __call__(self, term: Term, bound: Container[str]) -> Folded:
        for head, arguments, is_data in self._read(term):
            name = self._name(head, bound) if head is not None else ""
            if name is None:
                continue
            if self.began_with_data is None:
                self.began_with_data = is_data
            if not name:
                digits = numeral_value(expand(arguments[0])) if is_data else None
                return arguments[0] if digits is None else digits
            self.given.add(name)
            return name, arguments
        return None

    def _name(self, head: Definition | Shaped, bound: Container[str]) -> str | None:
        def is_free(name: str) -> bool:
            return name not in bound and name not in self._hidden

        if isinstance(head, Definition):
            return head.name if is_free(head.name) and self._scope.has(head) else None
        return _likeliest(head, [c for c in self._scope.with_shape(head.shape) if is_free(c.name)])


def _likeliest(wanted: Shaped, candidates: Sequence[Candidate]) -> str | None:
    def merit(candidate: Candidate) -> tuple[bool, bool, bool]:
        # The prelude's `cons` is also `pair`, and its `times` is also `compose`.
        is_misplaced = candidate.name == "times" or (
            candidate.name == "cons" and not wanted.is_list
        )
        return candidate.name == wanted.maker, candidate.binders == wanted.binders, not is_misplaced

    best = max(candidates, key=merit, default=None)
    return best.name if best and (any(merit(best)[:2]) or not wanted.needs_binders) else None


class Displayed(NamedTuple):
    text: str
    names: frozenset[str] = frozenset()  # of the definitions that it shows
    is_data: bool = False  # the normal form would add nothing to it


def sketched(
    drawn: Sketch,
    entry: Entry,
    length: int,
    hidden: Container[str] = (),
    notation: Notation | None = None,
) -> Displayed:
    """`hidden` has the names that mean something else where the text stands."""
    folder = Folder(ScopeAt(entry), readings_in_a_sketch, hidden)
    style = Style(notation or notation_at(entry), fold=folder)
    text = show(term_of(drawn), length, unlimited(), style, drawn.free).text
    return Displayed(text, frozenset(folder.given), bool(folder.began_with_data))


def in_scope(drawn: Sketch, visible: Visible, length: int, hidden: Container[str] = ()) -> str:
    """As `sketched`, for an evaluator."""
    style = Style(visible.notation, fold=Folder(visible, readings_in_a_sketch, hidden))
    return show(term_of(drawn), length, unlimited(), style, drawn.free).text


def displayed(outcome: Outcome, entry: Entry, length: int = INLINE_LENGTH) -> Displayed:
    if outcome.sketch is None:
        return Displayed(outcome.status.replace("-", " "))
    return sketched(outcome.sketch, entry, length, outcome.hidden)


def display(outcome: Outcome, entry: Entry, length: int = INLINE_LENGTH) -> str:
    return displayed(outcome, entry, length).text


def evidence(found: Evidence, entry: Entry, length: int, hidden: Container[str] = ()) -> str:
    """The very term, not one that has its normal form."""
    return sketched(found.sketch, entry, length, hidden).text


def standing(found: Evidence) -> str:
    """Whether the unit's trail proves that its evidence reduces to its content."""
    if found.proof == "claimed" or has_a_trail(found.sketch):
        return "claimed: it rests on a written trail"
    return "proved by its trail" if found.proof == "proved" else "too long to replay"


def message(outcome: Outcome, entry: Entry) -> str | None:
    """With the terms that it quotes in the names of that place."""
    texts = (
        part if isinstance(part, str) else sketched(part, entry, _QUOTED, outcome.hidden).text
        for part in outcome.phrase
    )
    return "".join(texts) or outcome.message


def readable(side: RightSide, entry: Entry) -> str:
    """With `true` for `\\a _. a`. It has no calls, since running those would leave a trail."""
    text = sketched(side.sketch, entry, 4 * len(side.text) + INLINE_LENGTH).text
    return str(side if "…" in text else side._replace(text=text))
