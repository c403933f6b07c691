"""Mends all of an item's corrections in one go, and checks what comes of it."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import NamedTuple

from .. import tree
from ..formatter import format_outline
from ..items import Outline
from ..lines import indent_width, split_lines
from ..parser import Parsed
from ..problems import Edit, Fix, Problem, apply_edits, quote
from ..splitting import extents
from . import characters, comments, letters, names, paragraphs, recursion
from .draft import Correction, Meanings, Passage, Rule
from .respelling import LONGEST_ITEM, Respelling

_TreeRule = Callable[[Passage, Parsed], Iterable[Correction]]
_ON_EACH_TREE: tuple[_TreeRule, ...] = (
    paragraphs.indented_paragraphs,
    letters.joined_letters,
    recursion.own_name,
    recursion.eager_branches,
)


class ItemFix(NamedTuple):
    """Places are offsets in the item as it was written.

    error: the syntax error that is left after the fix.
    undefined: where the names start that are still not defined after it.
    defines: the names that the mended text defines.
    is_sure: the mended text parses, stays in its place, and holds no guess.
    """

    corrections: list[Correction]
    edit: Edit
    title: str
    error: Problem | None
    undefined: set[int]
    defines: list[str]
    is_sure: bool

    @property
    def fixes(self) -> tuple[Fix, ...]:
        """With an error left, the rules may have misread all but the comments."""
        is_whole = self.error is None or self.title == comments.TITLE
        return (Fix(self.title, (self.edit,)),) if is_whole else ()


def fix_item(
    parsed: Parsed,
    meaning: Meanings,
    indent: str,
    newline: str,
    guesses: bool,
    is_lazy: bool = False,
) -> ItemFix | None:
    """None if the item has no correction that a rule knows."""
    if len(parsed.text) > LONGEST_ITEM or parsed.kind == "directive":
        return None
    parse = cache(lambda text: parsed if text == parsed.text else Parsed(text))
    draft = Respelling(parsed.text, meaning, indent, newline, guesses=guesses)
    if parsed.error or any(meaning(name) in ("later", "none") for name in parsed.names):
        draft.respell()
    else:
        draft.apply_to_whole(characters.latex_lambda)
    draft.apply(names.joined_numerals)
    for rule in _ON_EACH_TREE:
        if is_lazy and rule is recursion.eager_branches:
            continue
        draft.is_untidy |= draft.apply(_on_trees(rule, parse)) and rule is letters.joined_letters
    if not draft.corrections:
        return None

    def origin(start: int, end: int) -> tuple[int, int]:
        start, end = draft.origin(start, end)
        return max(start - len(indent), 0), max(end - len(indent), 0)

    error, undefined, defines, tidying = None, set(), [], []
    for offset, item in draft.items():
        result = parse(item.text)
        if result.error is not None and error is None:
            start, end = origin(offset + result.error.start, offset + result.error.end)
            is_users = parsed.text[start:end] == item.text[result.error.start : result.error.end]
            message = result.error.message if is_users else "This part cannot be read."
            error = Problem("syntax", message, start, end)
        for use in result.scope.globals:
            if not item.is_defined(use.name):
                undefined.add(origin(offset + use.start, offset + use.end)[0])
        defines += [result.defines.name] if result.defines else []
        if draft.is_untidy and result.error is None and len(result.line_starts) == 1:
            tidying.append(Edit(offset, offset + len(item.text), _tidy(result)))
    draft.edit(tidying)
    corrections = sorted(
        (
            s._replace(start=s.start - len(indent), end=s.end - len(indent))
            for s in draft.corrections
        ),
        key=lambda correction: correction.start,
    )
    text = draft.text.removeprefix(indent)
    is_sure = not (error or any(correction.is_guess for correction in corrections)) and _stays(
        draft.text, indent
    )
    edit = _difference(parsed.text, text)
    return ItemFix(corrections, edit, _title(corrections, text), error, undefined, defines, is_sure)


def _on_trees(rule: _TreeRule, parse: Callable[[str], Parsed]) -> Rule:
    return lambda item: () if parse(item.text).error else rule(item, parse(item.text))


def _tidy(parsed: Parsed) -> str:
    """Formatted, and without brackets around a name."""
    groups = (node for node in tree.walk(*parsed.terms) if isinstance(node, tree.Group))
    bare = (group for group in groups if isinstance(group.body, tree.Name))
    edits = [Edit(g.start, g.end, f" {parsed.text[g.body.start : g.body.end]} ") for g in bare]
    text = apply_edits(parsed.text, edits).strip()
    formatted = format_outline(Outline.of(text), 4 * LONGEST_ITEM).rstrip("\n")
    return text if "\n" in formatted else formatted


def _stays(text: str, indent: str) -> bool:
    """Whether every item is still at the indent, and so joins neither of its neighbours."""
    lines = split_lines(text)
    widths = (indent_width(lines[each.line][: each.column]) for each in extents(lines))
    return all(width == indent_width(indent) for width in widths)


def _title(corrections: list[Correction], text: str) -> str:
    titles = {correction.title for correction in corrections}
    if len(titles) == 1:
        return titles.pop()
    is_short = len(text) <= 60 and len(split_lines(text)) == 1
    return f"Rewrite as {quote(text, 60)}" if is_short else "Rewrite the item in CAU's notation"


def _difference(old: str, new: str) -> Edit:
    """One edit, of whole line ends only."""
    most = min(len(old), len(new))
    first = next((i for i in range(most) if old[i] != new[i]), most)
    after = next((i for i in range(most - first) if old[-1 - i] != new[-1 - i]), most - first)
    first -= old[first - 1 : first] == "\r"
    after -= after > 0 and old[-after] == "\n"
    return Edit(first, len(old) - after, new[first : len(new) - after])
