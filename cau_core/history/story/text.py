"""A story and a profile in words, for a terminal, a hover or the explorer."""

import os
from collections.abc import Iterator, Sequence

from cau_core.calculus.nodes import Origin
from cau_core.program.module import Entry, entry_of
from cau_core.program.outcome import number, plural
from cau_core.syntax.layout import cells

from .lines import Line
from .marks import Mark
from .profile import Share

_MARKS_NAMED = 3
STATEMENT = "(the statement)"


def where(origin: Origin, entry: Entry) -> str:
    """Such as "line 6", as seen from `entry`."""
    home = entry_of(origin.item) or entry
    line = f"line {home.item.place(origin.start).line + 1}"
    return (
        line if home.module is entry.module else f"{line} of {os.path.basename(home.module.name)}"
    )


def marks_in_words(marks: Sequence[Mark], entry: Entry) -> str:
    sources = list(
        dict.fromkeys(
            f"{mark.name} ({where(mark.source, entry)})" if mark.name else where(mark.source, entry)
            for mark in marks
        )
    )
    others = [f"{len(sources) - _MARKS_NAMED:,} more"] * (len(sources) > _MARKS_NAMED)
    *first, last = sources[:_MARKS_NAMED] + others
    listed = f"{', '.join(first)} and {last}" if first else last
    return f"{'a mark' if len(marks) == 1 else 'marks'} from {listed}"


def call_in_words(line: Line) -> tuple[str, str]:
    """The call, and what follows it: its result and how often it was made."""
    if line.kind == "more":
        return f"… {number(line.times)} more", ""
    if line.kind == "deeper":
        return f"… {plural(line.times, 'call')} deeper" if line.times else "… deeper", ""
    start, cut, _ = (line.result or line.term).partition("…")
    says_nothing = line.term.startswith(start) and (bool(cut) or start == line.term)
    result = "" if says_nothing else f" ⇒ {line.result}"
    return line.term, result + f"  × {number(line.times)}" * (line.times > 1)


def remark(line: Line, entry: Entry) -> str:
    remarks = []
    if line.kind == "written" and line.origin is not None:
        remarks.append(f"written on {where(line.origin, entry)}")
    elif line.kind in ("inspection", "unpacking") and line.history:
        verb = "saw" if line.kind == "inspection" else "brought"
        size = plural(line.history.total, "step") if line.history.total else "no history"
        remarks.append(f"{verb} {size}")
        remarks += [f"with {marks_in_words(line.marks, entry)}"] if line.marks else []
    elif line.marks:
        remarks.append(f"it holds {marks_in_words(line.marks, entry)}")
    if line.recursions and (line.is_cut or any(call.kind == "deeper" for call in line.calls)):
        remarks.append(f"recursive calls × {number(line.recursions)}")
    if line.is_open and line.kind != "deeper":
        remarks.append("not finished")
    return ", ".join(remarks)


def flattened(root: Line) -> Iterator[tuple[int, Line]]:
    """Each line with its depth, in the order of reading."""
    pending = [(0, root)]
    while pending:
        depth, line = pending.pop()
        yield depth, line
        pending += [(depth + 1, call) for call in reversed(line.calls)]


def rows(root: Line, entry: Entry) -> Iterator[tuple[str, str, str]]:
    """The steps, the call and a comment. A `+` is before a call whose inside is not all shown."""
    width = len(number(root.steps))
    for depth, line in flattened(root):
        said = remark(line, entry)
        call = "  " * depth + ("+ " if line.is_cut else "  ") + "".join(call_in_words(line))
        yield number(line.steps).rjust(width), call, f"  -- {said}" * bool(said)


def table(shares: Sequence[Share], steps: int) -> list[str]:
    """A heading, and a row for each definition."""
    cells_of = [("own", "", "total", "calls", "definition", "mostly for")]
    for name, _, calls, own, total, caller in shares:
        part = f"{own / steps:.0%}"
        counted = number(calls) if name else ""
        cells_of.append(
            (number(own), part, number(total), counted, name or STATEMENT, caller or "")
        )
    widths = [max(map(cells, column)) for column in zip(*cells_of, strict=True)]
    return [
        "  ".join(
            " " * (width - cells(text)) + text if column < 4 else text + " " * (width - cells(text))
            for column, (text, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in cells_of
    ]
