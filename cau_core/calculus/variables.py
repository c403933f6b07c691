"""Terms whose bound variables are objects and not indices, as normal order builds them."""

from .budget import Budget
from .recursion import Recursive, drive
from .terms import App, Constant, Iteration, Lam, NormalLam, Ref, Term, Var, as_term, is_literal

_NAMES_COMPARED = 100


class Variable(Term):
    """The variable of a binder that has been entered. `outer` is that of the one around it."""

    __slots__ = ("hint", "outer")
    kind = "entered"

    def __init__(self, hint: str, outer: "Variable | None") -> None:
        super().__init__(0, 0, True, None)
        self.hint, self.outer = hint, outer

    @property
    def name(self) -> str:
        """With a prime for each variable around it that has its hint."""
        name, outer = self.hint, self.outer
        for _ in range(_NAMES_COMPARED):
            if outer is None:
                break
            name, outer = name + "'" * (outer.hint == self.hint), outer.outer
        return name


class Abstraction(Term):
    """`binder` is a lambda or a let-bang. `parts` are its own, with `variable` in the last."""

    __slots__ = ("binder", "is_finished", "parts", "variable")
    kind = "abstraction"

    def __init__(
        self, binder: Term, variable: Variable, parts: tuple[Term, ...], is_finished: bool = True
    ) -> None:
        super().__init__(0, 0, False, binder.origin)
        self.binder, self.variable, self.parts = binder, variable, parts
        self.is_finished = is_finished  # it has no redex inside


def with_indices(root: Term, budget: Budget) -> Term:
    """An ordinary term. A variable that is not bound in it becomes a `Constant`."""
    levels: dict[Term, int] = {}
    finished: dict[tuple[Term, int] | Term, Term] = {}

    def visit(term: Term, depth: int) -> Recursive[Term]:
        if isinstance(term, Variable):
            return Var(depth - 1 - levels[term]) if term in levels else Constant(term.name)
        if (isinstance(term, Ref) and term.name) or is_literal(term):
            return term
        if known := finished.get(term) or finished.get((term, depth)):
            return known
        if isinstance(term, Abstraction):
            levels[term.variable] = depth
            parts = []
            for position, part in enumerate(term.parts):
                parts.append((yield visit(part, depth + term.binder.binders(position))))
            done = _bound(term, parts)
        elif isinstance(term, App) and (head := term.function) in levels:
            times, base = 0, as_term(term)
            while isinstance(base, App) and base.function is head:  # as in a numeral
                times, base = times + 1, base.argument
            variable, base = (yield visit(head, depth)), (yield visit(base, depth))
            done = Iteration(variable, times, base, None) if times > 1 else App(variable, base)
        elif isinstance(term, Ref):
            inner = yield visit(term.target, depth)
            done = inner if inner.free else Ref(None, inner)
        else:
            children = list(term.children)
            for position, child in enumerate(children):
                if isinstance(child, Term):
                    children[position] = yield visit(child, depth + term.binders(position))
            done = term if tuple(children) == term.children else term.rebuild(children)
        finished[(term, depth) if done.free else term] = done
        return done

    return drive(visit(root, 0), budget)


def _bound(term: Abstraction, parts: list[Term]) -> Term:
    if isinstance(term.binder, Lam) and term.is_finished:
        return NormalLam(term.binder.name, parts[0], term.origin)
    return term.binder.rebuild(parts)
