"""Arguments that have not been evaluated.

A suspension is a list: `[code, environment, code, environment, value, trail]`. The normaliser
overwrites the first two places, so a machine and read-back use the next two. By need, the last two
hold what the argument gave, `trail` as `log.shared` takes it.
`value` is False if that depends on the history, and must not be kept.
"""

from collections.abc import Sequence
from typing import NamedTuple

from cau_core.calculus.budget import Budget
from cau_core.calculus.tau import head
from cau_core.calculus.terms import App, Iteration, Ref, Term, Var
from cau_core.calculus.trails import LABELS, Trail

from . import code as op
from .code import Code
from .values import PackedClosure, PackedEnvironment, Suspension


def suspended(code: Code, environment: PackedEnvironment) -> Suspension:
    return [code, environment, code, environment, None, None]


def term_of(code: Code) -> Term:
    """Not for a part of a fold, which has no term until it is read."""
    operation, repeats, _, term = code
    if operation == op.REPEAT:
        return Iteration(Var(1), repeats + 1, Var(0), term.origin)
    return term


def maker_of(closure: PackedClosure) -> Term:
    if isinstance(closure, list):
        return term_of(closure[2])
    if isinstance(closure, Term):
        return closure
    return closure[0] if isinstance(closure, tuple) else closure.bang


class Folder(NamedTuple):
    """An inspection that has fired. `environment` holds the closures that `branches` read back."""

    inspection: Term
    environment: PackedEnvironment
    branches: Sequence[Term]
    budget: Budget


class Fold(Ref):
    """qϑ, built only as far as it is read: it has none of the sharing of its trail."""

    __slots__ = ("_folder", "_trail")

    def __init__(self, trail: Trail, folder: Folder) -> None:
        super().__init__(None, None)
        self._trail, self._folder = trail, folder
        # With this it can be normalised without being read.
        unread = suspended((op.FOLD, trail, None, folder.inspection), folder.environment)
        self.code = (op.CONSTANT, unread, None, folder.inspection)

    def compute(self) -> Term:
        _, _, branches, budget = self._folder
        budget.spend()
        outermost = head(self._trail, budget)
        term = branches[LABELS.index(outermost.kind)]
        for part in outermost.parts:
            term = App(term, Fold(part, self._folder))
        return term.target if isinstance(term, Ref) else term
