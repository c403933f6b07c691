"""Prints terms and trails on one line, reading no more of them than the output has room for."""

from collections.abc import Callable, Container, Sequence
from typing import Literal, NamedTuple

from cau_core.calculus import sigma, terms
from cau_core.calculus.budget import Budget, LimitReached
from cau_core.calculus.nodes import Node
from cau_core.calculus.tau import head, is_empty
from cau_core.calculus.terms import Term, expand, numeral_value
from cau_core.calculus.trails import LABELS, R, Trail, is_written

from .naming import Names
from .notation import ASCII, LATEX, Notation

# Where a term stands, from the place that needs the fewest brackets to the one that needs most.
ALONE, FUNCTION, ARGUMENT, ATOM = range(4)
_RELEASE = None  # the task that ends a binder's scope

# Another way to write a closed term: a name with arguments, a numeral, or a term to write out.
Folded = tuple[str, Sequence[Term]] | int | Term | None
Folder = Callable[[Term, Container[str]], Folded]  # it is given the names that are bound there

Trails = Literal["all", "written", "none"]

# Text, a node with its place, or what gives more tasks once their turn has come.
_Task = str | tuple[Node, int] | Callable[[], list["_Task"]] | None


class Style(NamedTuple):
    notation: Notation = ASCII
    fold: Folder | None = None
    nameless: bool = False  # de Bruijn indices from 1
    raw_trails: bool = False  # as they stand, not τ-normalised
    trails: Trails = "all"  # those of bangs that are shown
    hidden: frozenset[str] = frozenset()  # names that are bound outside


class Printed(NamedTuple):
    text: str
    is_cut: bool


PLAIN = Style()


def show(
    node: Node,
    limit: int,
    budget: Budget,
    style: Style = PLAIN,
    free: Sequence[str] = (),
    place: int = ALONE,
) -> Printed:
    """At most `limit` characters; `free` names the free variables, outermost first."""
    pieces, is_cut = _Printer(style, budget, free).pieces(node, place, limit)
    text = "".join(pieces)
    if style.notation is LATEX:
        unclosed = _count(text, "{") - _count(text, "}")
        return Printed(text + LATEX.cut * is_cut + "}" * unclosed, is_cut)
    if is_cut or len(text) > limit:
        return Printed(text[: max(limit - 1, 0)] + style.notation.cut, True)
    return Printed(text, False)


def _count(latex: str, brace: str) -> int:
    return latex.count(brace) - latex.count("\\" + brace)


def _bracketed(needed: bool, parts: list[_Task]) -> list[_Task]:
    return ["(", *parts, ")"] if needed else parts


