"""The fix of an item in its file, and which fixes may be made without asking."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakKeyDictionary

from cau_core.syntax.lines import newline_of, visible_indent
from cau_core.syntax.problems import Edit
from cau_core.syntax.tokens import canonical

from .module import Entry, Module

if TYPE_CHECKING:
    from cau_core.syntax.pasted.draft import Meaning
    from cau_core.syntax.pasted.item_fix import ItemFix


class _Remembered(NamedTuple):
    """A fix holds while the item's surroundings are these."""

    fix: "ItemFix | None"
    indent: str
    newline: str
    is_lazy: bool
    meanings: "dict[str, Meaning]"


_remembered: "WeakKeyDictionary[Entry, dict[bool, _Remembered]]" = WeakKeyDictionary()


def fix_of(entry: Entry, *, guesses: bool = True) -> "ItemFix | None":
    if entry.obstacle is not entry and not entry.parsed.is_doubtful:
        return None
    lines = entry.module.lines
    indent, newline = visible_indent(lines[entry.line][: entry.item.column]), newline_of(lines)
    is_lazy = entry.may_run_lazily
    known = _remembered.setdefault(entry, {}).get(guesses)
    if (
        known is not None
        and (known.indent, known.newline, known.is_lazy) == (indent, newline, is_lazy)
        and all(_meaning(entry, name) == meaning for name, meaning in known.meanings.items())
    ):
        return known.fix
    from cau_core.syntax.pasted.item_fix import fix_item  # a sound file starts faster without it

    meanings: dict[str, Meaning] = {}

    def meaning(name: str) -> "Meaning":
        return meanings.setdefault(name, _meaning(entry, name))

    found = fix_item(entry.parsed, meaning, indent, newline, guesses, is_lazy)
    _remembered[entry][guesses] = _Remembered(found, indent, newline, is_lazy, meanings)
    return found


def _meaning(entry: Entry, name: str) -> "Meaning":
    module, name = entry.module, canonical(name)
    if found := module.lookup(name, entry.line):
        if found.module is module:
            return "file"
        return "prelude" if found.module is module.prelude else "import"
    if intenders := module.intenders.get(name):
        return "file" if intenders[0].line < entry.line else "later"
    return "later" if name in module.definers else "none"


class AutoFix(NamedTuple):
    """is_safe: the item cannot run, and no item that runs changes its meaning."""

    entry: Entry
    fix: "ItemFix"
    is_safe: bool


def auto_fixes(module: Module) -> Iterator[AutoFix]:
    """Every fix that holds no guess, in the order of the file."""
    in_use = cache(lambda: {n for e in module.entries if e.obstacle is not e for n in e.uses})
    for entry in sorted(module.suspects | module.doubtful, key=lambda entry: entry.line):
        fix = fix_of(entry)
        if fix is not None and any(correction.is_guess for correction in fix.corrections):
            fix = fix_of(entry, guesses=False)
        if fix is not None and fix.is_sure:
            yield AutoFix(entry, fix, _is_safe(entry, fix, in_use))


def _is_safe(entry: Entry, fix: "ItemFix", in_use: Callable[[], set[str]]) -> bool:
    parsed = entry.parsed
    if parsed.error is None and not any(
        use.name not in entry.uses and use.start not in fix.undefined
        for use in parsed.scope.globals
    ):
        return False
    # A name that it does not export yet must not hide a definition that others use.
    new_names = (name for name in fix.defines if name not in entry.exports)
    return not any(entry.module.lookup(name, entry.line) and name in in_use() for name in new_names)


def safe_edits(module: Module) -> dict[Entry, tuple[Edit, ...]]:
    return {each.entry: (each.fix.edit,) for each in auto_fixes(module) if each.is_safe}


def with_renames(entry: Entry, edits: tuple[Edit, ...]) -> dict[Entry, tuple[Edit, ...]]:
    """A fix that renames `is-even` must also mend its definition and its other uses."""
    found, fix = {entry: edits}, fix_of(entry)
    pending = list(_renamed(entry, fix)) if fix and (fix.edit,) == edits else []
    if not pending:
        return found
    users: dict[str, list[tuple[Entry, ItemFix]]] = {}
    for other in entry.module.suspects:
        if other.parsed.error and (theirs := fix_of(other)) and theirs.fixes:
            for name in _renamed(other, theirs):
                users.setdefault(name, []).append((other, theirs))
    while pending:
        for other, theirs in users.pop(pending.pop(), ()):
            if other not in found:
                found[other] = (theirs.edit,)
                pending += _renamed(other, theirs)
    return found


def _renamed(entry: Entry, fix: "ItemFix") -> set[str]:
    written = {
        entry.parsed.text[correction.start : correction.end] for correction in fix.corrections
    }
    return {word for word in written if word in entry.module.intenders}
