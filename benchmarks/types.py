"""What evidence and types cost those who ask for them."""

from collections.abc import Iterator
from functools import partial
from itertools import count
from statistics import median

from .client import URI, Client
from .machine import SHAPES
from .measuring import CAU, Row, at_most, best, process, timed


def _document(lines: int) -> list[str]:
    block = (
        "f{n} = \\x. plus (times 2 x) {m}\n"
        "g{n} = \\u. let !x = u in !pair (f{n} x) (f0 x)\n"
        "g{n} !(succ {m})\n"
        "assert f{n} 0 == {m}\n"
    )
    return "".join(block.format(n=n, m=n % 10) for n in range(lines // 4)).splitlines()


def _typing(first_line: str) -> tuple[float, float]:
    """Seconds from a keystroke to its diagnostics, and until nothing is left to do."""
    lines, versions, line = [first_line, *_document(10_000)], count(1), 5_001

    def keystroke() -> None:
        version, length = next(versions), len(lines[line])
        start, end = ({"line": line, "character": length + n} for n in (0, 1))
        change = {"range": {"start": start, "end": end}, "text": "1" * (version % 2)}
        changed = {"textDocument": {"uri": URI, "version": version}, "contentChanges": [change]}
        client.notify("textDocument/didChange", changed)
        client.diagnostics(version)

    with Client() as client:
        client.open("\n".join(lines))
        client.until_idle()
        times = [(timed(keystroke), timed(client.until_idle)) for _ in range(30)]
    return median(first for first, _ in times), median(map(sum, times))


def rows() -> Iterator[Row]:
    def run(source: str, *flags: str) -> float:
        return process(CAU, "run", "--json", "--max-output", "200", *flags, "-e", source).seconds

    for name in ("arithmetic", "let-bang chain"):
        plain = partial(run, SHAPES[name](2_000))
        row = at_most(
            f"`cau run` with `--evidence`; without: {name}",
            *best(partial(plain, "--evidence"), plain),
            1,
        )
        yield Row(row.what, row.figure, "report")
    typed, untyped = _typing("#typed"), _typing("-- no types")
    for what, ours, theirs in zip(("diagnostics", "all results"), typed, untyped, strict=True):
        yield at_most(f"Keystroke to {what}, 10,000 lines: `#typed`; not", ours, theirs, 1.3)
