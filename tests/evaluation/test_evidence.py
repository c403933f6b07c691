"""A unit's evidence, and the replay of trails, which checks every engine."""

import inspect
import json
from collections import Counter
from random import Random

import pytest

import generators
from cau_core.calculus.budget import Budget, LimitReached, unlimited
from cau_core.calculus.replay import Claimed, proves
from cau_core.calculus.trails import Contraction, R, Trail
from cau_core.evaluation.item_runner import evaluate
from cau_core.evaluation.machine_run import FinalValue
from cau_core.evaluation.outcome_printer import Detail, read_back
from cau_core.machine import machines, name_loop, value_loop
from cau_core.machine.evidence import EvidenceReader
from cau_core.machine.registry import MACHINES
from cau_core.program import display
from cau_core.program.limits import FirstPassLimits
from support import ROOT, cases, cau, program, same, term, text

STRATEGIES = ("value", "name", "need", "normal")


def evidence_of(source, strategy=None, engine="machine", **limits):
    loaded = program(source, strategy, **limits)
    loaded.detail = Detail(evidence=True)
    entry, outcome = list(loaded.run(engine))[-1]
    return entry, outcome.evidence


@pytest.mark.parametrize("case", cases("evidence"), ids=lambda case: case["name"])
def test_recorded_cases(case):
    _, found = evidence_of(case["source"])
    assert same(found.exact.text, case["evidence"]) and found.proof == "proved"


@pytest.mark.parametrize(
    ("strategy", "source", "expected"),
    [
        ("value", r"(\n. !plus n 1) (id 2)", "plus 2 1"),
        ("name", r"(\n. !plus n 1) (id 2)", "plus (id 2) 1"),
        ("need", r"(\n. n id (!plus n 1)) (id 2)", "plus (id 2) 1"),
        ("normal", r"(\n. !plus n 1) (id 2)", "plus (id 2) 1"),
        ("normal", "#free m\nlet !x = !(id m) in !succ x", "succ (id m)"),
        ("value", r"(\n. !succ n) (plus 1 1)", r"succ (\f x. 1 f (1 f x))"),
        ("name", r"let !x = !(id 1) in (\y. !y) (pair x !x)", "pair 1 !(id 1)"),
        ("value", r"(\u. !id u) (![ti] 2)", "id !([ti] |> 2)"),
        ("value", "two = 2\nu = !two\ntwo = 3\nlet !x = u in !plus x two", "plus 2 two"),
    ],
)
def test_it_is_shown_by_name_in_every_strategy(strategy, source, expected):
    entry, found = evidence_of(source, strategy)
    assert display.evidence(found, entry, 200) == expected


@pytest.mark.parametrize(
    ("source", "standing"),
    [
        ("!plus 1 1", "proved"),
        ("![beta] 1", "claimed"),
        ("!const 1 (![ti] 2)", "claimed"),
        ("m = ![ti] 2\n!(let !x = m in x)", "claimed"),
        ("!(16 2 not true)", "too long"),
    ],
)
def test_a_written_trail_is_never_shown_as_proved(source, standing):
    assert display.standing(evidence_of(source, max_steps=1_000_000)[1]).startswith(standing)


def test_evidence_that_doubles_or_is_passed_on_for_long():
    entry, doubled = evidence_of(r"60 (\u. let !x = u in !const x x) !id", max_output=500)
    assert doubled.exact.is_cut and display.evidence(doubled, entry, 20) == "const (const (const…"
    for strategy in STRATEGIES:
        _, passed = evidence_of(r"5000 (\u. let !x = u in !x) !(id 7)", strategy, max_output=99)
        assert passed.exact.text == r"(\x. x) 7"


def test_a_run_that_is_not_asked_keeps_no_environment():
    for strategy in STRATEGIES:
        run = MACHINES[strategy].start(R, term(r"(\n. !n) 1"), unlimited())
        run.advance(9)
        assert run.result()[1].unit().environment is None


@pytest.mark.slow
def test_the_command():
    def rows(*arguments):
        return [json.loads(line) for line in cau("run", "--json", *arguments)[1].splitlines()]

    source = "!id 1\nid 1\n(!id) 1"
    assert not any("evidence" in row for row in rows("-e", source))
    for engine in ("machine", "eager", "explicit"):
        found = rows("--evidence", "--engine", engine, "-e", source)
        assert [row["evidence"] for row in found] == [r"(\x. x) 1", None, None]
    assert "evidence" in rows("--evidence", "--max-output", 5, "-e", "!plus 1 1")[0]["truncated"]
    assert cau("run", "--evidence", "--engine", "naive", "-e", "!1")[0] == 2
    _, output, _ = cau("run", "--evidence", ROOT / "examples" / "provenance.cau")
    assert "evidence: times (plus ([ti] |> 3) 2) ([ti] |> 4)  (claimed" in output


