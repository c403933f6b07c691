"""Fills bundled/ with the server, its dependencies with their licences, and the examples."""

import shutil
import subprocess
import sys
from pathlib import Path

EXTENSION = Path(__file__).resolve().parent.parent
ROOT = EXTENSION.parent
BUNDLED = EXTENSION / "bundled"


def main() -> None:
    shutil.rmtree(BUNDLED, ignore_errors=True)
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-compile"]
    wanted = ["--target", str(BUNDLED), "--requirement", str(EXTENSION / "requirements.txt")]
    subprocess.run([*install, "--disable-pip-version-check", *wanted], check=True)
    shutil.rmtree(BUNDLED / "bin", ignore_errors=True)
    for package in (ROOT / "cau_core", ROOT / "server" / "cau_server"):
        shutil.copytree(
            package, BUNDLED / package.name, ignore=shutil.ignore_patterns("__pycache__")
        )
    shutil.copytree(ROOT / "examples", BUNDLED / "examples")
    (BUNDLED / "images").mkdir()
    for name in ("editor", "story", "debugger"):  # for the walkthrough
        shutil.copy(ROOT / "docs" / "images" / f"{name}.png", BUNDLED / "images")
    shutil.copy(ROOT / "LICENSE", EXTENSION)


if __name__ == "__main__":
    main()
