"""Writes Markdown or plain text. What users wrote can only ever be text in it."""

import re

from cau_core.syntax.layout import cells

_CODE_SPAN = re.compile(r"`([^`\n]+)`")
_SPECIAL = re.compile(r"[\\*_\[\]<>&#|~$@]|(?<=\w):(?=\S)|(?<=www)\.|^[-+=]", re.IGNORECASE | re.M)
WIDTH = 80  # at which an editor's box is taken to wrap


def _escape(prose: str) -> str:
    return _SPECIAL.sub(r"\\\g<0>", prose).replace("`", "&#96;")


def rows(text: str) -> int:
    """How many a text takes in the box."""
    return sum(max(-(-cells(line) // WIDTH), 1) for line in text.split("\n"))


class Markup:
    def __init__(self, *, markdown: bool) -> None:
        self._markdown = markdown
        self._blocks: list[str] = []
        self._is_in_a_paragraph = False
        self.height = 0  # in rows

    def __str__(self) -> str:
        return ("\n\n" if self._markdown else "\n").join(self._blocks)

    def rule(self) -> None:
        if self._blocks:
            self._blocks.append("---" if self._markdown else "")
        self._is_in_a_paragraph = False

    def prose(self, text: str, title: str = "") -> None:
        """It starts a new line. Of all Markdown, only `code` keeps its meaning."""
        heading = f"**{self._inline(title)}** " if self._markdown else f"{title}: "
        line = heading * bool(title) + self._inline(text)
        if self._is_in_a_paragraph:
            line = self._blocks.pop() + ("  \n" if self._markdown else "\n") + line
        self._blocks.append(line)
        self._is_in_a_paragraph = True
        self.height += rows(f"{title} {text}".replace("`", "").replace("\n", " ").strip())

    def code(self, text: str) -> None:
        self.height += rows(text)
        if self._markdown:
            fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
            text = f"{fence}cau\n{text}\n{fence}"
        self._blocks.append(text)
        self._is_in_a_paragraph = False

    def _inline(self, text: str) -> str:
        if not self._markdown:
            return text
        parts = _CODE_SPAN.split(text)
        # Two spans that touch would read as one longer fence.
        return "".join(
            f"`{part}`" if i % 2 else _escape(part) or " " * (0 < i < len(parts) - 1)
            for i, part in enumerate(parts)
        )
