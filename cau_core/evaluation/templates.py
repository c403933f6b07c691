"""Finds the call that made a function, by matching it with what each definition makes.

A definition is run on placeholders, once for each number of arguments that it takes without
looking at them. `pair` gives `\\b p. p ① b` and `\\p. p ① ②`.
"""

from collections.abc import Iterator
from functools import reduce
from itertools import islice
from typing import NamedTuple
from weakref import WeakKeyDictionary

from cau_core.calculus.budget import Budget, LimitReached, unlimited
from cau_core.calculus.nodes import Origin
from cau_core.calculus.tau import same_trail
from cau_core.calculus.terms import App, Bang, Iteration, Lam, Ref, Term, Var, expand
from cau_core.calculus.trails import R
from cau_core.machine.readback import ReadBack
from cau_core.machine.registry import MACHINES
from cau_core.program.library import Library
from cau_core.program.sketch import Definition

_MOST_ARGUMENTS = 12
_MOST_STEPS = 1_000
_DEFINITIONS_TRIED = 200
_HOLE = "placeholder"
# They are units, so a definition that applies one is stuck.
_HOLES = [Bang(R, Lam("x", Var(0)), Origin(_HOLE, i, i)) for i in range(_MOST_ARGUMENTS)]


class Template(NamedTuple):
    definition: Definition
    arity: int
    term: Lam


_ByOrigin = dict[Origin, list[Template]]
_templates: "WeakKeyDictionary[Library, dict[tuple[str, bool], _ByOrigin]]" = WeakKeyDictionary()


def quick_value(term: Term, *, is_lazy: bool) -> Lam | None:
    """The function that a closed term gives in a few `beta` steps, if it does."""
    run = MACHINES["name" if is_lazy else "value"].start(R, term, Budget(_MOST_STEPS))
    try:
        status = run.advance(_MOST_STEPS)
    except LimitReached:
        return None
    finally:
        run.close()
    if status != "value" or run.steps.beta < run.steps.total:
        return None
    value = expand(run.result()[1].read_back(ReadBack(unlimited())))
    return value if isinstance(value, Lam) else None


class Templates:
    """Of the definitions that an item needs, the nearest first."""

    def __init__(self, library: Library, key: str, *, is_lazy: bool) -> None:
        self._library = library.shared
        self._known = _templates.setdefault(self._library, {})
        self._key, self._is_lazy = key, is_lazy
        self._needed: list[str] | None = None
        self._by_origin: _ByOrigin = {}

    def own(self, origin: Origin) -> list[Template]:
        """For the lambda there, from the definition in which it is written."""
        return self._of(origin.item).get(origin, [])

    def all(self, origin: Origin) -> list[Template]:
        if self._needed is None:
            self._needed = list(islice(self._dependencies(), _DEFINITIONS_TRIED))
        if origin not in self._by_origin:
            keys = dict.fromkeys([origin.item, *self._needed])
            self._by_origin[origin] = [t for key in keys for t in self._of(key).get(origin, ())]
        return self._by_origin[origin]

    def _dependencies(self) -> Iterator[str]:
        pending, seen = [self._key], {self._key}
        for key in pending:
            for used in self._library.sources[key].uses.values():
                if used not in seen:
                    seen.add(used)
                    pending.append(used)
                    yield used

    def _of(self, key: str) -> _ByOrigin:
        if (key, self._is_lazy) not in self._known:
            found: _ByOrigin = {}
            for template in self._made_by(key):
                if template.term.origin is not None:
                    found.setdefault(template.term.origin, []).append(template)
            self._known[key, self._is_lazy] = found
        return self._known[key, self._is_lazy]

    def _made_by(self, key: str) -> Iterator[Template]:
        if (found := self._library.definition(key)) is None:
            return
        definition, term = found
        for arity in range(_MOST_ARGUMENTS + 1):
            if (
                value := quick_value(reduce(App, _HOLES[:arity], term), is_lazy=self._is_lazy)
            ) is None:
                return
            yield Template(definition, arity, value)


def match(template: Template, term: Term, budget: Budget) -> tuple[Term, ...] | None:
    """The arguments with which the definition makes that very term."""
    arguments: dict[int, Term] = {}
    if not _fits(template.term, term, arguments, budget) or len(arguments) < template.arity:
        return None
    return tuple(arguments[position] for position in range(template.arity))


def is_same(left: Term, right: Term, budget: Budget) -> bool:
    """As `same_term`, but a name that is written in one place is not looked into."""
    return _fits(left, right, {}, budget)


def _fits(pattern: Term, term: Term, arguments: dict[int, Term], budget: Budget) -> bool:
    pending, compared = [(pattern, term)], set()
    while pending:
        pattern, written = pair = pending.pop()
        if pair in compared or _is_one_name(pattern, written):
            continue
        budget.spend()
        compared.add(pair)
        pattern, term = expand(pattern), expand(written)
        if pattern.origin is not None and pattern.origin.item == _HOLE:
            if written.free:
                return False
            pending.append((arguments.setdefault(pattern.origin.start, written), written))
        elif pattern is term:
            continue
        elif pattern.kind != term.kind or (
            term.kind == "constant" and pattern.constants != term.constants
        ):
            return False
        elif isinstance(pattern, Var) and isinstance(term, Var):
            if pattern.index != term.index:
                return False
        elif isinstance(pattern, Bang) and isinstance(term, Bang):
            if not same_trail(pattern.trail, term.trail, budget):
                return False
            pending.append((pattern.body, term.body))
        elif (
            isinstance(pattern, Iteration)
            and isinstance(term, Iteration)
            and pattern.times == term.times
        ):
            pending += [(pattern.function, term.function), (pattern.base, term.base)]
        else:
            pending += zip(pattern.subterms, term.subterms, strict=True)
    return True


def _is_one_name(left: Term, right: Term) -> bool:
    are_names = isinstance(left, Ref) and isinstance(right, Ref) and left.origin is not None
    return left is right or (are_names and left.origin == right.origin)


def is_value(term: Term) -> bool:
    """Whether it can be written as an argument: by value, anything else would be run."""
    if term.free:
        return False
    while isinstance(term := expand(term), Bang):
        term = term.body
    return isinstance(term, Lam)
