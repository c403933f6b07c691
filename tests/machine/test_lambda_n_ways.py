"""The terms of lambda-n-ways: a sample that is always here, and the whole set where it is."""

import os
import re

import pytest

import cau_core
from support import LAMBDA_N_WAYS, ROOT, program, same

SAMPLE = ROOT / "tests" / "cases" / "lambda-n-ways"
EVERY = int(os.environ.get("LAMBDA_N_WAYS_EVERY", 12))  # of the whole set's beta counts
# A folder that was asked for and is missing fails by its counts.
IS_ABSENT = "LAMBDA_N_WAYS" not in os.environ and not LAMBDA_N_WAYS.is_dir()
WHOLE = [pytest.mark.slow, pytest.mark.skipif(IS_ABSENT, reason="only the sample is here")]


def files(folder):
    return sorted(path for path in folder.glob("*.lam") if not path.name.endswith(".nf.lam"))


def items(path):
    return [entry.parsed.text for entry in program(path.read_text()).module.entries]


@pytest.mark.parametrize(
    ("folder", "terms"),
    [
        pytest.param(SAMPLE, 78, id="sample"),
        pytest.param(LAMBDA_N_WAYS, 1_467, id="whole", marks=WHOLE),
    ],
)
def test_normalize_gives_every_recorded_normal_form(folder, terms):
    checked = 0
    for path in files(folder):
        recorded = items(path.with_suffix(".nf.lam"))
        for result, wanted in zip(cau_core.normalize(path), recorded, strict=True):
            assert result.status == "value", (path.name, result.message)
            assert same(result.normal, wanted), path.name
            checked += 1
    assert checked == terms


@pytest.mark.parametrize(
    ("folder", "terms", "every"),
    [
        pytest.param(SAMPLE, 55, 1, id="sample", marks=pytest.mark.slow),
        pytest.param(LAMBDA_N_WAYS, 1_424, EVERY, id="whole", marks=WHOLE),
    ],
)
def test_the_eager_engine_gives_the_recorded_beta_counts(folder, terms, every):
    recorded = []
    for path in files(folder):
        if counts := re.findall(r"numSubsts: *(\d+)", path.read_text()):
            recorded += zip(items(path), map(int, counts), strict=True)
    assert len(recorded) == terms
    for source, betas in recorded[::every]:
        (result,) = cau_core.run(source, engine="eager", strategy="normal")
        assert (result.status, result.steps["beta"]) == ("value", betas), source
