"""Names a function's parameters while its arguments are typed, and a branch's parts."""

from typing import NamedTuple

from cau_core.program.module import Entry
from cau_core.syntax import tree
from cau_core.syntax.calls import OpenCall, open_calls
from cau_core.syntax.cursor import expectation
from cau_core.syntax.problems import excerpt
from cau_core.syntax.trail_words import MEANINGS, PARTS

from .completion import item_around
from .places import Module, Place

_MOST_PARAMETERS = 20
_MOST_ALIASES = 20
_LONGEST_ITEM = 20_000
_LONGEST_COMMENT = 300


class Signature(NamedTuple):
    """`parameters` are spans of the label. None is active once all have been given."""

    label: str
    parameters: list[tuple[int, int]]
    active: int
    documentation: str


def signature_help(module: Module, place: Place) -> Signature | None:
    line, text, offset = item_around(module, place)
    if len(text) > _LONGEST_ITEM:
        return None
    variables = expectation(text, offset).variables
    for call in open_calls(text, offset):
        if call.is_branch:
            return _of_a_branch(call)
        entry = None if call.name in variables else module.lookup(call.name, line)
        if entry is not None and (names := _parameters(entry)):
            comment = entry.module.outline.documentation(entry.item)
            return _signature(f"{call.name} ", names, "", call, excerpt(comment, _LONGEST_COMMENT))
    return None


def _of_a_branch(call: OpenCall) -> Signature | None:
    if call.name not in PARTS:
        return None
    parts, about = PARTS[call.name], f"`{call.name}` in a trail: {MEANINGS[call.name]}."
    if not parts:
        return _signature(f"{call.name} => …", [], "", call, f"{about} It has no parts.")
    about += " Each parameter is what the inspection gives for that part."
    return _signature(f"{call.name} => \\", list(parts), ". …", call, about)


def _signature(start: str, names: list[str], end: str, call: OpenCall, about: str) -> Signature:
    label, spans = start, []
    for name in names[:_MOST_PARAMETERS]:
        spans.append((len(label), len(label) + len(name)))
        label += name + " "
    return Signature(label.rstrip() + end, spans, call.position, about)


def _parameters(definition: Entry) -> list[str]:
    """It looks through `fix`, and through a call that leaves arguments out, as `plus 1` does."""
    names: list[str] = []
    given = 0  # the next parameters that have their arguments already
    entry: Entry | None = definition
    for _ in range(_MOST_ALIASES):
        if entry is None or not entry.parsed.terms:
            break
        # `\n. plus n n` takes one argument, though `plus` names two more.
        (head, arguments), is_wanted = tree.spine(entry.parsed.terms[0]), not names
        while True:
            if isinstance(head, tree.Lambda) and not arguments:
                names += [excerpt(head.binder.name)] * (is_wanted and not given)
                given, (head, arguments) = max(given - 1, 0), tree.spine(head.body)
            elif isinstance(head, tree.Name) and head.name == "fix" and len(arguments) == 1:
                given, (head, arguments), is_wanted = given + 1, tree.spine(arguments[0]), True
            else:
                break
        is_defined = isinstance(head, tree.Name) and head.binder is None
        entry = entry.uses.get(head.name) if isinstance(head, tree.Name) and is_defined else None
        given += len(arguments)
    return names
