"""Completion."""

import os
import re
from collections.abc import Iterator
from itertools import chain, islice

from lsprotocol import types
from lsprotocol.types import CompletionItemKind as Kind

from cau_core.ide.markup import Markup
from cau_core.program.module import Entry, Module
from cau_core.syntax.cursor import Expectation, expectation
from cau_core.syntax.lines import Place, code_span, newline_of
from cau_core.syntax.problems import excerpt
from cau_core.syntax.trail_words import MEANINGS, PARTS

from ..positions import Json
from ..server import CauServer

_MOST = 120  # of one kind; the editor asks again as the word grows
_IN_IMPORT = re.compile(r'\s*import\s*"([^"]*[/\\])?([^"/\\]*)')
_HOLE = re.compile(r"\$\{\d+:([^}]*)\}")
# A client that lists no kinds knows only those of the first LSP.
_OLDER_KINDS = {Kind.Constant: Kind.Value, Kind.EnumMember: Kind.Enum, Kind.Folder: Kind.File}
_ROLES = {"parameter": "parameter", "local": "bound by let", "unpacked": "unpacked from a unit"}


def register(server: CauServer) -> None:
    options = types.CompletionOptions(trigger_characters=["[", '"', "/"])
    server.feature(types.TEXT_DOCUMENT_COMPLETION, options)(completion)


def completion(server: CauServer, params: types.CompletionParams) -> Json | None:
    if (document := server.document(params.text_document.uri)) is None or document.is_prelude:
        return None
    module = document.module
    place = server.positions.place(module.lines, params.position)
    before = module.lines[place.line][: place.column]
    if match := _IN_IMPORT.fullmatch(before):
        word, groups = match[2], [_paths(module, match[1] or "", match[2])]
    else:
        line, text, offset = _item_around(module, place)
        expected = expectation(text, offset)
        word = text[expected.start : offset]
        is_commented = "--" in before[code_span(before)[1] :]
        is_first = not text[: expected.start].strip()
        groups = [] if is_commented else _groups(server, module, line, expected, word, is_first)
    span = server.positions.between(
        module.lines, Place(place.line, place.column - len(word)), place
    )
    lists = [list(islice(group, _MOST)) for group in groups]
    items = [_finish(server, module, item, span) for item in chain(*lists)]
    for position, item in enumerate(items):
        item["sortText"] = f"{position:04}"
    return {"isIncomplete": bool(word) or _MOST in map(len, lists), "items": items}


def _item_around(module: Module, place: Place) -> tuple[int, str, int]:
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


def _finish(server: CauServer, module: Module, item: Json, span: Json) -> Json:
    if server.supports("text_document.completion.completion_item_kind.value_set") is None:
        item["kind"] = _OLDER_KINDS.get(item["kind"], item["kind"])
    text = item.pop("snippet", None)
    if text and server.supports("text_document.completion.completion_item.snippet_support"):
        text, item["insertTextFormat"] = text.replace("\\", "\\\\"), 2
    elif text:
        text = _HOLE.sub(r"\1", text)
    text = (text or item["label"]).replace("\n", newline_of(module.lines))
    return item | {"textEdit": {"range": span, "newText": text}}


def _groups(
    server: CauServer, module: Module, line: int, expected: Expectation, word: str, is_first: bool
) -> list[Iterator[Json]]:
    if expected.kind == "trail":
        return [map(_constructor, PARTS)]
    if expected.kind == "label":
        return [(_label(label) for label in (*PARTS, "_") if label not in expected.labels)]
    if expected.kind != "term":
        return []

    def fits(name: str) -> bool:
        return lowered in name.lower()

    lowered, variables = word.lower(), expected.variables
    local = (
        {"label": name, "kind": Kind.Variable, "detail": _ROLES[variables[name]]}
        for name in filter(fits, reversed(variables))
        if name != "_"
    )
    groups: list[Iterator[Json]] = [local]
    for owner in filter(None, (module, module.prelude)):
        groups.append(_definitions(server, module, owner, line, lowered, variables))
    keywords = ["let", "in"] + ["assert", "import"] * is_first
    words = iter([_inspection(), *({"label": k, "kind": Kind.Keyword} for k in keywords)])
    return [groups[0], words, *groups[1:]] if word else [*groups, words]


def _definitions(
    server: CauServer, module: Module, owner: Module, line: int, word: str, hidden: dict[str, str]
) -> Iterator[Json]:
    names = [name for name in owner.definers if word in name.lower() and name not in hidden]
    for name in sorted(names, key=len):
        found = module.lookup(name, line)
        if found is not None and (found.module is module.prelude) == (owner is module.prelude):
            yield _definition(server, name, found)


def _definition(server: CauServer, name: str, entry: Entry) -> Json:
    kind = Kind.Function if entry.is_function else Kind.Constant
    item: Json = {"label": name, "kind": kind, "detail": excerpt(entry.parsed.text, 80)}
    if documentation := entry.module.outline.documentation(entry.item):
        formats = server.supports("text_document.completion.completion_item.documentation_format")
        markdown = types.MarkupKind.Markdown in (formats or ())
        page = Markup(markdown=markdown)
        page.prose(documentation[: server.settings.max_hover_output])
        content = {"kind": "markdown" if markdown else "plaintext", "value": str(page)}
        item["documentation"] = content if formats else str(page)
    return item


def _branch(label: str, hole: int) -> str:
    parameters = " ".join(PARTS.get(label, ()))
    return f"{label} => " + f"\\{parameters}. " * bool(parameters) + f"${{{hole}:0}}"


def _label(label: str) -> Json:
    about = MEANINGS.get(label, "every label that has no branch of its own")
    return {"label": label, "kind": Kind.EnumMember, "detail": about, "snippet": _branch(label, 1)}


def _constructor(label: str) -> Json:
    holes = ", ".join(f"${{{hole}:r}}" for hole, _ in enumerate(PARTS[label], 1))
    return _label(label) | {"snippet": f"{label}({holes})" if holes else None}


def _inspection() -> Json:
    branches = ",\n".join(f"  {_branch(label, hole)}" for hole, label in enumerate(PARTS, 1))
    return {
        "label": "inspect",
        "kind": Kind.Snippet,
        "detail": "an inspection with all nine branches",
        "snippet": f"inspect {{\n{branches}\n}}",
    }


def _paths(module: Module, folder: str, word: str) -> Iterator[Json]:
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
            yield {"label": f"{name}/", "kind": Kind.Folder}
        elif name.endswith(".cau") and not _is_own(module, path):
            yield {"label": name, "kind": Kind.File}


def _is_own(module: Module, path: str) -> bool:
    try:
        return os.path.samefile(path, module.name)
    except (OSError, ValueError):
        return False
