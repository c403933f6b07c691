"""`cau/trail` and `cau/story`: the explorer's pages. Its worker keeps the run between them."""

from collections.abc import Sequence
from typing import NamedTuple

from cau_core.ide.explorer import Form, TrailQuery, View, explore
from cau_core.ide.story import Part, Row, ShareRow, StoryQuery, story

from .. import runs
from ..params import LARGEST_INTEGER, Target, read
from ..pool import Pool
from ..server import CauServer

_IN_JSON = {"is_cut": "isCut", "is_code": "isCode"}


class _Query(NamedTuple):
    cursor: bool = False
    position: int | None = None
    view: View = View()
    form: Form | None = None
    whole: bool = False
    seek: bool = False


class _Story(NamedTuple):
    cursor: bool = False
    opened: Sequence[str] = ()
    search: str = ""
    after: int | None = None
    profile: bool = False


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
            "evidence": page.evidence,
            "standing": page.standing,
            "message": page.message,
            "total": page.total,
            "position": page.position,
            "term": page.term,
            "redex": server.location(page.redex) if page.redex else None,
            "svg": page.svg,
            "origins": list(map(server.location, page.origins)),
            "text": page.text,
            "isCut": page.is_cut,
            "isPart": page.is_part,
            "audits": page.audits,
            "note": page.note,
        }

    @server.feature("cau/story")
    async def tell(server: CauServer, params: object) -> dict[str, object]:
        document, span = runs.selection(server, read(params, Target))
        cursor, opened, search, after, profile = read(params, _Story)
        query = StoryQuery(
            cursor, frozenset(opened), search, -1 if after is None else after, profile
        )
        work = story(document.module, span, query, server.settings)
        page = await runs.answer(server, document, work, pool=pool)
        if isinstance(page, str):
            return {"problem": page}
        return {
            "rows": [_fields(server, row) for row in page.rows],
            "shares": page.shares and [_fields(server, row) for row in page.shares],
            "findings": [[_fields(server, part) for part in each] for each in page.findings],
            "found": page.found and {"name": page.found[0], "position": page.found[1]},
        }

    @server.feature("cau/trailClosed")
    def closed(server: CauServer, params: object) -> None:
        pool.stop()


def _query(params: object) -> TrailQuery:
    cursor, position, view, form, whole, seek = read(params, _Query)
    return TrailQuery(cursor, position, within_bounds(view), form, whole, seek)


def within_bounds(view: View) -> View:
    return view._replace(
        skipped={name: min(n, LARGEST_INTEGER) for name, n in view.skipped.items()}
    )


def _fields(server: CauServer, record: Row | ShareRow | Part) -> dict[str, object]:
    fields = {_IN_JSON.get(name, name): value for name, value in record._asdict().items()}
    return fields | {"location": server.location(record.location) if record.location else None}
