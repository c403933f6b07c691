"""Explains a name that nothing defines, and guesses what was meant."""

from collections.abc import Iterator
from string import ascii_lowercase, digits

from cau_core.syntax import tree
from cau_core.syntax.directives import meant_word
from cau_core.syntax.lines import newline_of, visible_indent
from cau_core.syntax.problems import Edit, Fix, Problem, quote, replacement

from .module import Entry

_LONGEST_GUESS = 30
_ALPHABET = ascii_lowercase + digits + "_'"


def explain(entry: Entry, use: tree.Name) -> Problem:
    reason, fixes = _reason(entry, use)
    return Problem("unbound-name", reason, use.start, use.end, tuple(fixes))


def _reason(entry: Entry, use: tree.Name) -> tuple[str, list[Fix]]:
    name, shown, parsed = use.name, quote(use.name), entry.parsed
    if name == "_":
        return "`_` binds nothing, so it cannot be used. Give the binder a name.", []
    if parsed.defines is not None and parsed.defines.name == name:
        example = quote(f"{name} = fix (\\{name}. …)", 80)
        return f"{shown} is not visible in its own definition. For recursion, write {example}.", []
    if name in ("then", "else"):
        return f"There is no {shown}. `if` is a function: write `if p a b`.", []
    if use.start == 0 and parsed.kind == "statement" and meant_word(f"#{parsed.text}") == name:
        return f"A directive starts with `#`: `#{name}`.", [Fix("Add `#`", (Edit(0, 0, "#"),))]
    binders = binders_around(entry, use)
    if _continues_previous(entry, name):
        fix = Fix("Indent this line", (Edit(0, 0, "  "),))
        return f"{shown} is bound in the item above. To go on with that, indent this line.", [fix]
    if intenders := entry.module.intenders.get(name):
        return f"{shown} is not defined, since line {intenders[0].line + 1} has an error.", []
    if later := entry.module.definers.get(name):
        if parsed.defines is not None and parsed.defines.name in later[0].names:
            advice = "Make them one function with `fix`, or pass one to the other."
            return f"{shown} and this definition call each other, which they cannot. {advice}", []
        where = f"{'imported' if later[0].parsed.path else 'defined'} on line {later[0].line + 1}"
        return f"{shown} is {where}, and is visible only below it. Move that line up.", []
    local = {binder.name for binder in binders}
    guesses = [g for g in _near(name) if g in local or entry.module.lookup(g, entry.line)]
    guesses = sorted(dict.fromkeys(guesses), key=lambda guess: guess not in local)[:3]
    fixes = [replacement(f"Change to `{guess}`", use.start, use.end, guess) for guess in guesses]
    if guesses:
        return f"{shown} is not defined. Did you mean `{guesses[0]}`?", fixes
    if name in ("Y", "Z"):
        fix = replacement("Change to `fix`", use.start, use.end, "fix")
        return f"{shown} is not defined. The fixed point for call by value is `fix`.", [fix]
    if entry.strategy == "normal":
        declaration = Edit(0, 0, f"#free {name}{line_break(entry)}")
        advice = "Define it above this line, bind it with a lambda, or declare it with `#free`."
        return f"{shown} is not defined. {advice}", [Fix(f"Add `#free {name}`", (declaration,))]
    advice = "Define it above this line, or bind it with a lambda."
    if len(name) == 1 and parsed.kind != "definition":
        advice += f" For a free variable, put `#strategy normal` and `#free {name}` above it."
    return f"{shown} is not defined. {advice}", []


def line_break(entry: Entry) -> str:
    """What separates the entry from a new item at the same indent."""
    lines = entry.module.lines
    return newline_of(lines) + visible_indent(lines[entry.line][: entry.item.column])


def binders_around(entry: Entry, node: tree.Syntax) -> list[tree.Binder]:
    """The binders in whose scope a node lies, outermost first."""
    root = next(term for term in entry.parsed.terms if term.end >= node.end)
    return tree.binders_on(tree.path_to(root, node.start, node.end), node)


def _continues_previous(entry: Entry, name: str) -> bool:
    position = entry.module.outline.index_at(entry.line)
    if entry.parsed.kind != "statement" or not position:
        return False
    previous = entry.module.entries[position - 1]
    if previous.line + previous.item.height < entry.line:
        return False
    return any(binder.name == name for binder in previous.parsed.scope.binders)


def _near(name: str) -> Iterator[str]:
    """The names that one slip of the fingers turns into this one, the likeliest first."""
    yield from (name.lower(), name.title(), name.replace("_", "").lower())
    if not 2 < len(name) <= _LONGEST_GUESS:
        return
    cuts = [(name[:i], name[i:]) for i in range(len(name) + 1)]
    yield from (head + tail[1] + tail[0] + tail[2:] for head, tail in cuts if len(tail) > 1)
    yield from (head + letter + tail for head, tail in cuts for letter in _ALPHABET)
    yield from (head + tail[1:] for head, tail in cuts)
    yield from (head + letter + tail[1:] for head, tail in cuts for letter in _ALPHABET)
