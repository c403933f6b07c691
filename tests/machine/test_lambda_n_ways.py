"""The terms of github.com/sweirich/lambda-n-ways (MIT), which are not part of this repository."""

import os
import re

import pytest

import cau_core
from support import LAMBDA_N_WAYS, program, same

FILES = sorted(path for path in LAMBDA_N_WAYS.glob("*.lam") if not path.name.endswith(".nf.lam"))
EVERY = int(os.environ.get("LAMBDA_N_WAYS_EVERY", 12))  # the eager engine runs every n-th term
# In CI, or if a folder was named, missing data fails the tests by their counts.
MAY_SKIP = not (FILES or os.environ.get("CI") or os.environ.get("LAMBDA_N_WAYS"))
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(MAY_SKIP, reason="LAMBDA_N_WAYS names no folder of .lam files"),
]


def items(path):
    return [entry.parsed.text for entry in program(path.read_text()).module.entries]


def test_normalize_gives_every_recorded_normal_form():
    checked = 0
    for path in FILES:
        recorded = items(path.with_suffix(".nf.lam"))
        for result, wanted in zip(cau_core.normalize(path), recorded, strict=True):
            assert result.status == "value", (path.name, result.message)
            assert same(result.normal, wanted), path.name
            checked += 1
    assert checked == 1_467


@pytest.mark.parametrize(("engine", "every"), [("machine", 1), ("eager", EVERY)])
def test_normal_order_gives_the_recorded_beta_counts(engine, every):
    recorded = []
    for path in FILES:
        if counts := re.findall(r"numSubsts: *(\d+)", path.read_text()):
            recorded += zip(items(path), map(int, counts), strict=True)
    assert len(recorded) == 1_424
    for source, betas in recorded[::every]:
        (result,) = cau_core.run(source, engine=engine, strategy="normal")
        assert (result.status, result.steps["beta"]) == ("value", betas), source


def test_normal_order_gives_the_recorded_beta_count_of_lennart():
    (result,) = cau_core.run(LAMBDA_N_WAYS / "lennart.lam", strategy="normal")
    assert result.steps["beta"] == 119_697
    assert same(result.normal, items(LAMBDA_N_WAYS / "lennart.nf.lam")[0])
