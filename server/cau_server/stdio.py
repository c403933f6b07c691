"""Serves one client on standard input and output."""

import asyncio
import contextlib
import logging
import os
import sys
import threading
from collections.abc import Callable
from typing import BinaryIO

from pygls.io_ import StdoutWriter

from .features import (
    closed_files,
    code_actions,
    completion,
    debug,
    diagnostics,
    evaluate,
    explore,
    formatting,
    hover,
    imports,
    inlay_hints,
    navigation,
    orders,
    refactoring,
    semantic_tokens,
    signature_help,
    structure,
    sync,
)  # fmt: skip
from .server import CauServer

_FEATURES = (
    sync, diagnostics, hover, evaluate, code_actions, refactoring, inlay_hints, navigation,
    structure, completion, semantic_tokens, formatting, explore, orders, debug, imports,
    signature_help, closed_files,
)  # fmt: skip


def serve() -> None:
    # From here on a stray print goes to the log, not into the protocol.
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    logging.getLogger("pygls").setLevel(logging.CRITICAL)
    server = CauServer()
    for feature in _FEATURES:
        feature.register(server)
    server.protocol.set_writer(StdoutWriter(output))
    with contextlib.suppress(KeyboardInterrupt):
        asyncio.run(_serve(server))
    sys.stderr.flush()
    # The thread that reads the input cannot be woken, and would keep Python from ending.
    os._exit(0 if server.protocol.is_shut_down else 1)


async def _serve(server: CauServer) -> None:
    loop = asyncio.get_running_loop()
    inbox: asyncio.Queue[bytes | None] = asyncio.Queue()

    def deliver(body: bytes | None) -> None:
        if not loop.is_closed():
            loop.call_soon_threadsafe(inbox.put_nowait, body)

    stream = os.fdopen(0, "rb", closefd=False)
    threading.Thread(target=_read_messages, args=(stream, deliver), daemon=True).start()
    try:
        while not server.protocol.has_exited and (body := await inbox.get()) is not None:
            server.protocol.receive(body)
            await asyncio.sleep(0)  # an async handler must start before the next edit is applied
    finally:
        server.stop_work()


def _read_messages(stream: BinaryIO, deliver: Callable[[bytes | None], None]) -> None:
    length = None
    try:
        while line := stream.readline():
            name, _, value = line.lower().partition(b":")
            if name.endswith(b"content-length") and value.strip().isdigit():
                length = int(value)
            elif length is not None and not line.strip():
                deliver(stream.read(length))
                length = None
    finally:
        deliver(None)
