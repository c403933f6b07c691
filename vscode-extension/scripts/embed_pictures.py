"""Puts the pictures into the page of cau.vsix, so that it needs no network.

The Extensions view shows no file from the package, and vsce refuses any address but HTTPS.
"""

import base64
import re
import zipfile
from pathlib import Path

EXTENSION = Path(__file__).resolve().parent.parent
IMAGES = EXTENSION.parent / "docs" / "images"
PICTURE = re.compile(rb"<!-- picture (\S+): (.*?) -->")


def embedded(match: re.Match[bytes]) -> bytes:
    data = base64.b64encode((IMAGES / match[1].decode()).read_bytes())
    return b"![%s](data:image/png;base64,%s)" % (match[2], data)


def main() -> None:
    path = EXTENSION / "cau.vsix"
    with zipfile.ZipFile(path) as package:
        files = [(info, package.read(info)) for info in package.infolist()]
    with zipfile.ZipFile(path, "w") as package:
        for info, data in files:
            is_page = info.filename.lower() == "extension/readme.md"
            package.writestr(info, PICTURE.sub(embedded, data) if is_page else data)


if __name__ == "__main__":
    main()
