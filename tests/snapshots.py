"""Compares an answer with its recorded text. `make snapshots` records them all anew."""

import os
from pathlib import Path

from cau_core import Limits
from cau_core.ide.places import Range
from cau_core.program.workspace import Workspace
from cau_core.syntax.lines import Place, split_lines


def opened(source, **imports):
    """The module of a source, and the range between its «». Keywords are other files' texts."""
    workspace = Workspace(Limits())
    for name, text in imports.items():
        workspace.open_file(f"/project/{name}.cau", text)
    start, end = source.find("«"), source.find("»") - 1
    text = source.replace("«", "").replace("»", "")
    module = workspace.open_file("/project/main.cau", text)
    workspace.settle()
    return module, Range(_place(text, max(start, 0)), _place(text, max(end, 0)))


def _place(text, offset):
    lines = split_lines(text[:offset])
    return Place(len(lines) - 1, len(lines[-1]))


def underlined(module, span):
    """The lines of a range, with `^` under it."""
    shown = []
    for number in range(span.start.line, span.end.line + 1):
        line = module.lines[number].rstrip("\r\n")
        start = span.start.column if number == span.start.line else 0
        end = span.end.column if number == span.end.line else len(line)
        shown += [line, " " * start + "^" * max(end - start, 1)]
    return "\n".join(shown)


def applied(module, edits):
    """The module's text after these `TextEdit`s."""
    text, lines = "".join(module.lines), module.lines
    for span, new in sorted(edits, key=lambda edit: edit.range, reverse=True):
        start, end = (sum(map(len, lines[: place.line])) + place.column for place in span)
        text = text[:start] + new + text[end:]
    return text


def check(test_file, name, answers):
    """`answers` maps each source to its whole answer. They go in `snapshots/NAME.txt`."""
    path = Path(test_file).parent / "snapshots" / f"{name}.txt"
    text = "".join(
        f"===== source\n{key}\n----- answer\n{value}\n\n" for key, value in answers.items()
    )
    if os.environ.get("UPDATE_SNAPSHOTS"):
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text.encode())
    assert text == path.read_bytes().decode()
