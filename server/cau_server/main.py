"""`cau-lsp`."""

import gc
from argparse import ArgumentParser

from cau_core.ide.workspace import VERSION


def main() -> None:
    parser = ArgumentParser(prog="cau-lsp", description="The CAU language server.")
    parser.add_argument("--version", action="version", version=f"cau-lsp {VERSION}")
    parser.add_argument("--stdio", action="store_true", help="the default, and the only transport")
    parser.add_argument("--clientProcessId", help="ignored: the server ends when its input does")
    parser.parse_args()
    gc.disable()  # loading lsprotocol makes many objects and no garbage
    from . import stdio

    gc.freeze()
    gc.set_threshold(50_000)  # or it would rescan a large file's trees as they are built
    gc.enable()
    stdio.serve()
