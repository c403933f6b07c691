import pytest

from cau_core.ide.places import Refused
from cau_core.ide.vetting import vet, vet_layout
from cau_core.syntax.problems import Edit
from support import marked, program


def try_out(source, new, **limits):
    """Puts `new` for what «» marks."""
    source, start, end = marked(source)
    entry = program(source, **limits).module.entry_at(source.count("\n", 0, start))
    base = source.index(entry.parsed.text)
    vet({entry: [Edit(start - base, end - base, new)]})


@pytest.mark.parametrize(
    ("source", "new", "reason"),
    [
        ("id «(1 -- mine\n  )»", "1", "delete the comment `-- mine`"),
        ("id «1»", "(1", "does not parse"),
        ("id «1»", "1\n2", "split an item"),
        ("id «1»\nid 2", "(", "join it"),
        ("id 1\n«id» 2", ")", "join it"),
        ("\\«x». id", "id", "`id` mean something else"),
        ("\\x. «id» x", "\\x.", "`x` mean something else"),
        ("id «1»", "unknown", "`unknown`, which cannot be used"),
        ("broken = )\nid «1»", "broken", "`broken`, which cannot be used"),
        ("id «1»", "1000001", "numeral limit"),
        ("«id» 1", "(!id)", "gets stuck"),
        ("id «1»", "steps", "outside every bang"),
    ],
)
def test_a_harmful_edit_is_refused_with_the_reason(source, new, reason):
    with pytest.raises(Refused, match=reason):
        try_out(source, new)


def test_an_edit_may_fill_a_file_but_not_overfill_it():
    source = "id «1» --".ljust(2**20 + 1, "-")
    try_out(source, "12", max_file_size=1)
    with pytest.raises(Refused, match="file size limit"):
        try_out(source, "123", max_file_size=1)


def test_errors_that_were_there_do_not_stop_an_edit():
    try_out("(\npair unknown («id 1») ((!id) steps)\nx = )", "1")


@pytest.mark.parametrize("text", ["id 1\nid 2", "id\n1 -- c\nid 2", "id 1 -- c\nid2"])
def test_a_layout_changes_only_spaces(text):
    module = program("id  1 -- c\nid\n  2").module
    vet_layout(module, "id 1 -- c\nid 2\n")
    with pytest.raises(Refused):
        vet_layout(module, text)
