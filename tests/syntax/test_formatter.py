import os
import re

import pytest
from hypothesis import given, settings

import generators
from cau_core.cli.main import main
from cau_core.program.workspace import PRELUDE_PATH
from cau_core.syntax.formatter import format_outline
from cau_core.syntax.items import Outline
from cau_core.syntax.spelling import respell
from cau_core.syntax.tokens import tokenise
from support import EXAMPLES, cau, same


def formatted(text, width=100):
    return format_outline(Outline.of(text), width)


def words(text):
    items = [[t.text for t in tokenise(item.parsed.text)] for item in Outline.of(text).items]
    comments = [t.text.rstrip() for t in tokenise(text, comments=True) if t.type == "COMMENT"]
    return items, comments


@pytest.mark.parametrize(
    ("source", "result"),
    [
        ("f:=λx,y->  x( y )", "f := λx, y -> x (y)"),
        ("! [ app( r,beta ! ) ;ti ]\\x .x", "![app(r, beta!); ti] \\x. x"),
        ("\n\n  -- a\n  f = 1   -- b\n\n\n\n  f\n\n", "-- a\nf = 1   -- b\n\nf"),
        (" \ufeff -- a \ufeff\n\ufeff\nf", "-- a \ufeff\n\nf"),
        ("f   -- c\n   -- d\n   x", "f -- c\n  -- d\n  x"),
        ("a  =  ( 1\nb  =  2", "a  =  ( 1\nb = 2"),
        (
            "let !first = !(plus 1 1) in let !second = !1 in pair first second",
            "let !first = !(plus 1 1) in\nlet !second = !1 in\npair first second",
        ),
        (
            "count = inspect {beta|beta! => 1, t => plus, _ => 0}",
            "count = inspect {\n  beta | beta! => 1,\n  t => plus,\n  _ => 0\n}",
        ),
        (
            "loop = fix (\\self number. self (plus number number))",
            "loop =\n  fix (\\self number.\n    self (plus number number))",
        ),
    ],
)
def test_layout(source, result):
    assert formatted(source, 40) == result + "\n"


def check_promises(source, width):
    once = formatted(source, width)
    assert words(once) == words(source)
    assert formatted(once, width) == once


@settings(max_examples=200)
@given(generators.randoms)
def test_it_keeps_tokens_and_comments_and_is_idempotent(random):
    gaps = [" "] * 12 + ["\n    ", " -- a\n  ", "\n-- b\n\n  "]
    sources = [random.choice(["", "f = "]) + generators.source(random, 3) for _ in range(2)]
    spaced = [re.sub(" ", lambda _: random.choice(gaps), source) for source in sources]
    check_promises("\n".join(spaced), random.randrange(20, 90))


@pytest.mark.slow
@settings(max_examples=300)
@given(generators.randoms)
def test_so_it_does_on_broken_files(random):
    source = generators.mutated(random, random.choice(EXAMPLES).read_text(encoding="utf-8"))
    check_promises(source, random.randrange(20, 90))


@given(generators.randoms)
def test_notation_converts_both_ways(random):
    def converted(text, notation):
        outline = Outline.of(text)
        return outline.text_with({item: respell(item.parsed, notation) for item in outline.items})

    source = generators.source(random)
    symbols = converted(source, "unicode")
    assert not re.search(r"\\|=>|\|>|inspect|beta", symbols)
    assert same(symbols, source)
    assert converted(symbols, "ascii") == source


def test_the_examples_and_the_prelude_are_formatted():
    for path in (*EXAMPLES, PRELUDE_PATH):
        assert formatted(text := path.read_text(encoding="utf-8")) == text, path.name


@pytest.mark.slow
def test_the_command_keeps_encoding_line_ends_mode_and_links(tmp_path):
    real, link = tmp_path / "real.cau", tmp_path / "link.cau"
    real.write_bytes("f=\\x.x -- é\r\n".encode("utf-16"))
    real.chmod(0o640)
    link.symlink_to(real)
    assert cau("fmt", "--check", link)[0] == 1
    assert cau("fmt", link, "--notation", "unicode") == (0, "", "")
    assert real.read_bytes() == "f = λx. x -- é\r\n".encode("utf-16")
    assert (real.stat().st_mode & 0o777, link.is_symlink()) == (0o640, True)
    assert cau("fmt", "--check", link)[0] == 0
    real.write_bytes(b"1  -- caf\xe9")
    cau("fmt", real)
    assert real.read_bytes() == b"1  -- caf\xe9\n"


def test_a_failed_write_leaves_the_file_as_it_was(tmp_path, monkeypatch, capsys):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "a.cau").write_text("f=1")
    monkeypatch.setattr(os, "fsync", full_disk)
    assert main(["fmt", str(tmp_path / "a.cau")]) == 2
    assert "No space left" in capsys.readouterr().err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a.cau": "f=1"}
