import json
from collections import Counter
from random import Random

import pytest

import generators
import hard
from cau_core.evaluation.item_runner import origin_of
from cau_core.history.story import telling, text
from cau_core.history.story.calls import Extent
from cau_core.program.visible import visible_definitions
from cau_core.syntax.directives import STRATEGIES
from snapshots import check
from support import OMEGA, cau, last, program, same

WHOLE = Extent(lines=10_000, length=10_000)
COUNT = "count = fix (\\count n. iszero n (\\_. 0) (\\_. succ (count (pred n))) id)\n"
STORIES = [
    "!(\\d. pair d steps) (plus 1 (succ 2))",
    COUNT + "count 2",
    "fix (\\go n. if (iszero n) (\\_. n) (\\_. go (pred n)) id) 1",
    "step = \\n. succ n\n10000 step 0",
    "5 (\\x. x) 1",
    "square = \\n. times n n\nmap square (cons 2 (cons 3 nil))",
    "swap = λp. p (λa b. pair b a)\nlet p = pair (succ 1) 2 in swap p",
    "mark = \\n. ![ti] n\nwidth = mark 3\nlet !w = width in !pair w inspections",
    "!(\\_. inspect { beta => \\x. x, _ => 0 }) 1",
    "old = [beta] |> 3\n!pair 1 (id old)",
    "f = \\n. iszero n 1 (pred n)\nf 3",
    "g = \\l. pair l 7\ng (30 (cons 1) nil)",
    "two = \\s z. s (s z)\ntwo (\\n. (\\t. 0) n) 1",
    "#strategy name\ndouble = \\n. n succ n\niszero (double (pred 2))",
    "#strategy need\n(\\x. x (x 1)) (id id)",
    "#strategy name\nY = \\f. (\\x. f (x x)) (\\x. f (x x))\n"
    "last = Y (\\last n. if (iszero n) n (last (pred n)))\nlast 2",
    "#strategy normal\n#free m\ntwice = \\f x. f (f x)\n!twice (\\y. m (id y))",
    "open = \\u. let !x = u in x\npair (succ 1) (open (succ 2))",
    "loop = fix (\\loop n. loop (succ n))\nloop 0",
    "deep = fix (\\deep n. iszero n (\\_. steps) (\\_. succ (deep (pred n))) id)\ndeep 30",
]


class Told:
    def __init__(self, source, extent=Extent(), max_steps=50_000):  # noqa: B008
        loaded = program(source, max_steps=max_steps)
        self.entry = entry = loaded.module.entries[-1]
        self.runner, self.side = loaded.runner(entry), origin_of(entry.key, entry.parsed.terms[0])
        story = telling.tell(
            self.runner, self.side, [entry.key], visible_definitions(entry), extent
        )
        self.root, _, self.failure = story
        self.lines = [line for _, line in text.flattened(self.root)]

    def __str__(self):
        return "\n".join("".join(row) for row in text.rows(self.root, self.entry))

    def shares(self):
        return telling.profile(self.runner, self.side, [self.entry.key]).rows


@pytest.mark.parametrize(
    ("source", "line"),
    [
        ("succ (minus 9 5)", "9 minus 9 5 ⇒ 4"),
        ("(\\m. minus m 5) 9", "9 minus 9 5 ⇒ 4"),
        ("(\\g. succ (g 5)) (minus 9)", "8 minus 9 5 ⇒ 4"),
        ("succ (pair 9 5 minus)", "12 pair 9 5 minus ⇒ 4"),
    ],
)
def test_a_call_that_looks_like_a_choice_keeps_its_steps(source, line):
    assert line in " ".join(str(Told(source)).split())


def test_stories():
    check(__file__, "stories", {source: str(Told(source)) for source in STORIES})


@pytest.mark.slow
@pytest.mark.parametrize("make", [generators.everyday_file, generators.source])
def test_the_counts_add_up_to_those_of_the_run(make):
    seen = Counter()
    for seed in range(120):
        random = Random(seed)
        source, limit = make(random), random.choice([5_000, 5_000, 5_000, random.randrange(1, 40)])
        source = f"#strategy {STRATEGIES[seed % 4] if seed % 3 else 'value'}\n{source}"
        ended = last(source, max_steps=limit)
        steps = sum(ended.steps.values())
        told = Told(source, random.choice([WHOLE, Extent(lines=3), Extent(depth=2)]), limit)
        assert told.root.steps == steps, source
        assert (told.failure.status if told.failure else "value") == ended.status
        for line in told.lines:
            assert sum(call.steps for call in line.calls) <= line.steps, source
            assert line.steps <= line.span[1] - line.span[0] or line.kind == "more", source
        shares = told.shares()
        assert sum(share.own for share in shares) == steps, source
        assert all(0 <= share.own <= share.total <= steps for share in shares), source
        seen.update({"nested": any(c.calls for c in told.root.calls), "failed": bool(told.failure)})
    assert seen["nested"] >= 25 and seen["failed"] >= 5


