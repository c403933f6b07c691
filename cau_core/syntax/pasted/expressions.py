"""Square brackets, calls with commas, `if … then … else` and infix operators."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from ..problems import Edit
from .draft import CLOSING, ENDS_A_TERM, OPENING, Correction, Passage, insertion, partners, put

_OPERATORS = {
    "=": ("eq", 1), "==": ("eq", 1), "<=": ("leq", 1),
    "+": ("plus", 2), "-": ("minus", 2), "*": ("times", 3), "^": ("pow", 4),
    "**": ("pow", 4),
}  # fmt: skip
_UNKNOWN_OPERATOR = re.compile(r" (?:else|! =|[>/%&]|< (?!=))")
_PARTS_OF_A_TERM = ("NAME", "NUMERAL", "INSPECT")


def square_brackets(passage: Passage) -> Iterator[Correction]:
    tokens, partner = passage.tokens, partners(passage.tokens)
    for start, end in partner.items():
        if tokens[start].type != "LBRACKET":
            continue
        if end - start == 2 and tokens[start + 1].type != "NUMERAL":  # it may be a trail
            continue
        if passage.at(start - 1).type == "BANG" or passage.at(end + 1).type == "DERIVES":
            continue
        inner = [*_outermost(start + 1, end, partner)]
        kinds = {tokens[position].type for position in inner}
        if end - start <= 2 or ("COMMA" in kinds and "LAMBDA" not in kinds):
            commas = [position for position in inner if tokens[position].type == "COMMA"]
            yield _list(passage, [start, *commas, end], partner)
        elif kinds.isdisjoint(("COMMA", "SEMICOLON", "EQUALS", "ILLEGAL")):
            message = "Square brackets hold a trail. Terms are grouped with round ones."
            edits = (put(tokens[start], "("), put(tokens[end], ")"))
            yield Correction(message, "Use round brackets", *tokens[start][2:], edits)


def _list(passage: Passage, marks: list[int], partner: dict[int, int]) -> Correction:
    """A guess, since some books write a pair so."""
    tokens = passage.tokens
    elements = [(a + 1, b - 1) for a, b in pairwise(marks) if b > a + 1]
    edits = [put(tokens[first - 1], " (cons ") for first, _ in elements]
    edits += (edit for element in elements for edit in _bracketed(passage, *element, partner))
    start, end = tokens[marks[0]].start, tokens[marks[-1]]
    edits.append(Edit(end.start if elements else start, end.end, " nil" + ")" * len(elements)))
    message = "A list is built with `cons` and `nil`, as in `cons 1 (cons 2 nil)`."
    return Correction(
        message, "Build the list with `cons`", start, end.end, tuple(edits), is_guess=True
    )


def _outermost(position: int, stop: int, partner: dict[int, int]) -> Iterator[int]:
    while position < stop:
        yield position
        position = partner.get(position, position) + 1


def _bracketed(passage: Passage, first: int, last: int, partner: dict[int, int]) -> list[Edit]:
    """Makes these tokens one argument."""
    tokens = passage.tokens
    if first == last:  # a name such as `fx` may yet be split
        word = tokens[first].text
        is_atom = len(word) == 1 or word.isdigit() or passage.is_defined(word)
    else:
        is_atom = tokens[first].type == "LPAREN" and partner.get(first) == last
    if is_atom:
        return []
    return [insertion(tokens[first].start, "("), insertion(tokens[last].end, ")")]


def calls(passage: Passage) -> Iterator[Correction]:
    """`f(a, b)`."""
    tokens, partner = passage.tokens, partners(passage.tokens)
    trail_end = 0
    for start, end in sorted(partner.items()):
        trail_end = max(trail_end, end if tokens[start].type == "LBRACKET" else 0)
        is_call = tokens[start].type == "LPAREN" and passage.at(start - 1).type in ENDS_A_TERM
        if not is_call or passage.gap_before(start) or start < trail_end:
            continue
        marks, in_parameters = [start], False
        for position in _outermost(start + 1, end, partner):
            if tokens[position].type in ("LAMBDA", "DOT"):
                in_parameters = tokens[position].type == "LAMBDA"
            elif tokens[position].type == "COMMA" and not in_parameters:
                marks.append(position)
        arguments = [(before + 1, after - 1) for before, after in pairwise([*marks, end])]
        if len(marks) > 1 and all(first <= last for first, last in arguments):
            edits = [passage.replace(tokens[mark], " ", blanks="after") for mark in marks]
            edits += (e for part in arguments for e in _bracketed(passage, *part, partner))
            message = "Arguments are written one after the other, without commas: `f a b`."
            title, comma = "Pass the arguments one by one", tokens[marks[1]]
            yield Correction(message, title, comma.start, comma.end, (*edits, put(tokens[end], "")))


def conditionals(passage: Passage) -> Iterator[Correction]:
    tokens = passage.tokens
    words = {token.text for token in tokens}
    if not {"if", "then", "else"} <= words or passage.is_defined("then"):
        return
    partner = partners(tokens)
    # Each is an open bracket or `let`, or the positions of an `if` and of its `then` and `else`.
    opened: list[list[int] | None] = []
    in_parameters = False
    for position in range(len(tokens) + 1):
        token = passage.at(position)
        if token.type in ("LAMBDA", "DOT"):
            in_parameters = token.type == "LAMBDA"
        if in_parameters and token.text in ("then", "else"):
            return
        is_closer = token.type in (*CLOSING, "IN", "")
        is_separator = token.type in ("SEMICOLON", "COMMA", "SAME") and not in_parameters
        if is_closer or is_separator or token.text in ("then", "else"):
            while opened and (top := opened[-1]) and (len(top) == 3 or is_closer):
                opened.pop()
                if len(top) == 3 and (
                    correction := _conditional(passage, [*top, position], partner)
                ):
                    yield correction
        top = opened[-1] if opened else None
        if position in partner:
            opened.append(None)
        elif is_closer and opened:
            opened.pop()
        elif token.text == "if":
            opened.append([position])
        elif top and (token.text, len(top)) in (("then", 1), ("else", 2)):
            top.append(position)


def _conditional(passage: Passage, marks: list[int], partner: dict[int, int]) -> Correction | None:
    tokens, edits = passage.tokens, []
    for before, after in pairwise(marks):
        if after == before + 1:
            return None
        if before != marks[0]:
            edits.append(passage.replace(tokens[before], "", blanks="after"))
        edits += _bracketed(passage, before + 1, after - 1, partner)
    message = "`if` is a function, with no `then` and `else`. Write `if p a b`."
    return Correction(message, "Write `if p a b`", *tokens[marks[1]][2:], tuple(edits))


class _Operand(NamedTuple):
    first: int
    last: int


@dataclass
class _Formula:
    """Operands and operators at one depth. An operator is its first and its last token."""

    compares: bool
    operands: list[_Operand] = field(default_factory=list)
    operators: list[tuple[str, _Operand]] = field(default_factory=list)

    def extend(self, first: int, last: int) -> None:
        if len(self.operands) > len(self.operators):
            first = self.operands.pop().first
        self.operands.append(_Operand(first, last))


def operators(passage: Passage) -> Iterator[Correction]:
    tokens = passage.tokens
    if not any(token.text in _OPERATORS for token in tokens[2:]) and not any(
        token.type == "ILLEGAL" for token in tokens[:2]
    ):
        return
    partner = partners(tokens)
    if any(token.type in OPENING and at not in partner for at, token in enumerate(tokens)):
        return
    if _UNKNOWN_OPERATOR.search(" ".join(token.text for token in tokens)):
        return  # what it groups is not known
    bound = _bound_names(passage)
    stretches = [(0, len(tokens)), *((start + 1, end) for start, end in partner.items())]
    for start, stop in stretches:
        if passage.at(start - 1).type == "LBRACKET":
            continue
        for formula in _formulas(passage, start, stop, partner):
            if bound.isdisjoint(_OPERATORS[sign][0] for sign, _ in formula.operators):
                yield from _prefix_form(passage, formula, partner)


def _bound_names(passage: Passage) -> set[str]:
    found, in_parameters = set(), False
    for position, token in enumerate(passage.tokens):
        if token.type in ("LAMBDA", "DOT"):
            in_parameters = token.type == "LAMBDA"
        elif in_parameters or passage.at(position + 1).type == "EQUALS":
            found.add(token.text)
    return found


def _formulas(passage: Passage, start: int, stop: int, partner: dict[int, int]) -> list[_Formula]:
    compares = passage.at(start - 1).type == "LPAREN"
    formulas, skipped = [_Formula(compares)], -1
    for position in _outermost(start, stop, partner):
        token, formula = passage.tokens[position], formulas[-1]
        sign, last = token.text, position
        following = passage.at(position + 1)
        if following.start == token.end and sign + following.text in ("<=", "**"):
            sign, last = sign + following.text, position + 1
        if position == skipped:
            continue
        if sign in _OPERATORS and (compares or sign not in ("=", "==")):
            formula.operators.append((sign, _Operand(position, last)))
            skipped = last
            if len(formula.operators) > len(formula.operands):
                formulas.append(_Formula(compares))
        elif token.type in _PARTS_OF_A_TERM or token.type in OPENING:
            formula.extend(position, partner.get(position, position))
        elif token.type == "BANG" and formula.operands:
            formula.extend(position, position)
        else:
            if token.type == "LAMBDA" and formula.operators:  # its end is not known here
                formula.operators.clear()
            formulas.append(_Formula(compares))
    return [formula for formula in formulas if formula.operators]


def _prefix_form(
    passage: Passage, formula: _Formula, partner: dict[int, int]
) -> Iterator[Correction]:
    tokens = passage.tokens

    def correction(sign: str, place: _Operand, edits: list[Edit]) -> Correction:
        name = _OPERATORS[sign][0]
        message = f"There is no operator `{sign}`. Write `{name} m n`."
        span = tokens[place.first].start, tokens[place.last].end
        # `f^n` is also how books write a function that is applied n times.
        return Correction(message, f"Write `{name} m n`", *span, tuple(edits), is_guess=sign == "^")

    if not formula.operands:  # as in Lisp: `(+ 1 2)`
        sign, place = formula.operators[0]
        start, end = tokens[place.first].start, tokens[place.last].end
        is_spaced = passage.text[end : end + 1] in (" ", ")", "(")
        group = partner.get(place.first - 1) if passage.at(place.first - 1).text == "(" else None
        if group and len([*_outermost(place.last + 1, group, partner)]) > 2:
            return  # `plus` would be applied to the third
        if is_spaced and (sign != "-" or passage.at(place.first - 1).type in ("LPAREN", "")):
            yield correction(sign, place, [Edit(start, end, _OPERATORS[sign][0])])
        return
    if len(formula.operands) <= len(formula.operators):
        return
    corrections: list[Correction] = []
    operands = [formula.operands[0]]
    waiting: list[tuple[str, _Operand]] = []

    def apply() -> None:
        (sign, place), right, left = waiting.pop(), operands.pop(), operands.pop()
        edits = [insertion(tokens[left.first].start, f"{_OPERATORS[sign][0]} ")]
        edits += _bracketed(passage, *left, partner) + _bracketed(passage, *right, partner)
        for token in tokens[place.first : place.last + 1]:
            is_tight = not passage.text[token.start - 1].isspace()
            edits.append(passage.replace(token, " " if is_tight else "", blanks="after"))
        corrections.append(correction(sign, place, edits))
        operands.append(_Operand(left.first, right.last))

    for operator, operand in zip(formula.operators, formula.operands[1:], strict=True):
        rank = _OPERATORS[operator[0]][1] + (operator[0] in ("^", "**"))
        while waiting and _OPERATORS[waiting[-1][0]][1] >= rank:
            apply()
        waiting.append(operator)
        operands.append(operand)
    while waiting:
        apply()
    yield from reversed(corrections)  # so that an outer call is inserted before an inner one
