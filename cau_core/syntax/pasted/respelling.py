"""Applies the rules that need no syntax tree, in their order."""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from ..lines import split_lines
from ..problems import Edit
from ..splitting import extents
from ..tokens import Token, canonical
from . import boundaries, characters, comments, expressions, heads, lambdas, names
from .draft import Correction, Draft, Meaning, Meanings, Passage, Rule

LONGEST_ITEM = 50_000  # characters

_ON_THE_WHOLE = (
    characters.wrappings,
    characters.import_quotes,
    characters.latex,
    comments.foreign_comments,
    heads.signature,
    characters.symbols,
    characters.raised_dots,
    characters.styled_letters,
    names.misspelt_names,
    characters.latex_lambda,
    lambdas.lambdas,
    expressions.calls,
    boundaries.boundaries,
)
_ON_EACH_ITEM = (
    heads.letrec,
    heads.keywords,
    heads.local_recursion,
    heads.parameters,
    expressions.square_brackets,
    expressions.conditionals,
    heads.equations,
    names.coefficients,
    expressions.operators,
)
_UNTIDY = (
    characters.latex,
    lambdas.lambdas,
    expressions.calls,
    expressions.square_brackets,
    expressions.conditionals,
    expressions.operators,
)


class Respelling(Draft):
    """Its text starts with the item's indent, and may come to hold no item, or several.

    is_untidy: a rule has left spaces that the formatter would not.
    """

    def __init__(
        self, text: str, meaning: Meanings, indent: str = "", newline: str = "\n", *, guesses: bool
    ) -> None:
        super().__init__(indent + text)
        self._guesses = guesses
        self.is_untidy = False
        self._whole = Passage(self.text, meaning, indent, newline)
        self._items: list[tuple[int, Passage]] | None = None

    def respell(self) -> None:
        for rule in _ON_THE_WHOLE:
            self.is_untidy |= self.apply_to_whole(rule) and rule in _UNTIDY
        for rule in _ON_EACH_ITEM:
            self.is_untidy |= self.apply(rule) and rule in _UNTIDY

    def apply_to_whole(self, rule: Rule) -> bool:
        return self._take(list(rule(self._whole)))

    def apply(self, rule: Rule) -> bool:
        return self._take([_moved(s, start) for start, item in self.items() for s in rule(item)])

    def _take(self, corrections: list[Correction]) -> bool:
        corrections = [
            correction for correction in corrections if self._guesses or not correction.is_guess
        ]
        self.correct(corrections)
        return bool(corrections)

    def edit(self, edits: list[Edit]) -> None:
        if edits:
            super().edit(edits)
            old = self._whole
            self._whole, self._items = (
                Passage(self.text, old.meaning, old.indent, old.newline),
                None,
            )

    def items(self) -> list[tuple[int, Passage]]:
        """Each item and its offset. It sees the definitions of those before it."""
        if self._items is None:
            self._items = list(self._split())
        return self._items

    def _split(self) -> Iterator[tuple[int, Passage]]:
        whole, lines = self._whole, split_lines(self.text)
        starts = [0, *accumulate(map(len, lines))]
        defined: dict[str, int] = {}
        for number, extent in enumerate(extents(lines)):

            def meaning(name: str, number: int = number) -> Meaning:
                return "file" if defined.get(name, number) < number else whole.meaning(name)

            item = Passage(extent.text(lines), meaning, whole.indent, whole.newline)
            if name := defined_name(item):
                defined.setdefault(canonical(name.text), number)
            yield starts[extent.line] + extent.column, item


def defined_name(item: Passage) -> Token | None:
    return item.at(0) if (item.at(0).type, item.at(1).type) == ("NAME", "EQUALS") else None


def _moved(correction: Correction, offset: int) -> Correction:
    edits = tuple(Edit(start + offset, end + offset, text) for start, end, text in correction.edits)
    return correction._replace(
        start=correction.start + offset, end=correction.end + offset, edits=edits
    )


class Intent(NamedTuple):
    """What a broken item shows without its file.

    defines: the names that it surely means to define, at their places.
    may_define: those that are not names here, or that it defines only if nothing else does.
    has_equation: it has an `=` of its own, so it may define what no rule can read.
    """

    corrections: list[Correction]
    defines: list[Token]
    may_define: list[str]
    has_equation: bool


def intent(text: str) -> Intent:
    if len(text) > LONGEST_ITEM:
        return Intent([], [], [], has_equation=False)
    draft = Respelling(text, lambda _: "none", guesses=True)
    draft.respell()
    corrections = sorted(
        (correction for correction in draft.corrections if not correction.warning),
        key=lambda correction: correction.start,
    )
    has_equation = any(heads.is_equation(item) for _, item in draft.items()) or any(
        correction.title == heads.ASSERT and correction.is_guess for correction in corrections
    )
    found = Intent(corrections, [], [], has_equation)
    for offset, item in draft.items():
        if name := defined_name(item):
            start, end = draft.origin(offset + name.start, offset + name.end)
            sign = draft.origin(offset + item.at(1).start, offset + item.at(1).end)
            if names.is_odd(text[start:end]) or text[slice(*sign)] == "==":
                found.may_define.append(text[start:end])
            else:
                found.defines.append(Token("NAME", name.text, start, end))
    return found
