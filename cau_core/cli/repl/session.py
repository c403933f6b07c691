"""What has been entered so far, as one program that grows."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from cau_core.evaluation.loaded_program import Program
from cau_core.evaluation.outcome_printer import Detail
from cau_core.program import files
from cau_core.program.limits import Limits
from cau_core.program.module import Entry, Module
from cau_core.program.workspace import written_path
from cau_core.syntax.lines import split_lines

from ..inputs import BadInput, reading

LABEL = "<repl>"


class Session:
    """Its program holds the items that were kept, and for a while one that is being tried."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.loaded: str | None = None
        self.last_statement: str | None = None
        self._kept: list[str] = []
        self._saved: set[str] = set()
        self.recover()

    def recover(self) -> None:
        """Builds the program anew, since an interrupt may have come in the middle of a change."""
        self.program = Program("".join(self._kept), LABEL, self.limits, is_file=False)
        self.program.detail = Detail(units=True)

    @property
    def module(self) -> Module:
        return self.program.module

    @contextmanager
    def trying(self, text: str) -> Iterator[Entry]:
        """The item is taken away again, unless `keep` is called."""
        module, kept, first = self.module, len(self._kept), len(self.module.lines) - 1
        module.replace_lines(first, first + 1, split_lines(text + "\n"))
        self.program.workspace.settle()
        if module.outline.is_too_large or module.entries[-1].line < first:
            self.recover()
            raise BadInput("This cannot start an item, or makes the prompt's text too large.")
        try:
            yield module.entries[-1]
        finally:
            if len(self._kept) == kept:
                module.replace_lines(first, len(module.lines), [""])
                self.program.workspace.settle()

    def keep(self, text: str) -> None:
        self._kept.append(text + "\n")

    def add(self, text: str) -> Entry:
        with self.trying(text) as entry:
            self.keep(text)
            return entry

    def load(self, path: str) -> Program:
        """Brings in what the file's last line could use. Gives the file, for its errors."""
        with reading(path):
            text = files.read_file(path, self.limits).text
            loaded = Program(text, path, self.limits, is_file=True)
        self.program.workspace.notice_disk_changes()
        self.program.workspace.settle()
        imported = (loaded.workspace.targets[entry] for entry in loaded.module.imports)
        lines = [_import(name, os.getcwd()) for name in imported if os.path.isfile(name)]
        for entry in loaded.module.entries:
            if entry.parsed.directive and entry.parsed.directive.word == "free":
                lines.append(entry.parsed.text)
        lines.append(_import(loaded.module.name, os.getcwd()))
        strategy = loaded.module.strategy_at(len(loaded.module.lines))
        lines += [f"#strategy {strategy}"] * (strategy != "value")
        if self._kept[-len(lines) :] != [line + "\n" for line in lines]:
            for line in lines:
                self.add(line)
        self.loaded = path
        return loaded

    def save(self, path: str, *, may_replace: bool) -> int:
        """Gives the number of items. Imports are written to work from where the file is."""
        name, module = files.identity(path), self.module
        if name in self.program.workspace.modules:
            raise BadInput(f"The prompt imports {path}, so its items cannot be saved there.")
        if os.path.lexists(path) and not may_replace and name not in self._saved:
            raise BadInput(f"{path} exists. To replace it, write `:save! {path}`.")
        lines = list(module.lines)
        for entry in module.imports:
            target = os.path.join(module.folder, written_path(entry))
            lines[entry.line : entry.line + entry.item.height] = [
                _import(target, os.path.dirname(name)) + "\n",
                *[""] * (entry.item.height - 1),
            ]
        with reading(path):
            files.write_file(path, "".join(lines).encode(errors="surrogateescape"))
        self._saved.add(name)
        return len(module.entries)


def _import(path: str, folder: str) -> str:
    try:
        relative = os.path.relpath(path, folder).replace(os.sep, "/")
    except ValueError:  # they are on two drives
        relative = path.replace(os.sep, "/")
    if '"' in relative or not relative.isprintable():
        raise BadInput(f"An import cannot name {relative!r}. Give the file another name.")
    return f'import "{relative}"'
