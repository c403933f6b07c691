import codecs

import pytest
from hypothesis import given, settings

import cau_core
import generators
from support import EXAMPLES

CLEAN = "-- café\ndouble = \\n.\n  plus n n\n\n!double 2\nassert double 1 == 2\n"
VARIANTS = {
    "mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16-be": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "tabs": CLEAN.replace(" ", "\t").encode(),
    "no-break spaces": CLEAN.replace(" ", "\u00a0").encode(),
    "indented": ("    " + CLEAN.replace("\n", "\n    ")).encode(),
    "no last newline": CLEAN.rstrip().encode(),
    "code page": CLEAN.encode("cp1252"),
}


def run_bytes(tmp_path, data):
    (tmp_path / "a.cau").write_bytes(data)
    return cau_core.run(tmp_path / "a.cau")


@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_gives_the_clean_result(tmp_path, name):
    results = run_bytes(tmp_path, VARIANTS[name])
    assert results == cau_core.run(CLEAN)
    assert [(result.line, result.display) for result in results] == [(5, "!4"), (6, "2")]


@pytest.mark.parametrize("data", [b"", codecs.BOM_UTF8, b"\n\n", b"-- nothing"])
def test_an_empty_file(tmp_path, data):
    assert run_bytes(tmp_path, data) == []


def test_undecodable_code_names_the_encoding(tmp_path):
    broken, sound = run_bytes(tmp_path, "\\é. é\n1".encode("cp1252"))
    assert "0xE9 is not UTF-8" in broken.message
    assert sound.status == "value"
    with pytest.raises(OSError, match="UTF-16-LE but is damaged"):
        run_bytes(tmp_path, "id 1".encode("utf-16")[:-1])


@settings(max_examples=300)
@given(generators.randoms)
def test_mutated_examples_raise_nothing_and_stay_in_range(random):
    source = generators.mutated(random, random.choice(EXAMPLES).read_text(encoding="utf-8"))
    lines = generators.lines_of(source)
    limits = cau_core.Limits(max_steps=300, max_output=200)
    for found in cau_core.check(source, limits=limits):
        assert (found.line, found.column) <= (found.end_line, found.end_column)
        assert 1 <= found.column <= len(lines[found.line - 1]) + 1
        assert 1 <= found.end_column <= len(lines[found.end_line - 1]) + 1
