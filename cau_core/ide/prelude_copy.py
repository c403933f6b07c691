"""Where the editor reads the prelude. It is never sent to the installed file, which all share."""

import contextlib
import os
import shutil
import stat
import tempfile
from pathlib import Path

from cau_core.program import files
from cau_core.program.workspace import prelude

_NAME = "prelude.cau"
_UNWRITABLE = stat.S_IRUSR | stat.S_IRGRP | stat.S_IROTH


def prelude_text() -> str:
    return "".join(prelude().lines)


class PreludeCopy:
    """A read-only file, which is written when its path is first asked for."""

    def __init__(self) -> None:
        cache = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
        self._cached = os.path.join(cache or os.path.expanduser("~/.cache"), "cau", _NAME)
        self._spare: str | None = None  # in a temporary folder, if the cache cannot be written
        self._names = {prelude().name, files.identity(self._cached)}

    def is_file(self, name: str) -> bool:
        """Whether a file's identity is that of the prelude or of its copy."""
        return name in self._names

    def is_at(self, path: str) -> bool:
        return self.is_file(files.identity(path))

    def remove_spare(self) -> None:
        if self._spare is not None:
            with contextlib.suppress(OSError):
                os.chmod(self._spare, stat.S_IWUSR)
            shutil.rmtree(os.path.dirname(self._spare), ignore_errors=True)

    def path(self) -> str:
        """Mends the copy if it is damaged. Raises OSError if no folder can be written."""
        if os.path.isabs(self._cached):
            with contextlib.suppress(OSError):
                return _restore(self._cached)
        if self._spare is None:
            self._spare = os.path.join(tempfile.mkdtemp(prefix="cau-"), _NAME)
            self._names.add(files.identity(self._spare))
        return _restore(self._spare)


def _restore(path: str) -> str:
    copy, wanted = Path(path), prelude_text().encode()
    if copy.is_file() and not copy.is_symlink():
        if copy.read_bytes() == wanted:
            if copy.stat().st_mode & stat.S_IWUSR:
                copy.chmod(_UNWRITABLE)
            return path
        copy.chmod(stat.S_IRUSR | stat.S_IWUSR)  # Windows replaces no read-only file
    copy.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    fresh = copy.with_name(f".prelude-{os.getpid()}")
    try:
        fresh.write_bytes(wanted)
        fresh.replace(copy)
    finally:
        fresh.unlink(missing_ok=True)
    copy.chmod(_UNWRITABLE)
    return path
