"""Symbols, folding, selection ranges, semantic tokens and formatting."""

import pytest
from open_file import OpenFile

from cau_core.ide import (
    document_symbols,
    folding_ranges,
    formatting,
    selection_ranges,
    semantic_tokens,
)
from cau_core.ide.places import Refused
from snapshots import applied

BROKEN = "\nelsewhere = (\n"
OUTLINED = "-- a\n-- b\nf = \\x.\n  inspect {\n    _ => x\n  }\ntwo = 2" + BROKEN


def test_symbols():
    file = OpenFile(OUTLINED)
    found = document_symbols.of_module(file.module)
    assert [(file.covered(each.name_range), each.kind, each.detail) for each in found] == [
        ("f", "function", "= \\x. inspect { _ => x }"),
        ("two", "constant", "= 2"),
        ("elsewhere", "constant", "= ("),
    ]
    assert file.covered(found[1].range) == "two = 2"


def test_folding():
    found = folding_ranges.folds(OpenFile(OUTLINED).module)
    assert found == [(0, 1, True), (2, 5, False), (3, 5, False)]


def test_a_selection_grows_subterm_by_subterm():
    file = OpenFile("f = \\a b. pair (succ «a») b")
    grown = map(file.covered, reversed(selection_ranges.around(file.module, file.selection.start)))
    inner = ["a", "succ a", "(succ a)", "pair (succ a)", "pair (succ a) b"]
    assert list(grown) == [*inner, "\\a b. pair (succ a) b", file.text]


def test_semantic_tokens_tell_the_roles_apart():
    file = OpenFile("f = \\p. let !u = ![beta!] p in\n  inspect { _ => succ u nope }" + BROKEN)

    def words(first, last):
        return [
            (file.module.lines[line][column : column + length], kind, modifier)
            for (line, column), (length, kind, modifier) in semantic_tokens.tokens(
                file.module, first, last
            )
        ]

    assert words(1, 1) == [
        ("f", "definition", "binder"),
        ("p", "parameter", "binder"),
        ("u", "unpacked", "binder"),
        ("beta!", "constructor", None),
        ("p", "parameter", None),
        ("_", "constructor", None),
        ("succ", "definition", "prelude"),
        ("u", "unpacked", None),
    ]
    assert words(2, 9) == [("elsewhere", "definition", "binder")]


def test_formatting_keeps_line_ends():
    module = OpenFile("1\r\nf=\\x.pair (succ x) (succ (succ x))\r\n(  \r\n").module
    text = applied(module, formatting.edits(module, 24))
    assert text.split("\r\n") == [
        "1",
        "f = \\x.",
        "  pair (succ x)",
        "    (succ (succ x))",
        "(",
        "",
    ]
    assert formatting.edits(OpenFile(text).module, 24) == []


def test_formatting_loses_no_byte():
    with pytest.raises(Refused, match="not UTF-8"):
        formatting.edits(OpenFile("x=1 -- \udce9").module, 80)
