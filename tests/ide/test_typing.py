"""What helps while an item is typed, and what holds still."""

import pytest
from open_file import OpenFile

from cau_core.ide import diagnostics
from cau_core.ide.code_lenses import code_lenses
from cau_core.ide.completion import complete
from cau_core.ide.inlay_hints import inlay_hints
from cau_core.ide.keystrokes import hushed, lines_being_typed
from cau_core.ide.signature_help import signature_help
from cau_core.syntax.abbreviations import ABBREVIATIONS
from cau_core.syntax.tokens import SYMBOLS, is_name
from support import last, program


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("pair «»", "pair [a] b p"),
        ("pair 1«»", "pair [a] b p"),
        ("pair (id 1) «»", "pair a [b] p"),
        ("pair 1 (succ «»", "succ [n] f x"),
        ("pair 1 (suc«»", "pair a [b] p"),
        ("pair !1 !«»", "pair a [b] p"),
        ("map (\\x. x «»", "map [f] list"),
        ("f = let x = const 1 in if x «»", "if p [a] b"),
        ("inc = plus 1\ninc «»", "inc [n] f x"),
        ("double = \\n. plus n n\nassert double «»", "double [n]"),
        ("go = fix (\\go n acc. acc)\ngo 1\n  «»", "go n [acc]"),
        ("inspect { r => 0, app => \\f «»", "app => \\function [argument]. …"),
        ("inspect { t | let => «»", "let => \\[unit] body. …"),
        ("inspect { lam => \\b. succ «»", "succ [n] f x"),
        ("inspect { beta! => «»", "beta! => …"),
        ("inspect { t => plus, «»", None),
        ("\\pair. pair «»", None),
        ("pair«»", None),
        ("pair 1 -- then «»", None),
    ],
)
def test_signature_help(source, expected):
    file = OpenFile(source)
    label = found = signature_help(file.module, file.selection.start)
    if found is not None:
        start, end = [*found.parameters, None][found.active] or (0, 0)
        label = found.label
        label = f"{label[:start]}[{label[start:end]}]{label[end:]}" if end else label
    assert label == expected


def completions(source):
    file = OpenFile(source)
    return complete(file.module, file.selection.start, markdown=False, longest=99).items


def test_each_snippet_runs_as_it_is_inserted():
    snippets = {each.label: each.text for each in completions("«»") if each.kind == "snippet"}
    assert len(snippets) == 4
    source = "unit = !1\nterm = 1\nresult = 1\n{}\ncount 3".format
    assert last(source(snippets["recursive"])).display == "0"
    for label in ("let !x = … in …", "assert … == …"):
        assert next(program(source(snippets[label])).run())[1].status == "value"


def test_every_symbol_has_an_abbreviation_and_a_parameter_gets_none():
    assert {symbol for symbol in SYMBOLS if not symbol.isascii()} | {"ι", "β"} <= {
        *ABBREVIATIONS.values()
    }
    assert all(symbol in SYMBOLS or is_name(f"x{symbol}") for symbol in ABBREVIATIONS.values())
    assert [each.text for each in completions("f = \\lamb«»")] == ["λ"]
    assert not completions("f = \\x«»") and not completions("f = \\th«»")
    assert "`\\triangleright` and press Tab" in OpenFile("[r] «»▷ 1").hover(markdown=False).text


def test_nothing_new_lights_up_at_or_below_the_typed_item():
    file = OpenFile("above\nf = id\nf 1\nbelow\n")
    shown = diagnostics.of_module(file.module)
    file.replace("f = id", "g = oops")
    found = diagnostics.of_module(file.module)
    assert [each.range.start.line for each in found] == [0, 1, 2, 3]
    kept = hushed(found, shown, lines_being_typed(file.module, 1))
    assert [each.range.start.line for each in kept] == [0, 3]


def test_hints_and_lenses_wait_in_their_places():
    file = OpenFile("f = succ\nf 1\nid 2\n")

    def drawn(is_typing):
        hints = inlay_hints(file.module, 0, 9, file.settings, is_typing=is_typing)
        lenses = code_lenses(file.module, has_explorer=False, is_typing=is_typing)
        return [(*place, label) for place, label in hints], len(list(lenses))

    file.run_statements()
    assert drawn(False) == ([(1, 3, "⇒ 2 · 1 step"), (2, 4, "⇒ 2 · 1 step")], 2)
    file.replace("id 2", "id 2 ( ")
    file.replace("succ", "pred")
    assert drawn(True) == ([(1, 3, "… was 2 · 1 step"), (2, 7, "… was 2 · 1 step")], 2)
    assert drawn(False) == ([(1, 3, "… was 2 · 1 step")], 1)
    file.run_statements()
    assert drawn(False) == ([(1, 3, "⇒ 0 · 1 step")], 1)


def test_a_line_that_goes_on_in_the_next_leaves_its_hint_and_lens_until_a_pause():
    file = OpenFile("succ 1\n\n-- a comment\nid 3\n")
    file.run_statements()

    def drawn(is_typing):
        hints = inlay_hints(file.module, 0, 9, file.settings, is_typing=is_typing)
        lenses = code_lenses(file.module, has_explorer=False, is_typing=is_typing)
        return [(*h.place, h.label) for h in hints], [each.range.start.line for each in lenses]

    assert drawn(False) == ([(0, 6, "⇒ 2 · 1 step"), (3, 4, "⇒ 3 · 1 step")], [0, 3])
    file.replace("succ 1", "succ 1 \\x. ")
    assert drawn(True) == ([(0, 11, "… was 2 · 1 step"), (3, 4, "… was 3 · 1 step")], [0, 3])
    assert drawn(False)[1] == drawn(True)[1] == [0]
    assert len(drawn(True)[0]) == 1


def test_a_file_that_defines_a_new_name_of_the_prelude_keeps_its_meaning():
    assert last("any = 1\nall = \\x. any\ncombine = all\ncombine 0").display == "1"
    fold = (
        "!(\\_. inspect {{ beta => {0}, t | app | let => {1}, lam => id, tb => {2}, _ => {3} }}) 0"
    )
    seen = "(\\_. {}) inspect {{ _ => id id }}".format  # its trail has a `tb`
    for parts, expected in [
        (("true", "or", "any", "false"), "!true"),
        (("false", "and", "all", "true"), "!false"),
        (("0", "plus", "combine plus", "0"), "!0"),
    ]:
        assert last("!" + seen(fold.format(*parts)[1:])).display == expected
