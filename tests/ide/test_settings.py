from dataclasses import dataclass
from typing import Literal

import pytest

from cau_core.ide.settings import Settings, read


@dataclass(frozen=True)
class WithStrings(Settings):
    strategy: Literal["value", "name"] = "value"
    title: str = ""


def test_good_values_lie_over_the_base():
    given = {"maxSteps": 5.0, "codeLens": False, "strategy": "name", "title": "a", "other": 1}
    wanted = WithStrings(max_steps=5, code_lens=False, strategy="name", title="a", max_output=9)
    assert read({"cau": given}, WithStrings(max_output=9)) == (wanted, [])


@pytest.mark.parametrize(
    ("name", "value", "wanted"),
    [
        ("maxSteps", "many", "a positive whole number"),
        ("maxSteps", 0, "a positive whole number"),
        ("maxSteps", True, "a positive whole number"),
        ("codeLens", 1, "true or false"),
        ("strategy", "need", 'one of "value", "name"'),
        ("strategy", ["name"], 'one of "value", "name"'),
        ("title", 1, "a string"),
    ],
)
def test_a_bad_value_is_named_and_the_rest_apply(name, value, wanted):
    found, complaints = read({name: value, "maxNumeral": 5}, WithStrings())
    assert found == WithStrings(max_numeral=5)
    assert complaints == [f"The setting cau.{name} must be {wanted}, so it is ignored."]


def test_only_limits_change_outcomes():
    assert Settings().gives_same_outcomes(Settings(format_width=9))
    assert not Settings().gives_same_outcomes(Settings(max_steps=9))
    assert not Settings().gives_same_outcomes(Settings(max_background_steps=9))
