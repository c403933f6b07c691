"""pygls's protocol, changed so that every request gets a response and nothing is kept for ever."""

import asyncio
import contextlib
import json
import re
from collections.abc import Iterator
from concurrent.futures import Future
from typing import Any
from uuid import uuid4

from cattrs import Converter
from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.protocol import JsonRPCNotification, JsonRPCRequestMessage, LanguageServerProtocol
from pygls.protocol.json_rpc import RPCMessage

from cau_core.ide import refusals
from cau_core.ide.places import Refused

from .tolerance import readable_capabilities

LONE_SURROGATE = re.compile("[\ud800-\udfff]")  # how a byte that is not UTF-8 stays in a text

# pygls's own handlers would keep a second copy of each document, and cannot cancel a command.
_REPLACED = (
    types.TEXT_DOCUMENT_DID_OPEN,
    types.TEXT_DOCUMENT_DID_CHANGE,
    types.TEXT_DOCUMENT_DID_CLOSE,
    types.WORKSPACE_EXECUTE_COMMAND,
    types.SHUTDOWN,
)


def refusal(message: str) -> JsonRpcException:
    """For a request that is well formed but cannot be met. Editors show its message."""
    return JsonRpcException(message, code=types.LSPErrorCodes.RequestFailed)


@contextlib.contextmanager
def refusing() -> Iterator[None]:
    """Answers the request with the reason, if a feature refuses."""
    try:
        yield
    except Refused as reason:
        raise refusal(str(reason)) from None


def outdated() -> JsonRpcException:
    return JsonRpcException(refusals.OUTDATED, code=types.LSPErrorCodes.ContentModified)


class Protocol(LanguageServerProtocol):
    def __init__(self, server: LanguageServer, converter: Converter) -> None:
        super().__init__(server, converter)
        self.is_shut_down = False
        self.has_exited = False
        for method in _REPLACED:
            del self.fm.builtin_features[method]

    def receive(self, body: bytes) -> None:
        try:
            data = json.loads(body.decode("utf-8-sig", "surrogateescape"))
        except (ValueError, RecursionError):
            self._reject(None, types.ErrorCodes.ParseError, "The message is not valid JSON.")
            return
        if not isinstance(data, dict):
            data = {}
        identifier, method = data.get("id"), data.get("method")
        has_id = type(identifier) in (int, str)
        if method is None and ("result" in data or "error" in data):
            self._accept_response(data)
        elif (
            not isinstance(method, str) or data.get("jsonrpc") != "2.0" or has_id != ("id" in data)
        ):
            reason = "The message is not a JSON-RPC 2.0 request."
            self._reject(identifier if has_id else None, types.ErrorCodes.InvalidRequest, reason)
        elif method == types.EXIT:
            self.has_exited = True
        elif (objection := self._objection(method) or self._dispatch(method, data)) and has_id:
            self._reject(identifier, *objection)

    def _objection(self, method: str) -> tuple[int, str] | None:
        if self.is_shut_down:
            return types.ErrorCodes.InvalidRequest, "The server has been shut down."
        if self._workspace is None and method != types.INITIALIZE:
            return types.ErrorCodes.ServerNotInitialized, "The server is not initialised yet."
        if self._workspace is not None and method == types.INITIALIZE:
            return types.ErrorCodes.InvalidRequest, "The server is already initialised."
        is_known = method in self.fm.features or method in self.fm.builtin_features
        if not is_known and method != types.CANCEL_REQUEST:
            return types.ErrorCodes.MethodNotFound, f"There is no method {method}."
        return None

    def _dispatch(self, method: str, data: dict[str, Any]) -> tuple[int, str] | None:
        params = data.get("params")
        message: RPCMessage
        if method.startswith("cau/") or method in (types.SHUTDOWN, types.INITIALIZED):
            message = JsonRPCNotification(method, "2.0", params)
            if "id" in data:
                message = JsonRPCRequestMessage(data["id"], method, "2.0", params)
        else:
            if method == types.INITIALIZE and isinstance(params, dict):
                given = params.get("capabilities")
                params["capabilities"] = readable_capabilities(self._converter, given)
            try:
                message = self.structure_message(data)
            except JsonRpcException:
                return types.ErrorCodes.InvalidParams, f"The parameters of {method} are not valid."
            if "id" in data and not hasattr(message, "id"):
                return types.ErrorCodes.InvalidRequest, f"{method} is a notification."
        self.handle_message(message)
        return None

    def _accept_response(self, data: dict[str, object]) -> None:
        identifier = data.get("id")
        if not isinstance(identifier, str) or identifier not in self._result_types:
            return
        del self._result_types[identifier]
        future = self._request_futures.pop(identifier, None)
        if future is not None and not future.done():
            if data.get("error") is None:
                future.set_result(data.get("result"))
            else:
                future.set_exception(refusal(refusals.REJECTED))

    def _reject(self, identifier: object, code: int, message: str) -> None:
        error = {"code": int(code), "message": message}
        self._send_data({"jsonrpc": "2.0", "id": identifier, "error": error})

    def send_plain(self, method: str, params: object) -> None:
        """A notification made of plain JSON, which is several times quicker to serialise."""
        self._send_data({"jsonrpc": "2.0", "method": method, "params": params})

    def post_plain(self, method: str, params: object = None) -> Future[object]:
        """A request whose answer nobody need wait for."""
        identifier, answer = str(uuid4()), Future[object]()
        self._request_futures[identifier], self._result_types[identifier] = answer, None
        request = {"jsonrpc": "2.0", "id": identifier, "method": method}
        self._send_data(request if params is None else request | {"params": params})
        return answer

    async def ask_plain(self, method: str, params: object) -> object:
        return await asyncio.wrap_future(self.post_plain(method, params))

    def cancel_requests(self) -> None:
        for future in list(self._request_futures.values()):
            future.cancel()

    def _check_handler_result(self, future: Future[object]) -> None:
        super()._check_handler_result(future)
        for identifier, pending in list(self._request_futures.items()):
            if pending.done():
                del self._request_futures[identifier]

    def _send_data(self, data: object) -> None:
        """Raises if `data` cannot be serialised, so that a request is answered with that error."""
        text = json.dumps(data, default=self._serialize_message, ensure_ascii=False)
        try:
            body = text.encode()
        except UnicodeEncodeError:  # strict clients reject a lone surrogate, even an escaped one
            body = LONE_SURROGATE.sub("\ufffd", text).encode()
        assert self.writer is not None
        try:
            self.writer.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        except OSError:
            self.has_exited = True
