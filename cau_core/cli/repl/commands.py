"""Carries out what is entered: items, and the commands that start with a colon."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from cau_core.evaluation.loaded_program import Program
from cau_core.program import checks
from cau_core.program.display import display, message
from cau_core.program.module import Entry
from cau_core.program.outcome import plural
from cau_core.program.results import cannot_run
from cau_core.syntax.directives import IN_WORDS
from cau_core.syntax.items import Outline
from cau_core.syntax.problems import printable, quote

from .. import infer, trace
from ..explain import Explanation
from ..findings import print_finding
from ..inputs import BadInput
from ..run import print_ending
from ..terminal import ProgressLine, paint
from .session import LABEL, Session

_AS_TEXT = Namespace(
    depth=None,
    profile=False,
    json=False,
    max_output=None,
    format="text",
    engine="machine",
    tau=False,
)


class Command(NamedTuple):
    operand: str
    about: str


COMMANDS = {
    "load": Command("FILE", "bring in a file's definitions, its imports and its strategy"),
    "reload": Command("", "read that file again"),
    "explain": Command("[TERM]", "tell the story of a term, or of the last statement"),
    "trace": Command("[TERM]", "show it step by step"),
    "type": Command("[TERM]", "give its type"),
    "strategy": Command("[NAME]", "show the strategy, or choose value, name, need or normal"),
    "save": Command("FILE", "write the items that worked; `:save!` replaces a file"),
    "help": Command("", "show this list"),
    "quit": Command("", "leave, as Ctrl-D does"),
}
_KEYS = """
Enter a term, a definition, an assertion, an import or a directive. An unfinished one goes on in
the next line, and Alt-Enter always starts one. Tab completes names, and turns \\lambda into λ.
Ctrl-C stops a run and keeps the definitions."""


class Repl:
    """With `is_plain`, a result is one line, and nothing else is said unasked."""

    def __init__(self, session: Session, *, is_plain: bool) -> None:
        self.session, self._is_plain = session, is_plain
        self.has_failed = False

    def enter(self, text: str) -> None:
        """Raises `EOFError` to leave."""
        try:
            if text.lstrip().startswith(":"):
                self._command(*[*text.strip()[1:].split(None, 1), "", ""][:2])
            else:
                outline = Outline.of(text)
                for item in outline.items:
                    comment = outline.documentation(item).splitlines()
                    self._item("".join(f"-- {line}\n" for line in comment) + item.parsed.text)
        except BadInput as refused:
            self._complain(str(refused))
        finally:
            sys.stdout.flush()

    def _complain(self, said: str) -> None:
        self.has_failed = True
        print(paint("error:", "error", sys.stderr), printable(said), file=sys.stderr)

    def _remark(self, said: str) -> None:
        if not self._is_plain:
            print(paint(printable(said), "dim"))

    @contextmanager
    def _running(self) -> Iterator[ProgressLine]:
        self.session.program.progress = progress = ProgressLine()
        try:
            yield progress
        finally:
            progress.clear()

    def _is_sound(self, entry: Entry) -> bool:
        """It prints what keeps the entry from running, and any warnings."""
        is_sound = entry.obstacle is None and entry.import_error is None
        for finding in checks.of_entry(entry):
            if finding.problem.code in checks.DOUBTS or (
                checks.is_failure(finding) and not is_sound
            ):
                print_finding(finding, self.session.program, LABEL, sys.stderr)
        if entry.obstacle not in (None, entry):
            self._complain(cannot_run(entry).message or "")
        self.has_failed |= not is_sound
        return is_sound

    def _item(self, text: str) -> None:
        with self.session.trying(text) as entry:
            if not self._is_sound(entry):
                if entry.parsed.path and entry.exports:  # its sound definitions can be used
                    self.session.keep(text)
                return
            if entry.is_typed and entry.parsed.kind == "definition":
                self._print_type(entry)
            if not entry.is_runnable or self._run(entry):
                self.session.keep(text)

    def _run(self, entry: Entry) -> bool:
        side, is_assertion = entry.parsed.terms[0], entry.parsed.kind == "assertion"
        self.session.last_statement = entry.parsed.text[side.start : side.end]
        with self._running():
            outcome = self.session.program.runner(entry).run(entry.key)
        if not self._is_plain:
            print_ending(entry, outcome, paint("passed:", "good") if is_assertion else "=>")
        elif outcome.status != "value":
            print(f"{outcome.status}: {printable(message(outcome, entry) or '')}", file=sys.stderr)
        else:
            print(
                "passed"
                if is_assertion
                else display(outcome, entry, entry.module.limits.max_output)
            )
        self.has_failed |= outcome.status != "value"
        return outcome.status == "value"

    def _command(self, word: str, operand: str) -> None:
        name = "type" if word == "t" else word.removesuffix("!")
        meant = [each for each in COMMANDS if name and each.startswith(name)]
        if len(meant) != 1:
            raise BadInput(f"{quote(':' + word)} is not a command. `:help` lists them.")
        name, wanted = meant[0], COMMANDS[meant[0]].operand
        if (operand and not wanted) or (wanted == "FILE" and not operand):
            raise BadInput(f"Write {quote(f':{name} {wanted}')}.")
        actions: dict[str, Callable[[], None]] = {
            "load": lambda: self.load(_path(operand)),
            "reload": self._reload,
            "explain": lambda: self._with_term(operand, self._explain),
            "trace": lambda: self._with_term(operand, self._trace),
            "type": lambda: self._with_term(operand, self._print_type),
            "strategy": lambda: self._strategy(operand),
            "save": lambda: self._save(_path(operand), word.endswith("!")),
            "help": _help,
            "quit": _quit,
        }
        actions[name]()

    def load(self, path: str) -> None:
        loaded = self.session.load(path)
        self._print_errors(loaded, path)
        sound = [e for e in loaded.module.own_definitions().values() if e.obstacle is None]
        self._remark(f"{path}: {plural(len(sound), 'definition')}, {self._how()}.")

    def _print_errors(self, loaded: Program, path: str) -> None:
        for entry in loaded.to_report(()):
            for finding in filter(checks.is_failure, checks.of_entry(entry)):
                self.has_failed = True
                print_finding(finding, loaded, path, sys.stderr)

    def _reload(self) -> None:
        if self.session.loaded is None:
            raise BadInput("No file has been loaded. Write `:load FILE`.")
        self.load(self.session.loaded)

    def _how(self) -> str:
        module = self.session.module
        return f"running {IN_WORDS[module.strategy_at(len(module.lines))]}"

    def _strategy(self, name: str) -> None:
        if name:
            self._item(f"#strategy {name}")
        (self._remark if name else print)(f"{self._how().capitalize()}.")

    def _save(self, path: str, may_replace: bool) -> None:
        count = self.session.save(path, may_replace=may_replace)
        self._remark(f"Saved {plural(count, 'item')} in {path}.")

    def _with_term(self, text: str, show: Callable[[Entry], None]) -> None:
        items = Outline.of(text or self.session.last_statement or "").items
        if len(items) != 1 or items[0].parsed.kind != "statement":
            raise BadInput("This command takes one term.")
        with self.session.trying(items[0].parsed.text) as entry:
            if self._is_sound(entry):
                show(entry)

    def _explain(self, entry: Entry) -> None:
        with self._running():
            told = Explanation(self.session.program, entry, _AS_TEXT)
        told.print()
        self.has_failed |= told.failure is not None

    def _trace(self, entry: Entry) -> None:
        self.session.program.progress = None
        outcome = trace.follow(self.session.program, entry, _AS_TEXT)
        print_ending(entry, outcome, "=>")
        self.has_failed |= outcome.status != "value"

    def _print_type(self, entry: Entry) -> None:
        program = self.session.program
        program.progress = None
        if (typing := infer.typing_of(program, entry)).type is not None:
            print(infer.described(entry, typing))
        else:
            self.has_failed = True
            infer.print_error(program, entry, typing, LABEL, to_stderr=True)


def _path(operand: str) -> str:
    return os.path.expanduser(operand.strip('"'))


def _help() -> None:
    for name, (operand, about) in COMMANDS.items():
        print(paint(f":{name} {operand}".ljust(18), "strong"), about)
    print(_KEYS)


def _quit() -> None:
    raise EOFError
