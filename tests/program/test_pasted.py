"""Notation from books and other tools: what is said about it, and what it is mended to."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cau_core
from cau_core.program import autofix, checks
from cau_core.program.workspace import PRELUDE_PATH
from cau_core.syntax.pasted.item_fix import fix_item
from cau_core.syntax.problems import apply_edits
from cau_core.syntax.tokens import tokenise
from support import EXAMPLES, LAMBDA_N_WAYS, ROOT, program, same

LIMITS = cau_core.Limits(max_steps=20_000)


def said(source):
    return [found for found in cau_core.check(source, limits=LIMITS) if found.code != "unused"]


def fixed(source, unsafe=False):
    module = program(source).module
    chosen = [each for each in autofix.auto_fixes(module) if each.is_safe or unsafe]
    return module.outline.text_with({each.entry.item: [each.fix.edit] for each in chosen})


def table(name):
    lines = (ROOT / "tests" / "cases" / f"{name}.txt").read_text("utf-8").splitlines()[1:]
    rows = (line.replace("⏎", "\n").split(" ¦ ") for line in lines)
    return [pytest.param(*row, id=ascii(row[0])[1:50]) for row in rows]


@pytest.mark.parametrize(("written", "mended", "cause"), table("pasted"))
def test_an_item_that_cannot_run_is_told_why_and_mended(written, mended, cause):
    assert cause in next(found for found in said(written) if found.severity == "error").message
    assert fixed(written) == mended
    assert said(mended) == []
    assert fixed(written.replace("\n", "\r\n") + "\r\n") == mended.replace("\n", "\r\n") + "\r\n"


@pytest.mark.parametrize(("written", "mended", "code"), table("misleading"))
def test_an_item_that_misleads_gets_a_warning_and_an_unsafe_fix(written, mended, code):
    assert [(found.severity, found.code) for found in said(written)] == [("warning", code)]
    assert fixed(written) == written
    assert fixed(written, unsafe=True) == mended
    assert said(mended) == []


@pytest.mark.parametrize(
    "source",
    [
        *(rf"\{name}. {name}" for name in ("xs", "acc", "fn", "x1", "list", "lhs", "g_y", "op")),
        *(rf"λ{name}.{name}" for name in ("xs", "acc", "hd", "id", "num")),
        r"\ab c. ab c",
        r"\ab. pair (snd ab) (fst ab)",
        r"\mx. succ mx",
        r"\ab.ab (\a.\b.a)",
        r"\lambda a. lambda a",
        r"\x2y. x2y",
        "n = 1\nn = succ n",
        "succ = compose succ succ",
        "f = \\x. x\nf = \\x. succ (f x)",
        "x = pair\n  (id 1)\n\n  (id 2)",
        "f = \\a.\n  a\n\n  plus a 2",
        "f = \\a.\n  let b = a in\n\n  plus 1 2",
        r"fix (\f n. iszero n (\_. 0) (\_. f (pred n)) id)",
        r"fix (\f n m. if n (f m) id)",
        r"loop = fix (\f n. f n)",
    ],
)
def test_no_false_warning(source):
    assert said(source) == []


@pytest.mark.slow
def test_no_warning_on_real_programs():
    paths = [PRELUDE_PATH, *EXAMPLES, *(ROOT / "vscode-extension").glob("*/*.cau")]
    paths += LAMBDA_N_WAYS.glob("*.lam")
    for path in paths:
        assert [*checks.warnings(program(path.read_text("utf-8")).module)] == [], path


@pytest.mark.parametrize(
    ("written", "offered"),
    [
        (r"\xs. x", r"\x s. x"),
        (r"\list. lst", r"\list. list"),
        (r"\x x", r"\x. x"),
        ("length [1, id 2]", "length (cons 1 (cons (id 2) nil))"),
        ("length []", "length nil"),
        (r"half = \n. n // 2", r"half = \n. n -- 2"),
        ("p = \\f. f\n  p succ", "p = \\f. f\np succ"),
        ("2 ^ 3", "pow 2 3"),
        ("not true = false", "assert not true == false"),
        (r"f = \x. f x", r"f = fix (\f x. f x)"),
    ],
)
def test_a_guess_is_only_offered(written, offered):
    assert fixed(written, unsafe=True) == written
    (entry,) = program(written).module.entries
    assert apply_edits(written, next(checks.obstacles(entry)).fixes[0].edits) == offered


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("(+ 1 2 3)", "no operator `+`"),
        (r"\n. if n != 0 then 1 else 2", "no operator `!=`"),
        (r"\n. if n > 0 then n - 1 else 2", "no operator `>`"),
        (r"\n. 1 if iszero n else n", "There is no `else`"),
        (r"\n. 1 if iszero n else n * 2", "no operator `*`"),
        (r"\m n. m · n", "has no meaning"),
        ("I = id\nI I = I", "To check an equation"),
        ("even = \\n. odd n\nodd = \\n. even n", "call each other"),
    ],
)
def test_what_no_rule_is_sure_of_is_explained_and_left_alone(source, cause):
    assert any(cause in found.message for found in said(source))
    assert fixed(source, unsafe=True) == source


def test_the_sure_part_is_mended_without_the_guess():
    assert fixed(r"def f = \x. f x;") == r"f = \x. f x"


def test_an_item_that_stays_broken_gets_no_fix_but_both_causes():
    (entry,) = program("fun a -> a @ a").module.entries
    problems = list(checks.obstacles(entry))
    assert [entry.parsed.text[p.start : p.end] for p in problems] == ["fun", "@"]
    assert not any(problem.fixes for problem in problems)


@pytest.mark.parametrize(
    "ending",
    ["a = 1;", "a = 1.", "a = 1,", "a = 1 |", "(λx.x) 1 →", "defined in", "(* open", "# ("],
)
def test_a_stray_ending_does_not_swallow_the_next_item(ending):
    assert [(r.line, r.status) for r in cau_core.run(f"{ending}\nsucc 1")] == [
        (1, "error"),
        (2, "value"),
    ]


@pytest.mark.parametrize("broken", [r"def succ = \n. 7", r"succ ≡ \n. 7", r"a = 1; succ n = 7"])
def test_a_broken_definition_hides_the_preludes(broken):
    assert "This needs `succ`" in cau_core.run(f"{broken}\nsucc 1")[-1].message


def test_a_safe_fix_leaves_every_running_item_its_meaning():
    source = "(define succ (lambda (n) n))\nsucc 1"
    assert fixed(source) == source
    assert fixed(source, unsafe=True) == "succ = (\\n. n)\nsucc 1"


def test_an_eager_if_is_named_when_the_run_stops():
    source = "down = fix (\\down n. if (iszero n) 0 (down (pred n)))\ndown 2\n100000 id 1"
    endless, long = cau_core.run(source, limits=LIMITS)
    assert (endless.status, long.status) == ("limit", "limit")
    assert "`if` runs both branches" in endless.message
    assert "By need it ends, with `0`" in endless.message
    assert "max" not in endless.message
    assert "both branches" not in long.message


def test_an_eager_if_is_named_in_a_function_that_is_given_to_fix_later():
    source = "G = \\r n. if (iszero n) 1 (times n (r (pred n)))\nf = fix G\nf 3"
    message = cau_core.run(source, limits=cau_core.Limits(max_steps=20_000))[0].message
    assert "so `r` calls itself for ever" in message
    assert "By need it ends, with `6`" in message


def test_a_mended_recursion_computes_what_the_book_meant():
    source = "pow = \\m n. if (iszero n) 1 (times m (pow m (pred n)))\npow 2 3\n"
    source += "fib n = if n <= 1 then n else fib (n-1) + fib (n-2)\nfib 6"
    assert [result.display for result in cau_core.run(fixed(source, unsafe=True))] == ["8", "8"]


PIECES = [
    *["a = ", "def ", "let ", " in ", "is-a", "a", "b", "xy", "x", "succ ", "1", "2x", " ", " "],
    *["λxy.", "\\x. ", "\\x", "fun x -> ", "\\lambda x. ", "x => ", "(", ")", "(x)", "[", "]", "!"],
    *[";", ",", ".", " = ", " == ", " ≡ ", " + ", "-", "′", "if ", " then ", " else "],
    *["$", "\u200b", "(* C1 *)", "(* C2\n", " *)"],
    *["{- C3 -}", " # C4", "// C5", " -- C6\n", "; C7 z\n"],
    *["\n", "\n", "\n  ", "\n\n  ", "\r\n", "\na = 1\n", "\nsucc a\n", "\nid 1", "\nb = \\x. x"],
]  # fmt: skip


@pytest.mark.slow
def test_fix_all_keeps_comments_and_results_and_adds_no_error():
    changed, plain = [], []

    @settings(max_examples=1500)
    @given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
    def check(source):
        before, text = program(source).module, fixed(source)
        changed.append(text != source)
        after = program(text).module
        for mark in ("C1", "C2", "C3", "C4", "C5", "C6", "C7"):
            assert text.count(mark) == source.count(mark)
        comments = [token.text for token in tokenise(text, comments=True) if token.text[:2] == "--"]
        assert sum(comment.count("C6") for comment in comments) == source.count("C6")
        mended = sum(each.is_safe for each in autofix.auto_fixes(before))
        broken = [sum(bool(e.parsed.error) for e in m.entries) for m in (before, after)]
        assert broken[1] <= broken[0]
        assert bool(mended) == (text != source)
        remaining = iter(map(meaning, after.entries))
        assert all(meaning(entry) in remaining for entry in before.entries if not entry.obstacle)
        for entry in before.entries:
            checks.of_entry(entry)
            if not entry.obstacle and not entry.parsed.is_doubtful:
                plain.append(entry)
                assert fix_item(entry.parsed, lambda _: "prelude", "", "\n", True) is None

    def meaning(entry):
        return entry.parsed.text, {name: meaning(used) for name, used in entry.uses.items()}

    check()
    assert sum(changed) > 200
    assert len(plain) > 200


def disguised(choose, depth, bound):
    """A closed term as we write it, and as others might."""
    form = choose(["lambda", "lambda", "apply", "apply", "name"] if depth else ["name"])
    if form == "name":
        name = choose(bound or ["id"])
        return name, name
    if form == "apply":
        (f, foreign_f), (a, foreign_a) = (disguised(choose, depth - 1, bound) for _ in range(2))
        gap = choose([" ", " ", "", " (* c *) ", " {- c\n -} ", " # c\n  ", " -- c\n  "])
        if foreign_f not in bound or foreign_a not in bound:
            foreign_f, foreign_a = f"({foreign_f})", f"({foreign_a})"
        return f"({f}) ({a})", foreign_f + gap + foreign_a
    x, y = choose(["xy", "fx", "ab", "mn", "pq"])
    body, foreign_body = disguised(choose, depth - 1, [*bound, x, y])
    head = choose(
        [
            *(f"λ{x}{y}.", f"\\{x}\\{y}. ", f"lambda {x}, {y}: ", f"fun {x} {y} -> "),
            *(f"𝜆{x}.𝜆{y}.", f"\\lambda {x}. \\lambda {y}. ", f"λ{x}:T. λ{y}:T→T. "),
        ]
    )
    return f"\\{x} {y}. {body}", head + foreign_body


@pytest.mark.slow
@settings(max_examples=500)
@given(st.randoms(use_true_random=False))
def test_a_term_in_any_mix_of_notations_is_mended_to_that_term(random):
    ours, theirs = disguised(random.choice, 4, [])
    head = random.choice(["def M = ", "M ≡ ", "let M = ", "M := "])
    end = random.choice([";", ".", ";; // c"])
    assert same(fixed(f"{head}{theirs}{end}\nM"), ours)


def test_a_long_block_comment_is_one_item():
    assert fixed("{-\n" + "a = 1;\n" * 2000 + "-}") == "--\n" + "-- a = 1;\n" * 2000 + "--"


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("length [1]", "A list is built with `cons`"),
        ("(λx.x)[x := 1]", "`let x = N in M`"),
        ("id [ti] |> id", "needs round brackets"),
        ("(λx y. x y) y", "`#free y`"),
    ],
)
def test_a_slip_without_a_sure_fix_names_its_cause(source, words):
    assert words in cau_core.check(source)[0].message
