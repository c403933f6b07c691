from random import Random

import pytest
from hypothesis import given

import generators
from cau_core.calculus.budget import unlimited
from cau_core.calculus.permutation import tau_normal
from cau_core.calculus.rules import SIGMA, SIGMA_RULES, TAU, TAU_RULES
from cau_core.calculus.tau import count, normalise
from cau_core.syntax.printer import Style
from support import same, term, text
from theory import normal, rewrite_at_random, spelling


@given(generators.randoms)
def test_lemma_1_tau_has_one_normal_form(random):
    start = generators.sigma_term(random, 4, operators=False)
    reached, _ = rewrite_at_random(random, start, TAU)
    assert spelling(reached) == spelling(tau_normal(start, unlimited()))


@given(generators.randoms)
def test_lemma_1_for_long_trails_whose_contractions_all_stay(random):
    start = generators.trail(random, 5)
    written = spelling(start).split()
    reached, _ = rewrite_at_random(random, start, TAU)
    assert count(start, unlimited()) == tuple(map(written.count, ("beta", "beta!", "ti")))
    assert spelling(reached) == spelling(normalise(start, unlimited()))
    assert text(start) == text(reached, Style(raw_trails=True))


@given(generators.randoms)
def test_theorem_1_sigma_tau_has_one_normal_form(random):
    start = generators.sigma_term(random)
    reached, _ = rewrite_at_random(random, start, SIGMA, TAU)
    assert spelling(reached) == spelling(normal(start))


@pytest.mark.slow
def test_those_properties_meet_every_rule():
    unseen, random = {rule.name for rule in (*TAU_RULES, *SIGMA_RULES)}, Random(1)
    for _ in range(400):
        for start in (generators.sigma_term(random), generators.trail(random, 3)):
            unseen -= rewrite_at_random(random, start, SIGMA, TAU)[1]
    assert not unseen


@pytest.mark.slow
@given(generators.randoms)
def test_printing_then_parsing_changes_nothing(random):
    original = term(generators.source(random))
    for style in (Style(), Style(raw_trails=True)):
        printed = text(original, style)
        assert same(term(printed), original), printed