@pytest.mark.slow
def test_each_call_gives_the_result_that_its_line_says():
    checked = 0
    for seed in range(60):
        source = generators.everyday_file(Random(seed))
        for line in Told(source, WHOLE, 3_000).lines[1:8]:
            is_whole = line.result is not None and "…" not in line.term + line.result
            if line.kind in ("call", "callback") and is_whole:
                called, said = (
                    last(f"{source}\n{part}", max_steps=9_000) for part in (line.term, line.result)
                )
                if called.normal is not None:  # or else it names a variable, or is recursive
                    assert same(called.normal, said.normal), (source, line)
                    checked += 1
    assert checked >= 80


def test_a_call_has_the_steps_that_it_takes_alone():
    source = COUNT + "pair (count 3) (map (\\n. times n 2) (cons 1 nil))"
    for line in Told(source).root.calls[:2]:
        alone = Told(COUNT + line.term).root
        assert (line.steps, line.result) == (alone.steps, alone.result)


def test_a_line_that_is_cut_can_be_opened_by_its_name():
    source, opened = COUNT + "count 60", set()
    for _ in range(4):
        lines = Told(source, Extent(lines=5, opened=frozenset(opened)), 10**6).lines
        (cut,) = (line for line in lines if line.is_cut)
        assert cut.name not in opened
        opened |= {line.name for line in lines if line.calls or line.is_cut}
    assert (cut.term, cut.recursions) == ("count 56", 56)


def test_a_profile_counts_a_recursion_once_and_names_the_caller():
    shares = {share.name: share for share in Told(COUNT + "count 5").shares()}
    steps = sum(last(COUNT + "count 5").steps.values())
    assert (shares["count"].total, shares["count"].calls) == (steps, 6)
    assert (shares["succ"].own, shares["succ"].calls, shares["succ"].caller) == (5, 5, "count")


@pytest.mark.slow
@pytest.mark.parametrize(
    "source",
    [
        *hard.LOOPS.values(),
        *(source for source, _ in hard.nested(5_000).values()),
        hard.doubling_trail(70, "!x"),
        hard.DOUBLING_VALUE,
        hard.DOUBLING_DEFINITION,
        "d = id id\n" + "d = d\n" * 5_000 + "d",
    ],
    ids=lambda source: source[:24],
)
def test_deep_doubling_and_endless_runs_have_a_short_story(source):
    told = Told(source, max_steps=20_000)
    assert len(told.lines) < 100 and len(str(told)) < 20_000
    assert told.root.steps == sum(last(source, max_steps=20_000).steps.values())
    assert told.root.is_open == bool(told.failure)
    assert sum(share.own for share in told.shares()) == told.root.steps


def test_the_command_gives_json_for_each_statement():
    source = f"two = succ 1\npair two 1\nnope\n{OMEGA}\nassert two == 3"
    status, output, _ = cau("explain", "--json", "--profile", "--max-steps", 50, "-e", source)
    first, broken, endless, wrong = map(json.loads, output.splitlines())
    assert (first["term"], first["result"], first["steps"]) == ("pair two 1", "pair 2 1", 3)
    assert [(c["term"], c["own"]) for c in first["calls"]] == [("two", 0), ("pair 2 1", 2)]
    assert first["calls"][0]["calls"][0]["result"] == "2"
    assert first["profile"][0] == {"name": "pair", "calls": 1, "own": 2, "total": 2}
    assert (broken["status"], broken["calls"]) == ("error", [])
    assert (endless["status"], endless["result"], endless["steps"]) == ("limit", None, 50)
    assert (status, wrong["status"], wrong["result"]) == (1, "assertion", "2")


def test_the_command_cuts_at_a_depth_and_says_so():
    status, output, _ = cau("explain", "--depth", 1, "-e", COUNT + "count 2")
    *lines, note = output.splitlines()[1:]
    assert [line.split("⇒")[0].split(None, 1)[1] for line in lines] == [
        "count 2 ", "iszero 2 ", "pred 2 ", "+ count 1 ", "succ 1 "
    ]  # fmt: skip
    assert status == 0 and "more calls" in note
    assert (
        "100 levels"
        in cau("explain", "--depth", 500, "-e", "fix (\\f n. f n) 0", "--max-steps", 900)[1]
    )
    assert cau("explain", "--depth", "-1", "-e", "1")[0] == 2
