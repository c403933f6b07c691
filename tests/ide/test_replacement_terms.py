from collections import Counter
from random import Random

import pytest

import cau_core
import generators
from cau_core.ide import replacement_terms, selection
from cau_core.ide.places import Refused
from cau_core.ide.splicing import splice
from cau_core.program.visible import visible_definitions
from cau_core.syntax import tree
from cau_core.syntax.problems import apply_edits
from support import program, same, term, text

LIMITS = cau_core.Limits(max_steps=2_000, max_output=20_000)


def checked_rewrites(random):
    """The names of the rewrites that changed a random subterm, and were checked."""
    # The printer leaves out every bracket that it can, and `y` and `z` also name definitions.
    source = text(term(generators.source(random, inspections=False))).replace("2", "(w 2)")
    prefix = "y = \\x. x\nz = \\x y. x\nw = \\x. z x y\n"
    loaded = program(prefix + source, max_steps=2_000, max_output=20_000)
    entry = loaded.module.entries[-1]
    node = random.choice(list(tree.walk(*entry.parsed.terms)))
    subterm = selection.covering(entry, node.start, node.end)
    origin, runner = subterm.origin, loaded.runner(entry)
    (before,) = cau_core.normalize(prefix + source, limits=LIMITS)
    rewrites = {
        "one step": lambda: replacement_terms.one_step(runner, origin, visible_definitions(entry)),
        "normal form": lambda: replacement_terms.normal_form(runner, origin),
    }
    for name, rewrite in rewrites.items():
        try:
            new = rewrite()
        except Refused:
            continue
        if before.normal and not before.truncated:
            changed = apply_edits(source, [splice(subterm, new)])
            (after,) = cau_core.normalize(prefix + changed, limits=LIMITS)
            assert after.normal and same(after.normal, before.normal), (source, changed)
            if changed != source:
                yield name


@pytest.mark.slow
def test_a_rewrite_parses_and_keeps_the_normal_form():
    tally = Counter(name for seed in range(300) for name in checked_rewrites(Random(seed)))
    assert min(tally["one step"], tally["normal form"]) >= 100, tally
