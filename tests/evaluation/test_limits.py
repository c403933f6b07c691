"""Each case runs the real command under a memory cap."""

import json
import os

import pytest

import hard
from support import OMEGA, cau, last

pytestmark = pytest.mark.slow
DEEP = hard.nested(20_000)  # twenty times Python's limit on recursion


def run(source, *options, command="run"):
    _, output, _ = cau(command, "--json", "-", *options, stdin=source.encode())
    return json.loads(output.splitlines()[-1])


@pytest.mark.parametrize("engine", ["machine", "eager", "explicit"])
@pytest.mark.parametrize("name", hard.LOOPS)
def test_a_loop_names_the_limit(name, engine):
    result = run(
        hard.LOOPS[name], "--engine", engine, "--max-steps", 50_000 if engine == "machine" else 200
    )
    assert result["status"] == "limit"
    is_proved = engine == "machine" and name in hard.REPEATING
    assert ("for ever" if is_proved else "--max-steps") in result["message"]


def test_the_eager_engine_lets_go_of_its_earlier_terms():
    result = run(OMEGA, "--engine", "eager", "--max-steps", 1_200, "--max-memory", 80)
    assert result["steps"]["beta"] == 1_200


def test_the_default_step_limit_fits_the_default_memory():
    result = run(hard.GROWING)
    assert result["steps"]["beta"] == 10_000_000 or "--max-memory" in result["message"]


def test_the_memory_limit():
    result = run(hard.GROWING, "--max-memory", 50, "--max-steps", 10**12)
    assert "memory limit of 50 MB" in result["message"]


@pytest.mark.parametrize("command", ["run", "normalize", "check"])
def test_the_memory_limit_holds_for_each_run_without_pythons_allocator(command):
    growing = hard.LOOPS["growing"] if command == "normalize" else hard.GROWING
    source = f"{growing}\n" * 2 + "100000 id 1"
    limits = ["--max-memory", 50, "--max-steps", 10**12]
    environment = os.environ | {"PYTHONMALLOC": "malloc"}
    _, output, errors = cau(command, "-e", source, *limits, env=environment)
    assert (output + errors).count("memory limit of 50 MB") == 2


def test_a_value_with_no_normal_form_is_still_shown():
    result = run(f"id (\\u. {OMEGA})")
    assert (result["status"], result["normal"], result["trail"]) == ("value", None, "beta")
    assert result["value"] == f"\\u. {OMEGA}"
    assert "no normal form" in run(OMEGA, command="normalize")["message"]


def test_a_doubling_trail_is_counted_exactly_and_cut():
    result = run(hard.doubling_trail(70, "!x"), "--max-output", 500)
    assert result["unit_counts"] == [{"beta": 2**71 - 1, "beta!": 0, "ti": 0}]
    assert (result["truncated"], len(result["value"]), result["value"][-1]) == (["value"], 500, "…")
    assert result["display"] == "!id"


def test_inspecting_a_doubling_trail_reaches_the_step_limit():
    result = run(hard.doubling_trail(70, "!(\\_. steps) x"), "--max-steps", 100_000)
    assert (result["status"], result["steps"]["ti"]) == ("limit", 1)


@pytest.mark.parametrize("strategy", ["name", "need"])
def test_a_lazy_fold_of_a_doubling_trail_is_read_in_part(strategy):
    options = ["--strategy", strategy, "--max-steps", 20_000, "--max-output", 100]
    result = run(hard.doubling_trail(70, "!(\\_. steps) x"), *options)
    assert (result["status"], result["normal"]) == ("value", None)
    assert result["display"].startswith("!(plus (plus 0 (plus")


@pytest.mark.parametrize("source", [hard.DOUBLING_VALUE, hard.DOUBLING_BODY], ids=["let", "define"])
def test_a_doubling_value_is_cut(source):
    result = run(source, "--max-output", 5_000)
    assert (result["status"], result["truncated"]) == ("value", ["value", "normal"])
    assert result["value"][-1] == result["normal"][-1] == "…"


def test_a_doubling_definition_reaches_the_step_limit():
    assert run(hard.DOUBLING_DEFINITION, "--max-steps", 100_000)["status"] == "limit"


