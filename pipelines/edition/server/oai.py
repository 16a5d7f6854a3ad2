"""OAI-PMH 2.0. Its error texts are for harvesters' logs, and are in English like the protocol."""

import json
import re
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any, NamedTuple, TypeVar

from izvod.dtd.markup import XML_DECLARATION
from izvod.pipelines.edition.model.entries import utc_stamp
from izvod.pipelines.edition.packages import mods
from izvod.pipelines.edition.packages.common import in_language, tagged, xml_text
from izvod.pipelines.edition.packages.dublin_core import DublinCoreTerm, common_term
from izvod.pipelines.edition.server.holdings import HeldItem, Holdings
from izvod.repository.describing.card import Card

T = TypeVar("T")
PAGE = 100
_OAI = "http://www.openarchives.org/OAI/2.0/"
_DC, _DC_SCHEMA = f"{_OAI}oai_dc/", f"{_OAI}oai_dc.xsd"
_TOKEN, _PREFIX = "resumptionToken", "metadataPrefix"
_LISTING = ({_PREFIX}, {"from", "until", "set", _TOKEN})
_ARGUMENTS: dict[str, tuple[set[str], set[str]]] = {
    "Identify": (set(), set()),
    "ListMetadataFormats": (set(), {"identifier"}),
    "ListSets": (set(), {_TOKEN}),
    "GetRecord": ({"identifier", _PREFIX}, set()),
    "ListIdentifiers": _LISTING,
    "ListRecords": _LISTING,
}
"""The required and the optional arguments of each verb."""
_WORD = r"[A-Za-z0-9_.!~*'()-]+"
_DATE = r"[0-9]{4}-[0-9]{2}-[0-9]{2}(?:T[0-9]{2}:[0-9]{2}:[0-9]{2}Z)?"
_FORMS = {
    _PREFIX: _WORD,
    "set": f"{_WORD}(?::{_WORD})*",
    "from": _DATE,
    "until": _DATE,
    "identifier": r"(?:[A-Za-z][\w+.-]*:(?!//)|https?://[A-Za-z0-9.-]+/|(?=[\w.-]+$))(?:[\w.!~*'();/?:@&=+$,-]|%[0-9A-Fa-f]{2})+",
}


def _as_dublin_core(record: dict[str, Any], address: str, rights: str) -> str:
    terms = [common_term(**field) for field in record["card"]]
    terms += [DublinCoreTerm("identifier", "", value) for value in (address, f"urn:uuid:{record['uid']}")]
    terms.append(DublinCoreTerm("source", "", record["citation"]))
    if all(term.element != "rights" for term in terms):
        terms.append(DublinCoreTerm("rights", "", rights))
    fields = "".join(tagged(f"dc:{term.element}", term.value, in_language(term.language)) for term in terms)
    return (
        f'<oai_dc:dc xmlns:oai_dc="{_DC}" xmlns:dc="http://purl.org/dc/elements/1.1/" '
        f'xsi:schemaLocation="{_DC} {_DC_SCHEMA}">{fields}</oai_dc:dc>'
    )


def _as_mods(record: dict[str, Any], address: str, rights: str) -> str:
    card, book = Card.from_json(record["card"]), record.get("book", "")
    return mods.mods_record(mods.ModsSubject(record["uid"], card, record["citation"], book, address, rights))


class _MetadataFormat(NamedTuple):
    schema: str
    namespace: str
    write: Callable[[dict[str, Any], str, str], str]
    """Takes a record of the site's catalog, the work's address, and the edition's rights."""


_FORMATS = {
    "oai_dc": _MetadataFormat(_DC_SCHEMA, _DC, _as_dublin_core),
    "mods": _MetadataFormat(mods.SCHEMA, mods.NAMESPACE, _as_mods),
}


class _OaiError(Exception):
    """The protocol's error code, and a message."""


def answer(holdings: Holdings, pairs: list[tuple[str, str]], site: str, now: datetime) -> bytes:
    """The reply to a request's arguments. `site` is the site's public address, ending in a slash."""
    echoed = ""
    try:
        arguments = _checked(pairs)
        echoed = "".join(f' {name}="{xml_text(value)}"' for name, value in arguments.items())
        verb = arguments["verb"]
        body = f"<{verb}>\n{_Reply(holdings, arguments, site).body()}</{verb}>"
    except _OaiError as fault:
        code, message = fault.args
        body = tagged("error", message, f' code="{code}"')
    return (
        f'{XML_DECLARATION}<OAI-PMH xmlns="{_OAI}" '
        f'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="{_OAI} {_OAI}OAI-PMH.xsd">\n'
        f"<responseDate>{utc_stamp(now)}</responseDate>\n"
        f"{tagged('request', site + 'oai', echoed)}\n{body}\n</OAI-PMH>\n"
    ).encode()


