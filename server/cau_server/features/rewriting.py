"""The commands that edit a document. Each takes `{"uri", "range"}`, and asks the editor to edit."""

from collections.abc import Callable, Coroutine
from typing import Any

from lsprotocol import types

from cau_core.calculus.nodes import Origin
from cau_core.program import rewrites
from cau_core.program.display import readable
from cau_core.program.limits import Limits
from cau_core.program.module import Entry
from cau_core.program.selection import Subterm
from cau_core.program.splicing import splice
from cau_core.program.states import visible_definitions
from cau_core.syntax import tree
from cau_core.syntax.items import Place, code_span
from cau_core.syntax.problems import Edit, quote
from cau_core.syntax.spelling import respell
from cau_core.syntax.tokens import tokenise

from .. import subterms
from ..documents import Document
from ..edits import workspace_edit
from ..pool import Call, WorkerLost
from ..positions import content_length
from ..progress import reporting
from ..protocol import refusal
from ..server import CauServer
from .evaluate import argument, as_comment, reports, summary

INSERT_RESULT, ASSERT = "cau.insertResult", "cau.assert"
NORMALISE, REDUCE = "cau.replaceWithNormalForm", "cau.reduceOneStep"
TO_UNICODE, TO_ASCII = "cau.toUnicode", "cau.toAscii"

Edits = dict[Entry, list[Edit]]
Rewriter = Callable[[CauServer, Document, list[Subterm]], Coroutine[Any, Any, Edits]]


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
        edits = await server.while_unchanged(document, rewriter(server, document, selected))
        if any(edits.values()):
            request = {"edit": workspace_edit(server, edits)}
            await server.protocol.ask_plain(types.WORKSPACE_APPLY_EDIT, request)

    return command


def can_be_asserted(subterm: Subterm) -> bool:
    if not subterm.path or not subterm.can_run:
        return False
    (start, end), parsed = subterm.span, subterm.entry.parsed
    names = [node for node in tree.walk(subterm.node) if isinstance(node, tree.Name)]
    # The assertion goes below the item, where a definition's own name means something new.
    own = parsed.defines and parsed.defines.name
    return all(start <= n.binder.start < end if n.binder else n.name != own for n in names)


def can_be_reduced(subterm: Subterm) -> bool:
    """Comments in it would be lost."""
    if not subterm.path or not subterm.can_run or "--" in subterm.text:
        return False
    uses = subterm.entry.uses
    return any(
        isinstance(node, tree.Apply | tree.Let)
        or (isinstance(node, tree.Name) and not node.binder and not uses[node.name].is_function)
        for node in tree.walk(subterm.node)
    )


async def _text(server: CauServer, subterm: Subterm, task: Any, *arguments: Any) -> str:
    origin, limits = Origin(subterm.entry.key, *subterm.span), server.settings.limits(Limits)
    call = Call([subterm.entry], limits, task, (origin, *arguments))
    try:
        with reporting(server, "Evaluating") as progress:
            found: rewrites.Rewritten = await server.foreground.call(call, progress)
    except WorkerLost as lost:
        raise refusal(str(lost)) from None
    if found.text is None:
        raise refusal(str(found.reason))
    return found.text


def _reducible(selected: list[Subterm]) -> Subterm:
    if len(selected) != 1 or not can_be_reduced(selected[0]):
        raise refusal("Select one term that can be reduced, with no comment inside it.")
    return selected[0]


async def _normalise(server: CauServer, document: Document, selected: list[Subterm]) -> Edits:
    subterm = _reducible(selected)
    return {subterm.entry: [splice(subterm, await _text(server, subterm, rewrites.normal_form))]}


async def _reduce(server: CauServer, document: Document, selected: list[Subterm]) -> Edits:
    subterm = _reducible(selected)
    text = await _text(server, subterm, rewrites.one_step, visible_definitions(subterm.entry))
    return {subterm.entry: [splice(subterm, text)]}


def _rest_of_line(entry: Entry, offset: int) -> tuple[int, str]:
    """Where the code ends on the line of an offset, and what follows it there."""
    number = entry.item.place(offset).line
    line = entry.module.lines[number]
    end = code_span(line)[1]
    return entry.item.offset(Place(number, end)), line[end : content_length(line)]


async def _assert(server: CauServer, document: Document, selected: list[Subterm]) -> Edits:
    edits: Edits = {}
    for subterm in filter(can_be_asserted, selected):
        entry, end = subterm.entry, len(subterm.entry.parsed.text)
        right = await _text(server, subterm, rewrites.right_side)
        if subterm.is_whole_run:
            edits[entry] = [Edit(0, 0, "assert "), Edit(end, end, f" == {readable(right, entry)}")]
            continue
        tokens, left, last = tokenise(subterm.text), "", 0
        for token in tokens:
            left, last = left + " " * (token.start > last) + token.text, token.end
        indent = document.module.lines[entry.line][: entry.item.column]
        end += len(_rest_of_line(entry, end)[1])
        edits[entry] = [Edit(end, end, f"\n{indent}assert {left} == {right}")]
    if not edits:
        raise refusal("Only a term with no free variable can be asserted.")
    return edits


async def _insert_result(server: CauServer, document: Document, selected: list[Subterm]) -> Edits:
    selected = [subterm for subterm in selected if subterm.can_run]
    edits: Edits = {}
    for subterm, report in zip(selected, await reports(server, selected, None), strict=True):
        label = summary(subterm, report.outcomes[0], server.settings.max_inline_output, report.how)
        comment = as_comment(label, None if subterm.is_whole_run else quote(subterm.text))
        end, rest = _rest_of_line(subterm.entry, subterm.span[1])
        earlier = rest.find("-- => ") if subterm.is_whole_run else -1
        kept = (rest if earlier < 0 else rest[:earlier]).rstrip()
        edits[subterm.entry] = [Edit(end + len(kept), end + len(rest), f" {comment}")]
    return edits


def _converter(notation: str) -> Rewriter:
    async def convert(server: CauServer, document: Document, selected: list[Subterm]) -> Edits:
        return {entry: respell(entry.parsed, notation) for entry in document.module.entries}

    return convert
