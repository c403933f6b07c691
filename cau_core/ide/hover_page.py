"""The text of a hover. It fits an editor's box, with the result first."""

from collections import Counter
from itertools import takewhile

from cau_core.calculus.nodes import Origin
from cau_core.evaluation.in_context import Report
from cau_core.evaluation.variables import Given
from cau_core.history.story import text as story_text
from cau_core.history.story.lines import Line
from cau_core.program import display
from cau_core.program.module import Entry
from cau_core.program.outcome import (
    INCOMPLETE,
    Evidence,
    Outcome,
    PrintedTrail,
    by_kind,
    number,
    plural,
    titled_trails,
)
from cau_core.program.sketch import Sketch
from cau_core.program.type_display import type_text
from cau_core.program.typings import TypeText
from cau_core.syntax import tree
from cau_core.syntax.directives import IN_WORDS
from cau_core.syntax.problems import excerpt, printable, quote

from .markup import WIDTH, Markup, rows
from .settings import Settings

HEIGHT = 11  # rows. VS Code shows about twelve, and the extension adds one of links.
_TWO_ROWS, _ONE_ROW = 125, 44  # characters of a term or a trail, beside its title and counts
_LONGEST_VARIABLE = 30
_UNITS_LISTED = 2
_ROLES = {
    "parameter": "a parameter",
    "local": "bound by `let`",
    "unpacked": "unpacked from a unit, whose history it carries",
}


