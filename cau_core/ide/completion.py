"""What may be typed at a place: names in scope, keywords, labels, trails and paths."""

import os
import re
from collections.abc import Container, Iterable, Iterator
from itertools import chain, islice
from typing import Literal, NamedTuple

from cau_core.program.module import Entry
from cau_core.syntax.abbreviations import ABBREVIATIONS as ABBREVIATIONS
from cau_core.syntax.cursor import Expectation, expectation
from cau_core.syntax.directives import ABOUT, ABOUT_STRATEGIES
from cau_core.syntax.lines import code_span, newline_of
from cau_core.syntax.problems import excerpt
from cau_core.syntax.trail_words import MEANINGS, PARTS

from .markup import Markup
from .places import Module, Place, Range

_MOST = 120  # of one group; the editor asks again as the word grows
_IN_IMPORT = re.compile(r'\s*import\s*"([^"]*[/\\])?([^"/\\]*)')
_IN_DIRECTIVE = re.compile(r"\s*(?:(#\w*)|#(.{0,200}?)(\w*))")
_IN_ABBREVIATION = re.compile(r"\\([A-Za-z]{2,})\Z")
_LONGEST_ABBREVIATION, _SHORTEST_START = 20, 3
_HOLE = re.compile(r"\$\{\d+:([^}]*)\}")
_ROLES = {"parameter": "parameter", "local": "bound by let", "unpacked": "unpacked from a unit"}

CompletionKind = Literal[
    "variable", "function", "constant", "keyword", "snippet", "label", "folder", "file"
]


class Completion(NamedTuple):
    """`template` is inserted in place of the label. `${1:text}` in it is a hole to fill in."""

    label: str
    kind: CompletionKind
    detail: str | None = None
    documentation: str | None = None
    template: str | None = None
    typed_as: str | None = None  # if that is not the label

    @property
    def text(self) -> str:
        """What an editor without snippets inserts."""
        return _HOLE.sub(r"\1", self.template) if self.template else self.label


class Completions(NamedTuple):
    """The best item comes first. Each replaces `range`, which is the word so far."""

    range: Range
    items: list[Completion]
    is_incomplete: bool


class _Style(NamedTuple):
    """Of documentation."""

    markdown: bool
    longest: int


def complete(module: Module, place: Place, *, markdown: bool, longest: int) -> Completions:
    """Documentation is cut to the `longest` number of characters."""
    before = module.lines[place.line][: place.column]
    groups: list[Iterable[Completion]] = []
    if match := _IN_IMPORT.fullmatch(before):
        word, groups = match[2], [_paths(module, match[1] or "", match[2])]
    elif match := _IN_DIRECTIVE.fullmatch(before):
        word, groups = match[1] or match[3] or "", [_directives(match[1] is not None, match[2])]
    elif (match := _IN_ABBREVIATION.search(before[-_LONGEST_ABBREVIATION:])) and (
        symbols := _symbols(match[1])
    ):
        word, groups = match[0], [symbols]
    else:
        line, text, offset = item_around(module, place)
        expected = expectation(text, offset)
        word = text[expected.start : offset]
        if "--" not in before[code_span(before)[1] :]:
            is_first = not text[: expected.start].strip()
            groups = _groups(module, line, expected, word, is_first, _Style(markdown, longest))
    lists = [list(islice(group, _MOST)) for group in groups]
    span = Range(Place(place.line, place.column - len(word)), place)
    return Completions(span, list(chain(*lists)), bool(word) or _MOST in map(len, lists))


def item_around(module: Module, place: Place) -> tuple[int, str, int]:
    """The first line and the text of the item being typed, and the position's offset in it."""
    position = module.outline.index_at(place.line)
    first = last = place.line
    if position >= 0:
        entry = module.entries[position]
        end = entry.line + entry.item.height - 1
        if end >= place.line or place.column > entry.item.column or entry.parsed.error:
            first, last = entry.line, max(end, place.line)
    offset = sum(map(len, module.lines[first : place.line])) + place.column
    return first, "".join(module.lines[first : last + 1]), offset


def _groups(
    module: Module, line: int, expected: Expectation, word: str, is_first: bool, style: _Style
) -> list[Iterable[Completion]]:
    if expected.kind == "trail":
        return [map(_constructor, PARTS)]
    if expected.kind == "label":
        return [(_label(label) for label in (*PARTS, "_") if label not in expected.labels)]
    if expected.kind != "term":
        return []
    lowered, variables = word.lower(), expected.variables
    local = (
        Completion(name, "variable", _ROLES[variables[name]])
        for name in reversed(variables)
        if lowered in name.lower() and name != "_"
    )
    defined = [
        (_definition(*found, style) for found in _visible(module, owner, line, lowered, variables))
        for owner in filter(None, (module, module.prelude))
    ]
    keywords = ["let", "in"] + ["assert", "import"] * is_first
    words = [
        *_snippets(module, is_first),
        *(Completion(keyword, "keyword") for keyword in keywords),
    ]
    return [local, words, *defined] if word else [local, *defined, words]


