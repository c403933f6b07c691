"""The life of the server and of its documents: start, settings, edits, the disk, commands."""

import asyncio
import gc
from typing import NamedTuple

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams

from cau_core.ide import refusals
from cau_core.ide.completion import ABBREVIATIONS
from cau_core.ide.prelude_copy import prelude_text

from ..configuration import Configuration
from ..params import argument, read
from ..positions import Json, Positions
from ..protocol import refusal
from ..server import CauServer
from ..uris import file_path
from .code_actions import takes_literals
from .evaluate import EVALUATE

_DISK_SECONDS = 1.0  # not every editor watches files, and none watches those outside its folders


def register(server: CauServer) -> None:
    configuration = Configuration(server)

    @server.feature(types.INITIALIZE)
    def initialize(params: types.InitializeParams) -> None:
        _meet_client(server, params.initialization_options)
        configuration.take_options(params.initialization_options)

    @server.feature(types.INITIALIZED)
    def initialized(params: types.InitializedParams) -> None:
        server.foreground.warm_up()
        server.on_stop.append(asyncio.ensure_future(_watch_disk(server)).cancel)
        configuration.start()
        for start in server.on_start:
            start()

    @server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
    def did_change_configuration(params: types.DidChangeConfigurationParams) -> None:
        configuration.note_push(params.settings)

    server.feature(types.SHUTDOWN)(shutdown)
    server.feature(types.TEXT_DOCUMENT_DID_OPEN)(did_open)
    server.feature(types.TEXT_DOCUMENT_DID_CHANGE)(did_change)
    server.feature(types.TEXT_DOCUMENT_DID_CLOSE)(did_close)
    server.feature(types.TEXT_DOCUMENT_DID_SAVE)(note_files)
    server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)(note_files)
    server.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)(note_folders)
    server.feature(types.WORKSPACE_EXECUTE_COMMAND)(execute_command)
    server.feature("cau/prelude")(prelude)
    server.feature("cau/cursor")(note_cursor)
    server.feature("cau/abbreviations")(abbreviations)


def _meet_client(server: CauServer, options: object) -> None:
    def has(option: str) -> bool:
        return isinstance(options, dict) and options.get(option) is True

    encoding = server.workspace.position_encoding
    server.positions = Positions(encoding or types.PositionEncodingKind.Utf16)
    server.is_ours, server.shows_errors = has("extension"), has("showsErrors")
    server.documents.has_prelude_scheme = has("preludeScheme")
    if not takes_literals(server):  # LSP allows such a client no list of kinds
        del server.protocol.fm.feature_options[types.TEXT_DOCUMENT_CODE_ACTION]
    note_folders(server, None)


def prelude(server: CauServer, params: object) -> Json:
    return {"text": prelude_text()}


def shutdown(server: CauServer, params: None) -> None:
    server.protocol.is_shut_down = True
    server.stop_work()


def note_folders(server: CauServer, params: object) -> None:
    uris = [folder.uri for folder in server.workspace.folders.values()]
    server.changes += 1
    server.project.roots = list(
        filter(None, map(file_path, uris or [server.workspace.root_uri or ""]))
    )


def did_open(server: CauServer, params: types.DidOpenTextDocumentParams) -> None:
    opened = params.text_document
    server.typist.pause()
    gc.disable()  # so that the new trees are scanned once, however many they are
    try:
        server.note_change(server.documents.open(opened.uri, opened.version, opened.text))
    finally:
        gc.enable()


def did_change(server: CauServer, params: types.DidChangeTextDocumentParams) -> None:
    if (document := server.documents.get(params.text_document.uri)) is None:
        return
    for change in params.content_changes:
        span = None
        if isinstance(change, types.TextDocumentContentChangePartial):
            span = server.positions.places(document.module.lines, change.range)
        server.typist.note_edit(document, span, change.text, is_ours=server.is_ours)
        server.project.edit(document, span, change.text)
    document.version = params.text_document.version
    server.note_change(document)


def did_close(server: CauServer, params: types.DidCloseTextDocumentParams) -> None:
    if (document := server.documents.close(params.text_document.uri)) is None:
        return
    cleared = {"uri": document.uri, "diagnostics": []}
    server.protocol.send_plain(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, cleared)
    server.note_change()
    asyncio.get_running_loop().call_later(0.2, gc.collect)  # a module and its entries form cycles


def note_files(server: CauServer, params: object) -> None:
    server.changes += 1
    look_at_disk(server)


class _Cursor(NamedTuple):
    uri: str
    line: int


def note_cursor(server: CauServer, params: object) -> None:
    uri, line = read(params, _Cursor)
    server.typist.note_cursor(server.documents.get(uri), line)


def abbreviations(server: CauServer, params: object) -> dict[str, str]:
    return ABBREVIATIONS


def look_at_disk(server: CauServer) -> None:
    if server.project.notice_disk_changes():
        server.note_change()


async def _watch_disk(server: CauServer) -> None:
    while True:
        await asyncio.sleep(_DISK_SECONDS)
        look_at_disk(server)


class _Addressed(NamedTuple):
    uri: str


async def execute_command(server: CauServer, params: types.ExecuteCommandParams) -> object:
    try:
        return await _execute(server, params)
    except JsonRpcException as error:
        # Many editors drop the response to a command, and the user would see nothing happen.
        if not server.shows_errors and error.code != types.LSPErrorCodes.ContentModified:
            server.tell(error.message, types.MessageType.Error)
        raise


async def _execute(server: CauServer, params: types.ExecuteCommandParams) -> object:
    handler = server.protocol.fm.commands.get(params.command)
    if handler is None:
        raise JsonRpcInvalidParams(f"There is no command {params.command}.")
    if params.arguments is None or len(params.arguments) != 1:
        raise JsonRpcInvalidParams(f'{params.command} takes one argument, {{"uri", "range"}}.')
    document = server.documents.get(argument(params, _Addressed).uri)
    if document is not None and document.is_prelude and params.command != EVALUATE:
        raise refusal(refusals.READ_ONLY)
    return await handler(params)
