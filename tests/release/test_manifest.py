"""What users' settings, key bindings and launch files name in the extension of 0.1.0."""

import json

import pytest

from .records import HERE, assert_holds

MANIFEST = json.loads((HERE.parents[1] / "vscode-extension/package.json").read_text("utf-8"))
OFFERS = MANIFEST["contributes"]


def test_the_extension_and_its_language():
    assert (MANIFEST["publisher"], MANIFEST["name"]) == ("cau", "cau")
    assert any(each["id"] == "cau" and ".cau" in each["extensions"] for each in OFFERS["languages"])
    assert {"source.cau", "markdown.cau.codeblock"} <= {g["scopeName"] for g in OFFERS["grammars"]}


def test_the_commands_and_their_key():
    names = "evaluateSelection exploreTrail clearResults restart openTour toUnicode toAscii".split()
    assert {f"cau.{name}" for name in names} <= {each["command"] for each in OFFERS["commands"]}
    keys = {(each["key"], each["command"]) for each in OFFERS["keybindings"]}
    assert ("shift+enter", "cau.evaluateSelection") in keys


@pytest.mark.parametrize(
    ("name", "kind", "default"),
    [
        ("python", "string", ""),
        ("inlayHints", "boolean", True),
        ("codeLens", "boolean", True),
        ("formatWidth", "integer", 100),
        ("maxSteps", "integer", 10_000_000),
        ("maxBackgroundSteps", "integer", 1_000_000),
        ("maxMemory", "integer", 2048),
        ("maxOutput", "integer", 1_000_000),
        ("maxHoverOutput", "integer", 2000),
        ("maxInlineOutput", "integer", 80),
        ("maxNesting", "integer", 100_000),
        ("maxNumeral", "integer", 1_000_000),
        ("maxFileSize", "integer", 10),
    ],
)
def test_a_setting(name, kind, default):
    setting = OFFERS["configuration"]["properties"][f"cau.{name}"]
    assert_holds(setting, {"type": kind, "default": default})
    assert setting.get("minimum", 1) <= 1


def test_a_launch_configuration():
    (debugger,) = (each for each in OFFERS["debuggers"] if each["type"] == "cau")
    launch = debugger["configurationAttributes"]["launch"]
    assert_holds(launch["properties"], {"program": {"type": "string"}, "line": {"type": "integer"}})
    assert not launch.get("required")
    assert {"language": "cau"} in OFFERS["breakpoints"]
