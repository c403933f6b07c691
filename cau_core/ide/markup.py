"""Writes Markdown or plain text. What users wrote can only ever be text in it."""

import re

_CODE_SPAN = re.compile(r"`([^`\n]+)`")
_SPECIAL = re.compile(r"[\\*_\[\]<>&#|~$@]|(?<=\w):(?=\S)|(?<=www)\.|^[-+=]", re.IGNORECASE | re.M)
_LONGEST_INLINE = 64


def _escape(prose: str) -> str:
    return _SPECIAL.sub(r"\\\g<0>", prose).replace("`", "&#96;")


class Markup:
    def __init__(self, *, markdown: bool) -> None:
        self._markdown = markdown
        self._blocks: list[str] = []

    def __str__(self) -> str:
        return ("\n\n" if self._markdown else "\n").join(self._blocks)

    def rule(self) -> None:
        if self._blocks:
            self._blocks.append("---" if self._markdown else "")

    def prose(self, text: str) -> None:
        """Of all Markdown, only `code` keeps its meaning."""
        self._blocks.append(self._inline(text))

    def code(self, text: str) -> None:
        if self._markdown:
            fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
            text = f"{fence}cau\n{text}\n{fence}"
        self._blocks.append(text)

    def fact(self, title: str, code: str, remark: str = "") -> None:
        heading = f"**{self._inline(title)}**" if self._markdown else title
        aside = f" ({self._inline(remark)})" if remark else ""
        if len(code) > _LONGEST_INLINE or "\n" in code or "`" in code:
            self._blocks.append(f"{heading}{aside}:")
            self.code(code)
        else:
            self._blocks.append(f"{heading}: {f'`{code}`' if self._markdown else code}{aside}")

    def _inline(self, text: str) -> str:
        if not self._markdown:
            return text
        parts = _CODE_SPAN.split(text)
        # Two spans that touch would read as one longer fence.
        return "".join(
            f"`{part}`" if i % 2 else _escape(part) or " " * (0 < i < len(parts) - 1)
            for i, part in enumerate(parts)
        )
