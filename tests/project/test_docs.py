import doctest
import json
import re
import shlex
from dataclasses import asdict

import pytest

import cau_core
from cau_core.ide.settings import Settings, setting_name
from support import ROOT, cau

PAGES = {
    page: page.read_text(encoding="utf-8") for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}
ALL = "\n".join(PAGES.values())


@pytest.mark.parametrize("page", sorted(PAGES), ids=lambda page: page.name)
def test_links_and_examples_hold(page):
    for link in re.findall(r"\]\((?!https)([^)#]+)", PAGES[page]):
        assert (page.parent / link).exists(), link
    for source in re.findall(r"```cau\n(.*?)```", PAGES[page], re.S):
        assert cau_core.check(source) == []
    for command, output in re.findall(r"```console\n\$ cau (.*?)\n(.*?)```", PAGES[page], re.S):
        assert cau(*shlex.split(command), cwd=ROOT)[1] == output
    assert not doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed


def test_the_map_of_the_paper_names_real_code_and_tests():
    page = PAGES[ROOT / "docs" / "paper.md"]
    tests = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("tests/**/*.py"))
    assert all(f"def {name}(" in tests for name in re.findall(r"`(test_\w+)`", page))
    assert all((ROOT / "cau_core" / name).exists() for name in re.findall(r"`([\w/]+\.py)`", page))


def test_the_server_the_extension_and_the_docs_have_the_same_settings():
    manifest = json.loads((ROOT / "vscode-extension" / "package.json").read_text(encoding="utf-8"))
    declared = manifest["contributes"]["configuration"]["properties"]
    served = {f"cau.{setting_name(name)}": value for name, value in asdict(Settings()).items()}
    assert {name: each["default"] for name, each in declared.items()} == served | {"cau.python": ""}
    assert all(f"`{name}`" in ALL for name in declared)
