"""The path by which the editor knows a file that it has not opened, links included."""

import os
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

from cau_core.program import files


def _upwards(path: str) -> Iterator[str]:
    yield path
    while (parent := os.path.dirname(path)) != path:
        yield (path := parent)


def _through(ways: dict[str, str], name: str) -> str | None:
    """`ways` has another path for some files and folders. The nearest to the file counts."""
    for real in _upwards(name):
        if real in ways:
            return os.path.normpath(os.path.join(ways[real], name[len(real) :].lstrip(os.sep)))
    return None


class Addresses:
    """It looks at the disk, so it holds only for a moment.

    routes: how files were reached, as a real folder and a path from there, importers first.
    """

    def __init__(
        self, roots: list[str], opened: list[str], routes: Callable[[], Iterable[tuple[str, str]]]
    ) -> None:
        self._routes = routes
        self._roots = {files.identity(root): root for root in reversed(roots)}
        folders = dict.fromkeys(map(os.path.dirname, opened))
        self._folders = {files.identity(folder): folder for folder in reversed(folders)}

    def path_of(self, name: str) -> str:
        return self._nearby(name) or _through(self._links, name) or name

    def _nearby(self, name: str) -> str | None:
        return _through(self._roots, name) or _through(self._folders, name)

    @cached_property
    def _links(self) -> dict[str, str]:
        """The ways out of the editor's folders: upwards, and through the links that routes take."""
        ways: dict[str, str] = {}
        for folder in (*self._roots.values(), *self._folders.values()):
            for path in _upwards(folder):
                ways.setdefault(files.identity(path), path)
        seen = set(ways.values())
        for folder, relative in self._routes():
            start = self._nearby(folder) or _through(ways, folder) or folder
            for path in reversed([*_upwards(os.path.normpath(os.path.join(start, relative)))]):
                if path not in seen:
                    seen.add(path)
                    real = files.identity(path)
                    # An import in another case has taken no link.
                    if files.folded(_through(ways, real) or real) != files.folded(path):
                        ways.setdefault(real, path)
        return ways
