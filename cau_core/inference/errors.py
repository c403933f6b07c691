"""Puts a type error into words: what is wrong, both types, where each is from, and what to do."""

from cau_core.calculus.nodes import Origin
from cau_core.calculus.terms import App, Bang, Inspect, Let, Term, Var
from cau_core.calculus.trails import ARITY
from cau_core.program.library import Library
from cau_core.program.outcome import plural
from cau_core.program.typings import Phrase, Typing
from cau_core.syntax import tree
from cau_core.syntax.problems import excerpt, quote

from .rules import Claim, Escape, Mismatch
from .types import Arrow, Box, Reason, Type
from .writing import TypeWriter

_TYPE_LENGTH, _EVIDENCE_LENGTH = 100, 60
_ONE_TYPE = "A parameter has one type at all its uses"


class Wording:
    """For an error in the item `key`."""

    def __init__(self, library: Library, key: str, writer: TypeWriter) -> None:
        self._library, self._key, self._writer = library, key, writer

    def of(self, fault: Mismatch | Escape | Claim) -> Typing:
        if isinstance(fault, Mismatch):
            return self._mismatch(fault)
        return self._escape(fault) if isinstance(fault, Escape) else self._claim(fault)

    def _quoted(self, term: Term) -> str:
        return self._library.quote(term.origin)

    def _text(self, term: Term) -> str:
        """As an argument."""
        text = self._library.excerpt(term.origin) if term.origin else "…"
        return f"({text})" if " " in text else text

    def _binder_at(self, origin: Origin) -> tuple[Origin, tree.Binder | None]:
        """The place of the name that a lambda or a `let` binds."""
        node = self._library.subterm(origin)[0]
        if not isinstance(node, tree.Lambda | tree.Let):
            return origin, None
        return Origin(origin.item, node.binder.start, node.binder.end), node.binder

    def _claim(self, fault: Claim) -> Typing:
        assert fault.term.origin is not None
        node = self._library.subterm(fault.term.origin)[0]
        assert isinstance(node, tree.Bang | tree.Local) and node.history is not None
        place = Origin(self._key, node.history.start, node.history.end)
        summary = f"The written trail {self._library.quote(place)} is a claim that nothing proves."
        advice = "Leave it out: a unit has a type only if a run makes its whole trail."
        return Typing(None, (f"{summary}\n{advice}",), summary, place)

    def _escape(self, fault: Escape) -> Typing:
        assert fault.binder.origin is not None and fault.wall.origin is not None
        name, (place, binder) = excerpt(fault.binder.name), self._binder_at(fault.binder.origin)
        is_local = binder is not None and binder.role == "local"
        role = "bound by a plain `let`" if is_local else "a parameter"
        wall = "bang" if isinstance(fault.wall, Bang) else "inspection"
        summary = f"`{name}` is {role}, so the {wall} {self._quoted(fault.wall)} cannot use it."
        why = "A unit's type says what was evaluated, and that would depend on its value."
        if wall == "inspection":
            why = "Of the variables outside, a branch may use only those that were unpacked."
        advice = f"Take a unit and unpack it: `\\unit. let !{name} = unit in …`."
        if is_local:
            advice = f"Make a unit and unpack it: `let !{name} = !(…) in …`."
        related = (place, f"`{name}` is bound here."), (fault.wall.origin, f"The {wall} is here.")
        return Typing(None, (f"{summary}\n{why}\n{advice}",), summary, fault.use.origin, related)

    def _mismatch(self, fault: Mismatch) -> Typing:
        kind, actual, expected = fault.clash
        has, needs = (self._writer.write(t, _TYPE_LENGTH) for t in (fault.actual, fault.expected))
        summary = self._summary(fault)
        phrase: Phrase = (
            summary,
            "\n  It has the type `",
            has,
            "`\n  but it must have `",
            needs,
            "`\n",
        )
        if kind == "evidence":
            first, second = (
                self._writer.only_evidence(e, _EVIDENCE_LENGTH) for e in (actual, expected)
            )
            phrase += ("The evidence `", first, "` is not `", second, "`. ")
            nouns = "The first", "the second"
        elif kind == "constructor":
            nouns = f"The {_noun(actual)}", f"the {_noun(expected)}"
        else:
            actual, expected = map(self._writer.outermost, (fault.actual, fault.expected))
            phrase += ("For that, a type would have to contain itself. ",)
            nouns = "The first type", "the second"
        (here, from_first), (there, from_second) = (
            self._source(t.reason) for t in (actual, expected)
        )
        sources = f"{nouns[0]} comes from {from_first}, and {nouns[1]} from {from_second}."
        notes = {here: "The type that it has", there: "The type that it must have"}
        if from_first == from_second:
            sources = f"Both come from {from_first}."
        related = tuple(
            (place, f"{'Each type' if here == there else note} comes from here.")
            for place, note in notes.items()
            if place is not None and place != fault.part.origin
        )
        phrase += (f"{sources}\n{self._advice(fault, there)}",)
        return Typing(None, phrase, summary, fault.part.origin, related)

    def _source(self, reason: Reason) -> tuple[Origin | None, str]:
        why, place = reason
        if place is None or why == "branch":
            return place, "the rule for an inspection's branches"
        node, owner = self._library.subterm(place)[0], self._owner(place)
        if why == "parameter":
            place = self._binder_at(place)[0]
        elif isinstance(node, tree.Let):
            place = place._replace(end=node.bound.end)
        text = self._library.quote(place)
        if isinstance(node, tree.Lambda) and why == "made":
            if owner:
                return place, f"the definition of {owner}"
            text = "`\\" + text[1:] if node.is_tail else text
        lead = {"applied": "the application ", "parameter": "the parameter "}.get(why, "")
        return place, lead + text + f" in {owner}" * bool(owner)

    def _owner(self, place: Origin) -> str | None:
        """The definition that a place is in, if that is another item."""
        defined = self._library.parsed(place.item).defines
        return quote(defined.name) if defined and place.item != self._key else None

    def _is_outermost(self, fault: Mismatch) -> bool:
        return fault.clash.actual is self._writer.outermost(fault.actual)

    def _summary(self, fault: Mismatch) -> str:
        whole, part = fault.whole, self._quoted(fault.part)
        if isinstance(whole, Inspect):
            return f"The branch {part} does not fit `{fault.label}`."
        if isinstance(whole, Let):
            return f"{part} is a function, and `let !{excerpt(whole.name)}` can unpack only a unit."
        if fault.part is whole.function:
            return f"{part} is a unit, and only a function can be applied."
        if _is_self_application(whole):
            return f"{self._quoted(whole)} applies {part} to itself."
        summary = f"{self._quoted(whole.function)} cannot take {part}"
        if fault.clash.kind == "constructor" and self._is_outermost(fault):
            needed, given = _noun(fault.clash.expected), _noun(fault.clash.actual)
            return f"{summary}: it needs a {needed}, and this is a {given}."
        return summary + (": the evidence differs." if fault.clash.kind == "evidence" else ".")

    def _advice(self, fault: Mismatch, demand: Origin | None) -> str:
        """`demand` is where the expected type comes from."""
        whole, kind = fault.whole, fault.clash.kind
        if isinstance(whole, Inspect):
            takes = plural(ARITY[fault.label], "argument")
            return (
                f"All branches must give one type, and that for `{fault.label}` first takes "
                f"{takes} of that type."
            )
        if kind == "constructor" and not self._is_outermost(fault):
            return "Add a bang where the unit is needed, or unpack the unit with `let !x = … in …`."
        if kind == "constructor" and isinstance(fault.clash.actual, Box):
            return f"Unpack it first: `let !x = {self._text(fault.part)} in …`, and use `x` here."
        if kind == "constructor" and isinstance(whole, Let):
            plain = f"let {excerpt(whole.name)} = …"
            return f"Write `{plain}`, or make a unit of it: `!{self._text(fault.part)}`."
        if kind == "constructor":
            return f"Make a unit of it: `!{self._text(fault.part)}`."
        if isinstance(whole, App) and _is_self_application(whole):
            return "Simple types rule that out, and recursion with it. To repeat, use a numeral."
        if kind == "infinite" and demand and (owner := self._owner(demand)):
            return (
                f"Check the arguments of {owner}. If they are right, it needs more than simple "
                "types, and you must do without it."
            )
        of_evidence = ", evidence and all" * (kind == "evidence")
        return (
            f"{_ONE_TYPE}{of_evidence}. Take one parameter for each use, or use a definition, "
            "which gets a fresh type each time."
        )


def _noun(node: Type) -> str:
    return "function" if isinstance(node, Arrow) else "unit"


def _is_self_application(term: App) -> bool:
    function, argument = term.function, term.argument
    return (
        isinstance(function, Var) and isinstance(argument, Var) and function.free == argument.free
    )
