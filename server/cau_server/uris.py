"""From a `file:` URI to a path, and back."""

import os
import re
from pathlib import Path
from urllib.parse import unquote, unquote_to_bytes, urlsplit

_DRIVE = re.compile("/[a-zA-Z]:")


def file_path(uri: str) -> str | None:
    """A URI spells the bytes of a name, which need not be UTF-8."""
    try:
        scheme, host, quoted, _, _ = urlsplit(uri)
        path = os.fsdecode(unquote_to_bytes(quoted.encode(errors="surrogateescape")))
    except ValueError:
        return None
    if scheme != "file":
        return None
    if host and (host != "localhost" or os.name == "nt"):
        path = f"//{unquote(host)}{path}"
    elif _DRIVE.match(path):
        path = path[1].lower() + path[2:]
    return path.replace("/", os.sep)


def file_uri(path: str) -> str:
    return Path(os.path.abspath(path)).as_uri()
