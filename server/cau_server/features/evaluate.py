"""The command `cau.evaluate`, and where its results are after an edit."""

from typing import NamedTuple

from lsprotocol import types

from cau_core.ide import anchors, evaluate
from cau_core.ide.anchors import Anchor

from .. import runs
from ..params import Target, argument, read
from ..progress import reporting
from ..server import CauServer

EVALUATE = "cau.evaluate"


class _Anchors(NamedTuple):
    anchors: list[Anchor]


def register(server: CauServer) -> None:
    server.command(EVALUATE)(on_evaluate)
    server.feature("cau/locate")(locate)


async def on_evaluate(
    server: CauServer, params: types.ExecuteCommandParams
) -> list[dict[str, object]]:
    document, span = runs.selection(server, argument(params, Target))
    work = evaluate.evaluate(document.module, span, server.settings)
    with reporting(server, params.work_done_token) as progress:
        found = await runs.answer(server, document, work, progress=progress)
    if not server.is_ours:
        server.tell(evaluate.as_message(found))
    return [
        {
            **each.result.to_json(),
            "range": server.positions.of_range(document.module, each.range),
            "evaluations": each.evaluations,
            "complete": each.is_complete,
            "context": each.context,
            "summary": each.summary,
            "anchor": each.anchor._asdict(),
        }
        for each in found
    ]


def locate(server: CauServer, params: object) -> list[types.Range | None]:
    server.settle()
    found = map(anchors.locate, read(params, _Anchors).anchors)
    return [server.positions.of_range(*location) if location else None for location in found]
