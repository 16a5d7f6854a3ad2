"""Library records in MARCXML, whether MARC 21 or RUSMARC (UNIMARC), as cards."""

import re
from collections.abc import Iterator
from pathlib import Path

from lxml import etree

from izvod.core import InputError
from izvod.core.files import MEGABYTE, read_input
from izvod.core.i18n import tr
from izvod.repository.describing.bibliography.citation import short_name
from izvod.repository.describing.bibliography.imprint import trimmed
from izvod.repository.describing.card import Card, Field
from izvod.repository.describing.sketches.sketch import at_line

Subfields = list[tuple[str, str]]


def _table(**places: str) -> dict[str, str]:
    """From "field's name = its tags and subfield codes" to the reverse."""
    return {place: name for name, listed in places.items() for place in listed.split()}


_MARC21 = _table(
    title="245a", subtitle="245b", responsibility="245c", volume="245n", part_title="245p", other_title="246a 240a",
    edition="250a", place="260a 264a", publisher="260b 264b", year="260c 264c", pages="300a",
    illustrations="300b 300c", series="490a 440a", isbn="020a", issn="022a", language="041a", note="500a 504a",
    abstract="520a", subject="600a 650a 651a 653a", genre="655a", host="773t", host_details="773g", url="856u",
    rights="540a", library="852a", shelf_mark="852h 852i 852j", inventory_number="852p", author="110a",
)  # fmt: skip
_RUSMARC = _table(
    title="200a", subtitle="200e", responsibility="200f 200g", volume="200h", part_title="200i", other_title="200d",
    edition="205a", place="210a", publisher="210c", year="210d", pages="215a", illustrations="215c 215d",
    series="225a", isbn="010a", issn="011a", language="101a", note="300a 320a", abstract="330a",
    subject="600a 606a 607a 610a", genre="608a", url="856u", library="852a 899a",
    shelf_mark="852j 899j", inventory_number="852m 899x", author="710a",
)  # fmt: skip
_JOINED = {"responsibility": " ; ", "illustrations": " ; ", "shelf_mark": " ; ", "volume": ", "}
_ROLES = {
    "author": r"aut|070|author.*|авт.*",
    "editor": r"edt|340|ed|editor.*|ред.*",
    "compiler": r"com|220|comp.*|сост.*",
    "translator": r"trl|730|tr|transl.*|пер.*",
    "illustrator": r"ill|440|illus.*|худ.*|ил.*",
    "addressee": r"rcp|660|addressee|адресат",
}
_LANGUAGES = {"rus": "ru", "chu": "cu", "ukr": "uk", "bel": "be", "eng": "en", "fre": "fr", "ger": "de"}
_LANGUAGES |= {"ita": "it", "lat": "la", "pol": "pl", "spa": "es"}


def read_marcxml(path: Path) -> list[Card]:
    """A card for each record in the file."""
    return [card for _, card in parse_marcxml(read_input(path, 64 * MEGABYTE), str(path))]


def parse_marcxml(data: bytes, source: str) -> list[tuple[int, Card]]:
    """Each record's line and card, wherever the records stand: alone, in a collection or in a catalogue's reply."""
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True)
    try:
        root = etree.fromstring(data.lstrip(b" \t\r\n"), parser)
    except etree.XMLSyntaxError as error:
        message = tr("this is not well-formed XML: {cause}. Export the records again.", cause=error.msg)
        raise InputError(at_line(source, error.lineno or 1, message)) from error
    if (entity := next(root.iter(etree.Entity), None)) is not None:
        message = tr("entities are not read in MARCXML. Export the records without them.")
        raise InputError(at_line(source, entity.sourceline or 1, message))
    records = [record for record in root.iter("{*}record") if record.find("{*}datafield") is not None]
    if not records:
        raise InputError(tr("{file} holds no MARCXML records. Export them from the catalogue as MARCXML.", file=source))
    return [(record.sourceline or 0, _card(record)) for record in records]


