"""Reads and writes `.cau` files in whatever encoding they come."""

import codecs
import os
import stat
import unicodedata
from functools import lru_cache
from typing import BinaryIO, NamedTuple

from .limits import MEGABYTE, Limits, file_too_large

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)


class Unreadable(OSError):
    """Its text completes a sentence that begins with the file's name."""


class Decoded(NamedTuple):
    """Bytes that are not UTF-8 stay in `text` as lone surrogates, so none is lost."""

    text: str
    encoding: str
    mark: bytes

    def encode(self, text: str) -> bytes:
        return self.mark + text.encode(self.encoding, "surrogateescape")


def decode(data: bytes) -> Decoded:
    mark, encoding = next((m for m in _MARKS if data.startswith(m[0])), (b"", _guess(data)))
    errors = "surrogateescape" if encoding == "utf-8" else "strict"
    try:
        return Decoded(data[len(mark) :].decode(encoding, errors), encoding, mark)
    except UnicodeDecodeError as error:
        message = f"looks like {encoding.upper()} but is damaged at byte {error.start}."
        raise Unreadable(f"{message} Save it as UTF-8.") from None


def _guess(data: bytes) -> str:
    """UTF-16 without a mark shows itself by the zero in every other byte."""
    sample = data[:4096]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) * 6 > len(sample) and min(even, odd) * 4 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def read_stream(stream: BinaryIO, limits: Limits) -> Decoded:
    data = bytearray()
    while chunk := stream.read(MEGABYTE):
        data += chunk
        if len(data) > limits.max_file_size * MEGABYTE:
            raise Unreadable(file_too_large(limits))
    return decode(bytes(data))


def read_file(path: str, limits: Limits, *, regular_only: bool = True) -> Decoded:
    try:
        mode = os.stat(path).st_mode
        if stat.S_ISDIR(mode):
            raise Unreadable("is a folder, not a file.")
        if regular_only and not stat.S_ISREG(mode):
            raise Unreadable("is a device or a pipe, not a regular file.")
        with open(path, "rb") as stream:
            return read_stream(stream, limits)
    except Unreadable:
        raise
    except FileNotFoundError:
        raise Unreadable("does not exist.") from None
    except (OSError, ValueError) as error:
        raise Unreadable(f"cannot be read: {getattr(error, 'strerror', None) or error}.") from None


def replace_file(path: str, data: bytes) -> None:
    """The file is whole at every moment, and keeps its permissions and any link to it."""
    import tempfile  # most commands write nothing, and start faster without it

    path = os.path.realpath(path)
    try:
        if not os.access(path, os.W_OK):
            raise PermissionError("it is read-only")
        descriptor, temporary = tempfile.mkstemp(dir=os.path.dirname(path), prefix=".cau-")
        try:
            with open(descriptor, "wb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(descriptor)
            os.chmod(temporary, stat.S_IMODE(os.stat(path).st_mode))
            os.replace(temporary, path)
        except BaseException:
            os.unlink(temporary)
            raise
    except OSError as error:
        raise Unreadable(f"cannot be written: {error.strerror or error}.") from None


def write_file(path: str, data: bytes) -> None:
    """As `replace_file`, but it need not exist."""
    try:
        open(path, "ab").close()
    except (OSError, ValueError) as error:
        raise Unreadable(f"cannot be written: {getattr(error, 'strerror', error)}.") from None
    replace_file(path, data)


def signature(path: str) -> tuple[int, ...] | None:
    """Changes when the file does."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


def size(path: str) -> int:
    return found[2] if (found := signature(path)) else 0


def identity(path: str) -> str:
    """One path for all that lead to a file: without symbolic links, and spelt as on the disk."""
    try:
        rest, names = os.path.realpath(path), []
    except (OSError, ValueError):
        return path
    while (parts := os.path.split(rest))[1]:
        rest = parts[0]
        names.append(_spelling(*parts))
    return os.path.join(rest, *reversed(names))


def fingerprint(name: str) -> tuple[str, int] | str:
    """The same for two identities that are one file all the same.

    They are hard links, or two spellings on Windows of a file that is not saved yet. Hard links in
    two folders stay apart, since their imports mean different files.
    """
    try:
        status = os.stat(name)
    except (OSError, ValueError):
        return os.path.normcase(name)
    return (os.path.dirname(name), status.st_ino) if status.st_nlink > 1 and status.st_ino else name


def folded(name: str) -> str:
    """Without the differences that a file system may ignore: case, and how accents are stored."""
    return unicodedata.normalize("NFD", name).casefold()


def _spelling(folder: str, name: str) -> str:
    # Most folders tell the cases apart, and need not be listed.
    if name.isascii() and not os.path.lexists(os.path.join(folder, name.swapcase())):
        return name
    if name in _recent_listing(folder, signature(folder)):
        return name
    if not os.path.lexists(os.path.join(folder, name)):
        return name
    listed, wanted = _listing(folder), folded(name)
    return name if name in listed else next((n for n in listed if folded(n) == wanted), name)


@lru_cache(maxsize=64)
def _recent_listing(folder: str, version: tuple[int, ...] | None) -> frozenset[str]:
    return _listing(folder)


def _listing(folder: str) -> frozenset[str]:
    try:
        return frozenset(os.listdir(folder))
    except (OSError, ValueError):
        return frozenset()
