"""Finds the first place at which two normal forms, or two trails, differ."""

from collections.abc import Mapping
from itertools import zip_longest
from typing import NamedTuple

from cau_core.calculus.budget import Budget
from cau_core.calculus.equality import same_term
from cau_core.calculus.tau import same_trail, steps
from cau_core.calculus.terms import Bang, Term, numeral_value
from cau_core.calculus.trails import LABELS, Contraction, R, Trail
from cau_core.program.shapes import Layout, is_list, selection
from cau_core.syntax import tree
from cau_core.syntax.trail_words import PARTS

_MOST_WORDS = 6


class Difference(NamedTuple):
    """`path` leads to it from the outside, in words. `span` is where the right side says it."""

    path: list[str]
    found: Term | Trail
    wanted: Term | Trail
    span: tuple[int, int] | None

    @property
    def place(self) -> str:
        path = self.path
        return ", ".join(path if len(path) <= _MOST_WORDS else [*path[:2], "…", *path[-3:]])


def in_data(
    found: Term,
    wanted: Term,
    written: tree.Syntax,
    constructors: Mapping[str, Layout | None],
    budget: Budget,
) -> Difference:
    """`written` is the text of `wanted`, and `constructors` has the layouts of the names in it."""
    path: list[str] = []
    passed, follows_text = 0, True  # `passed` counts the cells of a list
    while True:
        written = _bare(written)
        if isinstance(found, Bang) and isinstance(wanted, Bang):
            found, wanted = found.body, wanted.body
            follows_text &= isinstance(written, tree.Bang)
            written = written.children[0] if follows_text else written
            continue
        left, right = selection(found), selection(wanted)
        is_number = numeral_value(found) is not None or numeral_value(wanted) is not None
        if is_number or not left or not right or left.layout != right.layout:
            break
        if not right.is_data and right.layout not in constructors.values():
            break
        pairs = list(zip(left.fields, right.fields, strict=True))
        position = 0  # if the others are equal, the last field need not be compared
        while position < len(pairs) - 1 and same_term(*pairs[position], budget, trails=False):
            position += 1
        if len(pairs) != 2 or not (passed or is_list(found) or is_list(wanted)):
            path.append(f"field {position + 1}")
        elif position:
            passed += 1
        else:
            path.append(f"element {passed + 1}")
            passed = 0
        found, wanted = pairs[position]
        head, arguments = tree.spine(written)
        follows_text &= isinstance(head, tree.Name) and constructors.get(head.name) == right.layout
        follows_text &= len(arguments) == len(pairs)
        written = arguments[position] if follows_text else written
    path += [f"the rest after element {passed}"] * bool(passed)
    return Difference(path, found, wanted, (written.start, written.end))


def _bare(node: tree.Syntax) -> tree.Syntax:
    while isinstance(node, tree.Group | tree.Local):
        node = node.body
    return node


def in_trails(found: Trail, wanted: Trail, budget: Budget) -> Difference:
    path: list[str] = []
    while True:
        pairs = zip_longest(steps(found, budget), steps(wanted, budget), fillvalue=R)
        number, (found, wanted) = next(
            (i, pair) for i, pair in enumerate(pairs, 1) if not same_trail(*pair, budget)
        )
        path.append(f"step {number}")
        if found.kind != wanted.kind:
            return Difference(path, found, wanted, _first_written(wanted, budget))
        parts = zip(found.parts, wanted.parts, strict=True)
        position, (found_part, wanted) = next(
            (i, pair) for i, pair in enumerate(parts) if not same_trail(*pair, budget)
        )
        part = f"{LABELS[position]} branch" if found.kind == "tb" else PARTS[found.kind][position]
        path.append(f"its {part}")
        found = found_part


def _first_written(trail: Trail, budget: Budget) -> tuple[int, int] | None:
    while trail.parts:
        trail = next(step for part in trail.parts for step in steps(part, budget))
    origin = trail.origin if isinstance(trail, Contraction) else None
    return (origin.start, origin.end) if origin else None
