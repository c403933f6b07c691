import pytest

from cau_server.uris import file_path

pytestmark = pytest.mark.slow


async def test_spaces_accents_and_percent_signs(editor, tmp_path):
    folder = tmp_path / "mes données 100%25"
    folder.mkdir()
    library = editor.open("seven = 7", folder / "bibliothèque #1.cau")
    buffer = editor.open('import "bibliothèque #1.cau"\nassert seven == 7', folder / "a b.cau")
    assert await buffer.problems() == []
    library.replace("7", "8")
    buffer.select("seven")
    assert (await buffer.evaluate())[0]["normal"] == "8"


@pytest.mark.parametrize("uri", ["file:///c%3A/My%20Work/a.cau", "file:///C:/My%20Work/a.cau"])
def test_drive_letters_have_one_spelling(uri):
    assert file_path(uri).replace("\\", "/") == "c:/My Work/a.cau"


def test_a_document_with_a_drive_letter_is_found_under_either_spelling(wire):
    wire.start().open("succ 1", "file:///c%3A/My%20Work/a.cau")
    where = {"line": 0, "character": 0}
    params = {"textDocument": {"uri": "file:///C:/My%20Work/a.cau"}, "position": where}
    assert "⇒ `2`" in wire.request("textDocument/hover", params)["contents"]["value"]
