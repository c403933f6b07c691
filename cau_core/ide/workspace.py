"""The texts that an editor has open, the files around them, and the limits on both."""

import os
from collections.abc import Iterator

from cau_core import __version__
from cau_core.program.limits import BackgroundLimits as BackgroundLimits
from cau_core.program.limits import FirstPassLimits as FirstPassLimits
from cau_core.program.limits import Limits as Limits
from cau_core.program.workspace import Workspace
from cau_core.program.workspace import prelude as prelude
from cau_core.syntax.lines import split_lines

from .addresses import Addresses
from .places import Module, Range
from .prelude_copy import PreludeCopy, prelude_text

VERSION = __version__


class OpenText:
    """
    name: the editor's own, which no other open text has.
    path: as the editor spells it, if the text is a file's.
    file: the name of its file's module. If the file is open twice, only one of the two has it.
    is_prelude: it shows the prelude, so no feature may edit it.
    stamp: grows with every change that could alter an answer, also one in an import.
    """

    module: Module  # from when it is opened; another one after `prefer` or `start_over`

    def __init__(self, name: str, path: str | None, *, is_prelude: bool = False) -> None:
        self.name = name
        self.path = None if is_prelude else path
        self.is_prelude = is_prelude
        self.file: str | None = None
        self.stamp = 0
        self.edited_line = 0

    def outdate(self) -> None:
        self.stamp += 1


class Project:
    """After any change, call `settle` before asking a feature anything.

    roots: the editor's folders.
    found: the path at which a search came upon each file.
    """

    def __init__(self, limits: Limits) -> None:
        self.workspace = Workspace(limits)
        self.prelude_copy = PreludeCopy()
        self.roots: list[str] = []
        self.found: dict[str, str] = {}
        self.texts: list[OpenText] = []
        self._by_module: dict[str, OpenText] = {}

    def open(self, text: OpenText, content: str) -> None:
        self.texts.append(text)
        self._bind(text, content)

    def edit(self, text: OpenText, span: Range | None, new: str) -> None:
        """Without a range, `new` is the whole text."""
        self.prefer(text)
        if text.module is prelude():  # which every other module shares
            self._give_module(text, None, prelude_text())
        if span is None:
            text.module.set_text(new)
        else:
            text.edited_line = span.start.line
            _replace(text.module, span, new)
        if text.is_prelude:
            self._bind(text, self._take_content(text))

    def close(self, text: OpenText) -> None:
        self.texts.remove(text)
        self._release(text)
        if heir := next((t for t in self.texts if t.file == text.module.name), None):
            self.prefer(heir)

    def settle(self) -> list[Module]:
        """Loads imports and links names. Gives the modules whose answers may have changed."""
        return self.workspace.settle()

    def prefer(self, text: OpenText) -> bool:
        """Of two texts of one file, makes this the one that imports see, if it is not yet."""
        if text.file in (None, text.module.name):
            return False
        other = self._by_module.get(text.file or "")
        contents = {each: self._take_content(each) for each in (text, other) if each}
        for each, content in contents.items():
            self._bind(each, content)
        return True

    def notice_disk_changes(self) -> bool:
        """A path leads to another file once a link on it is made, changed or broken."""
        has_changed, name_of = self.workspace.notice_disk_changes(), self.workspace.name_of
        if any(t.path and name_of(t.path) != t.file for t in self.texts):
            self.start_over(self.workspace.limits)
            return True
        return has_changed

    def start_over(self, limits: Limits) -> None:
        """Drops every check and every outcome, since they depend on the limits."""
        doubles_last = sorted(self.texts, key=lambda text: self.is_double(text.module))
        contents = {text: self._take_content(text) for text in doubles_last}
        self.workspace = Workspace(limits)
        for text, content in contents.items():
            self._bind(text, content)

    def text_of(self, module: Module) -> OpenText | None:
        return self._by_module.get(module.name)

    def running_module(self, text: OpenText) -> Module:
        """The module that runs for a text, which is not its own if it is a second view."""
        return self.workspace.modules[text.file] if text.file else text.module

    def module_at(self, path: str) -> Module | None:
        return self.workspace.modules.get(self.workspace.name_of(path))

    def is_double(self, module: Module) -> bool:
        """Whether it is a second view of a file, or of the prelude, that has its module already."""
        text = self.text_of(module)
        return text is not None and (text.is_prelude or text.file not in (None, module.name))

    def addresses(self) -> Addresses:
        return Addresses(self.roots, [t.path for t in self.texts if t.path], self._routes)

    def _routes(self) -> Iterator[tuple[str, str]]:
        yield from (("", path) for path in self.found.values())
        yield from self.workspace.routes

    def _bind(self, text: OpenText, content: str) -> None:
        if text.is_prelude and content == prelude_text():
            text.module = prelude()
            return
        file = text.file = self.workspace.name_of(text.path) if text.path else None
        self._give_module(text, file if file and file not in self._by_module else None, content)

    def _give_module(self, text: OpenText, name: str | None, content: str) -> None:
        name, folder = name or text.name, self.roots[0] if self.roots else os.getcwd()
        if text.file is not None:
            folder = os.path.dirname(text.file)
        text.module = self.workspace.open(name, folder, content)
        self._by_module[name] = text

    def _release(self, text: OpenText) -> None:
        text.outdate()
        if text.module is not prelude():
            del self._by_module[text.module.name]
            self.workspace.close(text.module.name)

    def _take_content(self, text: OpenText) -> str:
        """Leaves its module empty, so that whatever holds on to an item there finds it gone."""
        content = "".join(text.module.lines)
        self._release(text)
        if text.module is not prelude():
            text.module.set_text("")
        return content


def _replace(module: Module, span: Range, new: str) -> None:
    lines, (start, end) = module.lines, span
    first = start.line
    text = lines[first][: start.column] + new + lines[end.line][end.column :]
    if first and text.startswith("\n") and lines[first - 1].endswith("\r"):
        first, text = first - 1, lines[first - 1] + text  # the two have become one line end
    added = split_lines(text)
    module.replace_lines(first, end.line + 1, added[:-1] if end.line + 1 < len(lines) else added)
