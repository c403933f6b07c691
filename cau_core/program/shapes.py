"""Recognises data by its shape: selectors such as `true`, and what constructors make."""

from typing import NamedTuple

from cau_core.calculus.terms import App, Lam, NormalLam, Term, Var, expand, is_literal

LARGEST_SHAPE = 60  # nodes
_MOST_PARTS = 40  # binders, or arguments
_CELLS_FOLLOWED = 30


class Layout(NamedTuple):
    """Of a constructor. A recursive field is passed the selectors, as in a list that folds."""

    selectors: int
    chosen: int  # a de Bruijn index
    recursive: tuple[bool, ...]  # for each field


Shape = tuple[int | str, ...] | Layout
_SUCCESSOR = Layout(2, 1, (True,))  # numerals have digits instead
_PRELUDE_NIL = Layout(3, 1, ())


class Selection(NamedTuple):
    """`\\x1 … xn. xi A1 … Ak`."""

    binders: tuple[str, ...]
    chosen: int
    arguments: tuple[Term, ...]

    @property
    def layout(self) -> Layout:
        return Layout(len(self.binders), self.chosen, tuple(a.free > 0 for a in self.arguments))

    @property
    def fields(self) -> list[Term]:
        """Of a normal form. An open argument is data of the same kind, under the same selectors."""
        fields = list(self.arguments)
        for position, field in enumerate(fields):
            for name in reversed(self.binders) if field.free else ():
                fields[position] = NormalLam(name, fields[position])
        return fields

    @property
    def is_data(self) -> bool:
        """It only chooses, and passes on what it holds."""
        is_closed = not any(argument.free for argument in self.arguments)
        return is_closed and len(self.binders) + len(self.arguments) > 1


def selection(term: Term) -> Selection | None:
    binders: list[str] = []
    arguments: list[Term] = []
    while isinstance(term, Lam) and len(binders) < _MOST_PARTS:
        binders.append(term.name)
        term = term.body
    while isinstance(term, App) and len(arguments) < _MOST_PARTS:
        arguments.append(term.argument)
        term = term.function
    if isinstance(term, Var) and term.index < len(binders):
        return Selection(tuple(binders), term.index, tuple(reversed(arguments)))
    return None


def is_list(term: Term) -> bool:
    """Whether cells of two fields lead to an empty list. The prelude's cells are plain pairs."""
    first = cell = selection(term)
    for _ in range(_CELLS_FOLLOWED):
        if first is None or cell is None or len(first.arguments) != 2:
            return False
        if cell.layout != first.layout:
            if len(first.binders) == 1:
                return cell.layout == _PRELUDE_NIL
            return not cell.arguments and len(cell.binders) == len(first.binders)
        cell = selection(expand(cell.fields[1]))
    return True


def constructor_layout(term: Term) -> Layout | None:
    """For `\\a b p. p a b` or `\\h t c n. c h (t c n)`: the fields come first, in order."""
    if (found := selection(term)) is None or not found.arguments:
        return None
    selectors = len(found.binders) - len(found.arguments)
    recursive = []
    for index, argument in zip(
        range(len(found.binders) - 1, -1, -1), found.arguments, strict=False
    ):
        passed: list[Term] = []
        while isinstance(argument, App) and len(passed) <= selectors:
            passed.append(argument.argument)
            argument = argument.function
        indices = [each.index if isinstance(each, Var) else None for each in (*passed, argument)]
        if indices != [*range(selectors if passed else 0), index]:
            return None
        recursive.append(bool(passed))
    layout = Layout(selectors, found.chosen, tuple(recursive))
    return layout if found.chosen < selectors and layout != _SUCCESSOR else None


def skeleton(root: Term) -> Shape | None:
    """Equal for small pure terms that are equal up to bound names."""
    pending = [root]
    for term in pending:
        if len(pending) > LARGEST_SHAPE or not isinstance(term, Var | Lam | App):
            return None
        pending += term.subterms
    return tuple(term.index if isinstance(term, Var) else term.kind for term in pending)


def binders_of(term: Term) -> tuple[str, ...]:
    names: list[str] = []
    while isinstance(term, Lam) and len(names) < _MOST_PARTS:
        names.append(term.name)
        if is_literal(term := term.body):
            break
    return tuple(names)
