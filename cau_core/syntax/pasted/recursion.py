"""Recursion as lazy languages write it: by the definition's own name, and through a plain `if`."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from .. import tree
from ..parser import Parsed
from ..problems import Doubt, Edit, quote
from .draft import Correction, Passage, insertion

FIXED_POINTS = ("fix", "Z")
_ARGUMENTS_OF_A_TEST = {
    "if": 1, "iszero": 1, "isnil": 1, "not": 1, "leq": 2, "eq": 2, "and": 2, "or": 2
}  # fmt: skip
_NAME_OF_A_TEST = re.compile(
    r"(?i)is\w+|if\w*|ite|cond|test|zero\w?|null\w?|empty|even|odd|[lg][te]q?|eq\w*|less\w*"
)
_PUT_OFF = "`if p (\\_. a) (\\_. b) id`"


class Choice(NamedTuple):
    """A test that is given its two branches as arguments."""

    head: tree.Syntax
    branches: tuple[tree.Syntax, tree.Syntax]

    @property
    def cause(self) -> str:
        if isinstance(self.head, tree.Name) and self.head.name.lower() == "if":
            return f"{quote(self.head.name)} runs both branches before it chooses"
        return "A test, like `if`, runs both branches before it chooses"


class _Body:
    """What a function does once it has all its parameters, apart from the lambdas in it."""

    def __init__(self, function: tree.Syntax, own_uses: list[tree.Name]) -> None:
        self.parameters = 0
        while isinstance(inner := tree.ungrouped(function), tree.Lambda):
            function, self.parameters = inner.body, self.parameters + 1
        self.calls: dict[tree.Name, int] = {}  # of the function itself, with how many arguments
        self._choices: list[Choice] = []
        wanted, pending = set(own_uses), [function]
        while pending:
            node, arguments = tree.ungrouped(pending.pop()), []
            while isinstance(node, tree.Apply):
                arguments.append(node.argument)
                node = tree.ungrouped(node.function)
            arguments.reverse()
            if isinstance(node, tree.Name) and node in wanted:
                self.calls[node] = len(arguments)
            elif choice := _choice(node, arguments):
                self._choices.append(choice)
            pending += arguments
            pending += () if isinstance(node, tree.Lambda) else node.children

    def choices_around(self, calls: list[tree.Name]) -> tuple[list[Choice], bool]:
        """Those with one of the calls in a branch, and whether every call is in such a branch."""
        starts = sorted(call.start for call in calls)
        found, covered, covered_to = [], 0, 0
        for choice in sorted(self._choices, key=lambda choice: choice.branches[0].start):
            first, second = choice.branches
            if inside := bisect_left(starts, second.end) - bisect_left(starts, first.start):
                found.append(choice)
                if second.end > covered_to:
                    covered, covered_to = covered + inside, second.end
        return found, covered == len(starts)


def _choice(head: tree.Syntax, arguments: list[tree.Syntax]) -> Choice | None:
    if not isinstance(head, tree.Name) or len(arguments) < 3:
        return None
    tested = _ARGUMENTS_OF_A_TEST.get(head.name.lower())
    if tested is None and _NAME_OF_A_TEST.fullmatch(head.name):
        tested = len(arguments) - 2
    if tested is None or len(arguments) < tested + 2:
        return None
    return Choice(head, (arguments[tested], arguments[tested + 1]))


def _put_off(passage: Passage, choices: list[Choice]) -> list[Edit]:
    edits, sign = [], passage.lambda_sign
    for choice in choices:
        for branch in choice.branches:
            if isinstance(branch, tree.Group):
                edits.append(insertion(branch.start + 1, f"{sign}_. "))
            else:
                edits += [insertion(branch.start, f"({sign}_. "), insertion(branch.end, ")")]
        any_value = "id" if passage.meaning("id") == "prelude" else "0"
        edits.append(insertion(choice.branches[1].end, f" {any_value}"))
    return edits


def own_name(passage: Passage, parsed: Parsed) -> Iterator[Correction]:
    if parsed.defines is None or not isinstance(
        function := tree.ungrouped(parsed.terms[0]), tree.Lambda
    ):
        return
    name, sign = parsed.defines.name, parsed.text[function.start]
    uses = [use for use in parsed.scope.globals if use.name == name]
    if not uses or name == "_":
        return
    body, meaning = _Body(function, uses), passage.meaning(name)
    choices, is_guarded = body.choices_around([*body.calls])
    has_thunk = "_." in parsed.text or not all(binder.uses for binder in parsed.scope.binders)
    if meaning == "file" and not (choices or (has_thunk and len(body.calls) < len(uses))):
        return  # it builds on the earlier definition
    edits = [Edit(function.start, function.start + 1, f"fix ({sign}{name} ")]
    edits += [*_put_off(passage, choices), insertion(function.end, ")")]
    advice = f"For recursion, write {quote(f'{name} = fix ({sign}{name}. …)', 80)}."
    warning: Doubt | None = None
    message = f"{quote(name)} is not visible in its own definition. {advice}"
    if passage.is_defined(name):
        whose = {"prelude": "the prelude's", "import": "the imported one"}
        message = (
            f"This {quote(name)} is {whose.get(meaning, 'the earlier one')}, since a definition "
            f"cannot call itself. {advice} If that one is meant, give this definition another name."
        )
        warning = "own-name"
    is_guess = not is_guarded or passage.meaning("fix") != "prelude"
    title = "Make it recursive with `fix`"
    yield Correction(message, title, uses[0].start, uses[0].end, tuple(edits), warning, is_guess)


class EndlessCall(NamedTuple):
    """A recursive call that is made whatever its test says. `is_curable`: by putting off."""

    call: tree.Name
    choices: list[Choice]
    is_curable: bool


def given_to_fix(parsed: Parsed) -> Iterator[tree.Syntax]:
    if not any(name in parsed.names for name in FIXED_POINTS):
        return
    for node in tree.walk(*parsed.terms):
        if not isinstance(node, tree.Apply):
            continue
        head, function = tree.ungrouped(node.function), tree.ungrouped(node.argument)
        is_fix = isinstance(head, tree.Name) and head.binder is None and head.name in FIXED_POINTS
        if is_fix:
            yield function


def endless_under_fix(function: tree.Syntax) -> Iterator[EndlessCall]:
    """For a function that is given to `fix`."""
    if isinstance(function := tree.ungrouped(function), tree.Lambda):
        body = _Body(function.body, function.binder.uses)
        calls = [call for call, count in body.calls.items() if count >= body.parameters > 0]
        choices, is_curable = body.choices_around(calls)
        if choices:
            yield EndlessCall(min(calls, key=lambda call: call.start), choices, is_curable)


def explain(endless: EndlessCall) -> str:
    return (
        f"{endless.choices[0].cause}, so {quote(endless.call.name)} calls itself for ever. "
        f"Put the branches off, as in {_PUT_OFF}."
    )


def eager_branches(passage: Passage, parsed: Parsed) -> Iterator[Correction]:
    for endless in chain.from_iterable(map(endless_under_fix, given_to_fix(parsed))):
        message = f"{explain(endless)} Or keep it, below `#strategy need`."
        edits, call = tuple(_put_off(passage, endless.choices)), endless.call
        title, is_guess = "Put the branches off", not endless.is_curable
        yield Correction(message, title, call.start, call.end, edits, "eager-branches", is_guess)
