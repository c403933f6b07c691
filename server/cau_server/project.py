"""Finds the `.cau` files that are not open, for searches across the project."""

import os
from collections.abc import Iterator

from lsprotocol import types

from cau_core.program import files

from .server import CauServer

_MOST_ENTRIES = 50_000  # files and folders that are looked at
_MOST_CHARACTERS = 2_000_000  # that are parsed
_SECONDS_KEPT = 20.0
_SKIPPED = ("node_modules", "__pycache__")


def _walk(folder: str, *, deep: bool) -> Iterator[str]:
    for parent, folders, names in os.walk(folder):
        folders[:] = [n for n in folders if deep and not n.startswith(".") and n not in _SKIPPED]
        yield from (os.path.join(parent, name) for name in sorted(names) + folders)


def load(server: CauServer, *words: str) -> bool:
    """Adds, for a while, the files that hold any of the words. False if there were too many."""
    documents, workspace = server.documents, server.documents.workspace
    searched = [(root, True) for root in documents.roots]
    searched += {(d.module.folder, False) for d in documents if d.uri.startswith("file:")}
    paths = (path for folder, deep in searched for path in _walk(folder, deep=deep))
    found, room, is_complete = set(), _MOST_CHARACTERS, True
    for position, path in enumerate(paths):
        if position > _MOST_ENTRIES or room < 0:
            is_complete = False
            break
        if path.endswith(".cau") and (name := files.identity(path)) not in found:
            try:
                text = files.read_file(name, workspace.limits).text
            except files.Unreadable:
                continue
            # Beyond ASCII, one name has several spellings.
            if not words or any(word in text or not word.isascii() for word in words):
                found.add(name)
                room -= len(text)
    workspace.searched |= found
    workspace.notice_disk_changes()
    server.note_change()
    server.settle()
    server.soon(server.forget_searched_files, _SECONDS_KEPT)
    return is_complete


def load_or_warn(server: CauServer, *words: str) -> None:
    if not load(server, *words):
        message = "This workspace is too large to search whole, so some uses may be missed."
        server.tell(message, types.MessageType.Warning)
