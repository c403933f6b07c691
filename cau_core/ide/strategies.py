"""Which strategy holds where, and the edits that change that."""

from cau_core.calculus.reduction import Strategy as Strategy
from cau_core.program.module import STRATEGY, Entry
from cau_core.program.unbound import line_break
from cau_core.syntax.directives import ABOUT_STRATEGIES as ABOUT_STRATEGIES
from cau_core.syntax.directives import IN_WORDS as IN_WORDS
from cau_core.syntax.problems import Edit, Fix

from .comments import rest_of_line
from .places import FileEdits, Module, Place, Refused, file_edits


def changes(module: Module) -> list[tuple[int, Strategy]]:
    """Each directive's line, with the strategy that holds from there on."""
    return [(each.line, each.strategy) for each in module.definers.get(STRATEGY, ())]


def set_strategy(module: Module, place: Place, strategy: Strategy) -> FileEdits:
    """Changes the directive that holds at a place, or else puts one above the first item."""
    if directive := module.lookup(STRATEGY, place.line + 1):
        edit = Edit(0, len(directive.parsed.text), f"#strategy {strategy}")
        return file_edits({directive: [edit]}) if directive.strategy != strategy else {}
    if not module.entries:
        raise Refused(f"This file has no item yet. Start it with `#strategy {strategy}`.")
    first = module.entries[0]
    return file_edits({first: [_above(first, strategy)]}) if strategy != "value" else {}


def for_one_item(entry: Entry, strategy: Strategy) -> Fix:
    """The statements below it keep the strategy that they have."""
    module, edits = entry.module, [_above(entry, strategy)]
    for later in module.entries[module.outline.index_at(entry.line) + 1 :]:
        if STRATEGY in later.exports:
            break
        if later.parsed.kind in ("statement", "assertion"):
            end = len(entry.parsed.text)
            end += len(rest_of_line(entry, end)[1])
            edits.append(Edit(end, end, f"{line_break(entry)}#strategy {entry.strategy}"))
            break
    return Fix(f"Run it {IN_WORDS[strategy]}: add `#strategy {strategy}`", tuple(edits))


def _above(entry: Entry, strategy: Strategy) -> Edit:
    return Edit(0, 0, f"#strategy {strategy}{line_break(entry)}")
