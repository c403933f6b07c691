"""The six public names of `cau_core`, as 0.1.0 has them."""

import dataclasses
import json
import shlex

import pytest

import cau_core
from cau_core import Diagnostic, Limits, Result, check, normalize, run

from .records import FIRST, assert_holds, records, without_wording

RESULT = {
    "line": 1,
    "status": "value",
    "value": r"![app(beta, r); beta] (\f x. 1 f (1 f x))",
    "trail": "r",
    "normal": "!2",
    "steps": {"beta": 2, "beta!": 0, "ti": 0},
    "display": "…",
    "truncated": [],
    "message": None,
    "note": None,
    "trail_counts": {"beta": 0, "beta!": 0, "ti": 0},
    "unit_counts": [{"beta": 2, "beta!": 0, "ti": 0}],
}
LIMITS = {
    "max_steps": 10_000_000,
    "max_output": 1_000_000,
    "max_memory": 2048,
    "max_nesting": 100_000,
    "max_numeral": 1_000_000,
    "max_file_size": 10,
}
RECORDED = {record.command: record for record in records(FIRST / "language.txt")} | {
    record.command: record for record in records(FIRST / "commands.txt")
}


def place(found):
    return found.line, found.column, found.end_line, found.end_column


def test_the_names_are_exported():
    assert {"Diagnostic", "Limits", "Result", "check", "normalize", "run"} <= {*cau_core.__all__}
    assert isinstance(cau_core.__version__, str)


def test_a_result_has_its_fields_as_attributes_and_as_json():
    results = run(source="!plus 1 1", limits=None)
    assert type(results) is list
    (result,) = results
    assert isinstance(result, Result)
    assert without_wording({name: getattr(result, name) for name in RESULT}) == RESULT
    assert_holds(without_wording(json.loads(json.dumps(result.to_json()))), RESULT)
    assert Result(**RESULT) == Result(**RESULT)


@pytest.mark.parametrize(
    ("function", "options", "command"),
    [
        (run, {}, "run --json imports.cau"),
        (run, {}, "run --json failures.cau"),
        (run, {}, "run --json misread.cau"),
        (run, {"engine": "naive"}, "run --json --engine naive engines.cau"),
        (run, {"engine": "explicit"}, "run --json --engine explicit engines.cau"),
        (
            run,
            {"engine": "eager", "strategy": "normal"},
            "run --json --engine eager --strategy normal engines.cau",
        ),
        (normalize, {}, "normalize --json imports.cau"),
    ],
)
def test_a_path_gives_what_the_command_line_gave(function, options, command):
    results = function(FIRST / shlex.split(command)[-1], **options)
    _, recorded = RECORDED[f"cau {command}"].exact()
    assert_holds([without_wording(result.to_json()) for result in results], recorded)


@pytest.mark.parametrize(
    ("source", "code", "severity", "where"),
    [
        ("id )", "syntax", "error", (1, 4, 1, 5)),
        ("1\nid nowhere", "unbound-name", "error", (2, 4, 2, 11)),
        ('import "missing.cau"', "import", "error", (1, 8, 1, 21)),
        ("id steps", "inspection-locked", "error", (1, 4, 1, 9)),
        ("(!id)\n  1", "stuck-application", "error", (1, 1, 2, 4)),
        ("let !x = id in x", "stuck-let", "error", (1, 1, 1, 17)),
        ("assert 1 == 2", "assertion", "error", (1, 8, 1, 14)),
        ("1000001", "limit", "warning", (1, 1, 1, 8)),
        ("𝑓 = \\x. 1", "unused", "hint", (1, 6, 1, 7)),
    ],
)
def test_each_kind_of_diagnostic(source, code, severity, where):
    (found,) = (each for each in check(source=source, limits=None) if each.code == code)
    assert isinstance(found, Diagnostic)
    assert (found.path, found.severity, place(found)) == ("<text>", severity, where)
    assert isinstance(found.message, str)


def test_a_diagnostic_names_its_file_and_related_places():
    path = FIRST / "failures.cau"
    found = check(path)[0]
    (related,) = found.related
    assert path.samefile(found.path)
    assert path.samefile(related.path)
    assert (place(related), related.severity, related.related) == ((2, 2, 2, 5), "note", [])
    names = "path line column end_line end_column code severity message related".split()
    assert Diagnostic(**{name: getattr(found, name) for name in names}).code == found.code


def test_a_sound_file_has_no_diagnostics_and_a_misread_one_no_errors():
    assert check(FIRST / "tidy.cau") == []
    assert "error" not in {found.severity for found in check(FIRST / "misread.cau")}


def test_limits_have_their_defaults_and_can_be_copied():
    assert {name: getattr(Limits(), name) for name in LIMITS} == LIMITS
    assert dataclasses.replace(Limits(**LIMITS), max_steps=5) == Limits(max_steps=5)


@pytest.mark.parametrize("name", LIMITS)
def test_a_limit_is_a_positive_whole_number(name):
    assert getattr(Limits(**{name: 7}), name) == 7
    for wrong in (0, 1.5, "1"):
        with pytest.raises(ValueError, match=name):
            Limits(**{name: wrong})


def test_each_function_keeps_to_its_limits():
    source, limits = "6", Limits(max_numeral=5)
    assert [result.status for result in run(source, limits=limits)] == ["limit"]
    assert [result.status for result in normalize(source, limits=limits)] == ["limit"]
    assert [found.code for found in check(source, limits=limits)] == ["limit"]


@pytest.mark.parametrize("function", [run, normalize, check])
def test_an_unreadable_file_raises(function):
    with pytest.raises(OSError, match="missing"):
        function(FIRST / "missing.cau")


@pytest.mark.parametrize("options", [{"engine": "x"}, {"strategy": "x"}])
def test_a_wrong_engine_or_strategy_raises(options):
    with pytest.raises(ValueError):
        run("1", **options)
