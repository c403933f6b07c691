"""The machines for call by name, call by need and normal order."""

from collections import Counter
from itertools import chain, islice
from random import Random

import pytest

import generators
import hard
from cau_core.calculus import eager
from cau_core.calculus.budget import Budget, LimitReached, unlimited
from cau_core.calculus.nodes import plug
from cau_core.calculus.permutation import split
from cau_core.calculus.trails import CONTRACTIONS, R
from cau_core.machine import frames, name_reference
from cau_core.machine.denotation import Literally, denote
from cau_core.machine.readback import ReadBack
from cau_core.machine.registry import MACHINES
from support import cases, last, same, term, text
from theory import normal

LAZY = ("name", "need", "normal")
SMALL = {"max_steps": 60, "max_output": 5_000}


def sources(count):
    for seed in range(count):
        yield (generators.source if seed % 2 else generators.sharing_source)(Random(seed))


@pytest.mark.parametrize("case", cases("by-name"), ids=lambda case: case["name"])
def test_recorded_cases(case):
    for engine, strategy in [("machine", "name"), ("eager", "name"), ("machine", "need")]:
        result = last(case["source"], engine, strategy)
        assert (result.status, result.trail) == (case["status"], case.get("trail")), strategy
        assert result.steps == case["steps_by_need" if strategy == "need" else "steps"], strategy
        for field in ("value", "normal"):
            found, expected = getattr(result, field), case.get(field)
            assert (found is None) == (expected is None), field
            assert expected is None or same(found, expected), (strategy, field, found)


def assert_same_history(ours, theirs, source):
    """Gives whether their values could be compared."""
    for field in ("status", "trail", "trail_counts", "unit_counts"):
        assert getattr(ours, field) == getattr(theirs, field), source
    has_value = ours.value is not None and not ours.truncated
    assert not has_value or same(ours.value, theirs.value), source
    return has_value


@pytest.mark.parametrize("strategy", ["name", "normal"])
@pytest.mark.parametrize("count", [12, pytest.param(200, marks=pytest.mark.slow)])
def test_the_machine_agrees_with_the_eager_calculus(strategy, count):
    compared = 0
    for source in sources(count):
        ours, theirs = (last(source, engine, strategy, **SMALL) for engine in ("machine", "eager"))
        assert ours.steps == theirs.steps, source
        compared += assert_same_history(ours, theirs, source)
    assert compared > count // 2


def check_need_against_name(count):
    seen = Counter()
    for source in sources(count):
        by_name, by_need = (
            last(source, strategy=s, max_steps=2_000, max_output=9_000) for s in LAZY[:2]
        )
        if by_name.status != "limit":
            seen["compared"] += assert_same_history(by_need, by_name, source)
            assert by_need.normal == by_name.normal, source
            shares = sum(by_need.steps.values()) < sum(by_name.steps.values())
            seen["shares and inspects"] += shares and by_need.steps["ti"] > 0
    return seen


@pytest.mark.parametrize("count", [60, pytest.param(600, marks=pytest.mark.slow)])
def test_by_need_equals_by_name(count):
    seen = check_need_against_name(count)
    assert seen["compared"] > count // 2 and seen["shares and inspects"] > count // 12, seen


def test_keeping_an_argument_that_inspected_would_be_noticed(monkeypatch):
    monkeypatch.setattr(frames, "forbid_keeping", lambda frame: None)
    with pytest.raises(AssertionError):
        check_need_against_name(100)


def transitions(source, strategy, most):
    start = MACHINES[strategy].initial(*split(term(source), unlimited()))
    return islice(chain([start], start.following(Budget(50_000))), most)


def event(state):
    return state.rule if isinstance(state.rule, str) else state.rule.contraction