def _card(record: etree._Element) -> Card:
    data = [
        (field.get("tag", ""), [(sub.get("code", ""), (sub.text or "").strip()) for sub in field.iter("{*}subfield")])
        for field in record.iter("{*}datafield")
        # Other kinds of 264 give the printer or the copyright date.
        if field.get("tag") != "264" or field.get("ind2") in ("1", " ", None)
    ]
    tags = {tag for tag, _ in data}
    is_rusmarc = "200" in tags and "245" not in tags
    table = _RUSMARC if is_rusmarc else _MARC21
    fields = [person for tag, subfields in data for person in _person(tag, subfields, is_rusmarc)]
    if is_rusmarc:
        fields += _wholes(dict(data), is_article=(record.findtext("{*}leader") or "")[7:8] == "a")
        data = [(tag, _copy_details(subfields) if tag == "899" else subfields) for tag, subfields in data]
    for tag, subfields in data:
        own = Card(Field(table[tag + code], _bare(text)) for code, text in subfields if tag + code in table)
        # The parts of one copy's shelf mark belong together; each copy has a field of its own.
        fields += own.with_values("shelf_mark", " ".join(own.values("shelf_mark")))
    card = _tidied(Card(dict.fromkeys(fields)))
    fixed = record.findtext("{*}controlfield[@tag='008']") or ""
    languages = card.values("language") or re.findall("^[a-z]{3}$", fixed[35:38])
    card = card.with_values("language", *(_LANGUAGES.get(code, code) for code in languages))
    return card.with_values("short_name", short_name(card))


def _copy_details(subfields: Subfields) -> Subfields:
    """Catalogues also give the shelf mark in two parts, and the copy's number in $p."""
    given = {code for code, _ in subfields}
    spare = {code: usual for code, usual in (("h", "j"), ("i", "j"), ("p", "x")) if usual not in given}
    return [(spare.get(code, code), text) for code, text in subfields]


def _linked(subfields: Subfields) -> dict[str, str]:
    """A link's subfields by their standard codes. RUSMARC mostly embeds whole fields instead, each opened by $1."""
    embedded = {"200a": "t", "200v": "v", "210a": "c", "210c": "n", "210d": "d"}
    found: dict[str, str] = {}
    tag = ""
    for code, text in subfields:
        if code == "1":
            tag = text[:3]
        else:
            found.setdefault(embedded.get(tag + code, "") if tag else code, _bare(text))
    return found


def _wholes(data: dict[str, Subfields], is_article: bool) -> Iterator[Field]:
    """What 461 (the set or journal) and 463 (the book or issue) say of the whole that this is a part of."""
    whole, piece = _linked(data.get("461", [])), _linked(data.get("463", []))
    if not piece and not is_article:
        yield Field("set_title", whole.get("t", ""))
        yield Field("volume", re.sub(r"^(?:Т\.|Том) ?", "", whole.get("v", "")))
        return
    yield Field("host", whole.get("t") or piece.get("t", ""))
    if whole.get("t"):
        yield Field("issue", re.sub(r"^№ ?", "", piece.get("t", "")))
    yield Field("host_details", piece.get("v") or whole.get("v", ""))
    if "210" not in data:
        for name, code in (("place", "c"), ("publisher", "n"), ("year", "d")):
            yield Field(name, piece.get(code) or whole.get(code, ""))


def _bare(text: str) -> str:
    """Without the punctuation that MARC 21 keeps between subfields."""
    return trimmed(text.rstrip(" =+")) + ("-" if re.search(r"\d{4}-$", text) else "")


def _person(tag: str, subfields: Subfields, is_rusmarc: bool) -> Iterator[Field]:
    if tag not in (("700", "701", "702") if is_rusmarc else ("100", "700")):
        return
    parts = dict(subfields)
    name = _bare(parts.get("a", ""))
    if is_rusmarc and (given := parts.get("g") or parts.get("b")):
        name = f"{name}, {given}"
    duties = [text.strip(" .,") for code, text in subfields if code == "4" or (code == "e" and not is_rusmarc)]
    roles = [role for role, words in _ROLES.items() if any(re.fullmatch(words, duty, re.IGNORECASE) for duty in duties)]
    if not roles and (duties or tag == "702"):
        yield Field("note", f"{name} ({', '.join(duties)})" if duties else name)
    else:
        yield from (Field(role, name) for role in roles or ["author"])


def _tidied(card: Card) -> Card:
    for name, separator in _JOINED.items():
        card = card.with_values(name, separator.join(card.values(name)))
    for name in ("title", "year", "library", "inventory_number", "edition", "host", "abstract"):
        card = card.with_values(name, " ; ".join(card.values(name)))
    if part := ". ".join(card.values("part_title")):
        card = card.with_values("set_title", card.title).with_values("title", part)
    details = card.first("host_details")
    within = re.search(r"\b(?:[СсPp]|pp)\. ?(\d[\d—–-]*)", details)
    pages = within[1] if within else re.sub(r"\s*(?:с|c|p|pages|стр)\.?$", "", card.first("pages"))
    card = card.with_values("pages", pages).with_values("isbn", *(isbn.split()[0] for isbn in card.values("isbn")))
    notes = [*card.values("note"), "" if within and within[0] == details else details]
    return card.with_values("note", *notes).with_values("part_title").with_values("host_details")
