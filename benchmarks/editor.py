"""The server's latency, and how quickly both programs start."""

import sys
import time
from collections.abc import Iterator
from functools import partial
from itertools import count
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from lark import Lark

from cau_core.syntax.tables import GRAMMAR
from cau_core.syntax.tokens import KEYWORDS, SYMBOLS

from .client import URI, Client
from .measuring import CAU, Row, at_most, best, duration, process, timed

EMPTY_SERVER = "from pygls.lsp.server import LanguageServer as S; S('empty', '0').start_io()"


def document(lines: int) -> str:
    block = (
        "-- Adds {n} to twice its argument.\n"
        "f{n} = \\x. plus (times 2 x) {m}\n"
        "g{n} = \\u. let !x = u in !pair (f{n} x) (f0 x)\n"
        "g{n} !(succ {m})\n"
        "assert f{n} 0 == {m}\n"
    )
    return "".join(block.format(n=n, m=n % 10) for n in range(lines // 5))


def bare_lark() -> Lark:
    """Our grammar with lark's own lexer, building lark's own tree."""
    spellings: dict[str, str] = {}
    for text, name in (KEYWORDS | SYMBOLS).items():
        spellings.setdefault(name, text.replace("\\", "\\\\"))
    rules = Path(GRAMMAR).read_text(encoding="utf-8").split("%declare")[0]
    terminals = "".join(f'{name}: "{text}"\n' for name, text in spellings.items())
    terminals += 'NAME: /[a-z_]\\w*/\nNUMERAL: /\\d+/\nSTRING: /"[^"]*"/\n%ignore / |--.*/\n'
    return Lark(f"start: (item? _NEWLINE)*\n{rules}{terminals}_NEWLINE: /\\n/\n", parser="lalr")


def latencies(lines: int) -> dict[str, float]:
    middle = lines // 2 + 1  # the definition of an `f`
    here = {"textDocument": {"uri": URI}, "position": {"line": middle + 2, "character": 1}}
    versions = count(1)

    def keystroke(line: int, key: str) -> None:
        """Types a key at the end of a line, or takes it away again."""
        version, length = next(versions), len(text[line])
        start, end = ({"line": line, "character": length + n} for n in (0, 1))
        change = {"range": {"start": start, "end": end}, "text": key * (version % 2)}
        changed = {"textDocument": {"uri": URI, "version": version}, "contentChanges": [change]}
        client.notify("textDocument/didChange", changed)
        client.diagnostics(version)

    with Client() as client:
        text = document(lines).splitlines()
        client.open(document(lines))
        client.until_idle()
        actions = {
            "Repeated hover": partial(client.request, "textDocument/hover", here),
            "Completion": partial(client.request, "textDocument/completion", here),
            "Keystroke to diagnostics": partial(keystroke, middle, "1"),
            "Keystroke in a definition that 40% of the lines need": partial(keystroke, 1, "1"),
        }
        return {name: median(timed(act) for _ in range(30)) for name, act in actions.items()}


def typing_among(files: int) -> float:
    """A keystroke in a library that all the closed files use, with pauses that they follow."""
    with TemporaryDirectory() as folder:
        for n in range(files):
            Path(folder, f"{n}.cau").write_text(f'import "lib.cau"\n{document(20)}base\n')
        uri, versions, times = Path(folder, "lib.cau").as_uri(), count(1), []

        def keystroke() -> None:
            version = next(versions)
            start, end = ({"line": 0, "character": 8 + n} for n in (0, 1))
            change = {"range": {"start": start, "end": end}, "text": "1" * (version % 2)}
            changed = {"textDocument": {"uri": uri, "version": version}, "contentChanges": [change]}
            client.notify("textDocument/didChange", changed)
            client.diagnostics(version)

        with Client(root=Path(folder).as_uri()) as client:
            client.open("base = 1\n", uri)
            for _ in range(4):
                time.sleep(2)
                times += [timed(keystroke) for _ in range(10)]
        return median(times)


def target(line: int) -> dict[str, object]:
    start = {"line": line, "character": 0}
    return {"uri": URI, "range": {"start": start, "end": start}}


def hover_among(loops: int) -> float:
    """The slowest of ten first hovers, while the loops run in the background."""
    with Client() as client:
        text = "".join(f"fix (\\go n. go (succ n)) {n}\n" for n in range(loops))
        client.open("".join(f"plus {n} 1\n" for n in range(10)) + text)
        time.sleep(1)
        places = [
            {"textDocument": {"uri": URI}, "position": {"line": n, "character": 0}}
            for n in range(10)
        ]
        return max(timed(partial(client.request, "textDocument/hover", p)) for p in places)


def exploring(source: str) -> tuple[float, float]:
    """Seconds to the explorer's first picture, and to the result of Evaluate."""
    with Client() as client:
        client.open(f"1\n{source}")
        client.until_idle()
        client.request("cau/trail", target(0))  # its worker starts
        evaluation = {"command": "cau.evaluate", "arguments": [target(1)]}
        drawing = timed(partial(client.request, "cau/trail", target(1)))
        return drawing, timed(partial(client.request, "workspace/executeCommand", evaluation))


def opening(lines: int) -> tuple[float, int]:
    text = document(lines)
    with Client() as client:
        time.sleep(0.5)  # its first worker is starting
        before = client.resident_bytes()
        return timed(partial(client.open, text)), client.resident_bytes() - before


def initialising(*command: list[str]) -> float:
    start = time.perf_counter()
    client = Client(*command)
    seconds = time.perf_counter() - start
    client.__exit__()
    return seconds


def rows() -> Iterator[Row]:
    small, large = latencies(100), latencies(10_000)
    for name, seconds in large.items():
        figure = f"{seconds / small[name]:.1f}× ({duration(seconds)}, {duration(small[name])})"
        is_met = seconds <= 3 * small[name] or seconds < 0.02
        yield Row(f"{name}: 10,000 lines; 100", figure, "≤ 3×, or < 20 ms", is_met)

    yield at_most(
        "Keystroke to diagnostics: among 2,000 closed files; among none",
        typing_among(2_000),
        typing_among(0),
        1.5,
    )
    busy, quiet = hover_among(80), hover_among(0)
    figure = f"{busy / quiet:.1f}× ({duration(busy)}, {duration(quiet)})"
    yield Row("A first hover: among 80 loops; among none", figure, "< 1 s", busy < 1)
    doubling = "let !x = !(id id) in " + "let !x = !(x x) in " * 70 + "!x"
    for name, source in (("a million steps", "!1000000 id id"), ("2^71 steps", doubling)):
        drawing, evaluating = exploring(source)
        figure = f"{drawing / evaluating:.2f}× ({duration(drawing)}, {duration(evaluating)})"
        yield Row(f"Opening the explorer on {name}; Evaluate", figure, "report")

    parse = partial(bare_lark().parse, document(10_000))
    ours, theirs = best(lambda: opening(10_000)[0], partial(timed, parse))
    yield at_most("Opening 10,000 lines; bare lark", ours, theirs, 2)
    (long, most), (_, least) = min(opening(100_000) for _ in range(3)), opening(10_000)
    yield at_most("Opening, a line: 100,000 lines; 10,000", long / 100_000, ours / 10_000, 1.3)
    figure = f"{most / least / 10:.2f}× ({most / 1e8:.1f} kB, {least / 1e7:.1f} kB)"
    yield Row("Memory, a line: 100,000 lines; 10,000", figure, "≤ 1.3×", most <= 13 * least)

    empty = partial(initialising, [sys.executable, "-c", EMPTY_SERVER])
    yield at_most("Start to `initialize`; empty pygls", *best(initialising, empty, rounds=9), 1.2)
    ours, theirs = best(
        lambda: process(CAU, "run", "-e", "!plus 1 1").seconds,
        lambda: process(sys.executable, "-c", "import lark").seconds,
        rounds=15,
    )
    yield at_most("`cau run` on one line; `import lark`", ours, theirs, 2.5)
