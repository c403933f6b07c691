"""Reads the arguments and hands over to a command."""

import errno
import gc
import io
import os
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from importlib import import_module

from cau_core import __version__
from cau_core.evaluation.engines import ENGINES, check_engine
from cau_core.syntax.directives import STRATEGIES
from cau_core.syntax.layout import DEFAULT_WIDTH

from .inputs import BadInput, complain, expand

_LIMITS = {
    "steps": "contractions in one run",
    "output": "characters in a printed term or trail",
    "memory": "megabytes for one run",
    "nesting": "depth of nesting",
    "numeral": "the largest numeral",
    "file-size": "megabytes in a file",
}
# Each command's module is imported only when it is used, so that `cau run` starts quickly.
_COMMANDS = {
    "run": ("run", "run each statement and assertion"),
    "check": ("check", "show the diagnostics that the editor shows"),
    "normalize": ("run", "print each statement's normal form, found lazily"),
    "explain": ("explain", "tell the story of each statement: its calls, results and steps"),
    "compare": ("compare", "run each statement in every strategy"),
    "type": ("infer", "give each item's type, or why it has none"),
    "trace": ("trace", "show one statement step by step"),
    "repl": ("repl.loop", "try terms and definitions at a prompt"),
    "fmt": ("fmt", "format files in place"),
}
_FUNCTIONS = {"type": "infer"}  # where a command's name is one of Python's


def _positive(text: str) -> int:
    digits = text.replace(",", "").replace("_", "")
    if not (digits.isascii() and digits.isdigit() and len(digits) < 19 and int(digits)):
        raise ArgumentTypeError(f"{text[:40]!r} is not a positive whole number below 10^18")
    return int(digits)


def _whole(text: str) -> int:
    return 0 if text == "0" else _positive(text)


def _add_arguments(name: str, parser: ArgumentParser) -> None:
    about_file = "a .cau file" + (" to load" if name == "repl" else ", or - for standard input")
    if name in ("check", "fmt"):
        parser.add_argument("files", nargs="*", metavar="FILE", help=about_file)
    else:
        parser.add_argument("file", nargs="?", metavar="FILE", help=about_file)
    if name != "repl":
        parser.add_argument("-e", dest="term", metavar="TERM", help="use this text, not a file")
    if name in ("run", "normalize", "explain", "compare", "type"):
        parser.add_argument("--json", action="store_true", help="print one result a line as JSON")
    if name in ("run", "trace"):
        parser.add_argument("--engine", choices=ENGINES, default="machine")
    if name in ("run", "check", "trace", "explain"):
        about_strategy = "use this, whatever the file's #strategy lines say"
        parser.add_argument("--strategy", choices=STRATEGIES, help=about_strategy)
    if name == "run":
        about_evidence = "also show what each unit was made of"
        parser.add_argument("--evidence", action="store_true", help=about_evidence)
    if name == "explain":
        about_depth = "show this many levels of calls (default: what fits on a screen)"
        parser.add_argument("--depth", type=_whole, metavar="N", help=about_depth)
        parser.add_argument("--profile", action="store_true", help="sum the steps by definition")
    if name == "compare":
        about_orders = "search every order of reduction for the different answers"
        parser.add_argument("--every-order", action="store_true", help=about_orders)
    if name in ("explain", "compare"):
        parser.add_argument("--line", type=_positive, metavar="N", help="only the statement there")
    if name == "type":
        parser.add_argument("--line", type=_positive, metavar="N", help="only the item there")
        parser.add_argument("--derivation", action="store_true", help="print the proof trees")
        about_format = "of the derivations"
        parser.add_argument(
            "--format", choices=("text", "latex"), default="text", help=about_format
        )
    if name == "trace":
        about_line = "a line of the statement (default: the last statement)"
        parser.add_argument("--line", type=_positive, metavar="N", help=about_line)
        parser.add_argument("--format", choices=("text", "json", "latex", "svg"), default="text")
        parser.add_argument("--tau", action="store_true", help="show the eager engine's τ-steps")
    if name == "check":
        about_fix = "mend pasted notation in place, in the items that cannot run"
        parser.add_argument("--fix", action="store_true", help=about_fix)
        parser.add_argument("--diff", action="store_true", help="only show what --fix would change")
        about_unsafe = "also mend what is warned about, though that may change a result"
        parser.add_argument("--unsafe-fixes", action="store_true", help=about_unsafe)
    if name == "fmt":
        parser.add_argument("--check", action="store_true", help="only list what would change")
        parser.add_argument("--notation", choices=("ascii", "unicode"), help="convert to this")
        parser.add_argument("--width", type=_positive, default=DEFAULT_WIDTH, metavar="N")
    limits = parser.add_argument_group("limits")
    for limit, about in _LIMITS.items():
        if name != "fmt" or limit == "file-size":
            limits.add_argument(f"--max-{limit}", type=_positive, metavar="N", help=about)


def _parse(arguments: list[str] | None) -> Namespace:
    parser = ArgumentParser(prog="cau", description="The Calculus of Audited Units.")
    parser.add_argument("--version", action="version", version=f"cau {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (_, about) in _COMMANDS.items():
        _add_arguments(name, commands.add_parser(name, help=about, description=about))
    options = parser.parse_args(arguments)
    command = commands.choices[options.command]
    has_file = bool(getattr(options, "files", None)) or getattr(options, "file", None) is not None
    if "term" in options and has_file == (options.term is not None):
        command.error("give either FILE or -e TERM")
    if "files" in options:
        options.files = [path for given in options.files for path in expand(given)]
    elif options.file is not None:
        given = options.file
        options.file, *others = expand(given)
        if others:
            command.error(f"{given} matches {len(others) + 1} files: give one")
    if getattr(options, "unsafe_fixes", False) and not (options.fix or options.diff):
        command.error("--unsafe-fixes needs --fix or --diff")
    if getattr(options, "evidence", False) and options.engine == "naive":
        command.error("the naive engine has no evidence, since its trails prove nothing")
    if "engine" in options:
        try:
            check_engine(options.engine, options.strategy)
        except ValueError as error:
            command.error(str(error))
    return options


def _is_closed_pipe(error: OSError) -> bool:
    if sys.platform == "win32" and error.errno == errno.EINVAL:
        return error.filename is None
    return isinstance(error, BrokenPipeError)


def main(arguments: list[str] | None = None) -> int:
    gc.set_threshold(50_000)  # or the collector would rescan a large file's trees as they are built
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # the caller closed it
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = None if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        options = _parse(arguments)
        module = import_module(f"cau_core.cli.{_COMMANDS[options.command][0]}")
        status: int = getattr(module, _FUNCTIONS.get(options.command, options.command))(options)
        sys.stdout.flush()
        return status
    except BadInput as refused:
        return complain(refused)
    except KeyboardInterrupt:
        return 130
    except MemoryError:
        return complain(BadInput("the memory ran out while reading this input."))
    except OSError as error:
        status = 141 if _is_closed_pipe(error) else complain(error)
        # Python flushes both streams once more as it exits, which would fail aloud.
        for stream in (sys.stdout, sys.stderr):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        return status
