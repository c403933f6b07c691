"""Drives a feature's work for a request."""

from typing import TypeVar

from cau_core.ide.jobs import Job, Progress, Work
from cau_core.ide.places import Range

from .documents import Document
from .params import Target
from .pool import Pool, drive
from .protocol import refusing
from .server import CauServer

T = TypeVar("T")


def selection(server: CauServer, target: Target) -> tuple[Document, Range]:
    document = server.open_document(target.uri)
    return document, server.positions.places(document.module.lines, target.range)


async def answer(
    server: CauServer,
    document: Document,
    work: Work[T],
    *,
    pool: Pool | None = None,
    progress: Progress | None = None,
) -> T:
    """An edit of the document ends the work, so it only ever sees the text that it began with."""

    async def perform(job: Job[object]) -> object:
        call = (pool or server.foreground).call(job, progress)
        return await server.while_unchanged(document, call)

    with refusing():
        return await drive(work, perform)
