"""Evaluate against the reference machine, on files in which texts repeat and names hide."""

import re
from collections import Counter
from itertools import chain, pairwise
from typing import NamedTuple

import pytest
from open_file import OpenFile

import cau_core
import generators
from cau_core.calculus.budget import unlimited
from cau_core.calculus.nodes import Origin
from cau_core.calculus.permutation import annotate, split
from cau_core.calculus.terms import Lam, Ref, Term
from cau_core.ide.places import Place
from cau_core.machine import reference
from cau_core.machine.readback import ReadBack
from cau_core.program.workspace import PRELUDE_PATH
from cau_core.syntax import tree
from cau_core.syntax.items import Outline
from cau_core.syntax.parser import Parsed
from cau_core.syntax.resolve import resolve
from support import same

pytestmark = pytest.mark.slow

FILES, MOST_STEPS = 100, generators.QUICK.max_steps
PRELUDE = Outline.of(PRELUDE_PATH.read_text(encoding="utf-8")).items


def statements(items):
    """As terms whose origins name an item by its position, with no help from modules or keys."""
    definitions = {}

    def use(name, origin):
        trail, term = definitions[name]
        return annotate(trail, Ref(name, term, origin))

    for position, item in enumerate([*PRELUDE, *items], -len(PRELUDE)):
        found = split(resolve(item.parsed.terms[0], str(position), use), unlimited())
        if item.parsed.defines:
            definitions[item.parsed.defines.name] = found
        else:
            yield found


def is_at(term, place, node):
    while term.origin != place:
        if not isinstance(term, Ref):
            return False
        term = term.written
    if isinstance(node, tree.Numeral):
        return isinstance(term, Lam) and term.name == "f"
    return not (isinstance(node, tree.Let) and isinstance(term, Lam))


class Seen(NamedTuple):
    evaluations: int
    value: Term | None
    steps: int


def observe(runs, place, node):
    """How often a place is evaluated, and how the first time ends. None if a run is too long."""
    evaluations, value, taken = 0, None, 0
    for trail, term in runs:
        start, steps, first = reference.initial(trail, term), 0, None
        for before, state in pairwise(chain([start], start.following(unlimited()))):
            task, rest = before.stack
            if task.node is None and is_at(task.term, place, node):
                evaluations += 1
                first = (rest, steps) if evaluations == 1 else first
            steps += bool(before.rule.contraction)
            if steps >= MOST_STEPS:
                return None
            if first and state.stack is first[0]:
                value = ReadBack(unlimited()).closure(state.dump[0].closure)
                taken, first = steps - first[1], None
    return Seen(evaluations, value, taken)


def check_display(result, above, bound):
    """Each name in it must mean there what it stands for. Gives whether it has any."""
    alias = re.fullmatch(r"(!*)\d+ \((\w+)\)", result.display)
    shown = "".join(alias.groups()) if alias else result.display
    names = Parsed(shown).names
    assert not bound.intersection(names), (above, result)
    normal = cau_core.normalize(above + shown, limits=generators.QUICK)[-1].normal
    assert same(normal, result.normal), (above, result)
    return bool(names)


def test_evaluate_agrees_with_the_reference_machine():
    tally = Counter()
    for random, source in generators.quick_tangled_files(FILES):
        file = OpenFile(source, max_steps=MOST_STEPS, max_inline_output=10_000)
        items = Outline.of(source).items
        runs, texts = list(statements(items)), Counter(i.parsed.text for i in [*PRELUDE, *items])
        for position, item in enumerate(items):
            root = item.parsed.terms[0]
            nodes = [n for n in tree.walk(root) if tree.is_subterm(n) and type(n) is not tree.Local]
            node = random.choice(nodes)
            if (seen := observe(runs, Origin(str(position), node.start, node.end), node)) is None:
                continue
            base = file.offset(Place(item.line, 0))
            file.selection = file.span(base + node.start, base + node.end)
            (found,) = file.evaluate()
            result = found.result
            assert found.evaluations == seen.evaluations, (source, result)
            if seen.value is not None:
                assert same(result.value, seen.value), (source, result)
                assert sum(result.steps.values()) == seen.steps, (source, result)
                tally["reached"] += 1
                tally["in a repeated text"] += texts[item.parsed.text] > 1
            if found.context != "open" and result.normal is not None:
                path = tree.path_to(root, node.start, node.end)
                bound = {binder.name for binder in tree.binders_on(path, node)}
                tally["shows a name"] += check_display(result, source[:base], bound)
                tally["under a binder"] += bool(bound)
    assert min(tally.values()) >= 50 and len(tally) == 4, tally


def test_a_selection_of_many_items_gives_what_each_gives_alone():
    compared = 0
    for _, source in generators.quick_tangled_files(50, mistakes=True):
        file = OpenFile(f"«{source}»", max_steps=MOST_STEPS)
        for together in file.evaluate():
            file.selection = together.range
            assert file.evaluate() == [together], source
            compared += together.evaluations > 1
    assert compared >= 20
