"""Whether the user is typing, and where."""

import asyncio
import time
from collections.abc import Callable

from cau_core.ide.keystrokes import is_keystroke, lines_being_typed
from cau_core.ide.places import Range

from .documents import Document

_PAUSE_SECONDS = 1.2


class Typist:
    """`document` is the one that is being typed in, until `on_pause` is called.

    Other clients than ours may change one character and wait for the answer, so for them the
    typing starts with the second key.
    """

    def __init__(self, on_pause: Callable[[], None]) -> None:
        self.document: Document | None = None
        self._on_pause = on_pause
        self._last_key = 0.0
        self._timer: asyncio.TimerHandle | None = None

    def note_edit(self, document: Document, span: Range | None, new: str, *, is_ours: bool) -> None:
        is_soon = time.monotonic() < self._last_key + _PAUSE_SECONDS
        if not is_keystroke(span, new, is_typing=self.document is document):
            self.pause()
            return
        self._last_key = time.monotonic()
        if is_ours or is_soon:
            self.stop()
            self.document = document
            self._timer = asyncio.get_running_loop().call_later(_PAUSE_SECONDS, self.pause)

    def typed_lines(self, document: Document) -> range:
        if document is not self.document:
            return range(0)
        return lines_being_typed(document.module, document.edited_line)

    def note_cursor(self, document: Document | None, line: int) -> None:
        """A cursor that has moved to another item ends the typing."""
        if not (document and document is self.document and self._is_in_the_item(document, line)):
            self.pause()

    def _is_in_the_item(self, document: Document, line: int) -> bool:
        return lines_being_typed(document.module, line).start == self.typed_lines(document).start

    def pause(self) -> None:
        if self.document is not None:
            self.stop()
            self._on_pause()

    def stop(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
        self.document = self._timer = None
