"""The ways to read a closed term, best first. A closure's origin tells which lambda made it."""

from collections.abc import Callable, Iterator, Sequence
from itertools import filterfalse
from typing import Literal, TypeVar

from cau_core.calculus.budget import Budget, LimitReached
from cau_core.calculus.reduction import Strategy
from cau_core.calculus.terms import (
    App,
    Bang,
    Lam,
    NormalLam,
    Ref,
    Term,
    expand,
    is_literal,
    numeral_value,
)
from cau_core.machine.normal import KeepsUnfolding, NoNormalForm, Normaliser
from cau_core.program.library import Library
from cau_core.program.shapes import binders_of, constructor_layout, is_list, selection, skeleton
from cau_core.program.sketch import Definition, Reading, Shaped

from . import fixed_points
from .templates import Template, Templates, is_same, is_value, match, quick_value

# value: whatever reads best. state: it is part of a run, so no step is shown as if it were done.
# names: as that, and no calls either.
Manner = Literal["value", "state", "names"]
T = TypeVar("T")

_WORK = 400_000  # for all readings together; after that, terms are written out
_LEAST_WORK = 2_000
_LARGEST_COMPARED = 300  # nodes
_NUMERIC_BINDERS = (("f", "x"), ("f", "z"), ("s", "z"))
_PLAIN_KINDS = ("variable", "lambda", "apply", "unpack", "bang", "inspect", "reference", "constant")


class _AsWritten(Ref):
    """A function that is given to `fix`. `\\self n. self n` would otherwise read as 1."""

    __slots__ = ()


