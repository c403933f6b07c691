"""The commands that edit a document. Each takes `{"uri", "range"}`, and asks the editor to edit."""

from collections.abc import Callable, Collection, Coroutine
from typing import Any, NamedTuple, TypeVar

from lsprotocol import types

from cau_core.calculus.nodes import Origin
from cau_core.history.states import visible_definitions
from cau_core.ide import comments, replacement_terms
from cau_core.ide.jobs import EvaluatorLost, Job
from cau_core.ide.places import file_edits
from cau_core.ide.refactoring import can_be_asserted as can_be_asserted
from cau_core.ide.refactoring import can_be_reduced as can_be_reduced
from cau_core.ide.selection import Subterm
from cau_core.ide.splicing import splice
from cau_core.ide.vetting import Harmful, vet
from cau_core.program.limits import Limits
from cau_core.program.module import Entry
from cau_core.program.short_form import readable
from cau_core.syntax.problems import Edit
from cau_core.syntax.spelling import respell

from .. import subterms
from ..documents import Document
from ..edits import apply_edit, check_can_apply, workspace_edit
from ..progress import reporting
from ..protocol import refusal
from ..server import CauServer
from .evaluate import argument, report_summary, reports

INSERT_RESULT, ASSERT = "cau.insertResult", "cau.assert"
NORMALISE, REDUCE = "cau.replaceWithNormalForm", "cau.reduceOneStep"
TO_UNICODE, TO_ASCII = "cau.toUnicode", "cau.toAscii"

T = TypeVar("T")
Edits = dict[Entry, list[Edit]]


class _Proposal(NamedTuple):
    """The arguments of `vet`."""

    edits: Edits
    adding: Collection[Entry] = ()
    replacing: Collection[str] = ()


Rewriter = Callable[[CauServer, Document, list[Subterm]], Coroutine[Any, Any, _Proposal]]


def register(server: CauServer) -> None:
    for name, rewriter in {
        INSERT_RESULT: _insert_result,
        ASSERT: _assert,
        NORMALISE: _normalise,
        REDUCE: _reduce,
        TO_UNICODE: _converter("unicode"),
        TO_ASCII: _converter("ascii"),
    }.items():
        server.command(name)(_command(rewriter))


def _command(rewriter: Rewriter) -> Any:
    async def command(server: CauServer, params: types.ExecuteCommandParams) -> None:
        document, selected = subterms.selected(server, argument(params))
        check_can_apply(server)
        proposal = await server.while_unchanged(document, rewriter(server, document, selected))
        try:
            vet(proposal.edits, adding=proposal.adding, replacing=proposal.replacing)
        except Harmful as reason:
            raise refusal(str(reason)) from None
        if any(proposal.edits.values()):
            await apply_edit(server, workspace_edit(server, file_edits(proposal.edits)))

    return command


def _origin(subterm: Subterm) -> Origin:
    return Origin(subterm.entry.key, *subterm.span)


async def _call(
    server: CauServer, selected: list[Subterm], task: Callable[..., T], *arguments: object
) -> T:
    entries = [subterm.entry for subterm in selected]
    call = Job(entries, server.settings.limits(Limits), task, arguments)
    try:
        with reporting(server, "Evaluating") as progress:
            found: T = await server.foreground.call(call, progress)
    except EvaluatorLost as lost:
        raise refusal(str(lost)) from None
    return found


def _text(found: replacement_terms.Rewritten) -> str:
    if found.text is None:
        raise refusal(str(found.reason))
    return found.text


def _reducible(selected: list[Subterm]) -> Subterm:
    if len(selected) != 1 or not can_be_reduced(selected[0]):
        raise refusal("Select one term that can be reduced, with no comment inside it.")
    return selected[0]


async def _normalise(server: CauServer, document: Document, selected: list[Subterm]) -> _Proposal:
    subterm = _reducible(selected)
    found = await _call(server, selected, replacement_terms.normal_form, _origin(subterm))
    return _Proposal({subterm.entry: [splice(subterm, _text(found))]})


async def _reduce(server: CauServer, document: Document, selected: list[Subterm]) -> _Proposal:
    subterm = _reducible(selected)
    visible = visible_definitions(subterm.entry)
    found = await _call(server, selected, replacement_terms.one_step, _origin(subterm), visible)
    return _Proposal({subterm.entry: [splice(subterm, _text(found))]})


async def _assert(server: CauServer, document: Document, selected: list[Subterm]) -> _Proposal:
    if not (selected := list(filter(can_be_asserted, selected))):
        raise refusal("Only a term with no free variable can be asserted.")
    found = await _call(
        server, selected, replacement_terms.right_sides, list(map(_origin, selected))
    )
    edits: Edits = {}
    for subterm, right in zip(selected, map(_text, found), strict=True):
        entry, end = subterm.entry, len(subterm.entry.parsed.text)
        if subterm.is_whole_run:
            edits[entry] = [Edit(0, 0, "assert "), Edit(end, end, f" == {readable(right, entry)}")]
            continue
        end += len(comments.rest_of_line(entry, end)[1])
        assertion = f"assert {comments.on_one_line(subterm.text)} == {right}"
        edits[entry] = [Edit(end, end, f"\n{comments.indent_of(entry)}{assertion}")]
    return _Proposal(edits, adding={s.entry for s in selected if not s.is_whole_run})


async def _insert_result(
    server: CauServer, document: Document, selected: list[Subterm]
) -> _Proposal:
    selected = [subterm for subterm in selected if subterm.can_run]
    edits: Edits = {}
    earlier = []
    for subterm, report in zip(selected, await reports(server, selected, None), strict=True):
        label = report_summary(subterm, report, server.settings.max_inline_output)
        edit, replaced = comments.inserted_result(subterm, label)
        edits[subterm.entry] = [edit]
        earlier += [replaced] if replaced else []
    return _Proposal(edits, replacing=earlier)


def _converter(notation: str) -> Rewriter:
    async def convert(server: CauServer, document: Document, selected: list[Subterm]) -> _Proposal:
        return _Proposal({e: respell(e.parsed, notation) for e in document.module.entries})

    return convert
