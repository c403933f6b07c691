"""Short texts for the many values of one story or one picture."""

from itertools import accumulate

from cau_core.calculus.budget import Budget, LimitReached
from cau_core.calculus.terms import ELIDED, App, Bang, Lam, Term, expand
from cau_core.evaluation.outcome_printer import OutcomePrinter
from cau_core.evaluation.readings import Manner
from cau_core.machine.interface import Value
from cau_core.program.display import Folder
from cau_core.program.shapes import binders_of
from cau_core.program.visible import Visible
from cau_core.syntax.printer import ALONE, ARGUMENT, Style, show
from cau_core.syntax.problems import excerpt

_WORK_FOR_A_TEXT = 100_000
_LONGEST_FUNCTION = 32
_TEXTS_FOR_AN_ALLOWANCE = 200
_LOOK_AHEAD = 8  # times the length
_DEEPEST = 8  # brackets in a text that is abridged


class ValueTexts:
    """`length` is that of one value. Each method takes the printer's `place` for brackets."""

    def __init__(
        self,
        printer: OutcomePrinter,
        key: str,
        visible: Visible,
        length: int,
        manner: Manner = "value",
    ) -> None:
        self._poll, self._length, self._notation = printer.guard.poll, length, visible.notation
        self._readings = printer.readings(key, manner)
        self._style = Style(visible.notation, Folder(visible, self._readings), trails="none")
        self._literal = self._style._replace(fold=Folder(visible, printer.readings(key, "names")))
        self._as_it_is = self._style._replace(fold=Folder(visible, printer.readings(key, "state")))
        self._reader = printer.reader()
        self._texts: dict[tuple[Value, int], str] = {}

    def close(self) -> None:
        self._reader.close()

    def expect(self, steps: int) -> None:
        """A long run makes large numerals, so it allows more work to find them."""
        self._readings.renew(steps // 2)

    def result(self, value: Value, normal: Term | None) -> str:
        term = self._readings.of_a_result(self._read(value), normal)
        return self._printed(term, ALONE, 2 * self._length)

    def value(self, value: Value, place: int) -> str:
        if (value, place) not in self._texts:
            text = self._unevaluated(value, place) or self._printed(
                self._read(value), place, self._length
            )
            is_function = text.lstrip("(").startswith(self._notation.function[0])
            is_long = "…" in text or (place != ALONE and len(text) > _LONGEST_FUNCTION)
            is_short_of_room = is_function and is_long
            self._texts[value, place] = (
                self.only_binders(value.maker(), place) if is_short_of_room else text
            )
            if not len(self._texts) % _TEXTS_FOR_AN_ALLOWANCE:
                self._readings.renew()
        return self._texts[value, place]

    def _read(self, value: Value) -> Term:
        try:
            return value.read_back(self._reader)
        except LimitReached:
            return ELIDED

    def _unevaluated(self, value: Value, place: int) -> str | None:
        """An argument that was put off shows as it is, while that is short."""
        if isinstance(value.maker(), Lam | Bang):
            return None
        term, budget = self._read(value), Budget(_WORK_FOR_A_TEXT, self._poll)
        if not isinstance(expand(term), App):
            return None
        text, is_cut = show(term, _LONGEST_FUNCTION, budget, self._as_it_is, place=place)
        return None if is_cut else text

    def as_written(self, function: Value) -> str:
        """For a lambda that stands in a call as its argument."""
        term, budget = self._read(function), Budget(_WORK_FOR_A_TEXT, self._poll)
        length = max(_LONGEST_FUNCTION, self._length // 2)
        text, is_cut = show(term, length, budget, self._literal, place=ARGUMENT)
        return self.only_binders(function.maker(), ARGUMENT) if is_cut else text

    def only_binders(self, function: Term, place: int) -> str:
        sign, between, dot = self._notation.function
        text = f"{sign}{excerpt(between.join(binders_of(function)), _LONGEST_FUNCTION)}{dot} …"
        return text if place == ALONE else f"({text})"

    def _printed(self, term: Term, place: int, length: int) -> str:
        budget = Budget(_WORK_FOR_A_TEXT, self._poll)
        text, is_cut = show(term, _LOOK_AHEAD * length, budget, self._style, place=place)
        return text if len(text) <= length and not is_cut else _abridged(text, length, is_cut)


def _abridged(text: str, length: int, is_cut: bool) -> str:
    """Leaves out the deepest brackets first, so that the later arguments stay."""
    if is_cut:
        text = text[: text.rfind(" ") + 1].rstrip("( ") + " …"
        unclosed = text.count("(") - text.count(")")
        text += ")" * unclosed + " …" * (unclosed > 0 and not text.startswith("("))
    depths = list(accumulate((c == "(") - (c == ")") for c in text))
    for deepest in range(min(max(depths), _DEEPEST), 0, -1):
        kept = (
            "…" if c == "(" and depth == deepest + 1 else c * (depth + (c == ")") <= deepest)
            for c, depth in zip(text, depths, strict=True)
        )
        if len(short := "".join(kept)) <= length:
            return short
    start = text[: text.rfind(" ", 0, length) + 1].rstrip("( ")
    return f"{start} …{')' * (start.count('(') - start.count(')'))}" if start else "…"
