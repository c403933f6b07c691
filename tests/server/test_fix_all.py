"""Fixes for pasted notation, one by one and all at once."""

import pytest
from lsprotocol import types

from editor import edited

PASTED = "«»def K = λxy.x\n(* c *)\none = λgy.gy\nK 1 2;"
MENDED = "K = λx y. x\n-- c\none = λgy.gy\nK 1 2"


@pytest.fixture(autouse=True)
def read_actions_whole(shared_client):
    union, converter = types.Command | types.CodeAction, shared_client.protocol._converter
    converter.register_structure_hook(union, lambda action, _: action)


async def actions(buffer, kind):
    await buffer.diagnostics()
    context = {"diagnostics": [], "only": [kind]}
    return await buffer.ask("codeAction", range=buffer.selection, context=context)


async def test_fix_all_mends_the_items_that_cannot_run(editor):
    buffer = editor.open(PASTED)
    (action,) = await actions(buffer, "source.fixAll")
    assert (action["kind"], edited(buffer, action["edit"])) == ("source.fixAll", MENDED)
    assert await actions(editor.open(f"«»{MENDED}"), "source.fixAll") == []


async def test_fix_all_stands_beside_a_single_fix_when_there_are_more(editor):
    buffer = editor.open(PASTED)
    single, every = await actions(buffer, "quickfix")
    assert edited(buffer, single["edit"]) == "K = λx y. x\n(* c *)\none = λgy.gy\nK 1 2;"
    assert edited(buffer, every["edit"]) == MENDED
    assert len(await actions(editor.open("«def K = λxy.x;»"), "quickfix")) == 1


@pytest.mark.parametrize("source", ["«»a-b = 1\nc-d = a-b\nc-d", "a-b = 1\nc-d = a-b\n«»c-d"])
async def test_a_hyphenated_name_is_renamed_at_each_use(editor, source):
    buffer = editor.open(source)
    (action,) = await actions(buffer, "quickfix")
    assert edited(buffer, action["edit"]) == "a_b = 1\nc_d = a_b\nc_d"


async def test_a_warning_follows_the_definitions_above(editor):
    buffer = editor.open("a = 1\nf = \\n. iszero n 0 (f 0)")
    assert [found["code"] for found in await buffer.diagnostics()] == ["unbound-name"]
    buffer.replace("a = 1", "f = 1")
    assert [(d["code"], d["severity"]) for d in await buffer.diagnostics()] == [("own-name", 2)]
