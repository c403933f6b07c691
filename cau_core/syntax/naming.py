"""Chooses the names of bound variables: the user's own, unless that would capture."""

from collections.abc import Sequence

from cau_core.calculus.terms import Iteration, Term, Var

_SEARCH = 400  # nodes; a binder whose body is harder to search is renamed to be safe


class Names:
    """The binders around the place that is being printed, outermost first."""

    def __init__(self, free: Sequence[str] = ()) -> None:
        self._stack: list[str] = []
        self._levels: dict[str, list[int]] = {}
        self._suffixes: dict[str, int] = {}
        for name in free:
            self.bind_exactly(name)

    def __contains__(self, name: str) -> bool:
        return bool(self._levels.get(name))

    def of(self, index: int) -> str:
        return self._stack[-1 - index]

    def bind(self, hint: str, body: Term) -> str:
        name = hint
        is_needed = (
            hint != "_"
            and hint in self
            and _may_use(body, len(self._stack) - self._levels[hint][-1])
        )
        if is_needed or (hint != "_" and hint in body.constants):
            name = hint + "'"
            while name in self or name in body.constants:
                self._suffixes[hint] = suffix = self._suffixes.get(hint, 0) + 1
                name = f"{hint}{suffix}"
        self.bind_exactly(name)
        return name

    def release(self) -> None:
        self._levels[self._stack.pop()].pop()

    def bind_exactly(self, name: str) -> None:
        self._levels.setdefault(name, []).append(len(self._stack))
        self._stack.append(name)


def _may_use(body: Term, index: int) -> bool:
    pending = [(body, index)]
    for _ in range(_SEARCH):
        if not pending:
            return False
        term, index = pending.pop()
        if term.free == index + 1:
            return True
        if term.free <= index or isinstance(term, Var):
            continue
        parts = (term.function, term.base) if isinstance(term, Iteration) else term.children
        for position, part in enumerate(parts):
            if isinstance(part, Term):
                pending.append((part, index + term.binders(position)))
    return True
