"""The lazy normaliser against the other engines. It keeps no trails, so none are compared."""

from collections import Counter
from random import Random

import pytest

import cau_core
import generators
from cau_core.calculus import eager
from cau_core.calculus.budget import Budget, LimitReached, unlimited
from cau_core.calculus.equality import same_term
from cau_core.calculus.nodes import plug
from cau_core.calculus.permutation import split, tau_normal
from cau_core.calculus.terms import Inspect
from cau_core.machine.normal import NoNormalForm, Normaliser
from cau_core.machine.registry import MACHINES
from support import last, term
from theory import spelling


def same_but_for_trails(left, right):
    left, right = (split(side, unlimited())[1] for side in (left, right))
    return same_term(left, right, unlimited(), trails=False)


@pytest.mark.parametrize("count", [25, pytest.param(300, marks=pytest.mark.slow)])
def test_a_program_has_the_normal_form_that_normal_order_finds(count):
    """Without inspections the order cannot change it, so it is also that of a machine's value."""
    seen = Counter()
    for seed in range(count):
        source = generators.source(Random(seed), inspections=False)
        wanted = last(source, "eager", "normal", max_steps=60)
        if wanted.status != "value":
            continue
        (lazy,) = cau_core.normalize(source)
        found = [term(lazy.normal)]
        if (run := last(source, max_steps=2_000)).status == "value":
            start = MACHINES["value"].initial(*split(term(source), unlimited()))
            *_, end = start.following(unlimited())
            _, value = next(end.values())
            found += [term(run.normal), value.normal_form(Normaliser(unlimited()))]
            seen["of a value"] += 1
        assert all(same_but_for_trails(each, term(wanted.value)) for each in found), source
        assert all(lazy.steps[kind] <= steps for kind, steps in wanted.steps.items()), source
        seen["unpacks"] += lazy.steps["beta!"] > 0
        seen["keeps a unit"] += "!" in lazy.normal
    assert min(seen[key] for key in ("of a value", "unpacks", "keeps a unit")) > count // 3, seen


def in_normal_order(start, most=40):
    """By beta and let-bang alone, with the steps that it takes. None if they are too many."""
    budget, current = Budget(50_000), start
    for steps in range(most):
        current = tau_normal(current, budget)
        places = eager.redexes(current, budget)
        if (place := next((p for p in places if not isinstance(p[1], Inspect)), None)) is None:
            return current, steps
        current = plug(place[0], eager.contract(*place, budget))
    return None


@pytest.mark.parametrize("count", [150, pytest.param(3_000, marks=pytest.mark.slow)])
def test_any_term_has_the_normal_form_that_normal_order_finds_or_none(count):
    seen = Counter()
    for seed in range(count):
        start = generators.untyped_term(Random(seed))
        try:
            reached = in_normal_order(start)
        except LimitReached:
            continue
        normaliser = Normaliser(Budget(5_000))
        try:
            found = normaliser.of_term(start)
        except (NoNormalForm, LimitReached) as reason:
            assert reached is None, seed
            seen["has none"] += isinstance(reason, NoNormalForm)
            continue
        if reached is not None:
            wanted, steps = reached
            assert same_but_for_trails(found, wanted), seed
            assert normaliser.steps.total <= steps, seed
            seen["shares work"] += normaliser.steps.total < steps
            seen["unpacks"] += normaliser.steps.unpack > 0
            seen["is open"] += found.free > 0
            seen.update({"unpack", "inspect", "bang"}.intersection(spelling(found).split()))
    for case in ("has none", "shares work", "unpacks", "is open", "unpack", "inspect", "bang"):
        assert seen[case] > count // 50, seen


@pytest.mark.parametrize("body", ["w w (w w)", "w w (\\u. w w u) w"])
def test_a_self_application_that_comes_twice_is_not_taken_for_a_loop(body):
    (result,) = cau_core.normalize(f"(\\w. {body}) (\\x. x)")
    assert result.normal == "\\x. x"
