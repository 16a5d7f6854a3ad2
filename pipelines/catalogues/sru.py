"""Searches a catalogue over SRU 1.1, which later servers answer too."""

import threading
import time
from concurrent.futures import Future, wait
from http.client import HTTPException
from socket import gaierror
from urllib.error import HTTPError, URLError
from urllib.parse import parse_qsl, quote, urlencode
from urllib.request import Request, urlopen

from lxml import etree

from izvod.core import InputError, Progress
from izvod.core.files import MEGABYTE
from izvod.core.i18n import tr
from izvod.pipelines.catalogues.catalogue import (
    GARBLED,
    TOO_SLOW,
    UNREACHABLE,
    Catalogue,
    CatalogueQuery,
    CatalogueReply,
)
from izvod.repository.describing.bibliography.marc_files import xml_card, xml_records, xml_root
from izvod.repository.describing.card import Card

_LARGEST = 16 * MEGABYTE
_CAUSES = {TimeoutError: TOO_SLOW, HTTPException: GARBLED, ConnectionError: UNREACHABLE, gaierror: UNREACHABLE}


def search_sru(
    catalogue: Catalogue, query: CatalogueQuery, wanted: range, seconds: float, progress: Progress
) -> CatalogueReply:
    """A server may send fewer records than it is asked for, so it is asked again until `wanted` is covered."""
    terms = (
        " or ".join(f'{getattr(catalogue, name)}="{form}"' for form in forms) for name, forms in query.conditions()
    )
    cql = " and ".join(f"({term})" if " or " in term else term for term in terms)
    reply, deadline = CatalogueReply(catalogue, reached=wanted.start - 1), time.monotonic() + seconds
    while True:
        asked = range(reply.reached + 1, wanted.stop)
        root = _parsed(catalogue, *_fetched(catalogue, _address(catalogue, cql, asked), deadline, progress))
        reply.total = int(root.findtext("{*}numberOfRecords", "0"))
        records = root.findall("{*}records/{*}record")[: len(asked)]
        if (diagnostic := root.find("{*}diagnostics/*")) is not None and not records and not 0 < reply.total < asked[0]:
            said = (diagnostic.findtext(f"{{*}}{name}", "").strip() for name in ("message", "details"))
            raise catalogue.failure(": ".join(filter(None, said)) or diagnostic.findtext("{*}uri"))
        reply.cards += [(place, card) for place, one in zip(asked, records, strict=False) if (card := _card(one))]
        reply.reached += len(records)
        if not records or reply.reached >= min(reply.total, wanted[-1]):
            return reply


def _address(catalogue: Catalogue, cql: str, asked: range) -> str:
    base, _, own = catalogue.address.partition("?")
    values = {"version": "1.1", "recordSchema": catalogue.schema, **dict(parse_qsl(own))}
    values |= {"operation": "searchRetrieve", "query": cql}
    values |= {"startRecord": str(asked.start), "maximumRecords": str(len(asked))}
    return f"{quote(base, safe='%/:')}?{urlencode(values, quote_via=quote)}"


def _fetched(catalogue: Catalogue, address: str, deadline: float, progress: Progress) -> tuple[bytes, str]:
    """The reply and its stated encoding. A thread fetches it, since a socket's wait cannot be cancelled."""
    outcome: Future[tuple[bytes, str]] = Future()

    def fetch() -> None:
        try:
            outcome.set_result(_download(address, deadline))
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=fetch, daemon=True).start()
    while not wait([outcome], 0.1).done and time.monotonic() < deadline:
        progress.advance(0)
    try:
        return outcome.result(0)
    except HTTPError as error:
        raise catalogue.failure(f"HTTP {error.code} {error.reason}") from error
    except (OSError, HTTPException, ValueError, OverflowError) as error:
        cause = error.reason if isinstance(error, URLError) else error
        known = (tr(said) for kind, said in _CAUSES.items() if isinstance(cause, kind))
        raise catalogue.failure(next(known, cause)) from error


def _download(address: str, deadline: float) -> tuple[bytes, str]:
    request, data = Request(address, headers={"User-Agent": "Izvod"}), bytearray()
    with urlopen(request, timeout=max(0.1, deadline - time.monotonic())) as reply:
        while chunk := reply.read1(1 << 16):
            data += chunk
            if len(data) > _LARGEST:
                raise ValueError(tr("its reply is larger than {limit} MB", limit=_LARGEST // MEGABYTE))
            if time.monotonic() > deadline:
                raise TimeoutError
        return bytes(data), reply.headers.get_content_charset("")


def _parsed(catalogue: Catalogue, data: bytes, encoding: str) -> etree._Element:
    try:
        root = xml_root(data, catalogue.name, catalogue.encoding or encoding.removeprefix("utf-8"))
    except InputError as error:
        raise catalogue.failure(tr("its reply is not that of an SRU server, or was cut short")) from error
    count = root.findtext("{*}numberOfRecords", "0").strip()
    if etree.QName(root).localname != "searchRetrieveResponse" or not count.isdecimal() or len(count) > 12:
        raise catalogue.failure(tr("its reply is not that of an SRU server, or was cut short"))
    return root


def _card(record: etree._Element) -> Card | None:
    """None where the server sent a complaint, or another format, in the record's place."""
    data = record.find("{*}recordData")
    try:
        if data is not None and not len(data):
            # The record is packed as a string, whose own declaration no longer holds.
            data = xml_root((data.text or "").strip().rpartition("?>")[2].encode(), "")
    except InputError:
        return None
    return next(map(xml_card, xml_records(data)), None) if data is not None else None
