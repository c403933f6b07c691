"""A trail is a proof: replaying it on a term needs no evaluator.

It has its own substitution, τ and fold, so that it can check every engine.
"""

from collections.abc import Callable

from .budget import Budget
from .recursion import Recursive, drive
from .terms import CONGRUENCE_OF, App, Bang, Constant, Inspect, Lam, Let, Local, Term, Var, expand
from .trails import LABELS, Contraction, R, Trail, WrittenStep


class Claimed(Exception):
    """Some step was written and not performed, so nothing is proved."""


class _DoesNotFit(Exception):
    pass


def proves(term: Term, trail: Trail, value: Term, budget: Budget) -> bool:
    """Whether the trail leads from the term to the value, and each unit's trail does so too."""
    replay, pending, compared = _Replay(budget), [(term, trail, value)], set()
    while pending:
        if (claim := pending.pop()) in compared:
            continue
        compared.add(claim)
        try:
            found, wanted = _unwritten(drive(replay.of(*claim[:2]), budget)), expand(claim[2])
        except _DoesNotFit:
            return False
        budget.spend()
        if found.kind != wanted.kind:
            return False
        if isinstance(found, Var | Constant):
            if (found.free, found.constants) != (wanted.free, wanted.constants):
                return False
        elif isinstance(found, Bang) and isinstance(wanted, Bang):
            pending.append((found.body, wanted.trail, wanted.body))
        elif found is not wanted:
            pending += ((a, R, b) for a, b in zip(found.subterms, wanted.subterms, strict=True))
    return True


def _unwritten(term: Term) -> Term:
    term = expand(term)
    if isinstance(term, Local) or (isinstance(term, Bang) and term.trail is not R):
        raise Claimed
    return term


class _Replay:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._replayed: dict[tuple[Term, Trail], Term] = {}
        self._steps: dict[Trail, list[Trail]] = {}

    def of(self, term: Term, trail: Trail) -> Recursive[Term]:
        key = term, trail
        if key not in self._replayed:
            parts = trail.unfolded(self._budget)
            if isinstance(trail, WrittenStep):
                raise Claimed
            if isinstance(trail, Contraction):
                term = yield self._contracted(_unwritten(term), trail)
            elif trail.kind not in CONGRUENCE_OF.values():
                for part in parts:
                    term = yield self.of(term, part)
            elif CONGRUENCE_OF.get((term := _unwritten(term)).kind) == trail.kind:
                children = []
                for child, part in zip(term.subterms, parts, strict=True):
                    children.append(child if part is R else (yield self.of(child, part)))
                term = term.rebuild(children)
            else:
                raise _DoesNotFit
            self._replayed[key] = term
        return self._replayed[key]

    def _contracted(self, redex: Term, step: Contraction) -> Recursive[Term]:
        if step.kind == "ti" and isinstance(redex, Inspect) and step.seen is not None:
            return (yield from self._fold((yield self._normal(step.seen)), 0, redex))
        first = _unwritten(redex.subterms[0]) if isinstance(redex, App | Let) else None
        if step.kind == "beta" and isinstance(redex, App) and isinstance(first, Lam):
            return self._substituted(first.body, redex.argument)
        if step.kind == "beta!" and isinstance(redex, Let) and isinstance(first, Bang):
            return self._substituted(redex.body, first.body)
        raise _DoesNotFit

    def _substituted(self, body: Term, value: Term) -> Term:
        def image(index: int, depth: int) -> Term:
            if index > depth:
                return Var(index - 1)
            return self._mapped(value, lambda free, _: Var(free + depth)) if depth else value

        return self._mapped(body, image)

    def _mapped(self, root: Term, image: Callable[[int, int], Term]) -> Term:
        """With `image(index, binders around it)` for each free variable."""
        mapped: dict[tuple[Term, int], Term] = {}

        def visit(term: Term, depth: int) -> Recursive[Term]:
            if term.free > depth and (term, depth) not in mapped:
                parts = list(term.children)
                for position, part in enumerate(parts):
                    if isinstance(part, Term):
                        parts[position] = yield visit(part, depth + term.binders(position))
                is_variable = isinstance(term, Var)
                mapped[term, depth] = (
                    image(term.free - 1, depth) if is_variable else term.rebuild(parts)
                )
            return mapped.get((term, depth), term)

        return drive(visit(root, 0), self._budget)

    def _normal(self, trail: Trail) -> Recursive[list[Trail]]:
        """The steps that its τ-normal form joins with `;`. Their parts are not yet normal."""
        if trail not in self._steps:
            steps: list[Trail] = []
            pending = [trail]
            while pending:
                self._budget.spend()
                step = pending.pop()
                if step.kind in CONGRUENCE_OF.values():
                    is_empty = True
                    for part in step.parts:
                        is_empty = is_empty and not (yield self._normal(part))
                    if not is_empty and steps and steps[-1].kind == step.kind:
                        pairs = zip(steps.pop().parts, step.parts, strict=True)
                        step = Trail(step.kind, tuple(Trail("t", pair) for pair in pairs))
                    steps += [step] * (not is_empty)
                elif isinstance(step, Contraction):
                    steps.append(step)
                else:
                    pending += reversed(step.unfolded(self._budget))
            self._steps[trail] = steps
        return self._steps[trail]

    def _fold(self, steps: list[Trail], start: int, inspection: Inspect) -> Recursive[Term]:
        branch = dict(zip(LABELS, inspection.branches, strict=True))
        if not steps:
            return branch["r"]
        term = branch[steps[start].kind]
        for part in steps[start].parts:
            term = App(term, (yield self._fold((yield self._normal(part)), 0, inspection)))
        if start + 1 == len(steps):
            return term
        return App(App(branch["t"], term), (yield self._fold(steps, start + 1, inspection)))
