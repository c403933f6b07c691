from typing import get_args

import pytest
from open_file import OpenFile

from cau_core.ide import diagnostics
from cau_core.syntax.problems import Code
from snapshots import check, underlined
from support import OMEGA

SOURCES = [
    "!plus 1 1\nassert plus 1 1 == 2",
    "f = (\ng = id\ng 1",
    "pair nope 1",
    'import "missing.cau"',
    "count = steps\n!count",
    "count = steps\npair 1 count",
    "let !f = !\\_. steps in f 0",
    "late = \\_. steps\npair 1 (late 0)",
    "pair 1 (fst !2)",
    "(\\f. pair 1 (f 2)) !id",
    "use = \\f. f 1\nunit = !id\nuse unit",
    "id (let !x = id 1 in x)",
    "f = \\x. (!x) x",
    "f = \\_. let !x = 3 in x",
    "assert plus 1 1 == 3",
    "assert fst !1 == 3",
    f"loop = \\_. {OMEGA}\npair 1 (loop 2)",
    f"pair ({OMEGA}) steps",  # no run gets to the inspection
    "1000001",
    "#typed\n\\x. !x",
    "f = \\a b _c. a",
    "f = id\nf = \\n. iszero n (\\_. 0) (\\_. f 0) id",
    "(\\lambda a. a) 5",
    "one = λgy.gy",
    "\\g y. g 2y",
    "inc = \\n.\n  succ n\n\n  plus 1 2",
    "f = fix (\\f n. if (iszero n) 0 (f (pred n)))",
]


def shown(module):
    parts = []
    for span, severity, code, message, related in diagnostics.of_module(module):
        parts += [underlined(module, span), f"{severity}[{code}]: {message}"]
        for place, text in related:
            where = "" if place.module is module else " in the prelude"
            parts += [f"related{where}: {text}", underlined(*place)]
    return "\n".join(parts) or "(none)"


def codes(file):
    return [found.code for found in diagnostics.of_module(file.module)]


def fail(work):
    """In place of an evaluator that cannot be started."""
    next(work)
    with pytest.raises(StopIteration):
        work.throw(OSError("Too many open files"))


def test_a_diagnostic_of_every_code():
    files = {source: OpenFile(source, max_background_steps=500) for source in SOURCES}
    for file in files.values():
        file.run_statements()

    broken = files["id 1 -- while the evaluator is broken"] = OpenFile("id 1")
    broken.finish = fail
    broken.run_statements()

    check(__file__, "diagnostics", {source: shown(file.module) for source, file in files.items()})
    assert {code for file in files.values() for code in codes(file)} == set(get_args(Code))


def test_a_warning_follows_the_definitions_above():
    file = OpenFile("a = 1\nf = \\n. iszero n 0 (f 0)")
    assert codes(file) == ["unbound-name"]
    file.replace("a = 1", "f = 1")
    assert codes(file) == ["own-name"]


def test_of_too_many_those_near_the_edit_are_shown():
    *found, rest = diagnostics.of_module(OpenFile("x = =\n" * 503).module, edited_line=502)
    assert [each.range.start.line for each in found] == list(range(3, 503))
    assert rest.message.startswith("3 more items have problems")


def test_a_file_that_is_too_large_gets_one():
    (found,) = diagnostics.of_module(OpenFile("x" * (2**20 + 1), max_file_size=1).module)
    assert found.code == "limit" and "cau.maxFileSize" in found.message
