"""Type inference, and what a type promises."""

import re
from collections import Counter
from random import Random

import pytest

import cau_core
import generators
from cau_core.evaluation.outcome_printer import Detail
from cau_core.program.type_display import type_error, type_text
from support import cases, program, same


def type_of(source, length=100_000, **limits):
    """That of the last item, or None."""
    loaded = program(source, **limits)
    typing = loaded.typing(entry := loaded.module.entries[-1], length)
    return typing.type and type_text(typing.type, entry)


def shape(written):
    numbers = {}
    bare = re.sub(r"\[\[.*?\]\]", "[[]]", written)
    return re.sub(r"\w+", lambda name: f"t{numbers.setdefault(name[0], len(numbers))}", bare)


@pytest.mark.parametrize("case", cases("types"), ids=lambda case: case["name"])
def test_recorded_cases(case):
    found = type_of(case["source"])
    assert (found and shape(found)) == case["shape"]


_TWICE = "\\f. let _ = f {} in f {}"


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (r"\x. let !u = x in u", "[[?s]] a -> a"),
        (r"\x. let !u = x in !!u", "[[?s]] a -> [[!?s]] [[?s]] a"),
        (r"\x y. let !u = x; !v = y in !u v", "[[?s]] (a -> b) -> [[?t]] a -> [[?s ?t]] b"),
        ("!plus 1 1", "[[plus 1 1]] ((a -> a) -> a -> a)"),
        ("λx. let !u = x in !λy. u y", "⟦?s⟧(a → b) → ⟦λy. ?s y⟧(a → b)"),
        (r"!(\x. let !u = x in !u)", r"[[\x. let !u = x in !u]] ([[?s]] a -> [[?s]] a)"),
        ("i = id\nu = !i\ni = 0\nu", "[[id]] (a -> a)"),
        ("assert !id == ![beta] id", "[[id]] (a -> a)"),
        (r"let f = id in pair (f 1) (f !2)", None),
        ("#free m\nm", None),
        ("m = [ti] |> 1\nid m", None),
    ],
)
def test_types(source, expected):
    assert type_of(source) == expected


@pytest.mark.parametrize(
    ("left", "right", "are_equal"),
    [
        ("!id", r"!(\y. y)", True),
        ("!2", r"!(\f x. f (f x))", True),
        ("!(id 2)", "!2", False),
        ("!(id u)", "!(id 2)", True),
        ("!(id u)", "!(id (id u))", False),
        ("!u", "!(id u)", False),
        (r"!(\x. u)", r"!(\x. id)", True),
        (r"!(\x. const u x)", r"!(\x. const x x)", False),  # evidence is closed
    ],
)
def test_evidence_is_unified_up_to_bound_names_and_definitions(left, right, are_equal):
    source = rf"\w. let !u = w in {_TWICE.format(left, right)}"
    assert (type_of(source) is not None) == are_equal


DOUBLING = {
    "pairs": ("1", "pair {0} {0}"),
    "functions": ("id", r"\x. (\y. pair y y) ({0} x)"),
    "evidence": ("!id", "let !a = {0}; !b = {0} in !const a b"),
    "open evidence": ("\\x. let !a = x in !a", r"\x. let !a = {0} x in !const a a"),
    "compared": ("1", r"pair {0} (\f. pair (f {0}) (f {0}))"),
}


def chain(first, following, lines=60):
    return "\n".join(
        [f"d0 = {first}", *(f"d{n + 1} = {following.format(f'd{n}')}" for n in range(lines))]
    )


@pytest.mark.parametrize("name", DOUBLING)
def test_a_type_that_doubles_is_shown_in_part(name):
    found = type_of(chain(*DOUBLING[name]), 200, max_steps=1)
    assert "…" in found and len(found) < 600


@pytest.mark.slow
def test_past_the_budget_there_is_one_clear_message():
    source = "#typed\n" + chain(r"\x. pair x x", r"\x. {0} ({0} x)")
    (found,) = cau_core.check(source)
    assert found.code == "type" and "too large" in found.message and "--max-steps" in found.message


@pytest.mark.slow
@pytest.mark.parametrize(
    "source",
    [
        "id (" * 20_000 + "1" + ")" * 20_000,
        "\\x. let !u = x in " + "!" * 20_000 + "u",
        "\\x. " * 20_000 + "x",
        chain("id", "{0}", 5_000),
        "1000000",
    ],
    ids=range(5),
)
def test_depth_is_no_danger(source):
    assert "->" in type_of(source, 200)


@pytest.mark.parametrize("count", [60, pytest.param(900, marks=pytest.mark.slow)])
def test_a_typed_statement_never_sticks_and_has_the_evidence_of_its_type(count):
    seen = Counter()
    for seed in range(count):
        strategy = ("value", "value", "name", "need", "normal")[seed % 5]
        loaded = program(source := generators.typable_source(Random(seed)), strategy, max_steps=999)
        loaded.detail = Detail(evidence=True, advises=False)
        ((_, outcome),), written = loaded.run(), type_of(source)
        if written is None:
            seen["refused, and sticks"] += outcome.status.startswith("stuck")
            continue
        assert not outcome.status.startswith("stuck"), source
        seen["typed"] += 1
        if outcome.evidence is not None:
            assert same(re.match(r"\[\[(.*?)\]\]", written)[1], outcome.evidence.exact.text), source
            seen["unpacks and gives a unit"] += outcome.steps.unpack > 0
    assert seen["typed"] > count // 4 and len(+seen) == 3 and min(seen.values()) > count // 20


@pytest.mark.parametrize("count", [60, pytest.param(600, marks=pytest.mark.slow)])
def test_a_definition_has_the_type_of_its_term_afresh_at_each_use(count):
    typed = 0
    for random in map(Random, range(count)):
        first = generators.typable_source(random, 2)
        second = generators.typable_source(random, 2, ["first"])
        last = generators.typable_source(random, 2, ["first", "second"])
        named = type_of(f"first = {first}\nsecond = {second}\n{last}")
        inlined = type_of(last.replace("second", f"({second})").replace("first", f"({first})"))
        assert (named and shape(named)) == (inlined and shape(inlined)), (first, second, last)
        typed += named is not None and ("first" in last or "second" in last)
    assert typed > count // 10


def test_an_item_without_a_type_runs_and_only_the_first_is_blamed():
    source = "early = \\x. x x\n#typed\nbad = \\x. !x\nuser = bad 1\nuser\nearly id"
    assert [(each.line, each.code) for each in cau_core.check(source)] == [(3, "type"), (6, "type")]
    assert [each.display for each in cau_core.run(source)] == ["!1", "id"]
    loaded = program(source)
    entry = loaded.module.entries[-2]
    assert type_error(loaded.typing(entry, 80), entry).startswith(
        "`user` has no type, because it needs `bad`"
    )
