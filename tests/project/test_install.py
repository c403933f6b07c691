import shutil
import subprocess
import sys

import pytest

from support import ROOT

pytestmark = pytest.mark.slow


def run(*command, cwd=None):
    return subprocess.run(command, cwd=cwd, check=True, capture_output=True, text=True).stdout


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_it_installs_and_runs_outside_the_checkout(tmp_path, route):
    source = tmp_path / "source"
    for folder in ("cau_core", "server"):
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("*.pyc"))
    for file in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / file, source)
    if route == "wheel":
        run(sys.executable, "-m", "build", "--wheel", source)
        (wanted,) = (source / "dist").glob("*.whl")
    else:
        author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
        for command in (["init"], ["add", "."], [*author, "commit", "--message", "test"]):
            run("git", *command, cwd=source)
        wanted = f"git+{source.as_uri()}"
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    scripts = tmp_path / "venv" / "bin"
    run(scripts / "pip", "install", wanted)
    shutil.rmtree(source)
    assert "=> !2" in run(scripts / "cau", "run", "-e", "!plus 1 1", cwd=tmp_path)
    assert run(scripts / "cau-lsp", "--version", cwd=tmp_path).startswith("cau-lsp ")
