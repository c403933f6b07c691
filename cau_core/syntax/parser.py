"""Parses one item. It never fails: the result holds a tree or an error."""

import re
from bisect import bisect_right
from collections.abc import Callable
from functools import cache, cached_property

from . import directives
from .builder import Terms
from .problems import Malformed, Problem
from .scope import Scope
from .tokens import Token, canonical, tokenise
from .tree import Binder, ItemKind, Syntax

# Whatever gets a warning matches: LaTeX's lambda, `2y`, a lone long parameter, a blank line.
_DOUBT = re.compile(
    r"\\lambda|[0-9][^\W\d]|[\\λ]\s?[^\s.,\\λ]{2,40}\s*(?:\.|->|→)"
    r"|(?:\n|\r(?!\n))[^\S\r\n]*[\r\n]"
)
LINE_END = re.compile(r"\r\n|\r|\n")
_KINDS: dict[str, ItemKind] = {"IMPORT": "import", "ASSERT": "assertion"}


@cache
def _grammar() -> Callable[[str, list[Token]], Terms]:
    """Imported when it is first needed, so that the server answers `initialize` without lark."""
    from .tables import build

    return build


class Parsed:
    """An item's text and what it says. A broken definition still has its kind and its name.

    exports: the names that it defines, or surely would if it were mended.
    intends: those that it may mean to define, such as `is-even`.
    """

    intends: tuple[str, ...] = ()
    directive: directives.Directive | None = None

    def __init__(self, text: str) -> None:
        self.text = text
        self.terms: tuple[Syntax, ...] = ()
        self.error: Problem | None = None
        self.defines: Binder | None = None
        self.path: Token | None = None
        tokens = tokenise(text)
        self.kind: ItemKind = _KINDS.get(tokens[0].type, "statement")
        if len(tokens) > 1 and (tokens[0].type, tokens[1].type) == ("NAME", "EQUALS"):
            self.kind = "definition"
            self.defines = Binder(canonical(tokens[0].text), "definition", *tokens[0][2:])
        self.exports: tuple[str, ...] = (self.defines.name,) if self.defines else ()
        if text[0] == "#" and (word := directives.meant_word(text)):
            self._read_directive(word)
        else:
            try:
                self.terms = _grammar()(text, tokens)
            except Malformed as malformed:
                self._read_leniently(malformed.problem)
        if self.kind == "import" and self.error is None:
            self.path = tokens[1]
        self.scope = Scope(self.terms)
        self.names = tuple(dict.fromkeys(use.name for use in self.scope.globals))

    @property
    def declared(self) -> tuple[Binder, ...]:
        """The name of a definition, or those of `#free`."""
        return (self.defines,) if self.defines else self.directive.names if self.directive else ()

    def _read_directive(self, word: str) -> None:
        self.kind = "directive"
        try:
            self.directive = directives.read(self.text, word)
        except Malformed as malformed:
            self.error = malformed.problem
        self.exports = tuple(dict.fromkeys(binder.name for binder in self.declared))

    def _read_leniently(self, error: Problem) -> None:
        from .pasted.respelling import intent  # a sound file starts faster without it

        found = intent(self.text)
        if found.corrections and found.corrections[0].start <= error.end and not error.fixes:
            error = Problem(
                "syntax",
                found.corrections[0].message,
                found.corrections[0].start,
                found.corrections[0].end,
            )
        self.error, self.intends = error, tuple(dict.fromkeys(found.may_define))
        self.exports += tuple(canonical(name.text) for name in found.defines)
        if self.kind == "statement" and found.defines:
            name = found.defines[0]
            self.defines = Binder(canonical(name.text), "definition", name.start, name.end)
        if self.kind == "statement" and (found.defines or found.has_equation):
            self.kind = "definition"

    @cached_property
    def is_doubtful(self) -> bool:
        """A quick test that every item with a warning passes."""
        names = self.names
        is_recursive = "fix" in names or "Z" in names or any(n in names for n in self.exports)
        return is_recursive or bool(_DOUBT.search(self.text))

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(match.end() for match in LINE_END.finditer(self.text))]

    def line_of(self, offset: int) -> int:
        return bisect_right(self.line_starts, offset) - 1
