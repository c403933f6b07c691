from hypothesis import given, settings

import cau_core
import generators
from cau_core.calculus.nodes import Origin
from cau_core.history.states import visible_definitions
from cau_core.ide import replacement_terms, selection
from cau_core.ide.splicing import splice
from cau_core.syntax import tree
from cau_core.syntax.problems import apply_edits
from support import program, same, term, text

LIMITS = cau_core.Limits(max_steps=2_000, max_output=20_000)


@settings(max_examples=300)
@given(generators.randoms)
def test_a_rewrite_parses_and_keeps_the_normal_form(random):
    # The printer leaves out every bracket that it can, and `y` and `z` also name definitions.
    source = text(term(generators.source(random, inspections=False))).replace("2", "(w 2)")
    prefix = "y = \\x. x\nz = \\x y. x\nw = \\x. z x y\n"
    loaded = program(prefix + source, max_steps=2_000, max_output=20_000)
    entry = loaded.module.entries[-1]
    node = random.choice(list(tree.walk(*entry.parsed.terms)))
    subterm = selection.covering(entry, node.start, node.end)
    origin, runner = Origin(entry.key, *subterm.span), loaded.runner(entry)
    (before,) = cau_core.normalize(prefix + source, limits=LIMITS)
    stepped = replacement_terms.one_step(runner, origin, visible_definitions(entry))
    for new, _ in (stepped, replacement_terms.normal_form(runner, origin)):
        if new is not None and before.normal and not before.truncated:
            changed = apply_edits(source, [splice(subterm, new)])
            (after,) = cau_core.normalize(prefix + changed, limits=LIMITS)
            assert after.normal and same(after.normal, before.normal), (source, changed)
