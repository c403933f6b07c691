"""When diagnostics are published, and how they look on the wire."""

import pytest

from editor import until
from support import ENDLESS

pytestmark = pytest.mark.slow


async def test_severities_and_the_background_limit(editor):
    editor.configure(maxBackgroundSteps=50)
    found = await editor.open(f"pair ({ENDLESS}) steps").diagnostics()
    assert [(d["code"], d["severity"]) for d in found] == [("limit", 2), ("inspection-locked", 1)]
    assert "50 steps" in found[0]["message"]


async def test_related_information_leads_to_the_redex_and_the_value(editor):
    buffer = editor.open("use = \\f. f 1\nunit = !id\nuse unit")
    (found,) = await buffer.diagnostics()
    places = [buffer.covered(note["location"]["range"]) for note in found["relatedInformation"]]
    assert places == ["f 1", "!id"]


async def test_a_run_diagnostic_moves_with_its_statement_and_goes_with_its_cause(editor):
    buffer = editor.open("unit = !id\n\nfst unit")
    await buffer.diagnostics()
    buffer.replace("\n\n", "\n\n\n\n")
    (moved,) = await until(lambda: buffer.latest)
    assert moved["range"]["start"]["line"] == 4
    buffer.replace("!id", "pair 1 2")
    assert await buffer.problems() == []
    published = editor.client.published[buffer.uri]
    assert all(not each["diagnostics"] for each in published if each["version"] == 3)


async def test_unused_binders_are_faded(editor):
    buffer = editor.open("f = \\a b _c. a")
    (found,) = await buffer.diagnostics(hints=True)
    assert (buffer.covered(found["range"]), found["severity"], found["tags"]) == ("b", 4, [1])


async def test_closing_clears(editor):
    buffer = editor.open("nope")
    await buffer.diagnostics()
    buffer.close()
    await until(lambda: editor.client.published[buffer.uri][-1]["diagnostics"] == [])


async def test_imports_follow_the_disk_buffers_and_closing(editor, tmp_path):
    library = tmp_path / "dé jà" / "lib 100%.cau"
    library.parent.mkdir()
    main = editor.open('import "dé jà/lib 100%.cau"\nassert n == 1', tmp_path / "main.cau")

    async def becomes(*codes):
        await until(lambda: [found["code"] for found in main.latest or []] == list(codes))

    await becomes("import", "unbound-name")
    library.write_text("n = 2\nfst !1\n")
    await becomes("assertion")
    opened = editor.open("n = 1", library)
    await becomes()
    opened.replace("1", "(")
    await becomes("import")
    opened.close()
    await becomes("assertion")
    library.unlink()
    await becomes("import", "unbound-name")


async def test_a_bad_setting_is_named_and_the_rest_apply(editor):
    editor.configure(maxSteps="many", maxNumeral=5)
    assert await editor.open("6").problems() == [("limit", "6")]
    assert "cau.maxSteps must be a positive whole number" in editor.client.messages[0].message
