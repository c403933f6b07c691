import doctest
import json
import os
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

import cau_core
from support import ENDLESS, EXAMPLES, ROOT, cau


def test_run_shows_result_steps_and_trail():
    assert cau("run", "-e", "!pair 2 6") == (
        0,
        "<term>:1: !pair 2 6\n"
        "  => !(pair 2 6)  (2 steps: 2 beta)\n"
        "  unit's trail: app(beta, r); beta\n",
        "",
    )


def test_run_shows_a_long_trail_by_its_counts_unless_the_output_limit_is_given():
    last_line = cau("run", "-e", "!fact 4")[1].splitlines()[-1]
    assert last_line.startswith("  unit's trail: 24 steps: 24 beta (see `cau explain`, or ")
    assert cau("run", "-e", "!fact 4", "--max-output", 100_000)[1].count("beta") == 24 + 1


def test_run_adds_the_normal_form_of_a_function_but_not_that_of_data():
    assert "normal form: \\n f x. f (n f x)" in cau("run", "-e", "plus 1")[1]
    assert "normal form" not in cau("run", "-e", "pair true (cons 1 nil)")[1]


def test_json_has_one_result_a_line_and_a_failure_stops_nothing():
    status, output, _ = cau("run", "--json", "-", stdin=b"steps\n#\niszero 1\nassert 1 == 2")
    results = [json.loads(line) for line in output.splitlines()]
    assert status == 1
    assert [r["status"] for r in results] == ["inspection-locked", "error", "value", "assertion"]
    assert (results[2]["display"], results[2]["line"]) == ("false", 3)


def test_check_underlines(tmp_path):
    (tmp_path / "a.cau").write_text("pair 1 steps\n")
    status, output, _ = cau("check", "a.cau", cwd=tmp_path)
    heading, *source = output.splitlines()[:3]
    assert status == 1
    assert heading.startswith("a.cau:1:8: error[inspection-locked]: `steps` inspects")
    assert source == ["    1 | pair 1 steps", "      |        ^^^^^"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "arguments",
    [
        ["run"],
        ["run", "absent.cau"],
        ["check", "."],
        ["run", "-e", "1", "--max-steps", "0"],
        ["run", "-e", "1", "--strategy", "need", "--engine", "eager"],
    ],
)
def test_bad_usage(arguments):
    status, output, errors = cau(*arguments)
    assert (status, output) == (2, "")
    assert "cau" in errors


@pytest.mark.slow
@pytest.mark.parametrize(("how", "status"), [("interrupt", 130), ("close", 141)])
def test_interruptions_end_quietly(how, status):
    source = "1\n" + (ENDLESS if how == "interrupt" else "1\n" * 5_000)
    command = [Path(sys.executable).with_name("cau"), "run", "-e", source]
    # A shell's background job ignores SIGINT, and so would its children.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, preexec_fn=heed, **pipes) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT) if how == "interrupt" else process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", status)


@pytest.mark.slow
def test_a_damaged_or_unwritable_cache_costs_only_time(tmp_path):
    def output(cache):
        return cau("run", "-e", "succ 1", env=os.environ | {"XDG_CACHE_HOME": str(cache)})

    fresh = output(tmp_path)
    (file,) = (tmp_path / "cau").iterdir()
    assert output(tmp_path) == fresh
    file.write_bytes(file.read_bytes()[:500])
    assert output(tmp_path) == output(file) == fresh == (0, fresh[1], "")


def test_run_imports_nothing_of_lsp():
    code = "import sys, cau_core.cli.main as m; m.main(['run', '-e', '1']); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "cau_core.evaluation.item_runner" in modules
    assert not {"lsprotocol", "pygls"} & set(modules)


@pytest.mark.parametrize("path", [p for p in EXAMPLES if p.stem != "errors"], ids=lambda p: p.stem)
def test_examples_are_sound(path):
    assert cau_core.check(path) == []


@pytest.mark.slow
def test_the_errors_example_shows_every_kind():
    codes = {found.code for found in cau_core.check(ROOT / "examples" / "errors.cau")}
    failures = {"inspection-locked", "stuck-application", "stuck-let", "assertion", "limit"}
    assert codes >= {*failures, "syntax", "unbound-name"}


def test_the_package_documents_itself_truly():
    assert doctest.testmod(cau_core) == (0, 2)