def _visible(
    module: Module, owner: Module, line: int, word: str, hidden: Container[str]
) -> Iterator[tuple[str, Entry]]:
    """The owner's definitions that hold a word and can be used on a line, shortest first."""
    names = [
        name
        for name in owner.definers
        if word in name.lower() and name not in hidden and name[0] != "#"
    ]
    for name in sorted(names, key=len):
        found = module.lookup(name, line)
        if found is not None and (found.module is module.prelude) == (owner is module.prelude):
            yield name, found


def _definition(name: str, entry: Entry, style: _Style) -> Completion:
    kind: CompletionKind = "function" if entry.is_function else "constant"
    documentation = None
    if comment := entry.module.outline.documentation(entry.item):
        markup = Markup(markdown=style.markdown)
        markup.prose(comment[: style.longest])
        documentation = str(markup)
    return Completion(name, kind, excerpt(entry.parsed.text, 80), documentation)


def _directives(is_first_word: bool, start: str | None) -> Iterator[Completion]:
    if is_first_word:
        for word, about in ABOUT.items():
            yield Completion(f"#{word}", "keyword", about.replace("`", ""))
    elif start is not None and start.strip() == "strategy":
        for strategy, about in ABOUT_STRATEGIES.items():
            yield Completion(strategy, "label", about)


def _branch(label: str, hole: int) -> str:
    parameters = " ".join(PARTS.get(label, ()))
    return f"{label} => " + f"\\{parameters}. " * bool(parameters) + f"${{{hole}:0}}"


def _label(label: str) -> Completion:
    about = MEANINGS.get(label, "every label that has no branch of its own")
    return Completion(label, "label", about, template=_branch(label, 1))


def _constructor(label: str) -> Completion:
    holes = ", ".join(f"${{{hole}:r}}" for hole, _ in enumerate(PARTS[label], 1))
    return _label(label)._replace(template=f"{label}({holes})" if holes else None)


def _symbols(start: str) -> list[Completion]:
    """A short parameter, such as `\\th`, must not look like the start of one."""
    return [
        Completion(f"\\{name}", "label", symbol, template=symbol)
        for name, symbol in ABBREVIATIONS.items()
        if name == start or (len(start) >= _SHORTEST_START and name.startswith(start))
    ]


def _snippets(module: Module, is_first: bool) -> Iterator[Completion]:
    yield _inspection(module)
    unpacking = "let !${1:x} = ${2:unit} in ${3:x}"
    yield Completion("let !x = … in …", "snippet", "unpack a unit", None, unpacking, "let")
    recursion = (
        r"fix (\${1:self} ${2:n}. iszero ${2:n} (\_. ${3:0}) (\_. ${1:self} (pred ${2:n})) id)"
    )
    about = "a function that calls itself"
    named = f"${{1:self}} = {recursion}".replace("self", "count")
    yield Completion("recursive", "snippet", about, None, named if is_first else recursion)
    if is_first:
        assertion = "assert ${1:term} == ${2:result}"
        yield Completion("assert … == …", "snippet", "an assertion", None, assertion, "assert")


def _inspection(module: Module) -> Completion:
    branches = ",\n".join(f"  {_branch(label, hole)}" for hole, label in enumerate(PARTS, 1))
    template = f"inspect {{\n{branches}\n}}".replace("\n", newline_of(module.lines))
    detail = "an inspection with all nine branches"
    return Completion("inspect", "snippet", detail, template=template)


def _paths(module: Module, folder: str, word: str) -> Iterator[Completion]:
    folder = os.path.join(module.folder, folder.replace("\\", "/"))
    try:
        names = sorted(os.listdir(folder))
    except (OSError, ValueError):
        return
    for name in names:
        path = os.path.join(folder, name)
        is_writable = name.isprintable() and '"' not in name and "\\" not in name
        if name.startswith(".") or word.lower() not in name.lower() or not is_writable:
            continue
        if os.path.isdir(path):
            yield Completion(f"{name}/", "folder")
        elif name.endswith(".cau") and not _is_own(module, path):
            yield Completion(name, "file")


def _is_own(module: Module, path: str) -> bool:
    try:
        return os.path.samefile(path, module.name)
    except (OSError, ValueError):
        return False
