"""Strategies: choosing one, comparing them, and reducing by hand."""

from collections.abc import Sequence
from typing import NamedTuple

from lsprotocol import types

from cau_core.ide import orders, strategies
from cau_core.ide.explorer import View
from cau_core.ide.orders import HandQuery
from cau_core.ide.strategies import Strategy

from .. import runs
from ..edits import apply_edit, check_can_apply, workspace_edit
from ..params import Target, argument, read
from ..progress import reporting
from ..protocol import refusing
from ..server import CauServer
from .explore import within_bounds


class _Query(NamedTuple):
    cursor: bool = False
    choices: Sequence[str] = ()
    view: View = View()
    unfold: bool = False


class _Chosen(NamedTuple):
    strategy: Strategy


def register(server: CauServer) -> None:
    server.command("cau.compare")(compare)
    server.command("cau.setStrategy")(set_strategy)
    server.feature("cau/everyOrder")(every_order)
    server.feature("cau/byHand")(by_hand)
    server.feature("cau/byHand/insert")(insert)


async def compare(server: CauServer, params: types.ExecuteCommandParams) -> dict[str, object]:
    document, span = runs.selection(server, argument(params, Target))
    work = orders.compare(document.module, span, argument(params, _Query).cursor, server.settings)
    with reporting(server, params.work_done_token) as progress:
        found = await runs.answer(server, document, work, progress=progress)
    if not server.is_ours:
        server.tell(found.as_message())
    rows = [row._asdict() for row in found.rows]
    return {"title": found.title, "rows": rows, "verdict": found.verdict}


async def set_strategy(server: CauServer, params: types.ExecuteCommandParams) -> None:
    document, span = runs.selection(server, argument(params, Target))
    check_can_apply(server)
    with refusing():
        edits = strategies.set_strategy(
            document.module, span.start, argument(params, _Chosen).strategy
        )
    if edits:
        await apply_edit(server, workspace_edit(server, edits))


async def every_order(server: CauServer, params: object) -> dict[str, object]:
    (document, span), query = runs.selection(server, read(params, Target)), read(params, _Query)
    work = orders.answers(document.module, span, query.cursor, list(query.choices), server.settings)
    rows, verdict = await runs.answer(server, document, work)
    return {"answers": [row._asdict() for row in rows], "verdict": verdict}


def _hand_query(params: object) -> HandQuery:
    cursor, choices, view, unfold = read(params, _Query)
    return HandQuery(cursor, list(choices), within_bounds(view), unfold)


async def by_hand(server: CauServer, params: object) -> dict[str, object]:
    document, span = runs.selection(server, read(params, Target))
    work = orders.reduce(document.module, span, _hand_query(params), server.settings)
    page = await runs.answer(server, document, work)
    return {
        "title": page.title,
        "summary": page.summary,
        "term": page.term,
        "choices": page.choices,
        "isNormal": page.is_normal,
        "svg": page.svg,
        "origins": list(map(server.location, page.origins)),
        "isPart": page.is_part,
    }


async def insert(server: CauServer, params: object) -> None:
    document, span = runs.selection(server, read(params, Target))
    check_can_apply(server)
    work = orders.insert(document.module, span, _hand_query(params), server.settings)
    await apply_edit(server, workspace_edit(server, await runs.answer(server, document, work)))
