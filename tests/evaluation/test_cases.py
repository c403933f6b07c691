import pytest

from support import cases, last, same

RUNS = cases("runs")


def assert_matches(result, case):
    assert result.status == case["status"], result.message
    assert result.steps == case["steps"]
    assert result.trail == case.get("trail")
    for field in ("value", "normal"):
        found, expected = getattr(result, field), case.get(field)
        assert (found is None) == (expected is None), field
        assert expected is None or same(found, expected), (field, found, expected)


@pytest.mark.parametrize("case", RUNS, ids=lambda case: case["name"])
def test_machine(case):
    assert_matches(last(case["source"], strategy=case["strategy"]), case)


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["eager", "explicit"])
@pytest.mark.parametrize("case", RUNS, ids=lambda case: case["name"])
def test_calculi(case, engine):
    assert_matches(last(case["source"], engine, case["strategy"]), case)