def _checked(pairs: list[tuple[str, str]]) -> dict[str, str]:
    arguments = dict(pairs)
    if arguments.get("verb") not in _ARGUMENTS or sum(name == "verb" for name, _ in pairs) > 1:
        raise _OaiError("badVerb", "The verb is missing, repeated or unknown.")
    required, optional = _ARGUMENTS[arguments["verb"]]
    given = arguments.keys() - {"verb"}
    complete = given == {_TOKEN} if _TOKEN in given else required <= given
    if len(arguments) < len(pairs) or not complete or not given <= required | optional:
        raise _OaiError("badArgument", "An argument is missing, repeated or not allowed with this verb.")
    for name in given:
        if not re.fullmatch(_FORMS.get(name, "(?s).+"), arguments[name], re.ASCII):
            raise _OaiError("badArgument", f"The value of {name} is ill-formed.")
    dates = [arguments[name] for name in ("from", "until") if name in given]
    try:
        moments = [datetime.fromisoformat(date) for date in dates]
    except ValueError:
        raise _OaiError("badArgument", "There is no such date.") from None
    if len({len(date) for date in dates}) > 1 or moments != sorted(moments):
        raise _OaiError("badArgument", "from and until must have one granularity, and from may not be the later.")
    return arguments


class _Reply:
    def __init__(self, holdings: Holdings, arguments: dict[str, str], site: str) -> None:
        self._holdings, self._arguments, self._site = holdings, arguments, site
        self._verb, self._cursor = arguments["verb"], 0
        self._format = arguments.get(_PREFIX, "oai_dc")
        self._bounds = [arguments.get(name, "") for name in ("from", "until", "set")]

    def body(self) -> str:
        if self._format not in _FORMATS:
            raise _OaiError("cannotDisseminateFormat", f"The formats are {' and '.join(_FORMATS)}.")
        if _TOKEN in self._arguments:
            self._resume(self._arguments[_TOKEN])
        if self._verb == "Identify":
            return self._identify()
        if self._verb == "ListMetadataFormats":
            if "identifier" in self._arguments:
                self._item()
            return "".join(
                f"<metadataFormat>{tagged(_PREFIX, name)}{tagged('schema', one.schema)}"
                f"{tagged('metadataNamespace', one.namespace)}</metadataFormat>\n"
                for name, one in _FORMATS.items()
            )
        if self._verb == "GetRecord":
            return self._record(self._item())
        if not self._holdings.sets and (self._verb == "ListSets" or self._bounds[2]):
            raise _OaiError("noSetHierarchy", "This edition has no sets.")
        if self._verb == "ListSets":
            sets, token = self._page(list(self._holdings.sets.items()))
            return (
                "".join(f"<set>{tagged('setSpec', spec)}{tagged('setName', name)}</set>\n" for spec, name in sets)
                + token
            )
        items, token = self._page(self._selected())
        return "".join(map(self._record if self._verb == "ListRecords" else _header, items)) + token

    def _identify(self) -> str:
        values = {
            "repositoryName": self._holdings.head["title"],
            "baseURL": self._site + "oai",
            "protocolVersion": "2.0",
            "adminEmail": self._holdings.email or "nobody@example.invalid",
            "earliestDatestamp": self._holdings.earliest,
            # A work that leaves the site with no trace is known only for as long as the datestamps are kept.
            "deletedRecord": "transient",
            "granularity": "YYYY-MM-DDThh:mm:ssZ",
        }
        return "".join(f"{tagged(name, value)}\n" for name, value in values.items())

    def _item(self) -> HeldItem:
        identifier = self._arguments["identifier"]
        if not identifier.startswith("urn:uuid:") or (item := self._holdings.items.get(identifier[9:])) is None:
            raise _OaiError("idDoesNotExist", "There is no such record.")
        return item

    def _selected(self) -> list[HeldItem]:
        start, end, spec = self._bounds
        return [
            item
            for item in self._holdings.items.values()
            if item.datestamp >= start and item.datestamp[: len(end)] <= end and (not spec or spec in item.sets)
        ]

    def _resume(self, token: str) -> None:
        opening = f"{self._verb},{self._holdings.state},({'|'.join(_FORMATS)})"
        found = re.fullmatch(rf"{opening},([0-9]{{1,9}}),([^,]*),([^,]*),([^,]*)", token)
        if not found:
            raise _OaiError("badResumptionToken", "The token is wrong, or the edition has been built again since.")
        self._format, self._cursor, self._bounds = found[1], int(found[2]), list(found.groups()[2:])

    def _page(self, whole: Sequence[T]) -> tuple[Sequence[T], str]:
        end = self._cursor + PAGE
        if self._cursor >= len(whole):
            raise _OaiError("badResumptionToken" if _TOKEN in self._arguments else "noRecordsMatch", "Nothing matches.")
        if len(whole) <= PAGE and not self._cursor:
            return whole, ""
        place = [self._verb, self._holdings.state, self._format, str(end), *self._bounds]
        token = ",".join(place) if end < len(whole) else ""
        counts = f'completeListSize="{len(whole)}" cursor="{self._cursor}"'
        return whole[self._cursor : end], f"<{_TOKEN} {counts}>{xml_text(token)}</{_TOKEN}>\n"

    def _record(self, item: HeldItem) -> str:
        if item.deleted:
            return f"<record>{_header(item)}</record>\n"
        write = _FORMATS[self._format].write
        metadata = write(json.loads(item.packed), self._site + item.address, self._holdings.head.get("rights", ""))
        return f"<record>{_header(item)}<metadata>{metadata}</metadata></record>\n"


def _header(item: HeldItem) -> str:
    innermost = (spec for spec in item.sets if not any(other.startswith(f"{spec}:") for other in item.sets))
    status = ' status="deleted"' if item.deleted else ""
    about = tagged("identifier", f"urn:uuid:{item.uid}") + tagged("datestamp", item.datestamp)
    return f"<header{status}>{about}{''.join(tagged('setSpec', spec) for spec in innermost)}</header>\n"
