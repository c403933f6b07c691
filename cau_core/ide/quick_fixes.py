"""The quick fixes for a finding. Those for syntax and names come with their problems."""

from collections.abc import Iterator
from itertools import count

from cau_core.program.checks import Finding
from cau_core.program.display import readable
from cau_core.syntax import tree
from cau_core.syntax.problems import Edit, Fix, quote
from cau_core.syntax.tokens import tokenise

from . import selection, strategies
from .comments import comments_in, keeping_comments
from .places import Refused
from .selection import Subterm
from .splicing import is_atom, splice
from .vetting import vet


def for_finding(finding: Finding) -> Iterator[Fix]:
    yield from finding.problem.fixes
    outcome = finding.entry.outcome
    if outcome and outcome.ends_by and finding.problem.code == outcome.status:
        yield strategies.for_one_item(finding.entry, outcome.ends_by)
    for fix in _candidates(finding):
        try:
            vet({finding.entry: fix.edits})
        except Refused:
            continue
        yield fix


def _candidates(finding: Finding) -> Iterator[Fix]:
    entry, problem, _ = finding
    if problem.code == "assertion" and entry.outcome and entry.outcome.passing:
        side, text = entry.parsed.terms[1], readable(entry.outcome.passing, entry)
        edit = keeping_comments(entry, Edit(side.start, side.end, text))
        yield Fix(f"Update the assertion to {quote(text)}", (edit,))
    elif problem.code in ("inspection-locked", "stuck-application", "stuck-let"):
        subterm = selection.covering(entry, problem.start, problem.end)
        if problem.code == "inspection-locked" and subterm.path:
            yield from _in_a_bang(subterm)
        elif subterm.path and not _is_stuck_elsewhere(finding):
            yield from _unstuck(subterm)


def _is_stuck_elsewhere(finding: Finding) -> bool:
    """The value's maker is always a related place. The redex is one if it is not what is marked."""
    return len(finding.related) > 1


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
        unit, function = tree.ungrouped(node.function), node.function
        if comments_in(source[function.start : unit.start] + source[unit.end : function.end]):
            unit = function  # its brackets stay, with the comments in them
        rest = source[function.end : node.end]
        gap = "" if rest[0].isspace() else " "
        text = f"let !{name} = {source[unit.start : unit.end]} in {name}{gap}{rest}"
        yield Fix("Unpack the unit before applying it", (splice(subterm, text),))
    elif isinstance(node, tree.Let) and node.unpacks:
        bound = Subterm(subterm.entry, [*subterm.path, node.bound])
        yield Fix(f"Put a bang before {quote(bound.text)}", (_banged(bound),))