class Readings:
    """For terms from a run of that strategy, which are shown at the item `key`."""

    def __init__(
        self,
        library: Library,
        key: str,
        strategy: Strategy,
        manner: Manner = "value",
        poll: Callable[[], None] = lambda: None,
    ) -> None:
        self._library, self._manner, self._poll = library, manner, poll
        self._strategy, self._is_lazy = strategy, strategy != "value"
        self._templates = Templates(library, key, is_lazy=self._is_lazy)
        self._normals: dict[Term, Term | None] = {}
        self._whole: Term | None = None
        self.renew()

    def renew(self, extra: int = 0) -> None:
        """Gives it a fresh allowance."""
        self._work = _WORK + extra
        self._work_for_one = self._work // 4

    def of_a_result(self, term: Term, normal: Term | None) -> Term:
        """The term to read, for a result whose normal form has been looked for already."""
        inner = whole = expand(term)
        while isinstance(inner, Bang) and (normal is None or isinstance(normal, Bang)):
            inner, normal = expand(inner.body), normal and normal.body
        self._normals[inner], self._whole = normal, inner
        return whole

    def __call__(self, written: Term) -> Iterator[Reading]:
        """Each reading is worked out only when it is asked for."""
        term = expand(written)
        if isinstance(written, Ref) and (named := self._library.named_by(written)):
            yield Reading(named)
        if is_literal(term):
            yield Reading(None, (term,), is_data=True)
            return
        is_function = isinstance(term, Lam)
        if (is_function or self._manner != "value") and (own := self._library.defined_as(term)):
            yield Reading(
                own, is_data=(found := selection(term)) is not None and not found.arguments
            )
        if isinstance(written, _AsWritten):
            pass
        elif not isinstance(term, Lam):
            yield from self._of_an_argument(written, term) if self._is_lazy else ()
        elif self._manner != "names" and _is_plain(term):
            yield from self._of_a_function(written, term)
        elif isinstance(term, NormalLam):
            yield from self._calls(term, self._templates.own, most=0)
            if not _is_a_number(term, [], is_computed=True):
                yield from self._by_name(term, term)
        if is_function or isinstance(written, Ref):
            is_number = isinstance(term, NormalLam) or _is_a_number(term, [], is_computed=False)
            yield Reading(None, (term,), is_number and numeral_value(term) is not None)

    def _of_an_argument(self, written: Term, term: Term) -> Iterator[Reading]:
        """One that was never evaluated."""
        if self._manner == "names" or not isinstance(written, Ref) or not _is_plain(term):
            return
        if recursion := fixed_points.as_recursion(term):
            yield from self._of_a_recursion(recursion)
        elif self._manner == "value" and isinstance(normal := self._normal(written), Lam):
            is_data = _is_data(normal) or numeral_value(normal) is not None
            yield from self(normal) if is_data or self._size(normal) <= self._size(term) else ()

    def _of_a_recursion(self, recursion: fixed_points.Recursion) -> Iterator[Reading]:
        if unfolded := quick_value(App(recursion.half, recursion.half), is_lazy=self._is_lazy):
            yield from filterfalse(_is_circular, self._calls(unfolded, self._templates.all))
            yield from self._as_a_fixed_point(unfolded, recursion)

    def _can_be_passed(self, arguments: Sequence[Term]) -> bool:
        return self._is_lazy or all(map(is_value, arguments))

    def _of_a_function(self, written: Term, term: Lam) -> Iterator[Reading]:
        if recursion := fixed_points.as_recursion(term):
            yield from self._of_a_recursion(recursion)
            return
        if self._is_a_definition(term):
            yield from self._calls(term, self._templates.own, most=0)
        if self._is_a_large_number(written):
            yield Reading(None, (self._normal(written) or term,), is_data=True)
            return
        reads_freely = self._manner == "value"
        if _is_data(term) and reads_freely:
            self._share_normal_form(term)
            if self._is_made_by_a_constructor(term):
                yield from self._calls(term, self._templates.own)
        # Whoever asks for normal order wants to see the normal form.
        most = 0 if self._strategy == "normal" and isinstance(term, NormalLam) else None
        calls = list(self._calls(term, self._templates.all, most))
        is_closure = bool(calls) or (isinstance(written, Ref) and written.name is None)
        if _is_data(term) and reads_freely:
            yield from self._by_constructor(term, term, calls)
        normal = self._normal(written) if is_closure or reads_freely else None
        is_simpler = normal is not None and self._size(normal) <= self._size(term)
        if normal is not None and _is_a_number(normal, calls, is_computed=is_closure or is_simpler):
            yield Reading(None, (normal,), is_data=True)
            return
        if normal is not None and (term is self._whole or _is_data(term)):
            # A result that only repeated the name that was asked for would say nothing.
            calls = [call for call in calls if call.arguments]
        if term.origin is not None and self._library.sources[term.origin.item].is_prelude:
            yield from calls
        is_simpler &= reads_freely and term.name != "_"  # what is put off must not look done
        if isinstance(normal, Lam) and reads_freely:
            yield from self._by_name(normal, term) if self._is_a_definition(term) else ()
            yield from self._by_constructor(normal, term, calls)
            yield from self._by_name(normal, term) if is_simpler else ()
        yield from filterfalse(_is_circular, calls)
        if recursion := fixed_points.recursion_in(term):
            yield from self._as_a_fixed_point(term, recursion)
        if normal is not None and is_simpler:
            yield Reading(None, (normal,), is_data=numeral_value(normal) is None)

    def _is_a_large_number(self, written: Term) -> bool:
        """The commonest result. Where its normal form is known, no call need be looked for."""
        term = expand(written)
        known = term if isinstance(term, NormalLam) else self._normals.get(term)
        return (
            isinstance(term, Lam)
            and known is not None
            and term.name == "f"
            and (numeral_value(known) or 0) > 1
        )

    def _attempt(self, work: Callable[[Budget], T]) -> T | None:
        """What runs out of work is left undone, and those after it get less."""
        allowance = min(self._work_for_one, self._work)
        budget = Budget(allowance, self._poll)
        try:
            return work(budget) if allowance > 0 else None
        except (NoNormalForm, KeepsUnfolding):
            return None
        except LimitReached as reached:
            if reached.resource != "work":
                raise
            self._work_for_one = max(self._work_for_one // 2, _LEAST_WORK)
            return None
        finally:
            self._work -= allowance - budget.left

    def _normal(self, written: Term) -> Term | None:
        term = expand(written)
        if isinstance(term, NormalLam):
            return term
        if term not in self._normals:
            self._normals[term] = self._attempt(
                lambda budget: Normaliser(budget, patience=0).of_term(written)
            )
        return self._normals[term]

    def _share_normal_form(self, data: Lam) -> None:
        """The normal form of data holds those of its fields."""
        normal = self._normals.get(data)
        if normal and (found := selection(data)) and (reduced := selection(normal)):
            for field, known in zip(found.arguments, reduced.arguments, strict=True):
                self._normals[expand(field)] = known

    def _maker(self, term: Term) -> tuple[Definition, Term] | None:
        return self._library.shared.definition(term.origin.item) if term.origin else None

    def _is_a_definition(self, term: Lam) -> bool:
        return (maker := self._maker(term)) is not None and maker[1].origin == term.origin

    def _is_made_by_a_constructor(self, term: Lam) -> bool:
        return (maker := self._maker(term)) is not None and bool(constructor_layout(maker[1]))

    def _calls(
        self, term: Lam, templates: Callable[..., list[Template]], most: int | None = None
    ) -> Iterator[Reading]:
        """Those with the fewest and plainest arguments come first."""
        calls = []
        for template in templates(term.origin) if term.origin else ():
            if most is None or template.arity <= most:
                arguments = self._attempt(lambda budget: match(template, term, budget))  # noqa: B023
                if arguments is not None and self._can_be_passed(arguments):
                    calls.append(Reading(template.definition, arguments, _is_data(term)))
        if len(calls) > 1:
            calls.sort(key=lambda call: sum(map(self._size, call.arguments)))
        return iter(calls)

    def _as_a_fixed_point(self, term: Lam, recursion: fixed_points.Recursion) -> Iterator[Reading]:
        if (maker := self._maker(recursion.half)) and self._can_be_passed([recursion.functional]):
            made = quick_value(App(maker[1], recursion.functional), is_lazy=self._is_lazy)
            if made and self._attempt(lambda budget: is_same(made, term, budget)):
                given = recursion.functional
                is_pure = skeleton(inner := expand(given)) is not None
                if is_pure and isinstance(inner, Lam):
                    is_pure = not any(c.arguments for c in self._calls(inner, self._templates.own))
                yield Reading(maker[0], (_AsWritten(None, given) if is_pure else given,))

    def _by_name(self, normal: Lam, term: Lam) -> Iterator[Reading]:
        if shape := skeleton(normal):
            maker = self._maker(term)
            head = Shaped(shape, binders_of(normal), maker and maker[0].name)
            yield Reading(head, is_data=True)

    def _by_constructor(self, data: Lam, term: Lam, calls: list[Reading]) -> Iterator[Reading]:
        """What a call made may have that shape by chance, so then it must look like data too."""
        if (found := selection(data)) is None or not found.arguments:
            return
        if self._can_be_passed(fields := found.fields):
            is_plain = found.is_data and all(map(self._is_plain_field, fields))
            is_doubtful = any(call.arguments for call in calls) and not is_plain
            name = maker[0].name if (maker := self._maker(term)) else None
            head = Shaped(found.layout, found.binders, name, is_list(data), is_doubtful)
            yield Reading(head, tuple(fields), is_data=True)

    def _is_plain_field(self, field: Term) -> bool:
        term = expand(field)
        if not isinstance(term, Lam) or _is_data(term):
            return True
        return (normal := self._normal(field)) is not None and numeral_value(normal) is not None

    def _size(self, root: Term) -> int:
        """About how long it is in print. A name or a numeral counts as one."""
        pending = [root]
        for written in pending:
            if len(pending) > _LARGEST_COMPARED:
                break
            if isinstance(written, Ref) and written.name:
                continue
            term = expand(written)
            if term.free or not (is_literal(term) or (term is not root and self._is_word(term))):
                pending += [child for child in term.children if isinstance(child, Term)]
        return len(pending)

    def _is_word(self, term: Term) -> bool:
        is_number = isinstance(term, NormalLam) and (numeral_value(term) or 0) > 1
        return is_number or self._library.defined_as(term) is not None


def _is_circular(call: Reading) -> bool:
    """`F self`, where `self` is what `fix F` passes to `F`, and would read as that call again."""
    last = fixed_points.as_recursion(expand(call.arguments[-1])) if call.arguments else None
    origin = expand(last.functional).origin if last else None
    return origin is not None and isinstance(call.head, Definition) and origin.item == call.head.key


def _is_data(term: Term) -> bool:
    return (found := selection(term)) is not None and found.is_data


def _is_a_number(normal: Term, calls: list[Reading], *, is_computed: bool) -> bool:
    """0 is also `false`, and 2 is also `\\n. times n n`. What made it must look like arithmetic."""
    if not isinstance(normal, Lam) or (value := numeral_value(normal)) is None:
        return False
    has_numerals = any(is_literal(expand(each)) for call in calls for each in call.arguments)
    binders = binders_of(normal)
    is_usual = binders in _NUMERIC_BINDERS or (bool(calls) and binders[0] in ("f", "s"))
    return (value > 1 and is_computed) or is_usual or has_numerals


def _is_plain(root: Term) -> bool:
    """It has no mark and no local trail inside."""
    pending = [root]
    for term in pending:
        if term.kind not in _PLAIN_KINDS or len(pending) > _WORK:
            return False
        pending += [c for c in term.children if isinstance(c, Term) and not c.is_normal]
    return True
