"""Files that grow in one direction each.

`‸` marks the cursor, and the last item is a statement. What a file asks for grows only as the file
does: each result is of a fixed size, or there is a fixed number of them.
"""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple


class Shape(NamedTuple):
    n: int
    text: Callable[[int], str]
    others: Callable[[int], dict[str, str]] = lambda n: {}  # the files beside it
    is_long_run: bool = False  # a trace shows the whole term at each step, and the term is long


class Sample(NamedTuple):
    """A shape at one size, on disk."""

    path: Path
    text: str
    cursor: int


def write(shape: Shape, n: int, folder: Path) -> Sample:
    marked = shape.text(n)
    sample = Sample(folder / "main.cau", marked.replace("‸", ""), marked.index("‸"))
    for name, text in (shape.others(n) | {sample.path.name: sample.text}).items():
        (folder / name).write_text(text, encoding="utf-8")
    return sample


def each(n: int, pattern: str) -> str:
    """The pattern n times, with `#` counting from 1 and `@` from 0."""
    return "".join(pattern.replace("#", str(i + 1)).replace("@", str(i)) for i in range(n))


def items(pattern: str) -> Callable[[int], str]:
    """Many items, which may all use `f`."""
    return lambda n: f"‸f = \\x. x\n{each(n, pattern)}f 1\n"


def chain(n: int, value: str) -> str:
    """Each definition needs the one before, and gives `value` in two steps."""
    return f"‸d0 = {value}\n" + each(n, f"d# = const {value} (\\_. d@)\n")


SHAPES = {
    "statements": Shape(200, items("f  !(id 1) -- #\n")),
    "assertions": Shape(100, items("assert f 1 == 1\nassert f 1 == 2\n")),
    "definitions": Shape(300, lambda n: each(n, "d# = \\x#. x#\n") + f"‸d{n} 1\n"),
    "synonyms": Shape(300, lambda n: each(n, "k# = \\x. x\nid k#\n") + "id ‸k1\n"),
    "repeated": Shape(100, lambda n: each(n, "ki = \\x. x\nid ki\n") + "id ‸ki\n"),
    "chain": Shape(100, lambda n: chain(n, "1") + f"id d{n}\n"),
    "stuck": Shape(300, lambda n: chain(n, "!id") + each(n, f"d{n} 1\n")),
    "broken": Shape(200, items("f (1 ))\n!inspect { r => # }\n")),
    "unbound": Shape(200, items("name# = f nmae#\n")),
    "broken-chain": Shape(200, lambda n: chain(n, "1").replace("1", ")", 1) + each(n, "d#\n")),
    "warned": Shape(60, items("one# = λgy.gy\n(\\lambda a. a) 2f\ng = 1\ng = \\n. f (g n)\n")),
    "pasted": Shape(100, items("(* # *)\ndef is-# = fun a -> f a;\nTWO# ≡ λgy.g(gy)\n")),
    "pasted-name": Shape(200, lambda n: "is-one = id\n" + each(n, "is-one 1\n") + "‸id 1\n"),
    "pasted-comment": Shape(300, lambda n: "{-\n" + each(n, "line #, (of) it\n") + "-}\n‸id 1\n"),
    "comments": Shape(2000, lambda n: each(n, "-- line #\n") + "f = \\x. x\n‸f 1\n"),
    "imports": Shape(
        100,
        lambda n: each(n, 'import "m#.cau"\nid d#\n') + "id ‸d1\n",
        lambda n: {f"m{i + 1}.cau": f"d{i + 1} = \\x. x\n" for i in range(n)},
    ),
    "large-import": Shape(
        150,
        lambda n: 'import "m.cau"\n' + each(n, "id d#\n") + "id ‸d1\n",
        lambda n: {"m.cau": each(n, "d# = \\x. x\n")},
    ),
    "import-chain": Shape(
        100,
        lambda n: f'import "m{n}.cau"\nid ‸d{n}\n',
        lambda n: (
            {"m0.cau": "d0 = 1\n"}
            | {
                f"m{i + 1}.cau": f'import "m{i}.cau"\nd{i + 1} = const 1 (\\_. d{i})\n'
                for i in range(n)
            }
        ),
    ),
    "long-item": Shape(400, lambda n: "\\‸g. g\n" + each(n, "  (id g) -- #\n")),
    "long-line": Shape(400, lambda n: "λ𝑔. 𝑔" + each(n, " (id 𝑔)") + " ‸𝑔\n"),
    "long-pasted": Shape(300, lambda n: "f = λgy.g" + each(n, "(gy)") + "\n‸f 1\n"),
    "many-mistakes": Shape(200, lambda n: "f = " + each(n, "fun a#′ -> \\b\\c. ") + "1\n‸f 1\n"),
    "deep-item": Shape(500, lambda n: "\\g. " + "g (" * n + "id ‸g" + ")" * n + "\n"),
    "binders": Shape(400, lambda n: each(n, "\\x#. ") + "id ‸x1" + each(n, " x#") + "\n"),
    "same-binder": Shape(400, lambda n: "\\x. x (" * n + "id ‸x" + ")" * n + "\n"),
    "long-trail": Shape(400, lambda n: "![" + "app(beta, r); ti; " * n + "r] ‸id 1\n"),
    "long-run": Shape(
        200,
        lambda n: "let !x0 = !1 in\n" + each(n, "let !x# = !(id x@) in\n") + f"‸x{n}\n",
        is_long_run=True,
    ),
}
