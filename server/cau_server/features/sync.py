"""The life of the server and of its documents: start, settings, edits, the disk, commands."""

import asyncio
import contextlib
import gc
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams

from cau_core.program.limits import Limits
from cau_core.program.workspace import prelude

from .. import offers, settings
from ..documents import file_path
from ..positions import Positions
from ..server import CauServer

_DISK_SECONDS = 1.0  # not every editor watches files, and none watches those outside its folders


def register(server: CauServer) -> None:
    server.feature(types.INITIALIZE)(initialize)
    server.feature(types.INITIALIZED)(initialized)
    server.feature(types.SHUTDOWN)(shutdown)
    server.feature(types.TEXT_DOCUMENT_DID_OPEN)(did_open)
    server.feature(types.TEXT_DOCUMENT_DID_CHANGE)(did_change)
    server.feature(types.TEXT_DOCUMENT_DID_CLOSE)(did_close)
    server.feature(types.TEXT_DOCUMENT_DID_SAVE)(look_at_disk)
    server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)(look_at_disk)
    server.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)(note_folders)
    server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)(did_change_configuration)
    server.feature(types.WORKSPACE_EXECUTE_COMMAND)(execute_command)


def initialize(server: CauServer, params: types.InitializeParams) -> None:
    encoding = server.workspace.position_encoding
    server.positions = Positions(getattr(encoding, "value", encoding) or "utf-16")
    options = params.initialization_options
    server.is_ours = isinstance(options, dict) and options.get("extension") is True
    if not offers.takes_literals(server):  # LSP allows such a client no list of kinds
        del server.protocol.fm.feature_options[types.TEXT_DOCUMENT_CODE_ACTION]
    note_folders(server, None)
    _configure(server, options)


def initialized(server: CauServer, params: Any) -> None:
    server.foreground.warm_up()
    prelude()
    server.on_stop.append(asyncio.ensure_future(_watch_disk(server)).cancel)


def shutdown(server: CauServer, params: None) -> None:
    server.protocol.is_shut_down = True
    server.stop_work()


def note_folders(server: CauServer, params: Any) -> None:
    uris = [folder.uri for folder in server.workspace.folders.values()]
    server.documents.roots = list(
        filter(None, map(file_path, uris or [server.workspace.root_uri or ""]))
    )


def did_open(server: CauServer, params: types.DidOpenTextDocumentParams) -> None:
    opened = params.text_document
    gc.disable()  # so that the new trees are scanned once, however many they are
    try:
        server.note_change(server.documents.open(opened.uri, opened.version, opened.text))
    finally:
        gc.enable()


def did_change(server: CauServer, params: types.DidChangeTextDocumentParams) -> None:
    if (document := server.documents.get(params.text_document.uri)) is None:
        return
    for change in params.content_changes:
        document.apply(change, server.positions)
    document.version = params.text_document.version
    server.note_change(document)


def did_close(server: CauServer, params: types.DidCloseTextDocumentParams) -> None:
    if (document := server.documents.close(params.text_document.uri)) is None:
        return
    cleared = {"uri": document.uri, "diagnostics": []}
    server.protocol.send_plain(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, cleared)
    server.note_change()
    asyncio.get_running_loop().call_later(0.2, gc.collect)  # a module and its entries form cycles


def look_at_disk(server: CauServer, params: Any = None) -> None:
    if server.documents.workspace.notice_disk_changes():
        server.note_change()


async def _watch_disk(server: CauServer) -> None:
    while True:
        await asyncio.sleep(_DISK_SECONDS)
        look_at_disk(server)


async def did_change_configuration(
    server: CauServer, params: types.DidChangeConfigurationParams
) -> None:
    if params.settings:
        _configure(server, params.settings)
    elif server.supports("workspace.configuration"):
        wanted = types.ConfigurationParams(items=[types.ConfigurationItem(section="cau")])
        with contextlib.suppress(JsonRpcException):
            answers = await server.workspace_configuration_async(wanted)
            if answers and answers[0]:
                _configure(server, answers[0])


def _configure(server: CauServer, given: Any) -> None:
    old, (new, complaints) = server.settings, settings.read(given)
    for complaint in complaints:
        server.tell(complaint, types.MessageType.Warning)
    if new == old:
        return
    server.settings = new
    if (old.limits(Limits), old.max_background_steps) != (
        new.limits(Limits),
        new.max_background_steps,
    ):
        server.documents.start_over(new.limits(Limits))
    for document in server.documents:
        server.note_change(document)
    if next(iter(server.documents), None) is not None:
        if server.supports("workspace.inlay_hint.refresh_support"):
            server.workspace_inlay_hint_refresh(None)
        if server.supports("workspace.code_lens.refresh_support"):
            server.workspace_code_lens_refresh(None)


async def execute_command(server: CauServer, params: types.ExecuteCommandParams) -> Any:
    handler = server.protocol.fm.commands.get(params.command)
    if handler is None:
        raise JsonRpcInvalidParams(f"There is no command {params.command}.")
    if len(params.arguments or ()) != 1:
        raise JsonRpcInvalidParams(f'{params.command} takes one argument, {{"uri", "range"}}.')
    return await handler(params)
