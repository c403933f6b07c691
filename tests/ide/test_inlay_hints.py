from open_file import OpenFile

from cau_core.ide.background import PASSES, Schedule
from cau_core.ide.code_lenses import assertions, code_lenses
from cau_core.ide.inlay_hints import Awaited, inlay_hints
from support import ENDLESS

SOURCE = "a = 1\n!pair a 6 -- c\nassert a == 1\nassert a == 2\nsteps\nid 2 -- => 2 · 1 step\n(\n"


def test_hints_come_once_their_statements_have_run():
    file = OpenFile(SOURCE)
    awaited = Awaited(file.module, 0, 9)
    assert not awaited.is_over() and not list(inlay_hints(file.module, 0, 9, file.settings))
    file.run_statements()
    assert awaited.is_over()
    assert list(inlay_hints(file.module, 0, 9, file.settings)) == [
        ((1, 9), "⇒ !(pair 1 6) · 2 steps"),
        ((2, 13), "✓ pass"),
        ((3, 13), "✗ fail: it is 1"),
    ]


def test_a_loop_delays_no_statement_that_is_quicker():
    file, schedule = OpenFile(f"{ENDLESS}\nid 1", max_background_steps=6_000), Schedule()
    statuses = []
    for number in PASSES:
        for batch in schedule.batches(file.module, number, file.settings):
            file.finish(batch)
        statuses.append([entry.outcome and entry.outcome.status for entry in file.module.entries])
    assert statuses == [[None, "value"], [None, "value"], ["limit", "value"]]


def test_lenses_and_assertions():
    module = OpenFile(SOURCE).module
    lenses = code_lenses(module, has_explorer=False)
    assert [(lens.range.start.line, lens.title) for lens in lenses] == [
        (line, "Evaluate") for line in (1, 4, 5)
    ]
    assert [each.label for each in assertions(module)] == ["a == 1", "a == 2"]
