"""Comments of other languages."""

import re
from collections.abc import Iterator
from itertools import accumulate

from ..directives import meant_word
from ..lines import Place, after_spaces, newline_of, split_lines, visible_indent
from ..problems import Edit
from ..skimming import Comment, Skimmer
from ..tokens import NAME
from .draft import Correction, Passage, insertion

TITLE = "Write the comment with `--`"
_MARGIN_STAR = re.compile(r"\s*\*(?=\s|$)")
_FUNCTION = re.compile(r"[\\λ=]|lambda")
_WORD = re.compile(r"\w+")
_DEFINED = re.compile(rf"({NAME})\s*:?=")


def foreign_comments(passage: Passage) -> Iterator[Correction]:
    lines = split_lines(passage.text)
    starts = [0, *accumulate(map(len, lines))]
    own = set(_DEFINED.findall(passage.text)) if ";" in passage.text else set()
    skimmer = Skimmer(lines, 0, set(), lambda name: name in own or passage.is_defined(name))
    comments = skimmer.read_to(len(lines))
    before_code = _before_code(lines, comments)
    for comment in comments:
        if meant_word(lines[comment.start.line], comment.start.column):
            yield from _misplaced_directive(lines, starts, comment.start)
            continue
        edits = [
            Edit(starts[number] + edit.start, starts[number] + edit.end, edit.text)
            for number in range(comment.start.line, comment.end.line + 1)
            for edit in _on_line(lines, number, comment, comment.start in before_code)
        ]
        start = starts[comment.start.line] + comment.start.column
        end = start + len(comment.opener)
        if comment.closer and comment.start.line == comment.end.line:
            end = starts[comment.end.line] + comment.end.column
        message, is_guess = _message(comment), _may_divide(lines[comment.start.line], comment)
        message += " There is no operator for division." * is_guess
        yield Correction(message, TITLE, start, end, tuple(edits), is_guess=is_guess)


def _misplaced_directive(lines: list[str], starts: list[int], place: Place) -> Iterator[Correction]:
    """Nothing, if only comments and directives stand before it."""
    line, base = lines[place.line], starts[place.line]
    before = [*lines[: place.line], line[: place.column]]
    if all(each.lstrip().startswith(("#", "--")) or not each.strip() for each in before):
        return
    directive, code = line[place.column :].rstrip(), before[-1].rstrip()
    start = base + len(code) if code else starts[place.line - 1] + len(before[-2].rstrip("\r\n"))
    indent, end = visible_indent(lines[0][: after_spaces(lines[0])]), base + len(line.rstrip())
    edits = (insertion(0, f"{indent}{directive}{newline_of(lines)}"), Edit(start, end, ""))
    message = "A directive stands on a line of its own, between items."
    yield Correction(
        message, "Move it above the item", base + place.column, end, edits, is_guess=True
    )


def _may_divide(line: str, comment: Comment) -> bool:
    """Python's `n // 2`, in a function."""
    code, rest = line[: comment.start.column], line[comment.start.column + 2 :]
    if comment.opener != "//" or not _FUNCTION.search(code) or code.rstrip().endswith(";"):
        return False
    own = set(_WORD.findall(code))
    words = _WORD.findall(rest)
    return bool(words) and all(word.isdigit() or word in own for word in words)


def _message(comment: Comment) -> str:
    if comment.closer:
        written = f"`{comment.opener} … {comment.closer}`"
        return f"A comment starts with `--` and runs to the end of its line. There is no {written}."
    if comment.opener[0] in "–—":
        return f"A comment starts with two hyphens, `--`, not with the dash `{comment.opener[0]}`."
    return f"A comment starts with `--`, not `{comment.opener[:2]}`."


def _before_code(lines: list[str], comments: list[Comment]) -> set[Place]:
    """The starts of the comments that have code after them on their last line."""
    found: set[Place] = set()
    following: Comment | None = None
    for comment in reversed(comments):
        line = lines[comment.end.line]
        rest = Place(comment.end.line, after_spaces(line, comment.end.column))
        if following is not None and following.start == rest:
            if rest in found and following.end.line == rest.line:
                found.add(comment.start)
        elif rest.column < len(line) and not line.startswith("--", rest.column):
            found.add(comment.start)
        following = comment
    return found


def _on_line(lines: list[str], number: int, comment: Comment, is_before_code: bool) -> list[Edit]:
    line, opening = lines[number], lines[comment.start.line]
    is_first, is_last = number == comment.start.line, number == comment.end.line
    margin = after_spaces(opening)
    end = comment.end.column if is_last else len(line.rstrip())
    start = comment.start.column if is_first else min(margin, after_spaces(line), end)
    body = line[start + len(comment.opener) * is_first : end - len(comment.closer) * is_last]
    if "*" in comment.opener and (star := _MARGIN_STAR.match(body)):
        body = body[star.end() :]
    body = body.strip("-").rstrip() if comment.opener == "{-" else body.rstrip()
    ours = f"--{body}" if not body or body[0].isspace() else f"-- {body}"
    if not (is_last and is_before_code):
        return [Edit(start, end, f" {ours}" if line[start - 1 : start].strip() else ours)]
    # Our comments end their line, so this one moves behind the code.
    if is_first:
        filler = " " if start and not line[start - 1].isspace() and start > margin else ""
    else:
        start = 0
        filler = visible_indent(opening[:margin]) + "  " * (comment.start.column > margin)
    moved = [insertion(len(line.rstrip()), f" {ours}")] if body else []
    return [Edit(start, after_spaces(line, end), filler), *moved]
