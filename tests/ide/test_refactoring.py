import pytest
from open_file import OpenFile

from cau_core.ide.places import Refused
from cau_core.ide.refactoring import offered
from snapshots import check

SOURCES = {
    "cau.insertResult": [
        "«»succ 1",
        "«»succ 2 -- why -- => 2 · 1 step\r\n",
        "id («succ 1»)\n  id",
        "«»id 2 -- => 1 · 9 steps -- mine",
        "«»id 1 -- => mine",
        "«»1 -- => 2 · 1 step, I say",
        "«»assert 1 == 1 -- => ✗ fail: it is 0 (false)",
        "«»assert 1 == 1 -- => ✗ fail: it is 2 on Mondays",
        "id («id 2») -- `id 2` => 1 · 1 step",
        "(\\x. x) 1 (\\x. «x») 2 -- `x` => 1 · 0 steps",
        "let id = 0 in «\\x. x»",
    ],
    "cau.assert": [
        "«»!plus 1 1 -- c",
        "«»not (not 0)",
        "«»isnil (cons 1 nil) id id",
        " \\x. «succ\r\n  1» -- c\r\n",
        "\\x. «succ x»",
    ],
    "cau.replaceWithNormalForm": [
        "succ («plus 1 1»)",
        "id(«plus 1 1»)id",
        "\\f. «const f» 1",
        "\\x. «(\\a x. a x) x»",
        "\\_. «(\\x. x x) (\\x. x x)»",
        "«id -- mine\n  1»",
    ],
    "cau.reduceOneStep": [
        "«»plus (succ 1) 2",
        "\\id. «(\\a. a id) 1»",
        "«»!id 1",
        "\\true. «iszero 0»",
        "e = [ti] |> \\y. y\n«»!(\\x. x) e",
        "\\f. «f 1»",
    ],
    "cau.toUnicode": [
        "«»\\beta -> ![beta!] beta",
    ],
    "cau.toAscii": [
        "«»[β] ▷ !ι { β | _ ⇒ 0 } -- λ",
        "«»id 1",
    ],
}


def visible(text):
    return text.replace("\r", "␍")


def answer(command, source):
    file = OpenFile(source)
    try:
        changed = file.refactored(command)
    except Refused as reason:
        return f"refused: {reason}"
    assert command in [offer.command for offer in offered(file.module, file.selection)]
    return "no edit" if changed is None else visible(changed)


@pytest.mark.parametrize("command", SOURCES)
def test_edits(command):
    answers = {visible(source): answer(command, source) for source in SOURCES[command]}
    check(__file__, command.replace("cau.", "refactoring_"), answers)


def test_what_is_offered():
    def offers(file):
        found = offered(file.module, file.selection)
        return "\n".join(f"{offer.kind}: {offer.title}" for offer in found)

    sources = ["«»succ 1", "\\x. «succ x»", "«1\n2»", "«»nope"]
    check(__file__, "refactoring_offers", {source: offers(OpenFile(source)) for source in sources})


@pytest.mark.parametrize(
    ("command", "source", "reason"),
    [
        ("cau.assert", "«»times 11 10", "numeral limit of 100"),
        ("cau.replaceWithNormalForm", "«»times 11 10", "numeral limit of 100"),
        ("cau.replaceWithNormalForm", "\\f g. «9 (compose f g) id»", "nesting limit of 12"),
        ("cau.replaceWithNormalForm", "\\x. «(\\u. u x) !id»", "gets stuck"),
        ("cau.reduceOneStep", "«»let !x = !steps in x", "outside every bang"),
        ("cau.reduceOneStep", "n = «let !x = !steps in x»", "outside every bang"),
    ],
)
def test_an_edit_that_would_add_an_error_is_refused(command, source, reason):
    with pytest.raises(Refused, match=reason):
        OpenFile(source, max_numeral=100, max_nesting=12).refactored(command)
