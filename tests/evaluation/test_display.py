"""The printer for people."""

from collections import Counter
from random import Random

import pytest

import cau_core
import generators
import hard
from cau_core.calculus.budget import unlimited
from cau_core.calculus.equality import same_term
from cau_core.program.display import display
from cau_core.syntax.directives import STRATEGIES
from support import last, program, term

COUNT = "fix (\\go n. iszero n (\\_. 0) (\\_. go (pred n)) id)"
FOLDING_LISTS = "push = \\h t c n. c h (t c n)\nnone = \\c n. n\n"
COMBINATORS = "s = \\x y z. x z (y z)\nk = \\x y. x\n"
Z = "Z = \\f. (\\x. f (\\v. x x v)) (\\x. f (\\v. x x v))\n"


@pytest.mark.parametrize("engine", ["machine", "eager"])
@pytest.mark.parametrize(
    ("source", "shown"),
    [
        ("iszero 3", "false"),
        ("!steps", "!0"),
        ("times 0 5", "0"),
        ("map iszero (cons 1 (cons 0 nil))", "cons false (cons true nil)"),
        ("pair (fact 3) !(iszero 0)", "pair 6 !true"),
        ("(\\x y p. p x y) 2 6", "pair 2 6"),
        (f"count = {COUNT}\npair count (map count)", "pair count (map count)"),
        (f"count = {COUNT}\nfst (pair count 1)", "count"),
        ("self = fix (\\me _. me)\nself 1", "self"),
        (Z + "Z (\\me x. pair me x)", "Z (\\me x. pair me x)"),
        ("xs = cons 1 nil\nxs", "cons 1 nil"),
        ("add = fix (\\go n xs. xs n (\\h t. go (plus n h) t))\nadd 0", "add 0"),
        (FOLDING_LISTS + "flip = \\f a b. f b a\nflip minus", "flip minus"),
        ("swap = \\p k. k (snd p) (fst p)\nswap (pair 1 2)", "pair 2 1"),
        (COMBINATORS + "s (k s) k", "compose"),
        ("F = \\go n. go (succ n)\nfix F", "fix F"),
        ("fix (cons 1)", "cons 1 (fix (cons 1))"),
        ("inc = plus 1\ninc", "plus 1"),
        (COMBINATORS + "s k k", "id"),
        (COMBINATORS + "s (k k)", "s (k k)"),
        (FOLDING_LISTS + "(\\l c n. l c (l c n)) (push 1 none)", "push 1 (push 1 none)"),
        ("\\x. (\\y. y) (x x)", "\\x. x x"),
        ("no = \\x y. y\nfalse = 1\niszero 1", "no"),
        ("it = pair 1 2\npair = 0\ncons = 0\nit", "\\p. p 1 2"),
        ("twice = λf x. f (f x)\n(\\y z. z y y) (plus 1) const", "plus 1"),
        ("twice = λf x. f (f x)\nconst (λy. y y)", "const (λy. y y)"),
        ("half = λy. y y\nother = half\nhalf = 1\nother = 2\nsucc 1", "2"),
    ],
)
def test_a_value_reads_in_the_names_that_made_it(source, shown, engine):
    assert last(source, engine, max_steps=100_000).display == shown


@pytest.mark.slow
@pytest.mark.parametrize(
    "source",
    [
        "pair true false",
        "pair (pair 1 2) (pair true nil)",
        "plus 2",
        "compose succ succ",
        "const",
        "const id",
        "fold plus 0",
        "fix (\\f n. f n)",
        "\\a b. a b",
        "\\_. true",
        "\\_. plus 2 3",
        "\\a b c. c",
        "\\n. times n n",
        COUNT,
    ],
)
def test_these_read_as_they_are_written(source):
    assert last(source).display == source


@pytest.mark.parametrize(
    ("source", "said", "pointed_at"),
    [
        ("iszero 0 == false", "is `true`, but the right side says `false`. Correct", None),
        (
            "map succ (cons 1 (cons 2 nil)) == cons 2 (cons 4 nil)",
            "at element 2: `3`, not `4`",
            "4",
        ),
        (
            "cons 1 nil == cons 1 (cons 2 nil)",
            "after element 1: `nil`, not `cons 2 nil`",
            "cons 2 nil",
        ),
        (
            "!pair 1 (pair 2 3) == !pair 1 (pair 2 true)",
            "field 2, field 2: `3`, not `true`",
            "true",
        ),
        ("times 2 == times 3", "is `times 2`, but the right side says `times 3`. Correct", None),
        ("pair 1 2 == id (pair 1 3)", "at field 2: `2`, not `3`", "id (pair 1 3)"),
        (
            "!plus 1 1 == ![app(beta, ti); beta] 2",
            "step 1, its argument, step 1: `r`, not `ti`",
            "ti",
        ),
        ("!plus 1 1 == ![app(beta, r); beta!] 2", "at step 2: `beta`, not `beta!`", "beta!"),
    ],
)
def test_a_failed_assertion_points_at_the_first_difference(source, said, pointed_at):
    line = f"assert {source}"
    (found,) = cau_core.check(line)
    assert said in found.message and found.message == last(line).message
    assert [line[r.column - 1 : r.end_column - 1] for r in found.related] == [pointed_at] * bool(
        pointed_at
    )


@pytest.mark.slow
def test_huge_and_deep_values_are_cut():
    for source in (hard.DOUBLING_VALUE, "5000 (cons 1) nil", "5000 (\\u. !u) 1"):
        shown = last(source).display
        assert len(shown) == 80 and shown.endswith("…")


def _everyday(random):
    return generators.everyday_file(random, hides=random.random() < 0.5)


@pytest.mark.parametrize(
    ("make", "least_named"),
    [(_everyday, 100), (generators.tangled_file, 40), (generators.source, 20)],
)
@pytest.mark.slow
def test_what_is_printed_reads_back_with_the_same_normal_form(make, least_named):
    seen = Counter()
    for seed in range(200):
        source = f"#strategy {STRATEGIES[seed % 4] if seed % 3 else 'value'}\n{make(Random(seed))}"
        entry, outcome = [(None, None), *program(source, max_steps=2_000, max_output=3_000).run()][
            -1
        ]
        if not entry or outcome.status != "value" or entry is not entry.module.entries[-1]:
            continue
        shown = display(outcome, entry, 100_000)
        if "…" in shown or outcome.hit_limit or outcome.truncated:
            continue
        again = last(f"{source}\n{shown}", max_steps=9_000, max_output=9_000)
        assert again.status == "value", (source, shown)
        assert (again.normal is None) == (outcome.normal is None), (source, shown)
        if outcome.normal is not None:
            assert same_term(term(again.normal), term(outcome.normal), unlimited()), (source, shown)
            seen["named"] += shown != outcome.normal
    assert seen["named"] >= least_named
