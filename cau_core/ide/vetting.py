"""Tries an edit out before it is offered or made, and refuses one that would do harm."""

from bisect import bisect_right
from collections.abc import Container, Iterable, Mapping, Sequence
from itertools import accumulate

from cau_core.program import checks
from cau_core.program.limits import MEGABYTE, file_too_large
from cau_core.program.module import Entry, Module, bare_inspections
from cau_core.syntax import tree
from cau_core.syntax.items import Item, Outline
from cau_core.syntax.lines import split_lines
from cau_core.syntax.parser import LINE_END
from cau_core.syntax.problems import Edit, quote
from cau_core.syntax.tokens import tokenise

from .comments import remarks_in
from .places import Refused

Edits = Mapping[Entry, Sequence[Edit]]

_REGROUPED = "The edit would split an item, or join it with another."


def vet(edits: Edits, *, adding: Container[Entry] = (), replacing: Iterable[str] = ()) -> None:
    """For edits of one file. They put a new item below each entry in `adding`, and they may
    delete the comments in `replacing`.
    """
    for old, (new, *added) in reread(edits, adding, replacing).items():
        _check_kept_names(old, new, edits[old])
        _check_runnable(old, new, old.line)
        for entry in added:
            _check_runnable(None, entry, old.line + 1)
            for name, used in entry.uses.items():
                if old.uses.get(name, used) is not used:
                    raise _captured(name)


def reread(
    edits: Edits, adding: Container[Entry] = (), replacing: Iterable[str] = ()
) -> dict[Entry, list[Entry]]:
    """What each edited entry would become, unlinked. It checks all but the meaning of names."""
    edited = [entry for entry, changes in edits.items() if changes]
    if not edited:
        return {}
    module, lines = edited[0].module, [entry.line for entry in edited]
    # An edit can regroup only its own item and the two around it.
    low, high = module.outline.index_at(min(lines)), module.outline.index_at(max(lines))
    entries = module.entries[max(low - 1, 0) : high + 2]
    trial = _copy(module, entries)
    changes = {item: edits.get(e, ()) for e, item in zip(entries, trial.items, strict=True)}
    items = _replace_text(trial, module, trial.text_with(changes), replacing)
    if len(items) != len(entries) + sum(entry in adding for entry in edited):
        raise Refused(_REGROUPED)
    found, following, shift = {}, iter(items), -entries[0].line
    for entry in entries:
        own = [next(following) for _ in range(1 + (entry in adding))]
        if own[0].line != entry.line + shift:
            raise Refused(_REGROUPED)
        for start, end, text in edits.get(entry, ()):
            shift += len(LINE_END.findall(text)) - len(
                LINE_END.findall(entry.parsed.text[start:end])
            )
        if edits.get(entry):
            found[entry] = [Entry(item, module) for item in own]
            for new in found[entry]:
                _check_text(entry, new)
    return found


def vet_layout(module: Module, text: str) -> None:
    """For a new text of the whole file that should differ only in the space between tokens."""
    if not module.entries:
        return
    items = _replace_text(_copy(module, module.entries, whole=True), module, text, ())
    if len(items) != len(module.entries):
        raise Refused(_REGROUPED)
    for entry, item in zip(module.entries, items, strict=True):
        if item.parsed is not entry.parsed and _words(item) != _words(entry.item):
            raise Refused(_REGROUPED)


def _words(item: Item) -> list[str]:
    return [token.text for token in tokenise(item.parsed.text)]


def _copy(module: Module, entries: list[Entry], *, whole: bool = False) -> Outline:
    """Their lines as a text of its own, in which what does not change is not parsed again."""
    first, stop = entries[0].line, entries[-1].line + entries[-1].item.height
    if whole:
        first, stop = 0, len(module.lines)
    copy = Outline()
    copy.lines = split_lines("".join(module.lines[first:stop]))
    copy.items = [Item(e.parsed, e.line - first, e.item.column, e.item.height) for e in entries]
    return copy


def _replace_text(
    trial: Outline, module: Module, text: str, replacing: Iterable[str]
) -> list[Item]:
    before = "".join(trial.lines)
    growth = _size(text) - _size(before)
    if growth > 0 and _is_too_large(module, growth):
        raise Refused(f"The edit would make a file that {file_too_large(module.limits)}")
    spared = remarks_in("\n".join([text, *replacing]))
    if lost := remarks_in(before) - spared:
        raise Refused(f"The edit would delete the comment {quote('-- ' + next(iter(lost)))}.")
    trial.replace(0, len(trial.lines), split_lines(text))
    return trial.items


def _size(text: str) -> int:
    return len(text.encode(errors="replace"))


def _is_too_large(module: Module, growth: int) -> bool:
    return _size("".join(module.lines)) + growth > module.limits.max_file_size * MEGABYTE


def _check_text(old: Entry, new: Entry) -> None:
    if new.parsed.error is not None and old.parsed.error is None:
        raise Refused(f"The edit would write text that does not parse. {new.parsed.error.message}")
    passed = {problem.message for problem in checks.excesses(old)}
    for problem in checks.excesses(new):
        if problem.message not in passed:
            text = quote(new.parsed.text[problem.start : problem.end])
            raise Refused(f"The edit would write {text}, which cannot run. {problem.message}")


def _check_runnable(old: Entry | None, new: Entry, line: int) -> None:
    """Links `new` as if it stood on a line, and looks for errors that `old` does not have."""
    for name in new.names:
        if used := new.module.lookup(name, line):
            new.uses[name] = used
        if (used is None or used.obstacle) and not (old and name in old.names):
            raise Refused(f"The edit would write {quote(name)}, which cannot be used there.")
    stuck, strategy = new.parsed.scope.stuck, new.module.strategy_at(line)
    if strategy != "normal" and len(stuck) > (len(old.parsed.scope.stuck) if old else 0):
        text = quote(new.parsed.text[stuck[-1].start : stuck[-1].end])
        raise Refused(f"The edit would write {text}, which gets stuck.")
    if strategy == "value" and any(bare_inspections(new)) and not (old and old.inspects):
        raise Refused("The edit would leave an inspection outside every bang.")


def _check_kept_names(old: Entry, new: Entry, edits: Sequence[Edit]) -> None:
    """A name that no edit touches must have the same binder, or still none."""
    edits = sorted(edits)
    ends = [edit.end for edit in edits]
    shifts = [0, *accumulate(len(text) - (end - start) for start, end, text in edits)]

    def moved(offset: int) -> int | None:
        passed = bisect_right(ends, offset)
        is_replaced = passed < len(edits) and edits[passed].start <= offset
        return None if is_replaced else offset + shifts[passed]

    binders = {use.start: use.binder and use.binder.start for use in _names(new)}
    for use in _names(old):
        place, binder = moved(use.start), use.binder and moved(use.binder.start)
        if place is not None and (place not in binders or binders[place] != binder):
            raise _captured(use.name)


def _names(entry: Entry) -> Iterable[tree.Name]:
    return (node for node in tree.walk(*entry.parsed.terms) if isinstance(node, tree.Name))


def _captured(name: str) -> Refused:
    return Refused(f"The edit would make {quote(name)} mean something else.")
