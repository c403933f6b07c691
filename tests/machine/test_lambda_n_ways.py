"""The terms of github.com/sweirich/lambda-n-ways (MIT), which are not part of this repository."""

import os
import re

import pytest

import cau_core
from support import LAMBDA_N_WAYS, program, same

FILES = sorted(path for path in LAMBDA_N_WAYS.glob("*.lam") if not path.name.endswith(".nf.lam"))
EVERY = int(os.environ.get("LAMBDA_N_WAYS_EVERY", 12))  # of the beta counts, every n-th is checked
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


def test_the_eager_engine_gives_the_recorded_beta_counts():
    recorded = []
    for path in FILES:
        if counts := re.findall(r"numSubsts: *(\d+)", path.read_text()):
            recorded += zip(items(path), map(int, counts), strict=True)
    assert len(recorded) == 1_424
    for source, betas in recorded[::EVERY]:
        (result,) = cau_core.run(source, engine="eager", strategy="normal")
        assert (result.status, result.steps["beta"]) == ("value", betas), source
