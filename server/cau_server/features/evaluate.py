"""The command `cau.evaluate`."""

from typing import Any

from lsprotocol import types

from cau_core.evaluation.in_context import Report
from cau_core.evaluation.outcome_printer import Detail
from cau_core.ide.selection import Subterm
from cau_core.program.limits import Limits
from cau_core.program.outcome import INCOMPLETE, Outcome, plural
from cau_core.program.results import result
from cau_core.program.short_form import display, displayed

from .. import anchors, subterms
from ..positions import Json
from ..progress import reporting
from ..protocol import field
from ..server import CauServer

EVALUATE = "cau.evaluate"
_MOST_IN_A_MESSAGE = 8


def register(server: CauServer) -> None:
    server.command(EVALUATE)(evaluate)
    server.feature("cau/locate")(locate)


def argument(params: types.ExecuteCommandParams) -> Any:
    return (params.arguments or [None])[0]


async def reports(
    server: CauServer, selected: list[Subterm], token: types.ProgressToken | None
) -> list[Report]:
    limits = server.settings.limits(Limits)
    with reporting(server, "Evaluating", token) as progress:
        return await subterms.reports(server, selected, limits, Detail(), progress=progress)


async def evaluate(server: CauServer, params: types.ExecuteCommandParams) -> list[Json]:
    document, selected = subterms.selected(server, argument(params))
    found = await server.while_unchanged(
        document, reports(server, selected, params.work_done_token)
    )
    results = [_result(server, *each) for each in zip(selected, found, strict=True)]
    if not server.is_ours:
        lines = [" ".join(filter(None, [r["summary"], r["message"]])) for r in results]
        shown = lines[:_MOST_IN_A_MESSAGE] + ["…"] * (len(lines) > _MOST_IN_A_MESSAGE)
        server.tell("\n".join(shown) or "There is no term here to evaluate.")
    return results


def summary(subterm: Subterm, outcome: Outcome, length: int, how: str = "run") -> str:
    """The line that stands after a statement or a selection."""
    steps = plural(outcome.steps.total, "step")
    if outcome.status == "assertion":
        return f"✗ fail: it is {display(outcome, subterm.entry, length)}"
    if outcome.status != "value":
        return f"✗ {outcome.status}" + f" after {steps}" * bool(outcome.steps.total)
    if not subterm.path:
        return "✓ pass"
    remarks = {"run": steps, "alone": f"{steps}, run alone", "open": "variables left free"}
    return f"⇒ {display(outcome, subterm.entry, length)} · {remarks[how]}"


def report_summary(subterm: Subterm, report: Report, length: int) -> str:
    doubt = "" if report.is_complete else f"; {INCOMPLETE}"
    return summary(subterm, report.outcomes[0], length, report.how) + doubt


def _result(server: CauServer, subterm: Subterm, report: Report) -> Json:
    outcome, length = report.outcomes[0], server.settings.max_inline_output
    text, names = displayed(outcome, subterm.entry, length)
    return result(subterm.entry, outcome).to_json() | {
        "display": text,
        "range": server.positions.range(subterm.entry, *subterm.span),
        "evaluations": report.evaluations,
        "complete": report.is_complete,
        "context": report.how,
        "summary": report_summary(subterm, report, length),
        "anchor": anchors.anchor(subterm, names),
    }


def locate(server: CauServer, params: Any) -> list[Json | None]:
    """Where each anchored subterm is now, or null if its result may have changed."""
    server.settle()
    found = map(anchors.anchored, field(params, "anchors", list))
    return [server.positions.range(s.entry, *s.span) if s else None for s in found]