def test_an_assertion_never_passes_because_both_sides_were_cut():
    big = hard.DOUBLING_BODY.removesuffix("d")
    assert last(big + "assert pair d 1 == pair d 2", max_output=50).status == "assertion"
    assert last(big + "assert pair d 1 == pair d 1", max_output=50).status == "value"
    assert last(f"assert \\_. {OMEGA} == \\_. {OMEGA}").status == "limit"
    steps = "beta; " * 200
    assert last(f"assert ![{steps}ti] 1 == ![{steps}beta] 1", max_output=50).status == "assertion"


@pytest.mark.parametrize("name", DEEP)
def test_a_term_at_the_nesting_limit_runs(name):
    source, normal = hard.nested(100_000)[name]
    assert run(source, "--max-output", 2_000)["normal"].startswith(normal)


@pytest.mark.parametrize("name", DEEP)
def test_deep_terms_through_every_command(name):
    source, normal = DEEP[name]
    result = run(source, "--max-output", 2_000, command="normalize")
    assert result["status"] == "value", result["message"]
    assert result["normal"].startswith(normal)
    assert cau("check", "-", stdin=source.encode())[0] == 0
    status, output, _ = cau("fmt", "-", stdin=source.encode())
    assert (status, "".join(output.split())) == (0, "".join(source.split()))
    status, output, _ = cau("trace", "-", "--max-steps", 3, stdin=source.encode())
    assert status == 0 or "--max-steps" in output


@pytest.mark.parametrize("engine", ["eager", "explicit"])
@pytest.mark.parametrize("name", DEEP)
def test_deep_terms_on_the_calculi(name, engine):
    source, normal = DEEP[name]
    result = run(source, "--engine", engine, "--max-steps", 3, "--max-output", 2_000)
    assert (result["normal"] or "").startswith(normal) or "--max-steps" in result["message"]


@pytest.mark.parametrize(
    ("source", "flag"),
    [
        ("(" * 100_001 + "1" + ")" * 100_001, "--max-nesting"),
        ("\\x. " * 100_001 + "x", "--max-nesting"),
        ("7" * 5_000, "--max-numeral"),
        ("1000001", "--max-numeral"),
    ],
    ids=["brackets", "lambdas", "digits", "numeral"],
)
def test_past_a_limit_of_the_text(source, flag):
    result = run(source)
    assert result["status"] == "limit"
    assert flag in result["message"]


def test_limits_can_be_raised():
    assert run("1000001", "--max-numeral", 2_000_000)["normal"] == "1000001"
    big = b"1 --" + b"x" * (11 << 20)
    status, _, errors = cau("run", "-", stdin=big)
    assert (status, "--max-file-size" in errors) == (2, True)
    assert cau("run", "-", "--max-file-size", 12, stdin=big)[0] == 0


@pytest.mark.parametrize(
    ("path", "reason"),
    [
        ("absent.cau", "does not exist"),
        ("main.cau", "cycle"),
        ("back.cau", "cycle"),
        (".", "is a folder"),
        ("/dev/zero", "device"),
        ("pipe", "pipe"),
    ],
)
def test_a_bad_import_is_named_and_the_rest_runs(tmp_path, path, reason):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "back.cau").write_text('import "main.cau"')
    (tmp_path / "main.cau").write_text(f'import "{path}"\nsucc 1')
    _, output, _ = cau("run", "--json", tmp_path / "main.cau")
    failed, ran = map(json.loads, output.splitlines())
    assert reason in failed["message"]
    assert ran["normal"] == "2"


@pytest.mark.parametrize(
    ("source", "is_recursive"),
    [
        (r"\f. (\x. f (x x)) (\x. f (x x))", True),
        (r"fix (\f n. if (iszero n) (\_. 0) (\_. f (pred n)) id)", True),
        ("pow 10 10", False),
    ],
)
def test_a_search_that_ends_in_a_recursion_says_so(source, is_recursive):
    message = run(source, "--max-steps", 100_000, command="normalize")["message"]
    assert ("it is recursive" in message) == is_recursive