def test_replay_refuses_a_trail_that_proves_something_else():
    beta, source = Contraction("beta"), term("const 1 2")
    right = Trail("t", (Trail("app", (beta, R)), beta))
    assert proves(source, right, term("1"), unlimited())
    assert not proves(source, right, term("2"), unlimited())
    for wrong in (R, beta, Trail("t", (Trail("app", (R, beta)), beta)), Trail("lam", (beta,))):
        assert not proves(source, wrong, term("1"), unlimited())
    with pytest.raises(Claimed):
        proves(term("![beta] 1"), R, term("![beta] 1"), unlimited())


def replayed(engine, strategy, count):
    """Counts the runs by what became of them, and by what they held."""
    seen = Counter()
    for seed in range(count):
        make = (generators.source, generators.sharing_source, generators.typable_source)[seed % 3]
        loaded = program(source := make(Random(seed)), strategy)
        loaded.limits = FirstPassLimits(max_steps=150 if engine == "machine" else 40)
        loaded.detail = Detail(evidence=engine == "machine", advises=False)
        entry = loaded.module.entries[0]
        printer = loaded.runner(entry).printer(entry.key)
        with printer.guard:
            ending = evaluate(entry.key, entry.parsed.terms[0], printer, engine)
        if not isinstance(ending, FinalValue) or "[" in source:
            continue
        budget, value = Budget(100_000), read_back(ending.content, printer.reader())
        try:
            holds = proves(term(source), ending.trail, value, budget)
            if engine == "machine" and (
                evidence := ending.content.evidence(EvidenceReader(budget))
            ):
                trail, content = ending.content.unpacked()
                holds &= proves(evidence, trail, content.read_back(printer.reader()), budget)
                seen["units"] += 1
        except LimitReached:
            continue
        seen["proved" if holds else f"wrong: {source}"] += 1
        seen["inspect"] += ending.steps.inspection > 0
        seen["unpack"] += ending.steps.unpack > 0
    return seen


ENGINES = [
    *(("machine", strategy) for strategy in STRATEGIES),
    *(("eager", strategy) for strategy in ("value", "name", "normal")),
    *(("explicit", strategy) for strategy in ("value", "normal")),
]


@pytest.mark.parametrize(("engine", "strategy"), ENGINES)
@pytest.mark.parametrize("count", [30, pytest.param(400, marks=pytest.mark.slow)])
def test_each_trail_is_a_proof(engine, strategy, count):
    seen = replayed(engine, strategy, count)
    assert not [each for each in seen if each.startswith("wrong")]
    assert seen["proved"] > count // 3 and min(seen["inspect"], seen["unpack"]) > count // 40
    assert engine != "machine" or seen["units"] > count // 5


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_reference_machines_give_the_same_evidence(strategy):
    compared = 0
    for seed in range(60):
        source = f"!({generators.typable_source(Random(seed), 2)})"
        source = f"let !p = {source} in (\\q. !pair p (\\_. q !p)) (const p)"
        if found := evidence_of(source, strategy, max_steps=200)[1]:
            *_, state = MACHINES[strategy].initial(R, term(source)).following(unlimited())
            evidence = next(state.values())[1].evidence(EvidenceReader(unlimited()))
            assert same(text(evidence), found.exact.text)
            compared += 1
    assert compared > 30


BREAKS = [
    ("value", value_loop, "q = (before, v.trail, site) if", "q = (before, R, site) if"),
    ("value", value_loop, "(before, y, q, site)", "(before, q, y, site)"),
    ("value", value_loop, "captured_trail(site, b, env, self.lookup)", "R"),
    ("value", value_loop, "for value, _ in reversed(done)", "for value, _ in done"),
    ("value", value_loop, "if keeps_evidence:", "if False:"),
    ("name", name_loop, "(before, q, None, site), rest\n ", "(before, None, q, site), rest\n "),
    ("need", name_loop, "if v[5]:", "if False:"),
    ("normal", name_loop, "q = before if trail is R or forgets else (before, trail)", "q = before"),
]


@pytest.mark.slow
@pytest.mark.parametrize(("strategy", "module", "old", "new"), BREAKS, ids=range(len(BREAKS)))
def test_replay_catches_a_broken_loop(monkeypatch, strategy, module, old, new):
    code, namespace = inspect.getsource(module), dict(vars(module))
    assert old in code
    exec(code.replace(old, new), namespace)
    is_by_value = strategy == "value"
    run, loop = (
        (machines._ValueRun, "ValueLoop") if is_by_value else (machines._NameRun, "NameLoop")
    )
    monkeypatch.setattr(run, "_transitions", namespace[loop]._transitions)
    assert any(each.startswith("wrong") for each in replayed("machine", strategy, 300))
