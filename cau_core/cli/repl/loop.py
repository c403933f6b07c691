"""Reads entries from a terminal or from a pipe, until they end."""

import contextlib
import sys
from argparse import Namespace

from cau_core import __version__
from cau_core.program.limits import Limits

from .. import inputs
from ..run import OUTPUT_FOR_PEOPLE
from ..terminal import paint
from .commands import Repl
from .entering import piped
from .session import Session


def repl(options: Namespace) -> int:
    if sys.stdin is None:
        raise inputs.BadInput("<stdin> is closed.")
    is_plain = not (sys.stdin.isatty() and sys.stdout.isatty())
    session = Session(inputs.limits_from(options, Limits, max_output=OUTPUT_FOR_PEOPLE))
    reader = Repl(session, is_plain=is_plain)
    if not is_plain:
        print(paint(f"cau {__version__}. :help lists the commands, and Ctrl-D leaves.", "dim"))
    if options.file is not None:
        reader.load(options.file)
    with contextlib.suppress(EOFError):
        if not is_plain:
            _converse(reader)
        for text in piped(session.limits):
            reader.enter(text)
    return int(is_plain and reader.has_failed)


def _converse(reader: Repl) -> None:
    from .prompt import prompt_for  # a pipe does not wait for prompt_toolkit

    read = prompt_for(reader.session)
    while True:
        text = ""
        try:
            reader.enter(text := read())
        except (KeyboardInterrupt, MemoryError) as stop:
            if text:
                why = "The memory ran out" if isinstance(stop, MemoryError) else "Stopped"
                print(paint(f"\n{why}. Your definitions are kept.", "warning"))
                reader.session.recover()
