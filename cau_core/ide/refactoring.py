"""The commands that act on a selection: which are offered, and the edits that they make."""

from collections.abc import Callable, Collection, Iterator
from typing import Literal, NamedTuple

from cau_core.evaluation.outcome_printer import Detail
from cau_core.program.display import readable
from cau_core.program.limits import Limits
from cau_core.program.module import Entry
from cau_core.program.visible import visible_definitions
from cau_core.syntax import tree
from cau_core.syntax.problems import Edit
from cau_core.syntax.spelling import respell

from . import comments, orders, selection, subterms
from .evaluate import report_summary
from .jobs import EvaluatorLost, Needs, Work
from .places import FileEdits, Module, Range, Refused, file_edits
from .replacement_terms import normal_form, one_step, right_sides
from .selection import Subterm
from .settings import Settings
from .splicing import splice
from .vetting import vet

Refactoring = Literal[
    "cau.insertResult",
    "cau.assert",
    "cau.replaceWithNormalForm",
    "cau.reduceOneStep",
    "cau.toUnicode",
    "cau.toAscii",
]


class Offer(NamedTuple):
    """`evaluate` edits nothing, `rewrite` edits the selection, and `convert` the whole file."""

    title: str
    command: Refactoring | Literal["cau.evaluate", "cau.compare"]
    kind: Literal["evaluate", "rewrite", "convert"]


def offered(module: Module, span: Range) -> Iterator[Offer]:
    selected = selection.selected(module, *span)
    if any(subterm.can_run for subterm in selected):
        yield Offer("Evaluate", "cau.evaluate", "evaluate")
        yield Offer("Insert result as a comment", "cau.insertResult", "rewrite")
    if len(selected) == 1 and selected[0].can_run and orders.is_closed(selected[0]):
        yield Offer("Compare strategies", "cau.compare", "evaluate")
    if any(map(_can_be_asserted, selected)):
        yield Offer("Turn into an assertion", "cau.assert", "rewrite")
    if len(selected) == 1 and _can_be_reduced(selected[0]):
        title = "Replace with normal form (changes the trail)"
        yield Offer(title, "cau.replaceWithNormalForm", "rewrite")
        yield Offer("Reduce one step (changes the trail)", "cau.reduceOneStep", "rewrite")
    yield Offer("Convert the file to Unicode notation", "cau.toUnicode", "convert")
    yield Offer("Convert the file to ASCII notation", "cau.toAscii", "convert")


def _can_be_asserted(subterm: Subterm) -> bool:
    if not subterm.path or not subterm.can_run:
        return False
    (start, end), parsed = subterm.span, subterm.entry.parsed
    names = [node for node in tree.walk(subterm.node) if isinstance(node, tree.Name)]
    # The assertion goes below the item, where a definition's own name means something new.
    own = parsed.defines and parsed.defines.name
    return all(start <= n.binder.start < end if n.binder else n.name != own for n in names)


def _can_be_reduced(subterm: Subterm) -> bool:
    """Comments in it would be lost."""
    if not subterm.path or not subterm.can_run or "--" in subterm.text:
        return False
    uses = subterm.entry.uses
    return any(
        isinstance(node, tree.Apply | tree.Let)
        or (isinstance(node, tree.Name) and not node.binder and not uses[node.name].is_function)
        for node in tree.walk(subterm.node)
    )


def refactor(
    command: Refactoring, module: Module, span: Range, settings: Settings
) -> Work[FileEdits]:
    """The edits, once they are vetted. It gives none if nothing would change. Raises `Refused`."""
    if command in _NOTATIONS:
        return _vetted({e: respell(e.parsed, _NOTATIONS[command]) for e in module.entries})
    try:
        return (yield from _REWRITES[command](selection.selected(module, *span), settings))
    except EvaluatorLost as lost:
        raise Refused(str(lost)) from None


def _vetted(
    edits: dict[Entry, list[Edit]], adding: Collection[Entry] = (), replacing: Collection[str] = ()
) -> FileEdits:
    vet(edits, adding=adding, replacing=replacing)
    return file_edits(edits) if any(edits.values()) else {}


def _needs(selected: list[Subterm], settings: Settings) -> Needs:
    return Needs([subterm.entry for subterm in selected], settings.limits(Limits))


def _reducible(selected: list[Subterm]) -> Subterm:
    if len(selected) != 1 or not _can_be_reduced(selected[0]):
        raise Refused("Select one term that can be reduced, with no comment inside it.")
    return selected[0]


def _normalise(selected: list[Subterm], settings: Settings) -> Work[FileEdits]:
    subterm = _reducible(selected)
    found = yield from _needs(selected, settings).call(normal_form, subterm.origin)
    return _vetted({subterm.entry: [splice(subterm, found)]})


def _reduce(selected: list[Subterm], settings: Settings) -> Work[FileEdits]:
    subterm = _reducible(selected)
    visible = visible_definitions(subterm.entry)
    found = yield from _needs(selected, settings).call(one_step, subterm.origin, visible)
    return _vetted({subterm.entry: [splice(subterm, found)]})


def _assert(selected: list[Subterm], settings: Settings) -> Work[FileEdits]:
    if not (selected := list(filter(_can_be_asserted, selected))):
        raise Refused("Only a term with no free variable can be asserted.")
    found = yield from _needs(selected, settings).call(right_sides, [s.origin for s in selected])
    edits: dict[Entry, list[Edit]] = {}
    for subterm, right in zip(selected, found, strict=True):
        entry, end = subterm.entry, len(subterm.entry.parsed.text)
        if subterm.is_whole_run:
            edits[entry] = [Edit(0, 0, "assert "), Edit(end, end, f" == {readable(right, entry)}")]
            continue
        end += len(comments.rest_of_line(entry, end)[1])
        assertion = f"assert {comments.on_one_line(subterm.text)} == {right}"
        edits[entry] = [Edit(end, end, f"\n{comments.indent_of(entry)}{assertion}")]
    return _vetted(edits, adding={s.entry for s in selected if not s.is_whole_run})


def _insert_result(selected: list[Subterm], settings: Settings) -> Work[FileEdits]:
    selected = [subterm for subterm in selected if subterm.can_run]
    reports = yield from subterms.reports(selected, settings.limits(Limits), Detail())
    edits, earlier = {}, []
    for subterm, report in zip(selected, reports, strict=True):
        label = report_summary(subterm, report, settings.max_inline_output)
        edit, replaced = comments.inserted_result(subterm, label)
        edits[subterm.entry] = [edit]
        earlier += [replaced] if replaced else []
    return _vetted(edits, replacing=earlier)


_NOTATIONS: dict[Refactoring, str] = {"cau.toUnicode": "unicode", "cau.toAscii": "ascii"}
_REWRITES: dict[Refactoring, Callable[[list[Subterm], Settings], Work[FileEdits]]] = {
    "cau.insertResult": _insert_result,
    "cau.assert": _assert,
    "cau.replaceWithNormalForm": _normalise,
    "cau.reduceOneStep": _reduce,
}
