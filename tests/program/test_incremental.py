from hashlib import blake2b

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cau_core import Limits
from cau_core.ide.places import Place, Range
from cau_core.ide.workspace import OpenText, Project
from cau_core.program import checks
from cau_core.program.outcome import Outcome
from cau_core.syntax import items
from editor import position

PIECES = [
    *["a = ", "b = ", "a", "b ", "1", "steps", "!", "(", ")", "\\x. ", "let x = ", " in", "--"],
    *["assert ", "==", '"', "import ", "\n", "\n", "\n  ", "\n\n", "\r", "\r\n", " "],
    *["(*", "*)", "\n(* a\n", "\n*)\n", "\n# c\n", "\n; a = ", ";", ".", "def ", "a-b", "\\xy."],
    *["\na = 1\n", "\nb = a\n", "\nb a\n"],
]
texts = st.lists(st.sampled_from(PIECES), max_size=25).map("".join)


def fresh_key(entry):
    used = "".join("\0" + entry.uses[n].key if n in entry.uses else "\0" for n in entry.names)
    return f"{entry.serial}.{blake2b(used.encode(), digest_size=12).hexdigest()}"


def state(module):
    return [
        (
            *(e.line, e.item.column, e.item.height, e.parsed.text, e.inspects),
            e.key == fresh_key(e),
            {name: used.line for name, used in e.uses.items()},
            e.obstacle and e.obstacle.line,
            (e in module.suspects, e in module.doubtful, e in module.untidy, e in module.awaiting),
            [finding.problem for finding in checks.of_entry(e)],
        )
        for e in module.entries
    ]


def open_in(project, text, path=None):
    project.open(document := OpenText(str(path), path and str(path)), text)
    project.settle()
    return document


def opened(text):
    project = Project(Limits())
    return project, open_in(project, text)


def edit(project, document, start, end, text):
    project.edit(document, Range(Place(*start.values()), Place(*end.values())), text)


@pytest.mark.slow
@settings(max_examples=400)
@given(texts, st.data())
def test_any_edits_give_what_a_fresh_parse_gives(text, data):
    project, document = opened(text)
    for _ in range(6):
        lines = items.split_lines(text)
        places = [(n, c) for n, ln in enumerate(lines) for c in range(len(ln.rstrip("\r\n")) + 1)]
        ends = sorted(data.draw(st.sampled_from(places)) for _ in range(2))
        new = "".join(data.draw(st.lists(st.sampled_from(PIECES), max_size=4)))
        edit(project, document, *({"line": n, "character": c} for n, c in ends), new)
        start, end = (sum(map(len, lines[:n])) + c for n, c in ends)
        text = text[:start] + new + text[end:]
        if data.draw(st.booleans()):
            project.settle()
            assert state(document.module) == state(opened(text)[1].module)
        assert document.module.lines == items.split_lines(text)


def test_an_edit_reparses_its_item_and_reruns_its_dependants(tmp_path, monkeypatch):
    library = "one = 1\ntwo = 2\n"
    main = 'import "lib.cau"\nthree = succ two\n' + "succ one\n" * 200 + "three\nid two\n"
    project = Project(Limits())
    imported = open_in(project, library, tmp_path / "lib.cau")
    importer = open_in(project, main, tmp_path / "main.cau")
    parsed, parse = [], items.Parsed
    monkeypatch.setattr(items, "Parsed", lambda text: parsed.append(text) or parse(text))

    def effect(document, text, old, new):
        for entry in list(importer.module.awaiting):
            importer.module.record(entry, Outcome("value"))
        parsed.clear()
        start = text.index(old)
        edit(project, document, position(text, start), position(text, start + len(old)), new)
        project.settle()
        return parsed, [entry.parsed.text for entry in importer.module.awaiting]

    assert effect(imported, library, "2", "5") == (["two = 5"], ["three", "id two"])
    assert effect(importer, main, "succ", "pred") == (["three = pred two"], ["three"])
    assert effect(importer, main, "\n", "\n\n-- only a comment\n") == ([], [])
