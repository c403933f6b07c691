"""Prints a free loopback port, and the address at which code-server opens a file there."""

import json
import socket
import sys
from pathlib import Path
from urllib.parse import quote, urlencode

with socket.socket() as probe:
    probe.bind(("127.0.0.1", 0))
    port = probe.getsockname()[1]
file = Path(sys.argv[1])
payload = json.dumps([["openFile", f"vscode-remote://{quote(str(file))}"]], separators=(",", ":"))
query = urlencode({"folder": file.parent, "payload": payload}, safe="/:", quote_via=quote)
print(port, f"http://127.0.0.1:{port}/?{query}")
