"""A statement that is indented like the body above it, and so becomes that body's arguments."""

from collections.abc import Iterator

from ..parser import Parsed
from .boundaries import OUTDENT, follows_a_blank_line, outdents
from .draft import ENDS_A_TERM, Correction, Passage, partners

_MESSAGE = (
    "This line is indented, so it continues the item above the blank line. Outdent it to make it "
    "an item of its own. If it is meant to continue, remove the blank line."
)
_STARTS_A_TERM = ("NAME", "NUMERAL", "LPAREN", "BANG", "INSPECT", "LAMBDA")


def indented_paragraphs(passage: Passage, parsed: Parsed) -> Iterator[Correction]:
    tokens, partner = passage.tokens, partners(passage.tokens)
    last_uses = {b.start: max(use.end for use in b.uses) for b in parsed.scope.binders if b.uses}
    binders = sorted(last_uses, reverse=True)
    starts, position, needed_to = [], 0, 0
    is_whole = parsed.kind != "assertion"
    in_parameters = False
    while position < len(tokens):
        token = tokens[position]
        while binders and binders[-1] < token.start:
            needed_to = max(needed_to, last_uses[binders.pop()])
        if (
            is_whole
            and not in_parameters
            and needed_to <= token.start
            and passage.at(position - 1).type in ENDS_A_TERM
            and token.type in _STARTS_A_TERM
            and (follows_a_blank_line(passage, position) or _calls_item(passage, position, parsed))
            and _is_a_statement(passage, position, partner, parsed)
        ):
            starts.append(position)
        is_whole |= token.type == "SAME"
        if token.type in ("LAMBDA", "DOT"):
            in_parameters = token.type == "LAMBDA"
        position = partner.get(position, position) + 1
    for start, edits in zip(starts, outdents(passage, starts), strict=True):
        if edits and follows_a_blank_line(passage, start):
            yield Correction(_MESSAGE, OUTDENT, *tokens[start][2:], edits, "indented-item")
        elif edits:
            message = f"This line is indented, so it continues the definition above. {OUTDENT}."
            yield Correction(message, OUTDENT, *tokens[start][2:], edits, is_guess=True)


def _calls_item(passage: Passage, position: int, parsed: Parsed) -> bool:
    """Whether a line starts with the name that is being defined, and is not defined yet."""
    word = passage.tokens[position].text
    is_own = parsed.defines is not None and word == parsed.defines.name
    return is_own and passage.starts_a_line(position) and not passage.is_defined(word)


def _is_a_statement(passage: Passage, start: int, partner: dict[int, int], parsed: Parsed) -> bool:
    """One argument on a line is a layout. A call, or the name being defined, is a statement."""
    first = start
    while passage.at(first).type in ("BANG", "INSPECT"):
        first += 1
    token, following = passage.at(first), partner.get(first, first) + 1
    if parsed.defines is not None and token.text == parsed.defines.name:
        return True
    if token.type == "LPAREN" and first > start:
        return True
    return (
        token.type != "LAMBDA"
        and passage.at(following).type in _STARTS_A_TERM
        and not passage.starts_a_line(following)
    )
