"""Where one item ends and the next begins: terminators, separators and indents."""

import re
from collections.abc import Iterator

from ..lines import indent_width
from ..problems import Edit, quote
from .draft import ENDS_A_TERM, OPENING, Correction, Passage, insertion, partners
from .heads import starts_a_definition

_INDENT = re.compile(r"(?<=[\r\n])[^\S\r\n]*(?=\S)")
_BLANK_LINE = re.compile(r"(?:\r\n|\r(?!\n)|\n)[^\S\r\n]*[\r\n]")
OUTDENT = "Outdent it"


def boundaries(passage: Passage) -> Iterator[Correction]:
    tokens, partner = passage.tokens, partners(passage.tokens)
    starts: dict[int, Correction | None] = {}
    position, in_parameters = 0, False
    while position < len(tokens):
        token, before = tokens[position], passage.at(position - 1)
        is_last = position + 1 == len(tokens)
        if position and passage.starts_a_line(position) and not in_parameters:
            if before.type == "SEMICOLON":
                starts[position] = None
            elif before.type in ENDS_A_TERM and _starts_an_item(passage, position):
                what = "definition" if starts_a_definition(passage, position) else "item"
                message = f"This {what} is indented, so it continues the item above. {OUTDENT}."
                starts[position] = Correction(message, OUTDENT, token.start, token.end, ())
        if position in partner:
            if token.type == "LET":
                yield from _bindings(passage, position, partner)
            position = partner[position]
        elif token.type in OPENING:
            break
        elif token.type == "SEMICOLON":
            yield _semicolon(passage, position)
        elif token.text in (".", ",") and is_last and position and not in_parameters:
            edit = passage.replace(token, "", blanks="before")
            message = f"An item ends with its line, and takes no `{token.text}`."
            yield Correction(message, f"Remove the `{token.text}`", token.start, token.end, (edit,))
        if token.type in ("LAMBDA", "DOT"):
            in_parameters = token.type == "LAMBDA"
        position += 1
    for (position, correction), edits in zip(
        starts.items(), outdents(passage, [*starts]), strict=True
    ):
        if edits:
            yield (correction or _semicolon(passage, position - 1))._replace(edits=edits)


def _starts_an_item(passage: Passage, position: int) -> bool:
    kind = passage.tokens[position].type
    if passage.at(position - 1).text == "if":
        return False
    return (
        kind in ("ASSERT", "IMPORT")
        or (kind == "LET" and follows_a_blank_line(passage, position))
        or (kind != "LET" and starts_a_definition(passage, position))
    )


def follows_a_blank_line(passage: Passage, position: int) -> bool:
    return bool(_BLANK_LINE.search(passage.gap_before(position)))


def _semicolon(passage: Passage, position: int) -> Correction:
    token, following = passage.tokens[position], passage.at(position + 1)
    if following.type in ("", "SEMICOLON") or passage.starts_a_line(position + 1):
        message, title = "An item ends with its line, and takes no `;`.", "Remove the `;`"
        edit = passage.replace(token, "", blanks="before")
    else:
        message = "A `;` does not separate items. Give each a line of its own."
        title = "Give each item its own line"
        start = passage.replace(token, "", blanks="before").start
        edit = Edit(start, following.start, passage.newline + passage.indent)
    return Correction(message, title, token.start, token.end, (edit,))


def _bindings(passage: Passage, let: int, partner: dict[int, int]) -> Iterator[Correction]:
    """Haskell separates a let's bindings by lines alone."""
    position = let + 1
    while (position := partner.get(position, position) + 1) < partner[let]:
        token, before = passage.tokens[position], passage.tokens[position - 1]
        is_binding = token.type == "NAME" and passage.at(position + 1).type == "EQUALS"
        if is_binding and before.type in ENDS_A_TERM and passage.starts_a_line(position):
            message = (
                f"A `;` separates the bindings of a `let`. Put one before {quote(token.text)}."
            )
            yield Correction(
                message, "Add the `;`", token.start, token.end, (insertion(before.end, ";"),)
            )


def outdents(passage: Passage, positions: list[int]) -> Iterator[tuple[Edit, ...]]:
    """For each token that starts a line: moves the lines up to the next to the item's indent."""
    text = passage.text
    starts = [_line_start(text, passage.tokens[position].start) for position in positions]
    for position, start, stop in zip(positions, starts, [*starts[1:], len(text)], strict=False):
        own = text[start : passage.tokens[position].start]
        surplus = indent_width(own) - indent_width(passage.indent)
        yield tuple(
            Edit(
                *match.span(),
                passage.indent + " " * max(indent_width(match[0]) - indent_width(own), 0),
            )
            for match in (_INDENT.finditer(text, start, stop) if surplus > 0 else ())
        )


def _line_start(text: str, offset: int) -> int:
    while offset and text[offset - 1] not in "\r\n":
        offset -= 1
    return offset
