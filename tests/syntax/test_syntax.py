from pathlib import Path

import pytest
from lark import Lark

import cau_core
from cau_core.syntax.tables import GRAMMAR, _Tokens
from support import last, program, same


def test_the_grammar_has_no_conflict():
    assert Lark(
        Path(GRAMMAR).read_text(), start="item", parser="lalr", lexer=_Tokens, strict=True
    ).rules


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("!succ 1", "!(succ 1)"),
        ("pair !1 !2", "(pair (!1)) (!2)"),
        (r"id \x. x x", r"id (\x. (x x))"),
        (r"id !\x. x x", r"id (!(\x. (x x)))"),
        (r"\x, y z -> x", r"\a. \b. \c. a"),
        ("let x = 1; !y = x; in y", r"(\x. let !y = x in y) 1"),
        ("λx → [β; β!] ▷ x", r"\x. [t(beta, beta!)] |> x"),
        ("ι { β | ti ⇒ 1, _ ⇒ 0, }", "inspect { _ => 0, ti => 1, beta => 1 }"),
        ("2", r"\f x. f (f x)"),
        (r"\letx r t app. letx r t app", r"\a b c d. a b c d"),
        ("\\e\u0301 x₁'. é", r"\a b. a"),
    ],
)
def test_spellings(written, meant):
    assert same(written, meant)


@pytest.mark.parametrize(
    ("source", "items"),
    [
        ("a\n b\nc", ["a\n b", "c"]),
        ("  a\n  b\nc", ["a", "b", "c"]),
        ("a =\nb\n\n-- c\nd", ["a =\nb", "d"]),
        ("let x = a\nin\nx\n)", ["let x = a\nin\nx\n)"]),
        ("(\nx = 1\n(\nassert a\n== b", ["(", "x = 1", "(", "assert a\n== b"]),
        ("a -- (\nb", ["a", "b"]),
        ("a\rb\r\nc\u2028d", ["a", "b", "c\u2028d"]),
    ],
)
def test_items(source, items):
    assert [entry.parsed.text for entry in program(source).module.entries] == items


@pytest.mark.parametrize(
    ("source", "advice"),
    [
        ("# note", "starts with `--`, not `#`"),
        ("id 1 // note", "not `//`"),
        ("λxy.x", "Write `x y`"),
        ("let f = id", "no `in`. To define `f`, leave `let` out"),
        (r"f = \x. f x", "`f = fix ("),
        ("a = b\nb = 1", "defined on line 2"),
        ("sucx 1", "Did you mean `succ`?"),
        ("f = \\x. succ\nx", "indent this line"),
        ("f x = x", "`f = \\x. …`"),
        ("1 + 2", "`plus m n`"),
        ("λx.x ⇒ λy.y", "A reduction is not written"),
        ("(* open", "has no `*)`"),
        ("(id 1", "never closed"),
        ("id 1)", "closes nothing"),
        ("in = 1", "reserved word"),
        ("!inspect { r => 0 }", "no branch for `t`, `beta`"),
        ("!inspect { r => 0, r => 1, _ => 2 }", "`r` is repeated"),
        ("![app(r)] 1", "`app` takes 2 trails"),
        (
            "Y = \\f. (\\x. f (x x)) (\\x. f (x x))\nY (\\_. 3)",
            "use `fix`. By need it ends, with `3`",
        ),
    ],
)
def test_a_usual_mistake_gets_advice(source, advice):
    found = cau_core.check(source, limits=cau_core.Limits(max_steps=1000))
    assert advice in next(d for d in found if d.code != "unused").message


def test_a_broken_item_leaves_the_others_alone():
    results = cau_core.run("a = (\nb = 2\nsucc b\nsucc a")
    assert [(r.line, r.status) for r in results] == [(1, "error"), (3, "value"), (4, "error")]


def test_a_definition_is_evaluated_at_each_use_and_may_be_shadowed():
    assert last("n = 1\nn = succ n\n!pair n n").value.startswith("![app(app(r, beta); beta, beta)")
