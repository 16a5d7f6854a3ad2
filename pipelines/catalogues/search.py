"""Searches one catalogue by its own protocol, or several at once."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait

from izvod.core import SILENT, IzvodError, Progress
from izvod.core.i18n import tr, tr_plural
from izvod.core.progress import Cancellable
from izvod.pipelines.catalogues.catalogue import Catalogue, CatalogueQuery, CatalogueReply
from izvod.pipelines.catalogues.sru import search_sru
from izvod.pipelines.catalogues.z3950 import search_z3950

PAGE = 20
SECONDS = 30.0


def search_catalogue(
    catalogue: Catalogue, query: CatalogueQuery, start: int = 1, count: int = PAGE, progress: Progress = SILENT
) -> CatalogueReply:
    """`count` records from position `start`. A catalogue that fails or is too slow raises `ComputerError`."""
    search = search_sru if catalogue.is_sru else search_z3950
    reply = search(catalogue, query, range(start, start + count), SECONDS, progress)
    if reply.reached < start <= reply.total:
        raise catalogue.failure(tr("it found records, but sent none"))
    if unread := reply.reached - start + 1 - len(reply.cards):
        reply.warnings.append(
            tr_plural(
                "{catalogue}: {count} record is damaged or not in MARC, and was left out.",
                "{catalogue}: {count} records are damaged or not in MARC, and were left out.",
                catalogue=catalogue.name,
                count=unread,
            )
        )
    return reply


def search_catalogues(
    catalogues: Sequence[Catalogue], query: CatalogueQuery, start: int, count: int, progress: Progress = SILENT
) -> list[CatalogueReply | IzvodError]:
    """The reply of each, or why there is none. No catalogue waits for another."""
    query.conditions()
    searching = Cancellable()

    def ask(catalogue: Catalogue) -> CatalogueReply | IzvodError:
        try:
            return search_catalogue(catalogue, query, start, count, searching)
        except IzvodError as error:
            return error

    progress.start(tr("Searching the catalogues"))
    with ThreadPoolExecutor(max(1, len(catalogues))) as pool:
        try:
            replies = [pool.submit(ask, catalogue) for catalogue in catalogues]
            while wait(replies, 0.1).not_done:
                progress.advance(0)
        finally:
            searching.cancel()
    return [reply.result() for reply in replies]