class HoverPage:
    """If `cau.maxHoverOutput` is above its default, the user would sooner scroll than lose text."""

    def __init__(self, entry: Entry, settings: Settings, *, markdown: bool) -> None:
        self.markup = Markup(markdown=markdown)
        self._entry, self._longest = entry, settings.max_hover_output
        self._must_fit = self._longest <= Settings.max_hover_output

    def _room(self, wanted: int) -> int:
        return min(wanted, self._longest) if self._must_fit else self._longest

    def _code(self, text: str, wanted: int) -> str:
        room = self._room(wanted)
        return f"`{text if len(text) <= room else text[: room - 1] + '…'}`"

    def _sketch(self, drawn: Sketch, hidden: frozenset[str], wanted: int) -> str:
        return display.sketched(drawn, self._entry, self._room(wanted), hidden).text

    @property
    def room_for_a_type(self) -> int:
        return self._room(_TWO_ROWS)

    def type(self, subject: str, found: TypeText | str, hidden: frozenset[str]) -> None:
        """A string says why there is none."""
        if isinstance(found, str):
            self.markup.prose(found, "No type")
        else:
            text = type_text(found, self._entry, hidden=hidden)
            self.markup.code(f"{excerpt(subject, _LONGEST_VARIABLE)} : {text}")

    def variable(self, binder: tree.Binder, given: Given | None, hidden: frozenset[str]) -> None:
        said = f"{quote(binder.name)} is {_ROLES[binder.role]}."
        if given is None or not given.values:
            doubt = " within the limits" * bool(given and not given.is_complete)
            self.markup.prose(said + f" No run gives it a value{doubt}." * bool(given))
            return
        if not any(given.values):
            self.markup.prose(f"{said} It is the function itself, for recursive calls.")
            return
        self.markup.prose(said)
        wanted = _TWO_ROWS if given.times == 1 else _ONE_ROW
        texts = [
            f"`{self._sketch(value, hidden, wanted)}`" if value else "the function itself"
            for value in given.values
        ]
        if len(set(texts)) == 1:
            texts = texts[:1]
        more = ", …" * (given.times > len(given.values))
        times = f" ({_times(given.times, given.is_complete)} in all)" * (given.times > 1)
        self.markup.prose(", ".join(texts) + more + times, "Values" if times else "Value")
        if given.evidence is not None:
            self._evidence(given.evidence, hidden, given.times > 1)
        if given.history is not None and given.history.text != "r":
            self._trail("History", given.history, _TWO_ROWS)
        self._doubt(given.is_complete)

    def briefly(self, subject: str, report: Report) -> None:
        outcome = report.outcomes[0]
        if outcome.status == "value" and (shown := self._result(outcome, _ONE_ROW)) != subject:
            self.markup.prose(f"{quote(subject, _ONE_ROW)} ⇒ `{shown}`")

    def _result(self, outcome: Outcome, wanted: int) -> str:
        return display.display(outcome, self._entry, self._room(wanted))

    def report(self, subject: str | None, report: Report) -> None:
        """`subject` is the subterm, if it is more than what the hover is on."""
        first, is_repeated = report.outcomes[0], len(report.outcomes) > 1
        lead = f"{quote(subject, _ONE_ROW)} " if subject else ""
        if report.is_unneeded:
            self.markup.prose(f"{lead or 'This '}was never needed, so no run evaluated it.")
        if is_repeated:
            times = _times(report.evaluations, report.is_complete)
            first_few = ", first" * (report.evaluations > len(report.outcomes))
            self.markup.prose(f"{lead or 'This '}ran {times} times{first_few}:")
        endings = (
            self._ending(self._variables(report, i) if is_repeated else lead, outcome, report)
            for i, outcome in enumerate(report.outcomes)
        )
        for ending, times_over in Counter(endings).items():
            self.markup.prose(ending + f" × {times_over}" * (times_over > 1))
        if first.evidence is not None:
            self._evidence(first.evidence, first.hidden, is_repeated)
        wanted = _ONE_ROW if is_repeated else _TWO_ROWS
        if report.seen is not None:
            self._trail("First saw" if is_repeated else "Saw", report.seen, _TWO_ROWS)
            wanted = _ONE_ROW
        trails = titled_trails(first)[:_UNITS_LISTED]
        histories = [(f"history of {name}", each) for name, each in report.unpacked]
        histories = [(title, each) for title, each in histories if each.text != "r"]
        for title, trail in trails + histories[:_UNITS_LISTED]:
            heading = f"first {title}" if is_repeated else title
            self._trail(heading[0].upper() + heading[1:], trail, wanted)
            wanted = wanted if len(trails) + len(histories) < 3 else _ONE_ROW
        if not is_repeated:
            self._forms(first)
        self._context(report)

    def _variables(self, report: Report, position: int) -> str:
        hidden = report.outcomes[position].hidden
        if not (values := report.variables[position]):
            run = story_text.where(Origin(report.runs[position], 0, 0), self._entry)
            return f"For {run} " * (len(set(report.runs)) > 1)
        wanted = _LONGEST_VARIABLE if len(values) < 3 else _LONGEST_VARIABLE // 2
        return "".join(
            f"`{name} = {self._sketch(drawn, hidden, wanted)}`{',' * (i < len(values))} "
            for i, (name, drawn) in enumerate(values, 1)
        )

    def _ending(self, lead: str, outcome: Outcome, report: Report) -> str:
        steps, is_alone = plural(outcome.steps.total, "step"), len(report.outcomes) == 1
        if (failure := display.message(outcome, self._entry)) is not None:
            is_said = any(
                other.message for other in takewhile(lambda o: o is not outcome, report.outcomes)
            )
            return f"{lead}✗ {outcome.status}, after {steps}." + f" {failure}" * (not is_said)
        if self._entry.parsed.kind == "assertion" and not report.runs and report.how == "run":
            lead = "✓ The assertion holds. Its left side "
        wanted = _TWO_ROWS if is_alone else max(WIDTH - len(lead) - len(steps), _LONGEST_VARIABLE)
        steps += f" {IN_WORDS[outcome.strategy]}" * (outcome.strategy != "value")
        count = f" · {steps}" * (report.how != "open")
        return f"{lead}⇒ `{self._result(outcome, wanted)}`{count}"

    def _evidence(self, found: Evidence, hidden: frozenset[str], is_repeated: bool) -> None:
        length = self._room(_ONE_ROW if is_repeated else _TWO_ROWS - _LONGEST_VARIABLE)
        text = f"`{display.evidence(found, self._entry, length, hidden)}`"
        title = "First evidence" if is_repeated else "Evidence"
        self.markup.prose(f"{text} ({display.standing(found)})", title)

    def _trail(self, title: str, trail: PrintedTrail, wanted: int) -> None:
        counts = f" ({by_kind(trail.counts)})" if trail.counts else ""
        self.markup.prose(self._code(trail.text, wanted) + counts, title)

    def _forms(self, outcome: Outcome) -> None:
        text, _, is_data = display.displayed(outcome, self._entry, self._longest)
        if outcome.normal is not None and not is_data:
            if outcome.normal != text.replace("λ", "\\") and len(outcome.normal) <= self._room(
                _TWO_ROWS
            ):
                self.markup.prose(self._code(outcome.normal, _TWO_ROWS), "Normal form")
        elif outcome.note is not None and outcome.message is None:
            self.markup.prose(outcome.note)
        if outcome.value is not None and outcome.has_inner_trails:
            self.markup.prose(self._code(outcome.value, _TWO_ROWS), "With its trails")

    def _context(self, report: Report) -> None:
        unreached = "No run reaches this" + " within the limits" * (not report.is_complete)
        if report.is_unneeded:
            self.markup.prose(
                "Here it was run alone."
                if report.how == "alone"
                else "Here its variables are left free."
            )
        elif report.how == "alone":
            self.markup.prose(f"{unreached}, so it was run alone.")
        elif report.how == "open":
            self.markup.prose(f"{unreached}, so its variables are left free.")
        self._doubt(report.is_complete)

    def _doubt(self, is_complete: bool) -> None:
        if not is_complete:
            self.markup.prose(f"{INCOMPLETE.capitalize()}, so there may be other evaluations.")

    def is_hard_to_read(self, report: Report) -> bool:
        """Whether the story would say more than the trails do."""
        first = report.outcomes[0]
        is_long = any(len(trail.text) > _TWO_ROWS for _, trail in titled_trails(first))
        has_failed = first.status not in ("value", "assertion") and first.steps.total > 0
        return (is_long or has_failed) and report.seen is None and report.how != "open"

    def story(self, root: Line, height: int) -> None:
        """Its first line is left out, since the result has said that."""
        lines = [
            f"{steps}{call[1:]}{comment}"
            for steps, call, comment in story_text.rows(root, self._entry)
        ][1:]
        if lines:
            self.markup.code("\n".join(self._fitted(lines, height)))

    def _fitted(self, lines: list[str], height: int) -> list[str]:
        if not self._must_fit:
            return lines
        kept = [line if len(line) <= WIDTH else line[: WIDTH - 1] + "…" for line in lines[:height]]
        if len(lines) > height and not kept[-1].endswith("…"):
            kept[-1] = kept[-1][: WIDTH - 2] + " …"
        return kept

    def documentation(self, definition: Entry, height: int) -> str:
        text = definition.module.outline.documentation(definition.item) or ""
        words = " ".join(map(printable, text.replace("\t", " ").splitlines()))
        room = self._room(height * WIDTH)
        return words if len(words) <= room else words[: room - 1] + "…"

    def definition(self, definition: Entry) -> None:
        """In the rows that are left."""
        self.markup.rule()
        left = max(HEIGHT - self.markup.height, 1)
        if documentation := self.documentation(definition, max(left // 2, 1)):
            self.markup.prose(documentation)
            left -= rows(documentation)
        text = definition.parsed.text
        lines = text[: self._longest].replace("\t", "  ").splitlines()
        lines[-1] += "…" * (len(text) > self._longest)
        self.markup.code("\n".join(self._fitted(list(map(printable, lines)), max(left, 1))))


def _times(count: int, is_complete: bool) -> str:
    return "at least " * (not is_complete) + number(count)