def check_theorem_5(source, strategy):
    calculus = eager.reduce(term(source), strategy, unlimited())
    expected, has_changed, checked = None, True, 0
    for state in transitions(source, strategy, 120):
        if has_changed:
            try:
                due, context, redex = next(calculus)
            except StopIteration as ended:
                due, context, redex = ended.value
            expected = plug(context, redex)
        if len(text(expected)) > 2_000:
            break
        reader = ReadBack(unlimited())
        assert same(reader.with_indices(denote(state.stack, state.dump, reader)), expected), source
        if strategy == "name":
            literal = denote(state.stack, state.dump, Literally(unlimited()))
            assert same(normal(literal), expected), source
        assert event(state) in (None, due), source
        has_changed = event(state) in CONTRACTIONS
        checked += has_changed
    return checked


@pytest.mark.parametrize("strategy", ["name", "normal"])
@pytest.mark.parametrize("count", [6, pytest.param(80, marks=pytest.mark.slow)])
def test_each_transition_denotes_no_step_or_one(strategy, count):
    assert sum(check_theorem_5(source, strategy) for source in sources(count)) > 3 * count


@pytest.mark.slow
def test_a_rule_that_captures_no_trail_would_be_noticed(monkeypatch):
    monkeypatch.setattr(name_reference, "environment_trail", lambda *_: R)
    with pytest.raises(AssertionError):
        for source in sources(200):
            check_theorem_5(source, "normal")


@pytest.mark.parametrize("strategy", LAZY)
@pytest.mark.parametrize("count", [20, pytest.param(300, marks=pytest.mark.slow)])
def test_the_tuned_loop_agrees_with_the_rules(strategy, count):
    compared = 0
    for source in sources(count):
        try:
            *before, state = transitions(source, strategy, 2_000)
        except LimitReached:
            continue
        if isinstance(state.rule, str):
            events = Counter(map(event, before))
            result = last(source, strategy=strategy, max_steps=2_000, max_output=20_000)
            assert result.status == state.rule, source
            assert result.steps == {kind: events[kind] for kind in CONTRACTIONS}, source
            if state.rule == "value" and not result.truncated:
                trail, value = next(state.values())
                assert result.trail == text(trail), source
                assert same(result.value, value.read_back(ReadBack(unlimited()))), source
                compared += 1
    assert compared > count // 2


def test_a_state_by_need_goes_on_the_same_way_when_it_is_taken_up_again():
    states = list(transitions("!(\\a. a a) ((\\a. a a) ((\\a. a a) (id id)))", "need", 500))
    for position, state in enumerate(states):
        assert [each.rule for each in state.following(unlimited())] == [
            each.rule for each in states[position + 1 :]
        ]
    assert {11, 12} <= {state.rule.number for state in states[:-1]}


def test_by_need_a_trail_of_over_2_to_the_60_steps_is_exact():
    result = last("!" + "(\\a. a a) (" * 60 + "id id" + ")" * 60, strategy="need", max_output=200)
    assert (result.display, sum(result.steps.values())) == ("!id", 121)
    steps = 1  # each level takes its own step, the inner level twice, and `id id`
    for _ in range(60):
        steps = 1 + 2 * steps + 1
    assert result.unit_counts == [{"beta": steps, "beta!": 0, "ti": 0}] and steps > 2**60


@pytest.mark.slow
@pytest.mark.parametrize("strategy", LAZY)
def test_deep_terms_run_and_loops_stop(strategy):
    for source, start in hard.nested(20_000).values():
        result = last(source, strategy=strategy, max_output=300)
        assert result.status == "value" and result.normal.startswith(start), source[:20]
    for source in (*hard.LOOPS.values(), hard.DOUBLING_VALUE, hard.DOUBLING_DEFINITION):
        result = last(source, strategy=strategy, max_steps=20_000, max_output=300)
        assert sum(result.steps.values()) <= 20_000
        assert result.status == "limit" or source not in hard.LOOPS.values(), source


@pytest.mark.parametrize("strategy", ["name", "need"])
def test_the_parts_of_a_fold_that_are_not_needed_read_back(strategy):
    source = r"!3 (\k. id id k) (\k. k) inspect { t | app => pair, _ => 0 }"
    assert same(last(source, strategy=strategy).value, last(source, "eager", "name").value)
