"""Random edits in each encoding, against a model that shares no code with the server."""

from random import Random

import pytest

import cau_core
from generators import lines_of
from wire import point

pytestmark = pytest.mark.slow
PIECES = [
    "😀",
    "𝑥",
    "é",
    "\f",
    "\u2028",
    "\x85",
    "\n",
    "\r\n",
    "\r",
    " ",
    "nope",
    "-- ",
    "λ𝑦. ",
    "(",
]
CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


@pytest.mark.parametrize("encoding", CODECS)
def test_random_edits(wire, encoding):
    codec, size = CODECS[encoding]

    def units(text):
        return len(text.encode(codec)) // size

    def position(offset):
        lines = lines_of(text[:offset])
        return point(len(lines) - 1, units(lines[-1]))

    def converted(line, column):
        return point(line - 1, units(lines_of(text)[line - 1][: column - 1]))

    random, text, compared = Random(encoding), "", 0
    wire.start(encoding).open(text)
    for _ in range(150):
        offsets = [
            i for i in range(len(text) + 1) if text[max(i - 1, 0) : i + 1] != "\r\n" or not i
        ]
        first = random.randrange(len(offsets))
        start, end = offsets[first], offsets[min(first + random.randrange(3), len(offsets) - 1)]
        new = "".join(random.choices(PIECES, k=random.randrange(4)))
        beyond = position(end)
        if text[end : end + 1] in ("", "\n", "\r"):
            beyond["character"] += random.choice([0, 50])  # it means the end of the line
        wire.change(position(start), beyond, new)
        text = text[:start] + new + text[end:]
        expected = [
            {"start": converted(d.line, d.column), "end": converted(d.end_line, d.end_column)}
            for d in cau_core.check(text)
            if d.code in ("syntax", "unbound-name")
        ]
        assert [found["range"] for found in wire.diagnostics(finished=False)] == expected
        compared += len(expected)
    assert compared > 300
