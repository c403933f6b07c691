"""Every edit, on files in which texts repeat, names hide and comments stand anywhere."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import pytest
from open_file import OpenFile

import cau_core
import generators
from cau_core.ide import code_actions, formatting, refactoring, renaming
from cau_core.ide.places import Place, Refused
from cau_core.syntax import tree
from cau_core.syntax.items import Outline
from snapshots import applied
from support import program, same

pytestmark = pytest.mark.slow

MOST_FILES, LEAST_OF_EACH = 200, 10
SETTINGS = {"max_steps": 2_000, "max_background_steps": 2_000, "max_numeral": 1_000}
LIMITS = generators.QUICK
# These are offered nearly everywhere, so only a share of them is tried.
SAMPLED = {"Insert result": 0.2, "Turn into": 0.2, "Convert the": 0.06, "Replace it": 0.1}
REDUCTIONS = ("Replace with", "Reduce one")
WANTED = ["Insert result", "Turn into", *REDUCTIONS, "Update the", "Unpack the", "Put a"]
WANTED += ["Wrap the", "Wrap only", "Rename", "Convert the", "Format", "recorded steps"]


def comments(source):
    """A comment ends with its number, so code that got into one would show."""
    return sorted(re.findall(r"-- (?:=> )?c\d+(?= --|$)", source, re.MULTILINE))


@lru_cache(4)
def results(function, source):
    return tuple(function(source, limits=LIMITS))


@lru_cache(4)
def flaws(source):
    entries = program(source, max_numeral=LIMITS.max_numeral).module.entries
    locked = [e for e in entries if e.inspects and e.parsed.kind != "definition"]
    stuck = [redex for entry in entries for redex in entry.parsed.scope.stuck]
    return [len(found) for found in ([e for e in entries if e.obstacle], locked, stuck)]


def agree(before, after, field):
    one, other = getattr(before, field), getattr(after, field)
    return one == other or (one is not None and other is not None and same(one, other))


def check_unchanged(before, after):
    for old, new in zip(before, after, strict=True):
        assert (old.status, old.trail) == (new.status, new.trail) and agree(old, new, "value")


def check_meaning(title, source, changed, line):
    """`line` is that of the edited item, from 1."""
    before, after = (list(results(cau_core.run, text)) for text in (source, changed))
    if title == "Turn into":
        new = next(result for result in after if result.line >= line)
        if len(after) > len(before) and any(result.line == line for result in before):
            new = after[after.index(new) + 1]
        assert new.status == "value"
        assert changed.count("assert") == source.count("assert") + 1
        if len(after) > len(before):
            after.remove(new)
    if title in REDUCTIONS:
        normal = (results(cau_core.normalize, text) for text in (source, changed))
        for old, new in zip(*normal, strict=True):
            assert old.normal is None or agree(old, new, "normal")
    elif title == "Make it":  # recursive, so it no longer uses an earlier definition of its name
        parsed = program(changed).module.entry_at(line - 1).parsed
        assert parsed.defines.name not in parsed.names and "fix" in parsed.names
    elif title in ("Update the", "Unpack the", "Put a", "Wrap the", "Wrap only"):
        for old, new in zip(before, after, strict=True):
            if old.line == line and title == "Update the":
                assert new.status == "value"
            elif old.status == "value" and old.line != line and title == "Update the":
                check_unchanged([old], [new])
        assert title == "Update the" or sum(flaws(changed)) <= sum(flaws(source))
    else:
        check_unchanged(before, after)


def check_recorded_step(source, changed, line):
    """Normal order goes on from a bang that has recorded the step, to the same unit."""
    ways = {"limits": replace(LIMITS, max_steps=100), "engine": "eager", "strategy": "normal"}
    old, new = (
        next(result for result in cau_core.run(text, **ways) if result.line == line)
        for text in (source, changed)
    )
    assert old.value is None or agree(old, new, "value")


def attempts(file, item_span, random):
    """The item's fixes and the selection's other edits: each title's start, with the new text."""

    def sampled(actions):
        titled = [(" ".join(action.title.split()[:2]), action) for action in filter(None, actions)]
        return [(title, each) for title, each in titled if random.random() <= SAMPLED.get(title, 1)]

    module = file.module
    for title, fix in sampled(
        [*code_actions.fixes(module, item_span), code_actions.fix_all(module)]
    ):
        yield title, file.edited(fix.edits)
    offers = refactoring.offered(module, file.selection)
    for title, offer in sampled(each for each in offers if each.kind != "evaluate"):
        with suppress(Refused):
            if (changed := file.refactored(offer.command)) is not None:
                yield title, changed
    name = random.choice(generators.SHARED_NAMES)
    with suppress(Refused):
        if edits := renaming.rename(file.project, module, file.selection.start, name):
            yield "Rename", file.edited(edits)
    if random.random() < 0.1:
        yield "Format", applied(module, formatting.edits(module, 40))


def test_an_edit_loses_no_comment_adds_no_error_and_keeps_its_promise():
    tally = Counter()
    for random, source in generators.quick_tangled_files(MOST_FILES, mistakes=True):
        file = OpenFile(source, **SETTINGS)
        file.run_statements()
        for item in Outline.of(source).items:
            root = tree.ungrouped(item.parsed.terms[0])
            node = random.choice([root, random.choice(list(tree.walk(*item.parsed.terms)))])
            base = file.offset(Place(item.line, 0))
            file.selection = file.span(base + node.start, base + node.end)
            item_span = file.span(base, base + len(item.parsed.text))
            for title, changed in attempts(file, item_span, random):
                try:
                    assert comments(changed) == comments(source)
                    assert all(map(int.__le__, flaws(changed), flaws(source)))
                    check_meaning(title, source, changed, item.line + 1)
                    is_unit = node is root and isinstance(root, tree.Bang)
                    is_unit &= item.parsed.kind == "statement" and "steps" not in source
                    if title == "Reduce one" and is_unit:
                        check_recorded_step(source, changed, item.line + 1)
                        tally["recorded steps"] += 1
                except AssertionError as error:
                    raise AssertionError(f"{title}:\n{source}\n{changed}") from error
                tally[title] += 1
        if all(tally[title] >= LEAST_OF_EACH for title in WANTED):
            break
    assert all(tally[title] >= LEAST_OF_EACH for title in WANTED), tally
