from collections import Counter
from itertools import chain, islice, pairwise
from random import Random

import pytest

import generators
from cau_core.calculus import eager
from cau_core.calculus.budget import Budget, LimitReached, unlimited
from cau_core.calculus.nodes import plug
from cau_core.calculus.permutation import split
from cau_core.calculus.tau import is_empty
from cau_core.calculus.trails import CONTRACTIONS, R, then
from cau_core.machine import reference
from cau_core.machine.configurations import DumpValue, IllFormed, Task
from cau_core.machine.denotation import Literally, denote
from cau_core.machine.readback import ReadBack
from cau_core.machine.values import Function
from support import last, same, term, text
from theory import normal, spelling


def transitions(source, most=120):
    """The states of a run on the reference machine."""
    start = reference.initial(*split(term(source), unlimited()))
    return islice(chain([start], start.following(Budget(20_000))), most)


def event(state):
    """The contraction that is due, or the status at the end, or else None."""
    return state.rule if isinstance(state.rule, str) else state.rule.contraction


def check_theorem_5(source):
    """Gives how many contractions it checked. `denote` refuses what is not well formed."""
    calculus = eager.reduce(term(source), "value", unlimited())
    expected, has_changed, checked = None, True, 0
    for state in transitions(source):
        if has_changed:
            try:
                due, context, redex = next(calculus)
            except StopIteration as ended:
                due, context, redex = ended.value
            expected = spelling(plug(context, redex))
        if len(expected) > 8_000:
            break
        denoted = normal(denote(state.stack, state.dump, Literally(unlimited())))
        assert not denoted.free
        assert spelling(denoted) == expected
        assert same(denote(state.stack, state.dump, ReadBack(unlimited())), denoted)
        assert event(state) in (None, due)
        has_changed = event(state) in CONTRACTIONS
        checked += has_changed
    return checked


def sources(count, depth=4):
    return (generators.source(Random(seed), depth) for seed in range(count))


@pytest.mark.parametrize("count", [8, pytest.param(100, marks=pytest.mark.slow)])
def test_theorem_5_each_transition_denotes_no_step_or_one(count):
    assert sum(map(check_theorem_5, sources(count))) > 3 * count


@pytest.mark.parametrize("count", [30, pytest.param(400, marks=pytest.mark.slow)])
def test_the_tuned_loop_agrees_with_the_rules(count):
    compared = 0
    for source in sources(count, 5):
        try:
            *before, state = transitions(source, 2_000)
        except LimitReached:
            continue
        if not isinstance(state.rule, str):
            continue
        events = Counter(map(event, before))
        steps = {kind: events[kind] for kind in CONTRACTIONS}
        result = last(source, max_steps=max(sum(steps.values()), 1), max_output=20_000)
        assert (result.status, result.steps) == (state.rule, steps), source
        if state.rule == "value" and not result.truncated:
            trail, closure = state.dump[0]
            assert result.trail == text(trail), source
            assert same(result.value, normal(Literally(unlimited()).closure(closure))), source
            compared += 1
    assert compared > count // 2


@pytest.mark.parametrize("count", [10, pytest.param(100, marks=pytest.mark.slow)])
def test_all_engines_agree(count):
    compared, limits = 0, {"max_steps": 60, "max_output": 5_000}
    for source in sources(count):
        machine, *others = (last(source, e, **limits) for e in ("machine", "eager", "explicit"))
        has_value = machine.value is not None and not machine.truncated
        for other in others:
            assert (other.status, other.steps) == (machine.status, machine.steps), source
            assert (other.trail, other.trail_counts) == (machine.trail, machine.trail_counts)
            assert other.unit_counts == machine.unit_counts, source
            assert not has_value or same(other.value, machine.value), source
        compared += has_value
    assert compared > count // 2


@pytest.mark.slow
def test_the_generator_often_produces_the_hard_cases():
    seen, samples = Counter(), 300
    for source in sources(samples):
        run = list(transitions(source))
        after = {number: [] for number in (5, 6, 9)}
        for before, state in pairwise(run):
            tasks = (before.stack[0], state.stack and state.stack[0])
            after.get(before.rule.number, []).append(tasks)

        def has_steps(trail):
            return not is_empty(trail, unlimited())

        seen["unpacked"] += any(
            has_steps(reference.unpacked_trail(task.term, task.environment.trail))
            for _, task in after[5]
        )
        seen["captured"] += any(text(t.trail) != text(b.term.trail) for b, t in after[6])
        seen["repeated"] += len(after[9]) > 1
        seen["value"] += run[-1].rule == "value"
    assert min(seen.values()) > samples // 10, seen


def forget_the_context(trail, stack, dump, materialise=reference.materialise):
    return materialise(trail, stack, dump) and trail


@pytest.mark.parametrize(
    ("name", "broken"),
    [
        ("unpacked_trail", lambda body, trail: R),
        ("unpacked_trail", lambda body, trail: trail),
        ("environment_trail", lambda term, environment, lookup: R),
        ("materialise", forget_the_context),
        ("then", lambda first, second: then(second, first)),
    ],
    ids=["rule 5 drops", "rule 5 misplaces", "rule 6 captures nothing", "rule 9", "order"],
)
def test_a_broken_rule_fails_theorem_5(monkeypatch, name, broken):
    monkeypatch.setattr(reference, name, broken)
    random = Random(6)
    with pytest.raises(AssertionError):
        for _ in range(100):
            check_theorem_5(generators.source(random))


def test_figure_4_refuses_what_is_ill_formed():
    code = term("id id")
    value, task = DumpValue(R, Function(code.function, None)), Task(R, None, code, None)
    node = Task(R, "@", code, None)
    for stack, dump in [
        (None, None),
        (None, (value, (value, None))),
        ((node, None), (value, None)),
        ((task, (task, None)), None),
        ((task, (task, (task, (node, None)))), None),
    ]:
        with pytest.raises(IllFormed):
            denote(stack, dump, Literally(unlimited()))


@pytest.mark.slow
@pytest.mark.parametrize("function", ["id", "succ", "const", "(const 3)", "not", "(\\x. !x)"])
@pytest.mark.parametrize("most", [7, 45, 1_000])
def test_long_repetitions_and_their_counts_agree_with_the_eager_calculus(function, most):
    for source in (f"[ti] |> 40 {function} true", f"let !x = !(id 0) in !40 {function} x"):
        ours, theirs = (last(source, engine, max_steps=most) for engine in ("machine", "eager"))
        for field in ("status", "steps", "trail", "trail_counts", "unit_counts"):
            assert getattr(ours, field) == getattr(theirs, field)
        assert ours.value is None or same(ours.value, theirs.value)
