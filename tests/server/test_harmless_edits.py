"""Every edit, on files in which texts repeat, names hide and comments stand anywhere."""

import re
from collections import Counter
from dataclasses import replace
from functools import lru_cache

from lsprotocol import types
from pygls.exceptions import JsonRpcException

import cau_core
import generators
from cau_core.syntax import tree
from cau_core.syntax.items import Outline
from editor import apply_edits, edited, offset
from support import program, same

MOST_FILES, LEAST_OF_EACH = 200, 10
SETTINGS = {"maxSteps": 2_000, "maxBackgroundSteps": 2_000, "maxNumeral": 1_000}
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


async def attempts(editor, buffer, item_span, random):
    """The item's fixes and the selection's other edits: each title's start, with the new text."""
    found = []
    for span, only in [(item_span, ["quickfix"]), (buffer.selection, ["refactor", "source"])]:
        context = {"diagnostics": [], "only": only}
        found += await buffer.ask("codeAction", range=span, context=context)
    for action in found:
        title = " ".join(action["title"].split()[:2])
        if random.random() > SAMPLED.get(title, 1):
            continue
        if "edit" in action:
            yield title, edited(buffer, action["edit"])
        else:
            try:
                await buffer.execute(action["command"]["command"])
            except JsonRpcException as refused:
                assert refused.code == types.LSPErrorCodes.RequestFailed
            if editor.client.edits:
                yield title, edited(buffer, editor.client.edits.pop())
    try:
        if edit := await buffer.ask_here("rename", newName=random.choice(generators.SHARED_NAMES)):
            yield "Rename", edited(buffer, edit)
    except JsonRpcException as refused:
        assert refused.code == types.LSPErrorCodes.RequestFailed
    if random.random() < 0.1:
        edits = await buffer.ask("formatting", options={"tabSize": 2, "insertSpaces": True})
        yield "Format", apply_edits(buffer.text, edits)


async def test_an_edit_loses_no_comment_adds_no_error_and_keeps_its_promise(editor):
    converter = editor.client.protocol._converter
    converter.register_structure_hook(types.Command | types.CodeAction, lambda action, _: action)
    editor.configure(**SETTINGS, formatWidth=40)
    editor.client.edits.clear()
    tally = Counter()
    for random, source in generators.quick_tangled_files(MOST_FILES, slips=True):
        buffer = editor.open(source)
        await buffer.diagnostics()
        for item in Outline.of(source).items:
            root = tree.ungrouped(item.parsed.terms[0])
            node = random.choice([root, random.choice(list(tree.walk(*item.parsed.terms)))])
            base = offset(source, {"line": item.line, "character": 0})
            buffer.selection = buffer.span(base + node.start, base + node.end)
            item_span = buffer.span(base, base + len(item.parsed.text))
            async for title, changed in attempts(editor, buffer, item_span, random):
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
