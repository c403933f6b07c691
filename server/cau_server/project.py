"""Finds the `.cau` files that are not open, for searches across the project."""

import os
from collections import deque
from collections.abc import Iterator

from lsprotocol import types

from cau_core.program import files

from .documents import Documents
from .server import CauServer

_MOST_ENTRIES = 50_000  # files and folders that are looked at
_MOST_CHARACTERS = 2_000_000  # that are parsed
_SECONDS_KEPT = 20.0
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


def _paths(documents: Documents) -> Iterator[str]:
    """Linked folders come last, since one may lead to a whole disk."""
    seen: set[str] = set()
    links: deque[str] = deque()
    for root in documents.roots:
        yield from _walk(root, deep=True, seen=seen, links=links)
    beside = {os.path.dirname(path) for d in documents for path in (d.path, d.file) if path}
    for folder in sorted(beside):
        if os.path.realpath(folder) not in seen:
            yield from _walk(folder, deep=False, seen=set(), links=links)
    while links:
        yield from _walk(links.popleft(), deep=True, seen=seen, links=links)


def load(server: CauServer, *words: str) -> bool:
    """Adds, for a while, the files that hold any of the words. False if there were too many."""
    documents = server.documents
    documents.notice_disk_changes()
    workspace = documents.workspace
    found: dict[str, str] = {}
    room, is_complete = _MOST_CHARACTERS, True
    for position, path in enumerate(_paths(documents)):
        if position > _MOST_ENTRIES or room < 0:
            is_complete = False
            break
        if path.lower().endswith(".cau") and (name := workspace.name_of(path)) not in found:
            if documents.prelude.is_file(name):
                continue
            try:
                text = files.read_file(name, workspace.limits).text
            except files.Unreadable:
                continue
            # Beyond ASCII, one name has several spellings.
            if not words or any(word in text or not word.isascii() for word in words):
                found[name] = path
                room -= len(text)
    documents.found |= found
    workspace.searched.update(found)
    server.note_change()
    server.settle()
    server.soon(server.forget_searched_files, _SECONDS_KEPT)
    return is_complete


def load_or_warn(server: CauServer, *words: str) -> None:
    if not load(server, *words):
        message = "This workspace is too large to search whole, so some uses may be missed."
        server.tell(message, types.MessageType.Warning)
