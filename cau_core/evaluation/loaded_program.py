"""A program that is loaded once and run in this process: for the command line and for Python."""

import os
from collections.abc import Callable, Iterator

from cau_core.calculus.reduction import Strategy
from cau_core.program import checks, files
from cau_core.program.checks import Finding
from cau_core.program.display import INLINE_LENGTH
from cau_core.program.library import Library
from cau_core.program.limits import Limits, file_too_large
from cau_core.program.module import Entry
from cau_core.program.outcome import Outcome
from cau_core.program.results import cannot_run
from cau_core.program.typings import Typing
from cau_core.program.workspace import Workspace

from .engines import Engine
from .guard import Progress
from .item_runner import Runner
from .outcome_printer import Detail

_RUNS = ("statement", "assertion")


class Program:
    """A text that is in no file gets any `name`, and imports from the current folder."""

    def __init__(
        self,
        text: str,
        name: str,
        limits: Limits,
        *,
        is_file: bool,
        strategy: Strategy | None = None,
    ) -> None:
        self.workspace = Workspace(limits)
        if is_file:
            self.module = self.workspace.open_file(name, text)
        else:
            self.module = self.workspace.open(name, os.getcwd(), text)
        if self.module.outline.is_too_large:
            raise files.Unreadable(file_too_large(limits))
        self.module.override = strategy
        self.workspace.settle()
        self.library = Library()
        self.limits = limits
        self.progress: Progress | None = None
        self.detail = Detail()

    def runner(self, entry: Entry) -> Runner:
        self.library.add_entries([entry])
        return Runner(self.library, self.limits, self.detail, self.progress)

    def run(self, engine: Engine = "machine") -> Iterator[tuple[Entry, Outcome]]:
        return self._each(_RUNS, lambda e: self.runner(e).run(e.key, engine))

    def normalize(self) -> Iterator[tuple[Entry, Outcome]]:
        return self._each(("statement",), lambda entry: self.runner(entry).normalize(entry.key))

    def check(self) -> Iterator[Finding]:
        self.detail = Detail(trails=False)
        for entry in self.module.entries:
            if entry.is_runnable:
                entry.outcome = self.runner(entry).run(entry.key)
            if entry.is_typed:
                entry.typing = self.typing(entry, INLINE_LENGTH)
            yield from checks.of_entry(entry)

    def typing(self, entry: Entry, length: int) -> Typing:
        """Of an entry that has a term and no obstacle."""
        with self.runner(entry).checker() as checker:
            return checker.typing(entry.key, length)

    def to_report(self, kinds: tuple[str, ...] = _RUNS) -> Iterator[Entry]:
        """The items of those kinds, and any other that has an error."""
        for entry in self.module.entries:
            if entry.parsed.kind in kinds or entry.obstacle is entry or entry.import_error:
                yield entry

    def _each(
        self, kinds: tuple[str, ...], evaluate: Callable[[Entry], Outcome]
    ) -> Iterator[tuple[Entry, Outcome]]:
        for entry in self.to_report(kinds):
            yield entry, evaluate(entry) if entry.is_runnable else cannot_run(entry)
