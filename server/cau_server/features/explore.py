"""`cau/trail`: one page of a subterm's history, as a picture."""

from typing import Any

from pygls.exceptions import JsonRpcInvalidParams

from cau_core.calculus.nodes import Origin
from cau_core.history.states import visible_definitions
from cau_core.history.trail_tree import View
from cau_core.ide import selection
from cau_core.ide.jobs import EvaluatorLost, Job
from cau_core.ide.places import location_in
from cau_core.ide.selection import Subterm
from cau_core.program.limits import Limits
from cau_core.program.module import with_dependencies
from cau_core.program.outcome import INCOMPLETE
from cau_core.program.results import cannot_run
from cau_core.syntax.problems import excerpt

from .. import sessions, subterms
from ..documents import Document
from ..pool import Pool
from ..positions import Json, range_field
from ..protocol import field
from ..server import CauServer
from .evaluate import summary


def register(server: CauServer) -> None:
    pool = Pool(1)
    server.on_stop.append(pool.stop)

    @server.feature("cau/trail")
    async def trail(params: Any) -> Json:
        document, subterm = _subject(server, params)
        if subterm is None:
            return {"problem": "There is no term here. Put the cursor on one."}
        if not subterm.can_run:
            return {"problem": cannot_run(subterm.entry).message}
        return await server.while_unchanged(document, _page(server, pool, subterm, params))

    @server.feature("cau/trailClosed")
    def closed(params: Any) -> None:
        pool.stop()


def _subject(server: CauServer, params: Any) -> tuple[Document, Subterm | None]:
    document, selected = subterms.selected(server, params)
    start, end = server.positions.places(document.module.lines, range_field(params))
    found = next(iter(selected), None)
    if field(params, "cursor", bool, False):
        found = (start == end and selection.at(document.module, start)) or found
        found = found and (selection.application_headed_by(found) or found)
    if found is not None and not found.path and found.entry.parsed.terms:
        left = found.entry.parsed.terms[0]  # of an assertion
        found = selection.covering(found.entry, left.start, left.end)
    return document, found


def _view(given: Any) -> View:
    opened, skipped = field(given, "opened", dict, {}), field(given, "skipped", dict, {})
    return View(
        {name: field(opened, name, bool) for name in opened},
        {name: min(field(skipped, name, int), 2**31) for name in skipped},
        field(given, "root", str, None),
    )


async def _page(server: CauServer, pool: Pool, subterm: Subterm, params: Any) -> Json:
    entry, limits = subterm.entry, server.settings.limits(Limits)
    every_run = selection.runs_that_may_reach(entry)
    runs = every_run[: subterms.MOST_RUNS]
    if (form := field(params, "form", str, None)) not in (None, "text", "latex"):
        raise JsonRpcInvalidParams("`form` must be `text` or `latex`.")
    arguments = (
        Origin(entry.key, *subterm.span),
        [run.key for run in runs],
        len(runs) == len(every_run),
        visible_definitions(entry),
        field(params, "position", int, None),
        _view(field(params, "view", dict, {})),
        form,
    )
    try:
        found = await pool.call(Job([entry, *runs], limits, sessions.explore, arguments))
    except EvaluatorLost as lost:
        found = str(lost)
    if isinstance(found, str):
        return {"problem": found}
    outcome, is_alone, evaluations, is_complete, scene, text = found
    entries = with_dependencies([entry, *runs])

    def location(origin: Origin) -> object:
        return server.location(location_in(entries[origin.item], origin.start, origin.end))

    label = summary(
        subterm, outcome, server.settings.max_inline_output, "alone" if is_alone else "run"
    )
    if evaluations > 1:
        label += f", in the first of {'at least ' * (not is_complete)}{evaluations:,} evaluations"
    if not (is_complete or subterm.is_whole_run):
        label += f"; {INCOMPLETE}"
    return {
        "title": excerpt(subterm.text, 120),
        "range": server.positions.range(entry, *subterm.span),
        "isItem": subterm.is_whole_run,
        "summary": label,
        "message": outcome.message,
        "total": outcome.steps.total,
        "position": scene.position,
        "term": scene.term,
        "redex": scene.redex and location(scene.redex),
        "svg": scene.picture.svg,
        "origins": list(map(location, scene.picture.origins)),
        "text": text and text.text,
        "isCut": bool(text and text.is_cut),
    }
