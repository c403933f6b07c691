from typing import get_args

import pytest
from open_file import OpenFile

import cau_core
from cau_core.ide import code_actions
from cau_core.syntax.problems import Code
from snapshots import check

PASTED = "«»def K = λxy.x\n(* c *)\none = λgy.gy\nK 1 2;"
MISSING_BRANCHES = "!(\\_. «inspect» { beta => 1 }) (id id)"
SOURCES = [
    "pair 1 «steps»",
    "f = !succ\npair («f» 1) 2",
    "«(!succ)» 1",
    "«(» -- mine\n  !id) 1",
    "«let» !x = \\y. y in x",
    "«let» !x = id 1 in x",
    "«fst» !2",  # these three get stuck elsewhere than where they are marked
    "«2» (!id) id",
    "open = \\u. let !x = u in x\n«open» id",
    "«sucx» 1",
    "assert «succ» 1 == 3",
    "assert «!»id 1 == ![ti] 1",
    "assert «2» == succ -- mine\n  3",
    " assert «2» == succ -- a\r\n -- b\r\n  3 -- c",
    MISSING_BRANCHES,
    "f = \\a «b». a",
    "f = id\nf = \\n. iszero n (\\_. 0) (\\_. «f» 0) id",
    "(«\\lambda» a. a) 5",
    "one = λ«gy».gy",
    "\\g y. g «2y»",
    "inc = \\n.\n  succ n\n\n  «plus» 1 2",
    "f = fix (\\f n. «if (iszero n) 0 (f (pred n))»)",
    PASTED,
    "«def K = λxy.x;»",
    "«»a-b = 1\nc-d = a-b\nc-d",
    "a-b = 1\nc-d = a-b\n«»c-d",
    'import "«missing».cau"',
    "«1000001»",
]


def offered(source, **settings):
    file = OpenFile(source, **settings)
    file.run_statements()
    return file, list(code_actions.fixes(file.module, file.selection))


def shown(file, fixes):
    parts = []
    for fix in fixes:
        about = [f"{each.code} at `{file.covered(each.range)}`" for each in fix.resolves]
        about += ["preferred"] * fix.is_preferred
        parts += [f"* {fix.title}" + f" [{', '.join(about)}]" * bool(about), file.edited(fix.edits)]
    return "\n".join(parts).replace("\r", "␍") or "(none)"


def test_the_fixes_for_every_code():
    found = {source.replace("\r", "␍"): offered(source) for source in SOURCES}
    check(__file__, "fixes", {source: shown(*each) for source, each in found.items()})
    fixed = {each.code for _, fixes in found.values() for fix in fixes for each in fix.resolves}
    assert set(get_args(Code)) - fixed == {"import", "limit", "type", "error"}


def test_with_the_missing_branches_it_runs():
    file, fixes = offered(MISSING_BRANCHES)
    (fix,) = (each for each in fixes if each.title.startswith("Add the missing"))
    assert cau_core.run(file.edited(fix.edits))[0].normal == "!0"


@pytest.mark.parametrize(("factor", "count"), [(10, 1), (11, 0)])
def test_an_update_that_could_not_run_is_not_offered(factor, count):
    assert len(offered(f"assert «times» {factor} 10 == 1", max_numeral=100)[1]) == count


def test_fix_all_mends_only_the_items_that_cannot_run():
    file = OpenFile(PASTED)
    mended = file.edited(code_actions.fix_all(file.module).edits)
    assert mended == "K = λx y. x\n-- c\none = λgy.gy\nK 1 2"
    assert code_actions.fix_all(OpenFile(mended).module) is None
