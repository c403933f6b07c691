"""The paths in imports: as links, and when files move."""

import os
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from cau_core.program import files
from cau_core.program.module import Entry
from cau_core.program.workspace import written_path
from cau_core.syntax.problems import Edit

from .places import FileEdits, Module, Range, file_edits, range_in
from .workspace import Project


class Link(NamedTuple):
    range: Range
    target: Module


def links(project: Project, module: Module) -> Iterator[Link]:
    workspace = project.workspace
    for entry in module.imports:
        target = workspace.modules.get(workspace.targets.get(entry, ""))
        if target is not None and (path := entry.parsed.path) is not None:
            yield Link(range_in(entry, path.start + 1, path.end - 1), target)


def before_moving(project: Project, moves: Mapping[str, str]) -> FileEdits:
    """The edits with which every import finds its file again. `moves` has files and folders."""
    real = {_real(old): _real(new) for old, new in moves.items()}
    edits: dict[Entry, list[Edit]] = {}
    for module in project.workspace.modules.values():
        if os.path.isabs(module.name) and not project.is_double(module):
            folder = os.path.dirname(_moved(module.name, real))
            for entry in module.imports:
                if (path := entry.parsed.path) and (new := _new_path(entry, folder, real)):
                    edits[entry] = [Edit(path.start + 1, path.end - 1, new)]
    return file_edits(edits)


def _real(path: str) -> str:
    """The last name may be a link, and then it is the link that moves."""
    folder, name = os.path.split(os.path.normpath(path))
    return os.path.join(files.identity(folder), name)


def _moved(path: str, moves: Mapping[str, str]) -> str:
    start = path
    while start not in moves:
        if start == (start := os.path.dirname(start)):
            return path
    return moves[start] + path[len(start) :]


def _new_path(entry: Entry, folder: str, moves: Mapping[str, str]) -> str | None:
    """None if the old one will do, or the new one cannot be written."""
    written = written_path(entry).replace("\\", "/")
    old = os.path.normpath(os.path.join(entry.module.folder, written))
    if (target := _moved(old, moves)) == old and _moved(_real(old), moves) != _real(old):
        target = _moved(_real(old), moves)
    if os.path.normpath(os.path.join(folder, written)) == target:
        return None
    try:
        new = target if os.path.isabs(written) else os.path.relpath(target, folder)
    except ValueError:  # they are on two drives
        new = target
    new = new.replace(os.sep, "/")
    new = "./" + new if written.startswith("./") and not new.startswith(("../", "/")) else new
    return new if new.isprintable() and '"' not in new and "\\" not in new else None
