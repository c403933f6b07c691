"""Puts new text in the place of a subterm, with the brackets that it needs there."""

import re

from cau_core.syntax import tree
from cau_core.syntax.parser import LINE_END, Parsed
from cau_core.syntax.problems import Edit
from cau_core.syntax.tokens import NAME_PART

from .selection import Subterm

_WORD = re.compile(NAME_PART)
_ATOMS = (tree.Name, tree.Numeral, tree.Group, tree.Inspect)


def is_atom(node: tree.Syntax) -> bool:
    return isinstance(node, _ATOMS)


def splice(subterm: Subterm, text: str) -> Edit:
    source, path = subterm.entry.parsed.text, subterm.path
    old, parent = path[-1], path[-2] if len(path) > 1 else None
    new = Parsed(LINE_END.sub("\n ", text)).terms[0]
    if isinstance(parent, tree.Group):
        outside = source[parent.start : old.start] + source[old.end : parent.end]
        if is_atom(new) and not LINE_END.search(outside):
            old = parent
    elif isinstance(parent, tree.Apply | tree.Bang) and not _fits(new, old, parent):
        text = f"({text})"
    if old.start and _WORD.match(source, old.start - 1) and _WORD.match(text):
        text = " " + text
    if _WORD.match(source, old.end) and _WORD.match(text[-1]):
        text += " "
    return Edit(old.start, old.end, text)


def _fits(new: tree.Syntax, old: tree.Syntax, parent: tree.Apply | tree.Bang) -> bool:
    if isinstance(parent, tree.Apply) and parent.function is old:
        return is_atom(new) or (isinstance(new, tree.Apply) and is_atom(new.argument))
    while isinstance(new, tree.Bang):
        new = new.body
    return is_atom(new)
