"""Colour and progress, which appear only on a terminal."""

import os
import sys
import time

_COLOURS = {"error": "1;31", "warning": "1;33", "good": "32", "strong": "1", "mark": "1;4;36"}
_QUIET_SECONDS = 0.7


def paint(text: str, role: str) -> str:
    """Any role that has no colour of its own is dimmed."""
    if not sys.stdout.isatty() or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return text
    return f"\x1b[{_COLOURS.get(role, '2')}m{text}\x1b[0m"


class ProgressLine:
    """Counts the steps of a long run on the last line of the terminal."""

    def __init__(self) -> None:
        self._next_update = time.monotonic() + _QUIET_SECONDS
        self._is_shown = False

    def __call__(self, steps: int) -> None:
        if time.monotonic() > self._next_update and sys.stderr.isatty():
            self._next_update = time.monotonic() + 0.1
            self._is_shown = True
            print(f"\r{steps:,} steps… (Ctrl-C stops)\x1b[K", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._is_shown:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
        self._next_update = time.monotonic() + _QUIET_SECONDS
        self._is_shown = False
