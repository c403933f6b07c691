"""`cau type`."""

import json
import subprocess

import pytest

from support import ROOT, cau, needs

pytestmark = pytest.mark.slow


def test_json_has_a_row_for_each_item():
    status, output, _ = cau("type", "--json", "-e", "u = !λx. x\n\\x. x x\nmissing\nassert u == u")
    rows = [json.loads(line) for line in output.splitlines()]
    assert status == 1 and all(list(row) == ["line", "type", "message"] for row in rows)
    unit = r"[[\x. x]] (a -> a)"
    assert [(row["line"], row["type"]) for row in rows] == [
        (1, unit),
        (2, None),
        (3, None),
        (4, unit),
    ]
    assert [bool(row["message"]) for row in rows] == [False, True, True, False]
    _, output, _ = cau("type", "--json", "--max-output", 9, "-e", "sum")
    assert "shown in part" in json.loads(output)["message"]


def test_text_and_statuses():
    assert cau("type", "-e", "k = const\nk k") == (
        0,
        "k : a -> b -> a\nk k : a -> b -> c -> b\n",
        "",
    )
    assert (
        cau("type", "--line", 9, "-e", "id")[0]
        == cau("type", "--json", "--derivation", "-e", "id")[0]
        == 2
    )
    status, output, _ = cau("type", "-e", "succ !2")
    assert status == 1 and "<term>:1:6: error[type]" in output and "Unpack it first" in output


def test_a_derivation_as_text():
    assert cau("type", "--derivation", "-e", r"\x. let !u = x in !u")[1].splitlines()[1:-1] == [
        r"⊢ \x. let !u = x in !u : [[?s]] a -> [[?s]] a  (Abs)",
        "└ x : [[?s]] a ⊢ let !u = x in !u : [[?s]] a  (Unpack)",
        "  ├ x : [[?s]] a ⊢ x : [[?s]] a  (Var)",
        "  └ u := ?s : a ⊢ !u : [[?s]] a  (Bang)",
        "    └ u := ?s : a ⊢ u : a  (Unpacked)",
    ]
    assert "is cut at 500" in cau("type", "--derivation", "-e", "\\x. " * 600 + "x")[1]


@needs("pdflatex")
def test_derivations_compile(tmp_path):
    source = (ROOT / "examples" / "justification.cau").read_text(encoding="utf-8")
    source += "\n".join([
        "a_b' = λ漢 α₁. let !é = 漢 in !λ_. é",
        "inspect { r => 0, beta => 1, ti => 2, lam => id, t => plus, app | let => times,",
        "  tb => sum, _ => 3 }",
        "id (" * 300 + "1" + ")" * 300,
        "\\x. x x",
    ])  # fmt: skip
    status, output, errors = cau("type", "--derivation", "--format", "latex", "-e", source)
    assert status == 1 and "applies `x` to itself" in errors and r"\mathcal{D}_{2}" in output
    (tmp_path / "types.tex").write_text(output, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "types.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout[-2000:]
