"""`cau/trail`: one page of the trail explorer. Its worker keeps the run between pages."""

from typing import NamedTuple

from cau_core.ide.explorer import Form, TrailQuery, View, explore

from .. import runs
from ..params import LARGEST_INTEGER, Target, read
from ..pool import Pool
from ..server import CauServer


class _Query(NamedTuple):
    cursor: bool = False
    position: int | None = None
    view: View = View()
    form: Form | None = None


def register(server: CauServer) -> None:
    pool = Pool(1)
    server.on_stop.append(pool.stop)

    @server.feature("cau/trail")
    async def trail(server: CauServer, params: object) -> dict[str, object]:
        document, span = runs.selection(server, read(params, Target))
        work = explore(document.module, span, _query(params), server.settings)
        page = await runs.answer(server, document, work, pool=pool)
        if isinstance(page, str):
            return {"problem": page}
        return {
            "title": page.title,
            "range": server.positions.of_range(document.module, page.range),
            "isItem": page.is_item,
            "summary": page.summary,
            "message": page.message,
            "total": page.total,
            "position": page.position,
            "term": page.term,
            "redex": server.location(page.redex) if page.redex else None,
            "svg": page.svg,
            "origins": list(map(server.location, page.origins)),
            "text": page.text,
            "isCut": page.is_cut,
        }

    @server.feature("cau/trailClosed")
    def closed(server: CauServer, params: object) -> None:
        pool.stop()


def _query(params: object) -> TrailQuery:
    cursor, position, view, form = read(params, _Query)
    skipped = {name: min(steps, LARGEST_INTEGER) for name, steps in view.skipped.items()}
    return TrailQuery(cursor, position, view._replace(skipped=skipped), form)
