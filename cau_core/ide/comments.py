"""Carries comments over an edit, and tells an inserted result from what a person wrote."""

import re
from collections import Counter

from cau_core.program.module import Entry
from cau_core.program.outcome import INCOMPLETE
from cau_core.syntax import tree
from cau_core.syntax.lines import Place, code_span
from cau_core.syntax.parser import Parsed
from cau_core.syntax.problems import Edit, quote
from cau_core.syntax.tokens import tokenise

from .selection import Subterm

_STEPS = r"[\d,]+ steps?"
_RESULT = re.compile(
    rf"(?:✓ pass|✗ fail: it is (?P<term>.+)"
    rf"|✗ (?:limit|error|stuck-application|stuck-let|inspection-locked)(?: after {_STEPS})?"
    rf"|.+ · (?:{_STEPS}(?:, run alone)?|variables left free))(?:; {INCOMPLETE})?"
)


def comments_in(text: str) -> list[str]:
    if "--" not in text:
        return []
    return [token.text for token in tokenise(text, comments=True) if token.type == "COMMENT"]


def remarks_in(text: str) -> Counter[str]:
    """Each `--` starts a remark, so that one line can hold a result and a comment."""
    return Counter(part.strip() for each in comments_in(text) for part in each.split("--")[1:])


def on_one_line(code: str) -> str:
    """Without its comments."""
    parts, last = [], 0
    for token in tokenise(code):
        parts.append(" " * (token.start > last) + token.text)
        last = token.end
    return "".join(parts)


def indent_of(entry: Entry) -> str:
    return entry.module.lines[entry.line][: entry.item.column].replace("\ufeff", "")


def rest_of_line(entry: Entry, offset: int) -> tuple[int, str]:
    """Where the code ends on the line of an offset, and what follows it there."""
    number = entry.item.place(offset).line
    line = entry.module.lines[number].rstrip("\r\n")
    end = code_span(line)[1]
    return entry.item.offset(Place(number, end)), line[end:]


def keeping_comments(entry: Entry, edit: Edit) -> Edit:
    """The comments that the edit would delete follow its new text."""
    start, end, text = edit
    lost = Counter(comments_in(entry.parsed.text[start:end])) - Counter(comments_in(text))
    if not lost:
        return edit
    newline = f"\n{indent_of(entry)}  "
    code_end, rest = rest_of_line(entry, end)
    goes_on = code_end > end or bool(rest.strip())
    return Edit(start, end, f"{text.rstrip()} {newline.join(lost.elements())}{newline * goes_on}")


def as_comment(label: str, subject: str | None = None) -> str:
    return " ".join(filter(None, ["--", subject, "=>", label.removeprefix("⇒ ")]))


def inserted_result(subterm: Subterm, label: str) -> tuple[Edit, str | None]:
    """Puts a result at the end of its line. Gives the earlier result too, if it replaces one."""
    subject = None if subterm.is_whole_run else _subject(subterm.text)
    comment, opening = as_comment(label, subject), as_comment("", subject) + " "
    end, rest = rest_of_line(subterm.entry, subterm.span[1])
    for remark in re.finditer(r"--(?:(?!--).)*", rest):
        old = remark[0].rstrip()
        if old == comment or (
            old.startswith(opening)
            and _is_result(old.removeprefix(opening), subterm.entry)
            and (subject is None or _is_the_only(subterm, subject))
        ):
            return Edit(end + remark.start(), end + remark.start() + len(old), comment), old
    return Edit(end + len(rest.rstrip()), end + len(rest), f" {comment}"), None


def _subject(code: str) -> str:
    return quote(on_one_line(code[:400]))


def _is_result(label: str, entry: Entry) -> bool:
    if (match := _RESULT.fullmatch(label)) is None:
        return False
    if (term := match["term"]) is None or term.endswith("…"):
        return True
    # Nothing marks the end of this term, but words that a person added are not defined.
    parsed = Parsed(term) if tokenise(term) else None
    if parsed is None or parsed.error is not None:
        return False
    return all(entry.module.lookup(name, entry.line) for name in parsed.names)


def _is_the_only(subterm: Subterm, subject: str) -> bool:
    """Whether no other subterm that ends on its line would be quoted in the same way."""
    parsed = subterm.entry.parsed
    line = parsed.line_of(subterm.node.end)
    return not any(
        _subject(parsed.text[node.start : min(node.end, node.start + 400)]) == subject
        for node in tree.walk(*parsed.terms)
        if node is not subterm.node and tree.is_subterm(node) and parsed.line_of(node.end) == line
    )
