from collections import Counter
from itertools import pairwise
from random import Random

import pytest
from hypothesis import given, settings

import generators
from cau_core.calculus import eager
from cau_core.calculus.budget import Budget, LimitReached, unlimited
from cau_core.calculus.nodes import plug
from cau_core.calculus.permutation import annotate, split
from cau_core.calculus.tau import is_empty
from cau_core.calculus.trails import R, then
from cau_core.machine import reference
from cau_core.machine.configurations import Configuration, IllFormed, Task, Value
from cau_core.machine.denotation import Literally, denote
from cau_core.machine.readback import ReadBack
from support import last, same, term, text
from theory import normal, spelling


def transitions(source, most=120):
    """(state, rule or status) for a run on the reference machine."""
    state = reference.initial(*split(term(source), unlimited()))
    machine = reference.Transitions(Budget(20_000))
    for _ in range(most):
        yield state, (rule := reference.next_rule(state))
        if isinstance(rule, str):
            return
        state = machine.apply(rule, state)


def check_theorem_5(source):
    """`denote` refuses a configuration that is not well formed."""
    calculus = eager.reduce(term(source), "value", unlimited())
    expected, previous = None, 2
    for state, rule in transitions(source):
        if previous in reference.CONTRACTION_BY_RULE:
            try:
                due, context, redex = next(calculus)
            except StopIteration as ended:
                due, context, redex = ended.value
            expected = spelling(plug(context, redex))
        if len(expected) > 8_000:
            return
        denoted = normal(denote(state, Literally(unlimited())))
        assert not denoted.free
        assert spelling(denoted) == expected
        assert same(denote(state, ReadBack(unlimited())), denoted)
        if isinstance(rule, str) or rule in reference.CONTRACTION_BY_RULE:
            assert reference.CONTRACTION_BY_RULE.get(rule, rule) == due
        previous = rule


@given(generators.randoms)
def test_theorem_5_each_transition_denotes_no_step_or_one(random):
    check_theorem_5(generators.source(random))


@settings(max_examples=400)
@given(generators.randoms)
def test_the_tuned_loop_agrees_with_the_rules(random):
    source = generators.source(random, 5)
    try:
        run = list(transitions(source, 2_000))
    except LimitReached:
        return
    (state, status), rules = run[-1], Counter(rule for _, rule in run[:-1])
    steps = {kind: rules[rule] for rule, kind in reference.CONTRACTION_BY_RULE.items()}
    result = last(source, max_steps=max(sum(steps.values()), 1), max_output=20_000)
    if isinstance(status, str):
        assert (result.status, result.steps) == (status, steps)
    if status == "value" and not result.truncated:
        trail, closure = state.dump[0]
        assert result.trail == text(trail)
        assert same(result.value, normal(annotate(R, Literally(unlimited()).closure(closure))))


@given(generators.randoms)
def test_all_engines_agree(random):
    source = generators.source(random)
    limits = {"max_steps": 60, "max_output": 5_000}
    machine, *others = (last(source, e, **limits) for e in ("machine", "eager", "explicit"))
    for other in others:
        assert (other.status, other.steps) == (machine.status, machine.steps)
        assert (other.trail, other.trail_counts) == (machine.trail, machine.trail_counts)
        assert other.unit_counts == machine.unit_counts
        assert machine.value is None or machine.truncated or same(other.value, machine.value)


def test_the_generator_often_produces_the_hard_cases():
    random, seen, samples = Random(5), Counter(), 300
    for _ in range(samples):
        run = list(transitions(generators.source(random)))
        after = {number: [] for number in (5, 6, 9)}
        for (before, rule), (state, _) in pairwise(run):
            after.get(rule, []).append((before.stack[0], state.stack and state.stack[0]))

        def has_steps(trail):
            return not is_empty(trail, unlimited())

        seen["unpacked"] += any(
            has_steps(reference.unpacked_trail(task.term, task.environment[2]))
            for _, task in after[5]
        )
        seen["captured"] += any(text(t.trail) != text(b.term.trail) for b, t in after[6])
        seen["repeated"] += len(after[9]) > 1
        seen["value"] += run[-1][1] == "value"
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
    value, task = Value(R, (code.function, None)), Task(R, None, code, None)
    node = Task(R, "@", code, None)
    for stack, dump in [
        (None, None),
        (None, (value, (value, None))),
        ((node, None), (value, None)),
        ((task, (task, None)), None),
        ((task, (task, (task, (node, None)))), None),
    ]:
        with pytest.raises(IllFormed):
            denote(Configuration(stack, dump), Literally(unlimited()))


@pytest.mark.parametrize("function", ["id", "succ", "const", "(const 3)", "not", "(\\x. !x)"])
@pytest.mark.parametrize("most", [7, 45, 1_000])
def test_long_repetitions_and_their_counts_agree_with_the_eager_calculus(function, most):
    for source in (f"[ti] |> 40 {function} true", f"let !x = !(id 0) in !40 {function} x"):
        ours, theirs = (last(source, engine, max_steps=most) for engine in ("machine", "eager"))
        for field in ("status", "steps", "trail", "trail_counts", "unit_counts"):
            assert getattr(ours, field) == getattr(theirs, field)
        assert ours.value is None or same(ours.value, theirs.value)
