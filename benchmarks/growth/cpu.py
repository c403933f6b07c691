"""The CPU time of a process and its children, as Linux reports it."""

import os
import subprocess
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple


class Cost(NamedTuple):
    seconds: float
    is_cut: bool = False  # it was stopped there
    is_refused: bool = False


def _clock(pid: int) -> float:
    return time.clock_gettime(~pid << 3 | 2)  # the clock that clock_getcpuclockid names


def used(pid: int) -> float:
    process = Path(f"/proc/{pid}")
    ended = process.joinpath("stat").read_text().rpartition(")")[2].split()[13:15]
    seconds = _clock(pid) + sum(map(int, ended)) / os.sysconf("SC_CLK_TCK")
    for child in process.joinpath(f"task/{pid}/children").read_text().split():
        with suppress(OSError):
            seconds += _clock(int(child))
    return seconds


@contextmanager
def allowing(process: "subprocess.Popen[bytes]", seconds: float) -> Iterator[threading.Event]:
    """Kills the process once it has used that much more, and then sets the event."""
    is_done, is_cut = threading.Event(), threading.Event()
    most = used(process.pid) + seconds

    def watch() -> None:
        with suppress(OSError):
            while not is_done.wait(0.1):
                if used(process.pid) > most:
                    is_cut.set()
                    process.kill()
                    return

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield is_cut
    finally:
        is_done.set()
        watcher.join()
