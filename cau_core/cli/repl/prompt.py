"""The prompt on a terminal: history, completion, highlighting, and items of several lines."""

import os
import re
from collections.abc import Callable, Iterator

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document
from prompt_toolkit.filters import has_completions
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.lexers import Lexer

from cau_core.syntax.abbreviations import ABBREVIATIONS
from cau_core.syntax.cursor import expectation
from cau_core.syntax.directives import ABOUT, STRATEGIES
from cau_core.syntax.problems import excerpt
from cau_core.syntax.tables import cache_folder
from cau_core.syntax.tokens import KEYWORDS, tokenise
from cau_core.syntax.trail_words import PARTS

from .commands import COMMANDS
from .entering import is_unfinished
from .session import Session

_STYLES = dict.fromkeys(KEYWORDS.values(), "ansimagenta") | {
    "LAMBDA": "ansiblue", "DOT": "ansiblue", "BANG": "bold ansiyellow", "NUMERAL": "ansigreen",
    "STRING": "ansigreen", "COMMENT": "ansibrightblack", "ILLEGAL": "ansired",
}  # fmt: skip
_HEAD = re.compile(r"\s*[:#]\w*!?")


class _Highlighter(Lexer):
    def lex_document(self, document: Document) -> Callable[[int], StyleAndTextTuples]:
        return lambda number: list(_coloured(document.lines[number]))


def _coloured(line: str) -> Iterator[tuple[str, str]]:
    done = head.end() if (head := _HEAD.match(line)) else 0
    yield "bold", line[:done]
    for token in tokenise(line, comments=True) if not re.match(r"\s*:(l|sa)", line) else ():
        if token.start >= done:
            yield from (("", line[done : token.start]), (_STYLES.get(token.type, ""), token.text))
            done = token.end
    yield "", line[done:]


class _Names(Completer):
    def __init__(self, session: Session) -> None:
        self._session = session

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        before = document.text_before_cursor
        if path := re.fullmatch(r'(?::(?:l|sa)\w*!?\s+|import\s*")(.*)', before):
            paths = PathCompleter(expanduser=True, file_filter=_may_be_loaded)
            yield from paths.get_completions(Document(path[1]), event)
        elif (symbol := re.search(r"\\(\w+)\Z", before)) and symbol[1] in ABBREVIATIONS:
            yield Completion(ABBREVIATIONS[symbol[1]], -len(symbol[0]))
        else:
            word, choices = self._choices(before)
            for name in sorted(choices, key=len):
                if name.startswith(word):
                    yield Completion(name, -len(word), display_meta=choices[name])

    def _choices(self, before: str) -> tuple[str, dict[str, str]]:
        """The word so far, and what may stand there, with a remark."""
        if re.fullmatch(r":\w*", before):
            return before, {f":{name}": command.about for name, command in COMMANDS.items()}
        if re.fullmatch(r"#\w*", before):
            return before, {f"#{word}": "" for word in ABOUT}
        if strategy := re.fullmatch(r"[:#]st\w*\s+(\w*)", before):
            return strategy[1], dict.fromkeys(STRATEGIES, "")
        expected, module = expectation(before, len(before)), self._session.module
        word = before[expected.start :]
        if expected.kind != "term":
            return word, dict.fromkeys(PARTS if expected.kind != "nothing" else (), "")
        names = [*module.definers, *(module.prelude.definers if module.prelude else ())]
        found = {name: module.lookup(name, len(module.lines)) for name in names if name[0] != "#"}
        choices = {name: excerpt(entry.parsed.text) for name, entry in found.items() if entry}
        return word, dict.fromkeys(filter(str.isascii, KEYWORDS), "") | choices | expected.variables


def _may_be_loaded(path: str) -> bool:
    return path.endswith(".cau") or os.path.isdir(path)


def _history() -> History:
    try:
        if (folder := cache_folder()) is not None:
            os.makedirs(folder, mode=0o700, exist_ok=True)
            open(path := os.path.join(folder, "history"), "ab").close()
            return FileHistory(path)
    except OSError:
        pass
    return InMemoryHistory()


def _keys() -> KeyBindings:
    keys = KeyBindings()

    @keys.add("enter")
    def enter(event: KeyPressEvent) -> None:
        """A blank line ends any item, so that its error can be seen."""
        buffer = event.current_buffer
        if buffer.document.lines[-1].strip() and is_unfinished(buffer.text):
            new_line(event)
        else:
            buffer.validate_and_handle()

    @keys.add("escape", "enter")
    def new_line(event: KeyPressEvent) -> None:
        margin = event.current_buffer.document.leading_whitespace_in_current_line
        event.current_buffer.insert_text("\n" + (margin or "  "))

    @keys.add("tab", filter=~has_completions)
    def complete(event: KeyPressEvent) -> None:
        """The only choice needs no menu."""
        buffer = event.current_buffer
        choices = list(buffer.completer.get_completions(buffer.document, CompleteEvent()))
        if len(choices) == 1:
            buffer.apply_completion(choices[0])
        else:
            buffer.start_completion(insert_common_part=True)

    return keys


def prompt_for(session: Session) -> Callable[[], str]:
    """What it gives reads an entry, and raises `KeyboardInterrupt` or `EOFError` at those keys."""
    return PromptSession[str](
        [("bold", "cau> ")],
        multiline=True,
        prompt_continuation="...  ",
        lexer=_Highlighter(),
        completer=_Names(session),
        complete_while_typing=False,
        history=_history(),
        key_bindings=_keys(),
    ).prompt
