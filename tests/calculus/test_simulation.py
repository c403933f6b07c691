from collections import Counter
from random import Random

import pytest

import generators
from cau_core.calculus import eager, explicit, sigma
from cau_core.calculus.budget import unlimited
from cau_core.calculus.nodes import plug
from cau_core.calculus.rules import SIGMA, TAU
from cau_core.calculus.terms import App, Bang, Inspect, Lam, Local, Var
from cau_core.calculus.trails import Contraction, Trail
from support import ROOT, last, term, text
from theory import eager_reducts, eager_step, normal, spelling

LARGEST = 3_000  # characters


def carries_a_trail(node):
    if isinstance(node, Bang | sigma.Erase | Trail):
        return False
    return isinstance(node, Local) or any(map(carries_a_trail, node.children))


def lazy_reducts(node, context=None, in_substitution=False):
    """Every Beta step in an evaluation context (Definition 2), with our side condition."""
    if isinstance(node, sigma.Erase | Trail):
        return
    may_fire = not (in_substitution and isinstance(node, Inspect))  # no F enters a substitution
    if may_fire and (result := explicit.contract(context, node, unlimited())):
        yield plug(context, result), in_substitution
    for position, child in enumerate(node.children):
        is_under = node.kind in ("closure", "compose") and position == 0
        if not (is_under and carries_a_trail(node.children[1])):
            inside = in_substitution or isinstance(child, sigma.Substitution)
            yield from lazy_reducts(child, (node, position, context), inside)


def wander(random, state, steps):
    """Random steps of CAU⁻σ, as (before, after, kind of step)."""
    for _ in range(steps):
        if len(spelling(state)) > LARGEST:
            return
        betas = list(lazy_reducts(state))
        others = [*SIGMA.within(state, unlimited()), *TAU.within(state, unlimited())]
        if betas and (not others or random.random() < 0.25):
            after, in_substitution = random.choice(betas)
            kind = "copied" if in_substitution else "beta"
        elif others:
            chosen = random.choice(others)
            after, kind = plug(chosen.context, chosen.result), "στ"
        else:
            return
        yield state, after, kind
        state = after


def reachable(start, steps):
    """By spelling: each eager reduct, and the choices of redex that lead to it."""
    found = frontier = {spelling(start): (start, ())}
    for _ in range(steps):
        frontier = {
            spelling(reduct): (reduct, (*path, choice))
            for state, path in frontier.values()
            for choice, reduct in enumerate(eager_reducts(state))
        }
        found = frontier | found
    return found


def test_theorem_2_the_explicit_calculus_simulates_the_eager_one():
    random, contracted = Random(2), Counter()
    for _ in range(100):
        state = normal(term(generators.source(random)))
        for _ in range(6):
            places = list(eager.redexes(state, unlimited()))
            if not places or len(spelling(state)) > LARGEST:
                break
            context, redex = random.choice(places)
            lazily = plug(context, explicit.contract(context, redex, unlimited()))
            state = eager_step(context, redex)
            assert spelling(normal(lazily)) == spelling(state)
            contracted[redex.kind] += 1
    assert min(contracted[kind] for kind in ("apply", "unpack", "inspect")) >= 10


@pytest.mark.slow
def test_theorem_3_the_eager_calculus_simulates_the_explicit_one():
    random, checked = Random(3), Counter()
    for _ in range(150):
        for before, after, kind in wander(random, term(generators.source(random, 3)), 20):
            start, goal = normal(before), spelling(normal(after))
            if kind == "στ":
                assert spelling(start) == goal
            elif kind == "beta":
                assert goal in map(spelling, eager_reducts(start))
            elif (copies := _contractions(goal) - _contractions(spelling(start))) <= 2:
                assert goal in reachable(start, copies)
            else:
                continue
            checked[kind] += 1
    assert min(checked[kind] for kind in ("στ", "beta", "copied")) >= 10


def _contractions(spelled):
    return spelled.count("beta")


def test_theorem_3_needs_its_side_condition():
    redex = App(Lam("x", App(Var(0), Var(0))), Var(0))
    carrying = sigma.Cons(Local(Contraction("ti"), Lam("v", Var(0))), sigma.IDENTITY)
    closure = sigma.close(redex, carrying)
    under_it = sigma.close(explicit.contract(None, redex, unlimited()), carrying)
    assert text(normal(under_it).trail) == "beta; app(ti, ti)"
    assert [text(r.trail) for r in eager_reducts(normal(closure))] == ["app(r, ti); beta"]
    assert not list(lazy_reducts(closure))


def follow_lazily(state, choices):
    for choice in choices:
        state = normal(state)
        context, redex = list(eager.redexes(state, unlimited()))[choice]
        state = plug(context, explicit.contract(context, redex, unlimited()))
    return normal(state)


def test_theorem_4_relativized_confluence():
    random, joined, apart = Random(4), 0, 0
    for _ in range(150):
        start = term(generators.source(random, 2))
        ends = [[start, *(after for _, after, _ in wander(random, start, 3))][-1] for _ in "NR"]
        left, right = (reachable(normal(end), 2) for end in ends)
        if not (common := sorted(left.keys() & right.keys())):
            apart += 1
            continue
        joined += spelling(normal(ends[0])) != spelling(normal(ends[1]))
        for end, paths in zip(ends, (left, right), strict=True):
            assert spelling(follow_lazily(end, paths[common[0]][1])) == common[0]
    assert joined >= 15
    assert apart, "the calculus is not confluent"


def test_an_inspection_keeps_the_trails_of_its_branches_in_their_place():
    source = "!inspect { beta => id id, _ => \\_ _ _ _ _ _ _ _ _. 0 }"
    results = [last(source, engine) for engine in ("machine", "eager", "explicit")]
    assert results[0].value.startswith("![tb(r, r, beta, r, r, r, r, r, r); ti; app(")
    assert len({result.value for result in results}) == 1


def test_figure_1():
    lines = (ROOT / "examples" / "anachronism.cau").read_text(encoding="utf-8").splitlines()
    left, right = (line for line in lines if line.startswith("\\"))
    assert spelling(normal(term(left))) == spelling(normal(term(right)))
    assert last(left, "naive", "normal").trail == "lam(lam(beta; app(app(r, ti), ti)))"
    for source, engine in ((right, "naive"), (left, "explicit"), (left, "eager")):
        assert last(source, engine, "normal").trail == "lam(lam(app(r, ti); beta))"
