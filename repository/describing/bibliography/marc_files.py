"""Reads MARC records from MARCXML and from binary ISO 2709 (`.mrc`), in whatever encoding they come."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from lxml import etree
from pymarc import Field, Indicators, Leader, PymarcException, Record, Subfield, marc8_to_unicode

from izvod.core import InputError
from izvod.core.decoding import Decoded, decode_text, is_utf8, likely_encoding
from izvod.core.files import MEGABYTE, read_input
from izvod.core.i18n import tr
from izvod.core.phrasing import listing
from izvod.repository.describing.bibliography.marc import card_of
from izvod.repository.describing.card import Card
from izvod.repository.describing.sketches.sketch import at_line

END_OF_RECORD = b"\x1d"
MARC8 = "marc-8"
_LEADER = re.compile(rb"\s*\d{5}[ -~]{7}\d{5}")
_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*>")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf-?8)([\w.-]+)""", re.IGNORECASE)


@dataclass
class MarcCards:
    cards: list[tuple[int, Card]] = field(default_factory=list)
    """Each with its record's line in XML, or its number in a binary file."""
    warnings: list[str] = field(default_factory=list)


def is_binary_marc(data: bytes) -> bool:
    return bool(_LEADER.match(data)) and b"\x1e" in data[:100_000]


def read_marc(path: Path, encoding: str = "") -> MarcCards:
    return parse_marc(read_input(path, 64 * MEGABYTE), str(path), encoding)


def parse_marc(data: bytes, source: str, encoding: str = "") -> MarcCards:
    """In XML the records may stand alone, in a collection or in a catalogue's reply."""
    if is_binary_marc(data):
        records = [record for record in data.split(END_OF_RECORD) if record.strip(b" \r\n\x1a\0")]
        found = binary_cards(dict(enumerate(records, 1)), encoding)
        if damaged := sorted(set(range(1, len(records) + 1)).difference(dict(found.cards))):
            numbers = listing(map(str, damaged))
            found.warnings.append(tr("These records are damaged, and were left out: {numbers}.", numbers=numbers))
        found.warnings = [f"{source}: {warning}" for warning in found.warnings]
    else:
        found = MarcCards(
            [(one.sourceline or 0, xml_card(one)) for one in xml_records(xml_root(data, source, encoding))]
        )
    if not found.cards:
        message = tr(
            "{file} holds no MARC records that can be read. Export them from the catalogue again.", file=source
        )
        raise InputError(message)
    return found


def xml_root(data: bytes, source: str, encoding: str = "") -> etree._Element:
    """Library systems also write windows-1251 with no declaration, or with one that says UTF-8."""
    declared = _DECLARED.match(data)
    text = decode_text(data, source, declared[1].decode() if declared else "" if is_utf8(data) else encoding).text
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True)
    try:
        root = etree.fromstring(_DECLARATION.sub("", text).encode(), parser)
    except etree.XMLSyntaxError as error:
        message = tr("this is not well-formed XML: {cause}. Export the records again.", cause=error.msg)
        raise InputError(at_line(source, error.lineno or 1, message)) from error
    if (entity := next(root.iter(etree.Entity), None)) is not None:
        message = tr("entities are not read in MARCXML. Export the records without them.")
        raise InputError(at_line(source, entity.sourceline or 1, message))
    return root


def xml_records(within: etree._Element) -> list[etree._Element]:
    return [record for record in within.iter("{*}record") if record.find("{*}datafield") is not None]


def xml_card(element: etree._Element) -> Card:
    record = Record()
    record.leader = Leader(element.findtext("{*}leader", "").ljust(24)[:24])
    for one in element.iter("{*}controlfield"):
        record.fields.append(Field(one.get("tag", ""), data=one.text or ""))
    for one in element.iter("{*}datafield"):
        subfields = [Subfield(sub.get("code", ""), sub.text or "") for sub in one.iter("{*}subfield")]
        record.fields.append(
            Field(one.get("tag", ""), Indicators(one.get("ind1", " "), one.get("ind2", " ")), subfields)
        )
    return card_of(record)


def binary_cards(records: dict[int, bytes], encoding: str = "") -> MarcCards:
    """The cards of the sound ones among records that are given by number, each without its last byte.

    What a leader says of the encoding is often wrong, so the bytes decide.
    """
    found = MarcCards()
    legacy = b" ".join(record for record in records.values() if not is_utf8(record))
    if encoding and encoding != MARC8:
        decode_text(b"a", "", encoding)  # refuses an unknown name
    elif legacy and not encoding:
        # MARC-8 has single accents before Latin letters, where a Cyrillic code page has whole words.
        is_marc8 = not re.search(rb"[\x80-\xff]{3}", legacy) and re.search(rb"[\xe0-\xfe][A-Za-z]", legacy)
        # A subfield's code would pass for the first letter of its first word.
        encoding = MARC8 if is_marc8 else likely_encoding(re.sub(rb"\x1f.|[\x1e\d]+", b" ", legacy))
        found.warnings += [Decoded("", encoding, guessed=True).warning] if encoding != "utf-8" else []
    for number, data in records.items():
        own = encoding if not is_utf8(data) else MARC8 if b"\x1b" in data else "utf-8"
        with suppress(PymarcException, ValueError, LookupError):
            found.cards.append((number, card_of(_decoded_record(data, own))))
    return found


def _decoded_record(data: bytes, encoding: str) -> Record:
    data = data.lstrip() + END_OF_RECORD
    if len(data) != int(data[:5]):
        # Some systems break the file into lines. In any other case the directory would cut the fields wrongly.
        data = data.replace(b"\r", b"").replace(b"\n", b"")
    if len(data) != int(data[:5]):
        raise ValueError(data[:5])
    raw, record = Record(data, to_unicode=False), Record()
    record.leader = raw.leader
    for one in raw.fields:
        if one.control_field:
            record.fields.append(Field(one.tag, data=_decoded(one.data, "latin-1")))
        else:
            subfields = [Subfield(code, _decoded(value, encoding)) for code, value in one.subfields]
            record.fields.append(Field(one.tag, one.indicators, subfields))
    return record


def _decoded(value: object, encoding: str) -> str:
    assert isinstance(value, bytes)
    if encoding == MARC8:
        return marc8_to_unicode(value, hide_utf8_warnings=True)
    if encoding == "windows-1251":
        # The marks around words that are not sorted by; the first is no character of this code page.
        value = re.sub(rb"\x98([^\x9c]*)\x9c", rb"\1", value)
    return value.decode(encoding)
