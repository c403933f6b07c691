"""Code actions: only those that the client can carry out, in a form that it reads."""

from collections.abc import Iterator
from typing import NamedTuple

from lsprotocol import types
from lsprotocol.types import CodeActionKind as Kind

from cau_core.ide import code_actions, refactoring, refusals
from cau_core.ide.code_actions import FixAction
from cau_core.ide.places import Module

from ..documents import Document
from ..edits import apply_edit, workspace_edit
from ..params import argument
from ..protocol import refusal
from ..server import CauServer
from . import diagnostics

_APPLY_FIX = "cau.applyFix"
_KINDS = {"evaluate": "", "rewrite": "refactor.rewrite", "convert": "source.convertNotation"}


def register(server: CauServer) -> None:
    kinds = ["", Kind.QuickFix, _KINDS["rewrite"], _KINDS["convert"], Kind.SourceFixAll]
    options = types.CodeActionOptions(code_action_kinds=kinds)
    server.feature(types.TEXT_DOCUMENT_CODE_ACTION, options)(offer)
    server.command(_APPLY_FIX)(apply_fix)


def takes_literals(server: CauServer) -> bool:
    return server.supports("text_document.code_action.code_action_literal_support") is not None


def offer(
    server: CauServer, params: types.CodeActionParams
) -> list[types.Command | types.CodeAction]:
    if (document := server.document(params.text_document.uri)) is None:
        return []
    found = (_for_client(server, document, each) for each in _actions(server, document, params))
    return list(filter(None, found))


def _actions(
    server: CauServer, document: Document, params: types.CodeActionParams
) -> Iterator[types.CodeAction]:
    module, only = document.module, params.context.only
    span = server.positions.places(module.lines, params.range)

    def is_wanted(kind: str) -> bool:
        return not only or any((kind + ".").startswith(asked + ".") for asked in only)

    if is_wanted(Kind.QuickFix):
        for fix in code_actions.fixes(module, span):
            yield _literal(server, module, fix, Kind.QuickFix)
    # Fix All reads the whole file, so a mere move of the cursor does not get it.
    is_asked = only or params.context.trigger_kind != types.CodeActionTriggerKind.Automatic
    if is_asked and is_wanted(Kind.SourceFixAll) and (every := code_actions.fix_all(module)):
        yield _literal(server, module, every, Kind.SourceFixAll)
    target = {"uri": document.uri, "range": server.positions.json_range(module.lines, span)}
    for title, command, kind in refactoring.offered(module, span):
        if is_wanted(_KINDS[kind]):
            yield types.CodeAction(title, _KINDS[kind], command=_command(title, command, target))


def _command(title: str, name: str, given: object) -> types.Command:
    return types.Command(title=title, command=name, arguments=[given])


def _literal(server: CauServer, module: Module, fix: FixAction, kind: Kind) -> types.CodeAction:
    action = types.CodeAction(fix.title, kind, edit=workspace_edit(server, fix.edits))
    if resolved := diagnostics.as_json(server, module.lines, fix.resolves):
        action.diagnostics = server.converter.structure(resolved, list[types.Diagnostic])
        action.is_preferred = fix.is_preferred
    return action


def _for_client(
    server: CauServer, document: Document, action: types.CodeAction
) -> types.Command | types.CodeAction | None:
    """An action with a kind edits the document. One without goes as a bare command."""
    if not action.kind:
        return action.command
    if document.is_prelude:
        return None
    can_apply = server.supports("workspace.apply_edit")
    if takes_literals(server) and (can_apply or action.edit):
        return action
    if not can_apply:
        return None
    fix = {"uri": document.uri, "version": document.version, "edit": action.edit}
    return action.command or _command(action.title, _APPLY_FIX, fix)


class _OfferedFix(NamedTuple):
    uri: str
    edit: dict[str, object]
    version: object = None


async def apply_fix(server: CauServer, params: types.ExecuteCommandParams) -> None:
    fix = argument(params, _OfferedFix)
    if server.open_document(fix.uri).version != fix.version:
        raise refusal(refusals.OUTDATED_FIX)
    await apply_edit(server, fix.edit)
