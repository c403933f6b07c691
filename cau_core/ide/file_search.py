"""Finds the `.cau` files that are not open, for searches across the project."""

import os
from collections import deque
from collections.abc import Iterator

from cau_core.program import files

from .workspace import Project

INCOMPLETE_SEARCH = "This workspace is too large to search whole, so some uses may be missed."

_MOST_ENTRIES = 50_000  # files and folders that are looked at
_MOST_CHARACTERS = 2_000_000  # that are parsed
_SKIPPED = ("node_modules", "__pycache__")


def _walk(folder: str, *, deep: bool, seen: set[str], links: deque[str]) -> Iterator[str]:
    for parent, folders, names in os.walk(folder):
        real = os.path.realpath(parent)
        if real in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = [n for n in folders if deep and not n.startswith(".") and n not in _SKIPPED]
        links += filter(os.path.islink, (os.path.join(parent, name) for name in folders))
        yield from (os.path.join(parent, name) for name in sorted(names) + folders)


def _paths(project: Project, beside_open_files: bool) -> Iterator[str]:
    """Linked folders come last, since one may lead to a whole disk."""
    seen: set[str] = set()
    links: deque[str] = deque()
    for root in project.roots:
        yield from _walk(root, deep=True, seen=seen, links=links)
    beside = {os.path.dirname(path) for t in project.texts for path in (t.path, t.file) if path}
    for folder in sorted(beside) if beside_open_files else ():
        if os.path.realpath(folder) not in seen:
            yield from _walk(folder, deep=False, seen=set(), links=links)
    while links:
        yield from _walk(links.popleft(), deep=True, seen=seen, links=links)


def cau_files(project: Project, *, beside_open_files: bool = True) -> Iterator[str | None]:
    """It ends with None if there was more to look at."""
    for position, path in enumerate(_paths(project, beside_open_files)):
        if position > _MOST_ENTRIES:
            yield None
            return
        if path.lower().endswith(".cau"):
            yield path


def load(project: Project, *words: str) -> bool:
    """Adds the files that hold any of the words, or all files. False if there were too many."""
    project.notice_disk_changes()
    workspace = project.workspace
    found: dict[str, str] = {}
    room, is_complete = _MOST_CHARACTERS, True
    for path in cau_files(project):
        if path is None or room < 0:
            is_complete = False
            break
        if (name := workspace.name_of(path)) in found or project.prelude_copy.is_file(name):
            continue
        try:
            text = files.read_file(name, workspace.limits).text
        except files.Unreadable:
            continue
        # Beyond ASCII, one name has several spellings.
        if not words or any(word in text or not word.isascii() for word in words):
            found[name] = path
            room -= len(text)
    project.found |= found
    workspace.searched.update(found)
    return is_complete


def forget(project: Project) -> None:
    project.workspace.searched.clear()
    project.found.clear()
