"""The open texts and every file that they import."""

import os
from functools import cache
from pathlib import Path
from typing import NamedTuple

from cau_core.calculus.budget import unlimited
from cau_core.calculus.recursion import Recursive, drive
from cau_core.syntax.problems import quote

from . import files
from .autofix import fix_of
from .limits import Limits, file_too_large
from .module import Entry, ImportFailure, Module

PRELUDE_PATH = Path(__file__).with_name("prelude.cau")


@cache
def prelude() -> Module:
    module = Module(files.identity(str(PRELUDE_PATH)), str(PRELUDE_PATH.parent), Limits(), None)
    module.set_text(PRELUDE_PATH.read_text(encoding="utf-8"))
    module.relink()
    return module


def written_path(entry: Entry) -> str:
    assert entry.parsed.path is not None
    return entry.parsed.path.text[1:-1]


class Route(NamedTuple):
    """The way that an import takes to its file."""

    folder: str
    relative: str

    @property
    def path(self) -> str:
        return os.path.join(self.folder, self.relative)


class _Destination(NamedTuple):
    name: str
    signature: tuple[int, ...] | None  # changes too when a link on the way leads elsewhere


class Workspace:
    """After opening, closing or editing modules, call `settle` before asking them anything."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.modules: dict[str, Module] = {}
        self.targets: dict[Entry, str] = {}  # the name of the module that each import means
        self.searched: set[str] = set()  # files that are loaded though nothing imports them
        self.routes: dict[Route, _Destination] = {}  # an importer's comes before those it takes
        self._names: dict[tuple[str, int] | str, str] = {}  # by fingerprint
        self._open: set[str] = set()
        self._signatures: dict[str, tuple[int, ...] | None] = {}
        self._unreadable: dict[str, str] = {}
        self._imported: dict[Entry, tuple[Module | None, int, str | None]] = {}

    def name_of(self, path: str) -> str:
        """The name of a file's module, by whichever path the file is reached."""
        name = files.identity(path)
        fingerprint = files.fingerprint(name)
        known = self._names.setdefault(fingerprint, name)
        if known != name and files.fingerprint(known) != fingerprint:
            known = self._names[fingerprint] = name
        return known

    def open(self, name: str, folder: str, text: str) -> Module:
        """An open text wins over the file of that name."""
        module = self.modules.get(name) or Module(name, folder, self.limits, prelude())
        module.set_text(text)
        self.modules[name] = module
        self._open.add(name)
        if os.path.isabs(name):
            self._names[files.fingerprint(name)] = name
        self._signatures.pop(name, None)
        self._unreadable.pop(name, None)
        return module

    def open_file(self, path: str, text: str) -> Module:
        name = self.name_of(path)
        return self.open(name, os.path.dirname(name), text)

    def close(self, name: str) -> None:
        self._open.discard(name)
        self.modules.pop(name, None)

    def notice_disk_changes(self) -> bool:
        stale = [name for name, seen in self._signatures.items() if files.signature(name) != seen]
        for name in stale:
            self._read(name)
        routes = self.routes.items()
        if stale or any(files.signature(route.path) != end.signature for route, end in routes):
            self.routes = {}
            self._names = {files.fingerprint(name): name for name in (*self.modules, *self._open)}
            return True
        return False

    def settle(self) -> list[Module]:
        """Loads imports and relinks. Gives the modules that changed."""
        known_routes, self.routes, self.targets = self.routes, {}, {}
        reached: dict[str, int] = {}
        unfinished: list[str] = []
        finished: set[str] = set()
        changed: list[Module] = []

        # Tarjan's algorithm: modules that import each other finish together, after their imports.
        def visit(name: str) -> Recursive[int]:
            lowest = reached[name] = len(reached)
            height = len(unfinished)
            unfinished.append(name)
            if name not in self._open and name not in self._signatures:
                self._read(name)
            module = self.modules.get(name)
            for entry in module.imports if module else ():
                target = self.targets[entry] = self._target(entry, known_routes)
                if target not in reached:
                    lowest = min(lowest, (yield visit(target)))
                elif target not in finished:
                    lowest = min(lowest, reached[target])
            if lowest == reached[name]:
                cycle = unfinished[height:]
                del unfinished[height:]
                finished.update(cycle)
                changed.extend(self._link(set(cycle)))
            return lowest

        for name in self._open | self.searched:
            if name not in reached:
                drive(visit(name), unlimited())
        for table in (self.modules, self._signatures, self._unreadable):
            for name in table.keys() - reached.keys():
                del table[name]
        self._names = {mark: name for mark, name in self._names.items() if name in reached}
        self._imported = {entry: self._imported[entry] for entry in self.targets}
        return changed

    def _target(self, entry: Entry, known: dict[Route, _Destination]) -> str:
        route = Route(entry.module.folder, written_path(entry).replace("\\", "/"))
        end = self.routes.get(route) or known.get(route)
        if end is None:
            signature = files.signature(route.path)
            end = _Destination(self.name_of(route.path), signature)
        self.routes[route] = end
        return end.name

    def _read(self, name: str) -> None:
        self._signatures[name] = files.signature(name)
        try:
            text = files.read_file(name, self.limits).text
        except files.Unreadable as reason:
            self._unreadable[name] = str(reason)
            self.modules.pop(name, None)
            return
        self._unreadable.pop(name, None)
        if name not in self.modules:
            self.modules[name] = Module(name, os.path.dirname(name), self.limits, prelude())
        self.modules[name].set_text(text)

    def _link(self, cycle: set[str]) -> list[Module]:
        changed = []
        for module in filter(None, map(self.modules.get, cycle)):
            revision = module.revision
            for entry in module.imports:
                self._bring_in(entry, cycle)
            module.relink()
            if module.revision != revision:
                changed.append(module)
        return changed

    def _bring_in(self, entry: Entry, cycle: set[str]) -> None:
        name = self.targets[entry]
        target, reason = self.modules.get(name), self._unreadable.get(name)
        if name in cycle:
            target = None
            itself = name == entry.module.name
            reason = "is this file itself" if itself else "imports this file in turn"
            reason += ", and imports cannot form a cycle."
        elif target is not None and target.outline.is_too_large:
            target, reason = None, file_too_large(self.limits)
        state = (target, target.revision if target else 0, reason)
        if self._imported.get(entry) == state:
            return
        self._imported[entry] = state
        has_cycle = name in cycle
        if target is not None and (flaw := first_flaw(target)):
            what = "an import that fails" if flaw.parsed.kind == "import" else "an error"
            if has_cycle := bool(flaw.import_error and flaw.import_error.has_cycle):
                what = "an import that leads to a cycle"
            reason = f"has, on line {flaw.line + 1}, {what}."
        error = (
            ImportFailure(f"{quote(written_path(entry), 80)} {reason}", has_cycle)
            if reason
            else None
        )
        entry.module.set_import(entry, target.own_definitions() if target else {}, error)


def first_flaw(module: Module) -> Entry | None:
    """The first broken definition or import. Statements do not matter to an importer."""
    return next(filter(_is_flaw, sorted(module.suspects, key=lambda entry: entry.line)), None)


def _is_flaw(entry: Entry) -> bool:
    if entry.obstacle is not entry:
        return entry.import_error is not None
    if entry.parsed.kind in ("definition", "import"):
        return True
    fix = fix_of(entry)  # `(define f …)` reads as a statement
    return fix is not None and bool(fix.defines)
