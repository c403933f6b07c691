"""The quick fixes for a finding. Those for syntax and names come with their problems."""

from collections.abc import Iterator
from itertools import count

from cau_core.syntax import tree
from cau_core.syntax.problems import Edit, Fix, quote, replacement
from cau_core.syntax.tokens import tokenise

from . import selection
from .checks import Finding
from .display import readable
from .selection import Subterm
from .splicing import is_atom, splice


def for_finding(finding: Finding) -> Iterator[Fix]:
    entry, problem, _ = finding
    yield from problem.fixes
    if problem.code == "assertion" and entry.outcome and entry.outcome.literal:
        side, text = entry.parsed.terms[1], readable(entry.outcome.literal, entry)
        yield replacement(f"Update the assertion to {quote(text)}", side.start, side.end, text)
    elif problem.code in ("inspection-locked", "stuck-application", "stuck-let"):
        subterm = selection.covering(entry, problem.start, problem.end)
        if problem.code == "inspection-locked" and subterm.path:
            yield from _in_a_bang(subterm)
        elif subterm.path and " gets stuck at " not in problem.message:
            yield from _unstuck(subterm)


def _banged(subterm: Subterm) -> Edit:
    return splice(subterm, f"!{subterm.text}" if is_atom(subterm.node) else f"!({subterm.text})")


def _in_a_bang(subterm: Subterm) -> Iterator[Fix]:
    root = subterm.path[0]
    edits = [Edit(root.start, root.start, "!")]
    if isinstance(root, tree.Local):  # `![q]` would read as a unit's own trail
        edits = [Edit(root.start, root.start, "!("), Edit(root.end, root.end, ")")]
    whole = "statement" if subterm.entry.parsed.kind == "statement" else "side"
    yield Fix(f"Wrap the {whole} in a bang", tuple(edits))
    around = [node for node in subterm.path[:-1] if not isinstance(node, tree.Group)]
    parent = around[-1] if around else None
    is_applied = isinstance(parent, tree.Apply) and parent.function.end >= subterm.node.end
    if parent is not None and not is_applied:
        yield Fix(f"Wrap only {quote(subterm.text)} in a bang", (_banged(subterm),))


def _unstuck(subterm: Subterm) -> Iterator[Fix]:
    node, source = subterm.node, subterm.entry.parsed.text
    if isinstance(node, tree.Apply):
        taken = {token.text for token in tokenise(source)}
        name = next(n for n in (f"f{i or ''}" for i in count()) if n not in taken)
        unit = tree.ungrouped(node.function)
        rest = source[node.function.end : node.end]
        gap = "" if rest[0].isspace() else " "
        text = f"let !{name} = {source[unit.start : unit.end]} in {name}{gap}{rest}"
        yield Fix("Unpack the unit before applying it", (splice(subterm, text),))
    elif isinstance(node, tree.Let) and node.unpacks:
        bound = Subterm(subterm.entry, [*subterm.path, node.bound])
        yield Fix(f"Put a bang before {quote(bound.text)}", (_banged(bound),))
