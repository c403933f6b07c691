"""Infers the types of items. Each definition is inferred once, after those that it uses."""

from collections.abc import Callable
from typing import NamedTuple
from weakref import WeakKeyDictionary

from cau_core.calculus.budget import Budget, LimitReached
from cau_core.calculus.nodes import Origin
from cau_core.calculus.terms import Ref
from cau_core.program import limits
from cau_core.program.library import Library
from cau_core.program.limits import Limits
from cau_core.program.typings import TypeText, Typing
from cau_core.syntax.problems import quote

from .errors import Wording
from .rules import IllTyped, Judgement, derive
from .types import Instance, Reason, Scheme, generalise
from .writing import TypeWriter

_WORK_PER_CHARACTER = 20  # of a type that is written out


class _Inferred(NamedTuple):
    """`cause` is the failure, its own or that of a definition which it needs, and that item."""

    scheme: Scheme | None
    failure: Typing | None = None
    cause: tuple[Typing, str] | None = None


_inferred: "WeakKeyDictionary[Library, dict[tuple[str, int], _Inferred]]" = WeakKeyDictionary()


class Checker:
    """Of an assertion it types the left side, since the right may write trails to compare."""

    def __init__(self, library: Library, allowed: Limits, poll: Callable[[], None]) -> None:
        self.library, self._limits, self._poll = library, allowed, poll
        self._work = limits.work_allowance(allowed)
        self._known = _inferred.setdefault(library, {})

    def typing(self, key: str, length: int) -> Typing:
        scheme, failure, _ = self._item(key)
        if scheme is None:
            assert failure is not None
            return failure
        try:
            return Typing(self.writer(length).write(Instance(scheme, Reason("made", None)), length))
        except LimitReached:
            return Typing(TypeText(("…",), length))

    def derivation(self, key: str) -> Judgement | None:
        """None if the item has no type."""
        return self._derive(key, self._budget(key), []) if self._item(key).scheme else None

    def type_at(self, origin: Origin, length: int, *, is_binder: bool) -> TypeText | None:
        """Of a subterm, or of the variable that is bound there. Its item must have a type."""
        root, writer = self.derivation(origin.item), self.writer(2 * length)
        assert root is not None
        if root.term.origin is None or root.term.origin.end < origin.end:
            return None  # it is in the right side of an assertion
        writer.write(root.type, length)  # which names the variables
        here = root
        while inner := next((p for p in here.premises if _covers(p.term.origin, origin)), None):
            here = inner
        if not is_binder:
            return writer.write(here.type, length)
        assumption = here.premises[-1].context if here.premises else None
        return assumption and writer.write(assumption.type, length)

    def writer(self, length: int) -> TypeWriter:
        return TypeWriter(
            self.library, Budget(self._work + _WORK_PER_CHARACTER * length, self._poll)
        )

    def _budget(self, key: str) -> Budget:
        size = len(self.library.sources[key].text)
        return Budget(self._work + _WORK_PER_CHARACTER * size, self._poll)

    def _item(self, key: str) -> _Inferred:
        pending, known, work = [key], self._known, self._work
        while pending:
            used = self.library.sources[pending[-1]].uses.values()
            if (pending[-1], work) in known:
                pending.pop()
            elif missing := [each for each in used if (each, work) not in known]:
                pending += missing
            else:
                self._poll()
                known[pending[-1], work] = self._infer(pending[-1])
        return known[key, work]

    def _derive(self, key: str, budget: Budget, untyped: list[Ref]) -> Judgement:
        uses = self.library.sources[key].uses

        def scheme_of(use: Ref) -> Scheme | None:
            scheme = self._known[uses[use.name or ""], self._work].scheme
            untyped.extend([use] * (scheme is None))
            return scheme

        return derive(self.library.term(key, self.library.parsed(key).terms[0]), scheme_of, budget)

    def _infer(self, key: str) -> _Inferred:
        if self.library.parsed(key).directive:
            return _Inferred(None)
        untyped: list[Ref] = []
        budget = self._budget(key)
        try:
            try:
                found = self._derive(key, budget, untyped).type
            except IllTyped as error:
                failure = Wording(self.library, key, self.writer(0)).of(error.fault)
                return _Inferred(None, failure, (failure, key))
            return (
                self._needing(key, untyped[0]) if untyped else _Inferred(generalise(found, budget))
            )
        except LimitReached as reached:
            summary = "Its type is too large to work out."
            said = (
                f"{summary} Inference stopped at {limits.reached(self._limits, reached.resource)}"
            )
            side = self.library.parsed(key).terms[0]
            place = Origin(key, side.start, side.end)
            failure = Typing(None, (said,), summary, place, hit_limit=True)
            return _Inferred(None, failure, (failure, key))

    def _needing(self, key: str, use: Ref) -> _Inferred:
        name, needed = quote(use.name or ""), self.library.sources[key].uses[use.name or ""]
        if (cause := self._known[needed, self._work].cause) is None:
            summary = f"{name} is declared with `#free`, so nothing says what type it has."
            failure = Typing(None, (f"{summary}\nMake it a parameter.",), summary, use.origin)
            return _Inferred(None, failure, (failure, key))
        first, culprit = cause
        owner = self.library.parsed(culprit).defines
        through = f", because it needs {quote(owner.name)}" if owner and culprit != needed else ""
        related = ((first.blame, first.summary),) if first.blame else ()
        said = f"{name} has no type{through}: {first.summary[0].lower()}{first.summary[1:]}"
        failure = Typing(None, (said,), said, use.origin, related, needed, first.hit_limit)
        return _Inferred(None, failure, cause)


def _covers(outer: Origin | None, inner: Origin) -> bool:
    return outer is not None and outer.start <= inner.start and inner.end <= outer.end
