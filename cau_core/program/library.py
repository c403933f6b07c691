"""Items by key, as terms. Each definition becomes a term once, and is shared."""

from collections.abc import Iterable

from cau_core.calculus.budget import unlimited
from cau_core.calculus.nodes import Origin
from cau_core.calculus.permutation import annotate, split
from cau_core.calculus.reduction import Strategy
from cau_core.calculus.terms import Constant, Ref, Term, expand
from cau_core.calculus.trails import R, Trail
from cau_core.syntax.parser import Parsed
from cau_core.syntax.problems import excerpt
from cau_core.syntax.resolve import resolve
from cau_core.syntax.tree import Binder, Inspect, Syntax, binders_on, path_to, walk

from .module import Entry, Source, with_dependencies
from .sketch import Definition


class Library:
    def __init__(self) -> None:
        self.sources: dict[str, Source] = {}
        self.largest_item = 0
        self._parsed: dict[str, Parsed] = {}
        self._definitions: dict[str, tuple[Trail, Term]] = {}
        self._defined_by: dict[Term, str] = {}
        self._inspecting: dict[str, bool] = {}
        self._shared: Library | None = None

    @property
    def shared(self) -> "Library":
        """The library whose terms no run watches."""
        return self._shared or self

    def add(self, sources: Iterable[Source]) -> None:
        for source in sources:
            self.sources[source.key] = source
            self.largest_item = max(self.largest_item, len(source.text))

    def add_entries(self, entries: list[Entry]) -> None:
        """For use in the process that parsed them."""
        needed = with_dependencies(entries, self.sources)
        self.add(entry.source() for entry in needed.values())
        self._parsed.update((key, entry.parsed) for key, entry in needed.items())

    def with_fresh_terms(self) -> "Library":
        """Terms keep their machine code, so a run that watches a subterm needs its own."""
        library = Library()
        library.sources, library._parsed = self.sources, self._parsed
        library.largest_item, library._shared = self.largest_item, self.shared
        return library

    def parsed(self, key: str) -> Parsed:
        if key not in self._parsed:
            self._parsed[key] = Parsed(self.sources[key].text)
        return self._parsed[key]

    def strategy(self, key: str) -> Strategy:
        return self.sources[key].strategy

    def may_inspect(self, key: str) -> bool:
        """Whether the item, or any that it needs, holds an inspection."""
        pending, known = [key], self._inspecting
        while pending:
            uses = self.sources[top := pending.pop()].uses.values()
            if top not in known and (missing := [used for used in uses if used not in known]):
                pending += [top, *missing]
            elif top not in known:
                nodes = walk(*self.parsed(top).terms) if "{" in self.sources[top].text else ()
                known[top] = any(map(known.get, uses)) or any(type(n) is Inspect for n in nodes)
        return known[key]

    def excerpt(self, origin: Origin) -> str:
        text = self.sources[origin.item].text
        return excerpt(text[origin.start : min(origin.end, origin.start + 400)])

    def quote(self, origin: Origin | None) -> str:
        return "this" if origin is None else f"`{self.excerpt(origin)}`"

    def definition(self, key: str) -> tuple[Definition, Term] | None:
        """If the item is one that can stand for its term. A trail of its own would come again."""
        if key not in self.sources or (binder := self.parsed(key).defines) is None:
            return None
        self._define([key])
        trail, term = self._definitions[key]
        return (Definition(key, binder.name), term) if trail is R else None

    def defined_as(self, term: Term) -> Definition | None:
        """The definition that this very term is."""
        key = self._defined_by.get(expand(term))
        return found[0] if key and (found := self.definition(key)) else None

    def named_by(self, use: Ref) -> Definition | None:
        if use.origin is None or use.name is None:
            return None
        found = self.definition(self.sources[use.origin.item].uses[use.name])
        return found and found[0]

    def subterm(self, origin: Origin) -> tuple[Syntax, list[Binder]]:
        """The smallest node that covers a place, and the binders around it, outermost first."""
        root = next(term for term in self.parsed(origin.item).terms if term.end >= origin.end)
        path = path_to(root, origin.start, origin.end)
        return path[-1], binders_on(path, path[-1])

    def term(self, key: str, node: Syntax) -> Term:
        """Part of an item as a term, with its local trails where they were written."""
        self._define(self.sources[key].uses.values())
        return self._resolve(key, node)

    def _resolve(self, key: str, node: Syntax) -> Term:
        uses = self.sources[key].uses

        def use(name: str, origin: Origin) -> Term:
            if self.parsed(uses[name]).directive:
                return Ref(name, Constant(name), origin)
            trail, term = self._definitions[uses[name]]
            return annotate(trail, Ref(name, term, origin))

        return resolve(node, key, use)

    def _is_missing(self, key: str) -> bool:
        return key not in self._definitions and not self.parsed(key).directive

    def _define(self, keys: Iterable[str]) -> None:
        pending = list(keys)
        while pending:
            key = pending[-1]
            if self._is_missing(key):
                if missing := list(filter(self._is_missing, self.sources[key].uses.values())):
                    pending += missing
                    continue
                term = self._resolve(key, self.parsed(key).terms[0])
                trail, clean = split(term, unlimited(), normal_trails=False)
                self._definitions[key] = trail, clean
                if trail is R:
                    self._defined_by.setdefault(expand(clean), key)
            pending.pop()
