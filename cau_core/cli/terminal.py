"""Colour and progress, which appear only on a terminal."""

import os
import sys
import time
from functools import cache
from typing import TextIO

_COLOURS = {"error": "1;31", "warning": "1;33", "good": "32", "strong": "1", "mark": "1;4;36"}
_QUIET_SECONDS = 0.7
_VIRTUAL_TERMINAL = 0x1 | 0x4  # ENABLE_PROCESSED_OUTPUT, ENABLE_VIRTUAL_TERMINAL_PROCESSING


def paint(text: str, role: str, stream: TextIO | None = None) -> str:
    """For `stream`, or else standard output. Any role that has no colour of its own is dimmed."""
    stream = stream or sys.stdout
    if not stream.isatty() or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return text
    if not _accepts_escapes(stream.fileno()):
        return text
    return f"\x1b[{_COLOURS.get(role, '2')}m{text}\x1b[0m"


@cache
def _accepts_escapes(descriptor: int) -> bool:
    """A Windows console prints them as text until it is asked not to, and an old one refuses."""
    if sys.platform != "win32":
        return True
    import ctypes
    import msvcrt

    console, mode = ctypes.c_void_p(msvcrt.get_osfhandle(descriptor)), ctypes.c_ulong()
    kernel = ctypes.WinDLL("kernel32")
    return bool(
        kernel.GetConsoleMode(console, ctypes.pointer(mode))
        and kernel.SetConsoleMode(console, mode.value | _VIRTUAL_TERMINAL)
    )


class ProgressLine:
    """Counts the steps of a long run on the last line of the terminal, without escape codes."""

    def __init__(self) -> None:
        self._next_update = time.monotonic() + _QUIET_SECONDS
        self._width = 0

    def __call__(self, steps: int) -> None:
        if time.monotonic() > self._next_update and sys.stderr.isatty():
            self._next_update = time.monotonic() + 0.1
            line = f"{steps:,} steps (Ctrl-C stops)".ljust(self._width)
            self._width = len(line)
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width:
            print(f"\r{' ' * self._width}\r", end="", file=sys.stderr, flush=True)
        self._next_update = time.monotonic() + _QUIET_SECONDS
        self._width = 0
