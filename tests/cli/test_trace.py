import json
import subprocess
import sys
from pathlib import Path

import pytest

from support import OMEGA, ROOT, cau, needs, same

pytestmark = pytest.mark.slow

AWKWARD = (
    r"!(\a_b x' α₁ é 名. let !Ω = ![tb(r,r,r,r,r,r,r,r,ti)] x' in inspect {_ => a_b}) id 1 2 3 4"
)


def rows(*arguments):
    _, output, _ = cau("trace", "--format", "json", *arguments)
    return [json.loads(line) for line in output.splitlines()]


def test_the_machine_shows_its_rules_its_stack_and_its_dump():
    *steps, result = rows("-e", "let !x = !id 1 in !x")
    assert [step["rule"] for step in steps] == [4, 6, 1, 3, 3, 2, 10, 7, 5, 6, 10, 7]
    assert steps[5]["redex"] == "((\\x. x) 1)"
    assert steps[5]["stack"] == ["(r | @ | ε)", "(r | ! | ε)", "(r | let(!x) | ε)"]
    assert steps[5]["dump"] == ["1", "\\x. x"]
    assert same(steps[-1]["term"], f"[{result['trail']}] |> {result['value']}")


def test_text_marks_the_redex_and_keeps_names():
    assert cau("trace", "-e", "!plus 1 1", "--engine", "eager")[1].splitlines()[:2] == [
        "   1  beta            !(«plus 1» 1)",
        "   2  beta            ![app(beta, r)] «((plus 1) 1)»",
    ]


def test_tau_and_sigma_rules_are_named():
    example = [ROOT / "examples" / "paper.cau", "--line", 14]
    tau = [row.get("rule") for row in rows(*example, "--engine", "eager", "--tau")]
    assert tau[:4] == ["beta!", "τ bang", "τ r-t", "τ app-out-2"]
    *steps, result = rows(*example, "--engine", "explicit")
    assert "σ var-cons" in [step["rule"] for step in steps]
    assert "τ bang" not in [step["rule"] for step in steps], "trails stay where they arise"
    assert result == rows(*example)[-1]


@pytest.mark.parametrize("engine", ["machine", "eager", "explicit"])
def test_a_loop_streams_and_stops_at_the_limit(engine):
    command = [Path(sys.executable).with_name("cau"), "trace", "-e", OMEGA, "--engine", engine]
    with subprocess.Popen(
        [*command, "--max-steps", f"{10**15}"], stdout=subprocess.PIPE
    ) as process:
        assert process.stdout.readline().startswith(b"   1  ")
        process.kill()
    result = rows("-e", OMEGA, "--engine", engine, "--max-steps", 7)[-1]
    assert (result["status"], result["steps"]["beta"]) == ("limit", 7)


def test_a_stuck_run_ends_with_its_reason():
    status, output, _ = cau("trace", "-e", "id (!1) 2")
    assert status == 1
    assert "«(!1) 2»" in output
    assert "stuck-application: `id (!1)` is an audited unit" in output


@pytest.mark.parametrize(
    "arguments", [["-e", "a = 1"], ["-e", "1", "--line", 2], ["-e", "1", "--tau"]]
)
def test_bad_usage(arguments):
    assert cau("trace", *arguments)[:2] == (2, "")


@needs("pdflatex")
@pytest.mark.parametrize(
    "options", [[], ["--engine", "eager", "--tau"], ["--engine", "explicit", "--max-output", 90]]
)
def test_latex_compiles(tmp_path, options):
    _, output, _ = cau("trace", "--format", "latex", "-e", AWKWARD, "--max-steps", 8, *options)
    assert r"\underline{" in output
    (tmp_path / "trace.tex").write_text(output, encoding="ascii")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "trace.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert done.returncode == 0, done.stdout.decode(errors="replace")


@pytest.mark.parametrize("options", [(), ("--engine", "eager"), ("--engine", "eager", "--tau")])
def test_a_definition_is_not_named_once_its_trail_has_moved(options):
    shown = cau("trace", *options, "-e", "old = [ti] |> \\y. y\n!(\\x. x) old")[1]
    assert "app(r, ti)" in shown and "old" not in shown


def test_an_environment_shows_no_name_that_it_binds():
    shown = cau("trace", "-e", "let x = true; true = 0 in x")[1]
    assert "| x | true = 0, x = \\a _. a)" in shown