class _Printer:
    """Each method gives the pieces of one node, with `(part, place)` where a part goes."""

    def __init__(self, style: Style, budget: Budget, free: Sequence[str]) -> None:
        self._style = style
        self._notation = style.notation
        self._budget = budget
        self._names = Names(free)
        self._redex: Node | None = None
        self._numerals: dict[Term, int | None] = {}

    def pieces(self, root: Node, place: int, limit: int) -> tuple[list[str], bool]:
        out: list[str] = []
        pending: list[_Task] = [(root, place)]
        try:
            while pending:
                task = pending.pop()
                if isinstance(task, tuple):
                    pending += reversed(self._node(*task))
                elif task is None:
                    self._names.release()
                elif isinstance(task, str):
                    out.append(task)
                    limit -= len(task)
                    if limit < 0:
                        return out, True
                else:
                    pending += reversed(task())
        except LimitReached as reached:
            if reached.resource != "work":
                raise
            return out, True
        return out, False

    def _node(self, node: Node, place: int) -> list[_Task]:
        if isinstance(node, Trail):
            return self._trail(node, place)
        if isinstance(node, Term) and not node.free and (short := self._abbreviated(node, place)):
            return short
        node = node.target if isinstance(node, terms.Ref) else node
        return _PRINTERS[node.kind](self, node, place)

    def _abbreviated(self, term: Term, place: int) -> list[_Task] | None:
        style, notation = self._style, self._notation
        folded = style.fold(term, self) if style.fold and term is not terms.ELIDED else None
        if isinstance(folded, tuple):
            name, arguments = folded
            return self._spine(notation.name(name), arguments, place)
        if (folded or term) is terms.ELIDED:
            return [notation.cut]
        if isinstance(folded, Term):
            other = expand(folded)
            return [lambda: _PRINTERS[other.kind](self, other, place)]
        if (value := self._numeral(expand(term)) if folded is None else folded) is None:
            return None
        return [(notation.nameless_numeral if style.nameless else notation.numeral).format(value)]

    def __contains__(self, name: object) -> bool:
        """Whether a name is bound at the place that is being printed."""
        return isinstance(name, str) and (name in self._names or name in self._style.hidden)

    def _numeral(self, term: Term) -> int | None:
        if term.kind != "lambda":
            return None
        if term not in self._numerals:
            self._numerals[term] = numeral_value(term)
        return self._numerals[term]

    def variable(self, term: terms.Var, place: int) -> list[_Task]:
        if self._style.nameless:
            return [str(term.index + 1)]
        return [self._notation.name(self._names.of(term.index))]

    def constant(self, term: terms.Constant, place: int) -> list[_Task]:
        return [self._notation.name(term.name)]

    def function(self, term: terms.Lam, place: int) -> list[_Task]:
        sign, between, dot = self._notation.function
        if self._style.nameless:
            return _bracketed(place > ALONE, [sign + dot, (term.body, ALONE)])
        names, body = [self._names.bind(term.name, term.body)], term.body
        while isinstance(body, terms.Lam) and not self._stands_apart(term, body):
            names.append(self._names.bind(body.name, body.body))
            term, body = body, body.body
        self._budget.spend(len(names))
        parts: list[_Task] = [sign + self._notation.name(names[0])]
        for name in names[1:]:
            parts += [between.strip(), " ", self._notation.name(name)]
        parts += [dot, " ", (body, ALONE), *[_RELEASE] * len(names)]
        return _bracketed(place > ALONE, parts)

    def _stands_apart(self, function: terms.Lam, body: terms.Lam) -> bool:
        if body.free or (self._style.fold and terms.is_tail(function, body)):
            return False
        style = self._style
        folded = style.fold(body, self) if style.fold else None
        return folded is not body and (folded is not None or self._numeral(body) is not None)

    def apply(self, term: Term, place: int) -> list[_Task]:
        # In a redex, a closure that is written as a call must look like one value: `(plus 1) 2`.
        arguments, head = [], ATOM if self._style.fold and term is self._redex else FUNCTION
        while isinstance(term, terms.App):
            arguments.append(term.argument)
            term = term.function
        return self._spine((term, head), arguments[::-1], place)

    def _spine(self, function: _Task, arguments: Sequence[Term], place: int) -> list[_Task]:
        if not arguments:
            return [function]
        self._budget.spend(len(arguments) // 2)  # they are all listed, though few may be printed
        parts: list[_Task] = [function]
        for argument in arguments:
            parts += [self._notation.space, " ", (argument, ARGUMENT)]
        return _bracketed(place > FUNCTION, [*parts])

    def unpack(self, term: terms.Let, place: int) -> list[_Task]:
        if self._style.nameless:
            before, comma, after = self._notation.nameless_let
            return [before, (term.unit, ALONE), comma, " ", (term.body, ALONE), after]
        before, equals, between, after = self._notation.let
        name = self._names.bind(term.name, term.body)
        self._names.release()

        def body() -> list[_Task]:  # the name comes into scope only once the unit is printed
            self._names.bind_exactly(name)
            return [(term.body, ALONE), _RELEASE]

        start = before + self._notation.name(name) + equals
        parts: list[_Task] = [
            start,
            (term.unit, ALONE),
            between,
            " ",
            body,
            after,
        ]
        return _bracketed(place > ALONE and not after, parts)

    def bang(self, term: terms.Bang, place: int) -> list[_Task]:
        trail = term.trail
        style = self._style
        is_wanted = style.trails == "all" or (style.trails == "written" and is_written(trail))
        if trail is R or not is_wanted or not (style.raw_trails or self._has_steps(trail)):
            return _bracketed(
                place in (FUNCTION, ATOM), [self._notation.bang, (term.body, ARGUMENT)]
            )
        before, after = self._notation.history
        parts: list[_Task] = [before, (trail, ALONE), after.strip(), " "]
        return _bracketed(place > ALONE, [*parts, (term.body, ARGUMENT)])

    def _has_steps(self, trail: Trail) -> bool:
        return not is_empty(trail, self._budget)

    def local(self, term: terms.Local, place: int) -> list[_Task]:
        before, after = self._notation.local
        parts: list[_Task] = [
            before,
            (term.trail, ALONE),
            after,
            " ",
            (term.body, ALONE),
        ]
        return _bracketed(place > ALONE, parts)

    def inspect(self, term: terms.Inspect, place: int) -> list[_Task]:
        notation = self._notation
        before, bar, arrow, after = notation.inspect
        groups: dict[int | Term, tuple[Term, list[str]]] = {}
        for label, branch in zip(LABELS, term.branches, strict=True):
            key = branch.index if isinstance(branch, terms.Var) else expand(branch)
            groups.setdefault(key, (branch, []))[1].append(label)
        branches = list(groups.values())
        commonest = max(branches, key=lambda group: len(group[1]))
        if len(commonest[1]) > 3:
            branches = [*(b for b in branches if b is not commonest), (commonest[0], ["_"])]
        parts: list[_Task] = [before]
        for branch, labels in branches:
            written = bar.join(notation.constructors.get(label, label) for label in labels)
            parts += [" ", written + arrow, " ", (branch, ALONE), notation.comma]
        return [*parts[:-1], " ", after]

    def mark(self, term: terms.Marked, place: int) -> list[_Task]:
        (before, after), self._redex = self._notation.mark, term.body
        return [before, (term.body, place), after]

    def _trail(self, trail: Trail, place: int) -> list[_Task]:
        notation = self._notation
        if not self._style.raw_trails:
            trail = head(trail, self._budget)
        if trail.kind == "delayed":
            return [(trail.unfolded(self._budget)[0], place)]
        if trail.kind == "extract":
            return [notation.extract[0], (trail.children[0], ALONE), notation.extract[1]]
        if trail.kind == "t":
            first, second = trail.parts
            steps: list[_Task] = [(first, ATOM), notation.semicolon, " ", (second, ALONE)]
            return _bracketed(place > ALONE, steps)
        name = notation.constructors.get(trail.kind, trail.kind)
        if not trail.parts:
            return [name]
        parts: list[_Task] = [name + "("]
        for part in trail.parts:
            parts += [(part, ALONE), notation.comma, " "]
        return [*parts[:-2], ")"]

    # The explicit calculus.

    def closure(self, term: Node, place: int) -> list[_Task]:
        body, substitution = term.children
        return [(body, ATOM), "[", (substitution, ALONE), "]"]

    def erase(self, term: Node, place: int) -> list[_Task]:
        return [self._notation.erase[0], (term.children[0], ALONE), self._notation.erase[1]]

    def identity(self, substitution: Node, place: int) -> list[_Task]:
        return [self._notation.substitution[0]]

    def shift(self, substitution: sigma.Shift, place: int) -> list[_Task]:
        lift, _, compose = self._notation.substitution[1:]
        further: list[_Task] = [compose, " ", lift]
        parts = [lift, *further * (substitution.distance - 1)]
        return _bracketed(place > ALONE and len(parts) > 1, parts)

    def cons(self, substitution: Node, place: int) -> list[_Task]:
        first, rest = substitution.children
        inner = ALONE if rest.kind == "cons" else ATOM
        parts: list[_Task] = [(first, ARGUMENT), self._notation.substitution[2], " ", (rest, inner)]
        return _bracketed(place > ALONE, parts)

    def compose(self, substitution: Node, place: int) -> list[_Task]:
        first, second = substitution.children
        parts: list[_Task] = [(first, ATOM), self._notation.substitution[3], " ", (second, ATOM)]
        return _bracketed(place > ALONE, parts)


_PRINTERS: dict[str, Callable[..., list[_Task]]] = {
    "variable": _Printer.variable, "lambda": _Printer.function, "apply": _Printer.apply,
    "unpack": _Printer.unpack, "bang": _Printer.bang, "local": _Printer.local,
    "inspect": _Printer.inspect, "mark": _Printer.mark, "closure": _Printer.closure,
    "erase": _Printer.erase, "identity": _Printer.identity, "shift": _Printer.shift,
    "cons": _Printer.cons, "compose": _Printer.compose, "constant": _Printer.constant,
}  # fmt: skip
