"""The commands that edit a document. Each takes `{"uri", "range"}`, and asks the editor to edit."""

from typing import get_args

from lsprotocol import types

from cau_core.ide.refactoring import Refactoring, refactor

from .. import runs
from ..edits import apply_edit, check_can_apply, workspace_edit
from ..params import Target, argument
from ..progress import reporting
from ..server import CauServer


def register(server: CauServer) -> None:
    for command in get_args(Refactoring):
        _serve(server, command)


def _serve(server: CauServer, command: Refactoring) -> None:
    @server.command(command)
    async def perform(params: types.ExecuteCommandParams) -> None:
        document, span = runs.selection(server, argument(params, Target))
        check_can_apply(server)
        work = refactor(command, document.module, span, server.settings)
        with reporting(server) as progress:
            edits = await runs.answer(server, document, work, progress=progress)
        if edits:
            await apply_edit(server, workspace_edit(server, edits))
