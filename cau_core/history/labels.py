"""The words on a picture's steps."""

from typing import NamedTuple

from cau_core.calculus.nodes import Origin
from cau_core.calculus.terms import Inspect, Let
from cau_core.calculus.trails import Contraction, WrittenStep
from cau_core.evaluation.outcome_printer import OutcomePrinter
from cau_core.program.visible import Visible
from cau_core.syntax import tree
from cau_core.syntax.printer import ALONE, ARGUMENT, FUNCTION
from cau_core.syntax.problems import excerpt
from cau_core.syntax.trail_words import MEANINGS

from .numbering import Numbering, Performed, original
from .story.marks import mark_of
from .value_texts import ValueTexts

_LONGEST_VALUE, _LONGEST_LABEL = 22, 26


class Label(NamedTuple):
    text: str
    title: str
    origin: Origin | None


class Labels:
    def __init__(
        self, printer: OutcomePrinter, key: str, visible: Visible, numbering: Numbering
    ) -> None:
        self._library, self._numbering = printer.library, numbering
        self._texts = ValueTexts(printer, key, visible, _LONGEST_VALUE, "state")

    def close(self) -> None:
        self._texts.close()

    def of_unit(self, origin: Origin) -> Label:
        return Label("! unit", f"The unit: {self._library.excerpt(origin)}", origin)

    def of_step(self, step: Contraction) -> Label:
        if isinstance(written := original(step), WrittenStep):
            mark = mark_of(written, self._library)
            text = (
                f"written, from {excerpt(mark.name, _LONGEST_VALUE)}"
                if mark and mark.name
                else "written"
            )
            title = f"{step.kind}, written in the source. No step of the run made it."
            return Label(text, title, step.origin)
        performed = self._numbering.of(step)
        origin = performed.redex.origin if performed else step.origin
        source = self._source(origin) if origin else ""
        text = (self._with_values(performed, step.kind) if performed else None) or source
        title = f"{step.kind}, {MEANINGS[step.kind]}: {source}"
        return Label(excerpt(text, _LONGEST_LABEL), title, origin)

    def of_carrier(self, unpacking: Performed) -> Label:
        unit, origin = self._unit(unpacking), unpacking.redex.origin
        assert isinstance(unpacking.redex, Let)
        title = f"History that let !{unpacking.redex.name} carried in, from the unit {unit}"
        return Label(f"carried from {unit}", title, origin)

    def _with_values(self, step: Performed, kind: str) -> str | None:
        if isinstance(step.redex, Let):
            return f"!{step.redex.name} = {self._unit(step)}"
        if kind == "ti":
            return (
                self._definition_at(step.redex.origin) if isinstance(step.redex, Inspect) else None
            )
        function, argument = step.operands
        return f"{self._texts.value(function, FUNCTION)} {self._texts.value(argument, ARGUMENT)}"

    def _unit(self, unpacking: Performed) -> str:
        (unit,) = unpacking.operands
        return self._definition_at(unit.maker().origin) or self._texts.value(unit, ALONE)

    def _definition_at(self, origin: Origin | None) -> str | None:
        """The name of the definition that is all of this."""
        if (
            origin is None
            or (binder := (parsed := self._library.parsed(origin.item)).defines) is None
        ):
            return None
        whole = tree.ungrouped(parsed.terms[0])
        return binder.name if (whole.start, whole.end) == origin[1:] else None

    def _source(self, origin: Origin) -> str:
        text = self._library.excerpt(origin)
        # Every step of a fold has the inspection as its source, so that is kept short.
        is_long = text.startswith(("inspect", "ι"))
        if is_long and isinstance(self._library.subterm(origin)[0], tree.Inspect):
            return text.partition("{")[0].strip()
        return text
