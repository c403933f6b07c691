"""Completion. It is asked at each keystroke, where LSP's types take three times as long."""

from lsprotocol import types
from lsprotocol.types import CompletionItemKind as Kind

from cau_core.ide.completion import CompletionKind, complete

from ..positions import Json
from ..server import CauServer

_KINDS: dict[CompletionKind, Kind] = {
    "variable": Kind.Variable,
    "function": Kind.Function,
    "constant": Kind.Constant,
    "keyword": Kind.Keyword,
    "snippet": Kind.Snippet,
    "label": Kind.EnumMember,
    "folder": Kind.Folder,
    "file": Kind.File,
}
# A client that lists no kinds knows only those of the first LSP.
_FIRST_KINDS = _KINDS | {"constant": Kind.Value, "label": Kind.Enum, "folder": Kind.File}
_ITEM = "text_document.completion.completion_item"


def register(server: CauServer) -> None:
    options = types.CompletionOptions(trigger_characters=["[", '"', "/", "#"])
    server.feature(types.TEXT_DOCUMENT_COMPLETION, options)(completion)


def completion(server: CauServer, params: types.CompletionParams) -> Json | None:
    if (document := server.document(params.text_document.uri)) is None or document.is_prelude:
        return None
    kinds = _FIRST_KINDS if server.supports(f"{_ITEM}_kind.value_set") is None else _KINDS
    takes_snippets = server.supports(f"{_ITEM}.snippet_support")
    formats = server.supports(f"{_ITEM}.documentation_format") or ()
    markdown = types.MarkupKind.Markdown in formats
    markup = types.MarkupKind.Markdown if markdown else types.MarkupKind.PlainText

    module = document.module
    place = server.positions.place(module.lines, params.position)
    found = complete(module, place, markdown=markdown, longest=server.settings.max_hover_output)
    span = server.positions.json_range(module.lines, found.range)
    items = []
    for rank, each in enumerate(found.items):
        item: Json = {"label": each.label, "kind": kinds[each.kind], "sortText": f"{rank:04}"}
        if each.typed_as is not None:
            item["filterText"] = each.typed_as
        if each.detail is not None:
            item["detail"] = each.detail
        if (prose := each.documentation) is not None:
            item["documentation"] = {"kind": markup, "value": prose} if formats else prose
        text = each.text
        if each.template and takes_snippets:
            text = each.template.replace("\\", "\\\\")
            item["insertTextFormat"] = types.InsertTextFormat.Snippet
        item["textEdit"] = {"range": span, "newText": text}
        items.append(item)
    return {"isIncomplete": found.is_incomplete, "items": items}
