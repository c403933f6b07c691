"""Renames a symbol. It tries the new name out, and refuses if any name then means another thing."""

import os

from cau_core.program.module import Entry, Module
from cau_core.program.workspace import Workspace, prelude
from cau_core.syntax import tree
from cau_core.syntax.parser import Parsed
from cau_core.syntax.problems import Edit, quote
from cau_core.syntax.tokens import KEYWORDS, canonical, is_name

from . import symbols
from .places import FileEdits, Place, Range, Refused, file_edits, range_in
from .refusals import READ_ONLY
from .symbols import Symbol
from .vetting import reread
from .workspace import Project


def prepare(project: Project, module: Module, place: Place) -> Range | None:
    """The name that `rename` would change."""
    if (found := symbols.at(module, place)) is None:
        return None
    _check_writable(project, found[1])
    return range_in(*found[0])


def rename(project: Project, module: Module, place: Place, name: str) -> FileEdits | None:
    if (found := symbols.at(module, place)) is None:
        return None
    _check_writable(project, found[1])
    edits = _vetted_edits(project.workspace, found[1], name)
    # A second view of a file follows when the first is saved. Two changed ones would conflict.
    return file_edits({e: edits[e] for e in edits if not project.is_double(e.module)})


def _check_writable(project: Project, symbol: Symbol) -> None:
    module = symbol.entry.module
    if module.name == prelude().name:
        raise Refused(f"{quote(symbol.binder.name)} belongs to the prelude, which is fixed.")
    text = project.text_of(module)
    if project.prelude_copy.is_file(module.name) or (text and text.is_prelude):
        raise Refused(READ_ONLY)


def _vetted_edits(workspace: Workspace, symbol: Symbol, name: str) -> dict[Entry, list[Edit]]:
    if not is_name(name) or name == "_":
        reason = "a reserved word" if name in KEYWORDS else "not a name that can be used"
        raise Refused(f"{quote(name)} is {reason}.")
    edits: dict[Entry, list[Edit]] = {}
    for entry, start, end in (symbol.span, *symbols.uses(symbol, workspace.modules.values())):
        edits.setdefault(entry, []).append(Edit(start, end, name))
    name = canonical(name)
    by_module: dict[Module, dict[Entry, list[Edit]]] = {}
    for entry, changes in edits.items():
        by_module.setdefault(entry.module, {})[entry] = changes
    for of_one_file in by_module.values():
        for entry, (renamed,) in reread(of_one_file).items():
            _check_variables(entry, renamed.parsed, symbol, name)
    if symbol.is_definition:
        _check_definitions(workspace, edits, symbol, name)
    return edits


def _names(parsed: Parsed) -> list[tree.Name]:
    return [node for node in tree.walk(*parsed.terms) if isinstance(node, tree.Name)]


def _check_variables(entry: Entry, renamed: Parsed, symbol: Symbol, name: str) -> None:
    for old, new in zip(_names(entry.parsed), _names(renamed), strict=True):
        if old.index != new.index:
            raise _capture(entry, old, symbol, name, "variable")


def _check_definitions(
    workspace: Workspace, edits: dict[Entry, list[Edit]], symbol: Symbol, name: str
) -> None:
    def place(entry: Entry | None) -> tuple[str, int] | None:
        return (entry.module.name, entry.line) if entry else None

    by_item = {entry.item: changes for entry, changes in edits.items()}
    trial = Workspace(workspace.limits)
    for module in workspace.modules.values():
        trial.open(module.name, module.folder, module.outline.text_with(by_item))
    trial.settle()
    for module in workspace.modules.values():
        for before, after in zip(module.entries, trial.modules[module.name].entries, strict=True):
            for old, new in zip(
                before.parsed.scope.globals, after.parsed.scope.globals, strict=True
            ):
                if place(before.uses.get(old.name)) != place(after.uses.get(new.name)):
                    raise _capture(before, old, symbol, name, "definition")


def _capture(entry: Entry, use: tree.Name, symbol: Symbol, name: str, other: str) -> Refused:
    where = f"line {entry.item.place(use.start).line + 1}"
    if entry.module is not symbol.entry.module:
        where += f" of {os.path.basename(entry.module.name)}"
    if use.name == name:
        return Refused(f"{quote(name)} would capture the {quote(name)} used on {where}.")
    captor = f"another {other} named {quote(name)}"
    return Refused(f"The use of {quote(use.name)} on {where} would be captured by {captor}.")
