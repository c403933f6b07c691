"""Loops that are proved, and runs that keep no trail."""

import re
import tracemalloc
from collections import Counter
from random import Random

import pytest

import generators
from cau_core.evaluation import machine_run
from cau_core.evaluation.outcome_printer import Detail
from cau_core.machine import cycles
from cau_core.program.display import display
from support import ENDLESS, OMEGA, last, program

STRATEGIES = ("value", "name", "need", "normal")


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(
    ("source", "call"),
    [
        (OMEGA, "x x"),
        (r"(\x. id (x x)) (\x. id (x x))", r"(id \()?x x\)?"),
        (r"!(\x. x x x) (\x. x x x)", "x x"),
        (r"fix (\f n. f n) 0", "f n"),
        (r"fix (\f a b. f b a) 1 2", "f b a"),
        (r"fix (\go u. let !x = u in go !x) !(id id)", "go !x"),
    ],
)
def test_a_loop_that_repeats_is_named_at_once(source, call, strategy):
    result = last(source, strategy=strategy)
    assert result.status == "limit" and sum(result.steps.values()) == 5_000
    assert (
        re.search(f"for ever: the call `{call}`", result.message) and "--max" not in result.message
    )


@pytest.mark.parametrize("source", [ENDLESS, r"!fix (\go _. go steps) id", "!20 2 not true"])
def test_what_cannot_be_proved_keeps_its_limit(source):
    result = last(source, max_steps=6_000)
    assert sum(result.steps.values()) == 6_000 and "raise `--max-steps`" in result.message


def test_a_loop_is_found_after_a_long_start_and_under_a_low_limit():
    assert "for ever" in last(rf"(\_. {OMEGA}) (14 2 not true)").message
    assert "for ever" in last(OMEGA, max_steps=20).message


def let_out(random):
    """The same call comes again and again, until the history has grown enough."""
    shift = r"inspect { ti => \p. pair true (fst p), t | app | let => compose, _ => id }"
    seen = random.choice(["true", "false"])
    test = random.choice([
        "inspect { ti => true, t | app | let => or, lam => id, tb => any, _ => false }",
        f"snd ({shift} (pair false false))",
        f"snd ({shift} (pair {seen} false))",
        f"inspect {{ t | app | let => \\a _. a, lam => id, tb => any, _ => {seen} }}",
    ])  # fmt: skip
    again = random.choice(["go x", "id (go x)", "let !y = !x in go y", "(\\_. go x) (id id)"])
    return rf"!fix (\go x. {test} (\_. x) (\_. {again}) id) {random.choice(['id', '2', '!1'])}"


def looping_source(random):
    body = generators.typable_source(random, 2, ["go", "(go x)", "(go x)", "x"])
    return rf"!fix (\go x. {body}) ({generators.typable_source(random, 1)})"


def outcome_of(source, strategy, steps, **detail):
    loaded = program(source, strategy, max_steps=steps, max_output=200)
    entry, loaded.detail = loaded.module.entries[-1], Detail(advises=False, **detail)
    return entry, loaded.runner(entry).run(entry.key)


def false_alarms(monkeypatch, count):
    """Every step of a short run is watched. Then a long run is not watched at all."""
    seen = Counter()
    for seed in range(count):
        make = (let_out, looping_source, generators.source)[seed % 3]
        source, strategy = make(Random(seed)), STRATEGIES[seed % 4]
        monkeypatch.setattr(machine_run, "_stretches", lambda limit: iter([range(limit)]))
        is_called_a_loop = "for ever" in (outcome_of(source, strategy, 400)[1].message or "")
        monkeypatch.setattr(machine_run, "_stretches", lambda limit: iter(()))
        _, unwatched = outcome_of(source, strategy, 20_000)
        seen["false"] += is_called_a_loop and unwatched.status != "limit"
        seen["proved"] += is_called_a_loop
        seen["let out"] += unwatched.status == "value" and unwatched.steps.inspection > 1
    return seen


@pytest.mark.parametrize("count", [48, pytest.param(600, marks=pytest.mark.slow)])
def test_no_run_that_ends_is_called_a_loop(monkeypatch, count):
    seen = false_alarms(monkeypatch, count)
    assert not seen["false"] and min(seen["proved"], seen["let out"]) > count // 20


def test_that_property_fails_if_inspections_are_overlooked(monkeypatch):
    look = cycles.CycleLookout.look

    def blindly(self):
        self._inspections = self._loop.steps.inspection
        return look(self)

    monkeypatch.setattr(cycles.CycleLookout, "look", blindly)
    assert false_alarms(monkeypatch, 48)["false"]


@pytest.mark.parametrize("count", [40, pytest.param(400, marks=pytest.mark.slow)])
def test_a_run_without_its_trail_ends_the_same(monkeypatch, count):
    monkeypatch.setattr("cau_core.evaluation.guard._CHARACTERS_BETWEEN_POLLS", 1)
    seen = Counter()
    for seed in range(count):
        random, strategy = Random(seed), STRATEGIES[seed % 4]
        tail = generators.source(random, 3, inspections=False)
        tail = f"(!{tail}) 1" if seed % 5 == 0 else tail
        source = rf"let !k = 20 (\u. let !x = u in !id x) !id in k ({tail})"
        source = generators.everyday_file(random) if seed % 3 == 1 else source
        (entry, kept), (other, bare) = (
            outcome_of(source, strategy, 400, trails=t) for t in (True, False)
        )
        assert (bare.status, bare.steps, bare.normal) == (kept.status, kept.steps, kept.normal)
        assert display(bare, other) == display(kept, entry), source
        assert (bare.blame and bare.blame[1:]) == (kept.blame and kept.blame[1:]), source
        seen["forgot"] += bare.status == "value" and bare.trail is None and bare.steps.total > 16
        seen["failed"] += bare.status != "value"
    assert seen["forgot"] > count // 4 and seen["failed"] > count // 40


def test_a_trail_that_is_read_is_kept():
    assert outcome_of("assert !id 1 == ![beta] 1", "value", 99, trails=False)[1].status == "value"
    assert outcome_of("assert !id 1 == ![ti] 1", "value", 99, trails=False)[1].status == "assertion"
    entry, outcome = outcome_of("n = steps\n!const n (id 1)", "value", 99, trails=False)
    assert outcome.trail is not None and display(outcome, entry) == "!0"


@pytest.mark.slow
@pytest.mark.parametrize("strategy", STRATEGIES[:2])  # by need, this fills the stack
def test_a_check_needs_no_memory_for_its_steps(strategy):
    def peak(trails):
        tracemalloc.start()
        outcome_of(r"!300 (\k b. k (200 (\c. id c) b)) id true", strategy, 10**6, trails=trails)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    assert 3 * peak(False) < peak(True)
