"""A card as a MODS 3.7 record, for METS and OAI-PMH."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from izvod.pipelines.edition.packages.common import in_language, language_code, tagged, xml_text
from izvod.repository.describing.bibliography.identifiers import bare_identifier
from izvod.repository.describing.card import Card, Field

NAMESPACE = "http://www.loc.gov/mods/v3"
SCHEMA = "http://www.loc.gov/standards/mods/v3/mods-3-7.xsd"
_RELATORS = {
    "author": "aut", "editor": "edt", "compiler": "com", "translator": "trl", "illustrator": "ill", "addressee": "rcp",
}  # fmt: skip
_ALONE = {
    "other_title": '<titleInfo type="alternative"{lang}><title>{value}</title></titleInfo>',
    "short_name": '<titleInfo type="abbreviated"{lang}><title>{value}</title></titleInfo>',
    "first_line": '<titleInfo type="alternative" otherType="incipit"{lang}><title>{value}</title></titleInfo>',
    "set_title": '<relatedItem type="host"><titleInfo{lang}><title>{value}</title></titleInfo></relatedItem>',
    "series": '<relatedItem type="series"><titleInfo{lang}><title>{value}</title></titleInfo></relatedItem>',
    "genre": "<genre{lang}>{value}</genre>",
    "subject": "<subject{lang}><topic>{value}</topic></subject>",
    "abstract": "<abstract{lang}>{value}</abstract>",
    "note": "<note{lang}>{value}</note>",
    "responsibility": '<note type="statement of responsibility"{lang}>{value}</note>',
    "rights": '<accessCondition type="use and reproduction"{lang}>{value}</accessCondition>',
    "licence": '<accessCondition type="use and reproduction" displayLabel="licence">{value}</accessCondition>',
    "source": '<relatedItem type="original"><note{lang}>{value}</note></relatedItem>',
    "url": '<identifier type="uri">{value}</identifier>',
    "isbn": '<identifier type="isbn">{value}</identifier>',
    "issn": '<identifier type="issn">{value}</identifier>',
    "doi": '<identifier type="doi">{value}</identifier>',
    "handle": '<identifier type="hdl">{value}</identifier>',
}
_GROUPED = {
    "originInfo": {
        "place": '<place><placeTerm type="text"{lang}>{value}</placeTerm></place>',
        "publisher": "<publisher{lang}>{value}</publisher>",
        "year": "<dateIssued>{value}</dateIssued>",
        "date": "<dateCreated>{value}</dateCreated>",
        "edition": "<edition{lang}>{value}</edition>",
    },
    "location": {
        "library": "<physicalLocation{lang}>{value}</physicalLocation>",
        "shelf_mark": "<shelfLocator>{value}</shelfLocator>",
    },
    "part": {
        "volume": '<detail type="volume"><number>{value}</number></detail>',
        "issue": '<detail type="issue"><number>{value}</number></detail>',
    },
    "physicalDescription": {"illustrations": "<extent>{value}</extent>"},
}
_OWN_PLACE = {"title", "subtitle", "host", "pages", *(name for group in _GROUPED.values() for name in group)}


@dataclass(frozen=True)
class ModsSubject:
    """What a record describes: the card with its inherited fields, and what the edition adds to it."""

    uid: str
    card: Card
    citation: str
    book: str
    """The title of the printed book that holds it, or ""."""
    address: str
    rights: str


def mods_record(subject: ModsSubject) -> str:
    """A field that MODS has no element for becomes a note of that type. The parent declares the prefix `xsi`."""
    card = subject.card
    parts = [*_titles(card), "<typeOfResource>text</typeOfResource>"]
    parts += (_element(field) for field in card if field.name not in _OWN_PLACE)
    groups = {
        name: "".join(_filled(form, field) for own, form in forms.items() for field in card.named(own))
        for name, forms in _GROUPED.items()
    }
    host = card.first("host") or subject.book
    if host:
        groups["part"] += "".join(map(_page_range, card.values("pages")))
    else:
        groups["physicalDescription"] += "".join(tagged("extent", pages) for pages in card.values("pages"))
    written = {name: f"<{name}>{inner}</{name}>" for name, inner in groups.items() if inner}
    if host:
        within = f"<titleInfo>{tagged('title', host)}</titleInfo>{written.pop('part', '')}"
        parts.append(f'<relatedItem type="host">{within}</relatedItem>')
    parts += written.values()
    parts += [
        tagged("note", subject.citation, ' type="preferred citation"'),
        "" if card.first("rights") or not subject.rights else _element(Field("rights", subject.rights)),
        tagged("identifier", f"urn:uuid:{subject.uid}", ' type="urn"'),
        subject.address and f"<location>{tagged('url', subject.address)}</location>",
        f"<recordInfo>{tagged('recordIdentifier', subject.uid)}</recordInfo>",
    ]
    opening = f'<mods xmlns="{NAMESPACE}" version="3.7" xsi:schemaLocation="{NAMESPACE} {SCHEMA}">'
    return "\n".join([opening, *filter(None, parts), "</mods>"])


def _titles(card: Card) -> Iterator[str]:
    for number, title in enumerate(card.named("title")):
        subtitles = "" if number else "".join(tagged("subTitle", one) for one in card.values("subtitle"))
        kind = ' type="translated"' if number else ""
        yield f"<titleInfo{kind}{in_language(title.language)}>{tagged('title', title.value)}{subtitles}</titleInfo>"


def _element(field: Field) -> str:
    if field.name in _RELATORS:
        role = f'<role><roleTerm type="code" authority="marcrelator">{_RELATORS[field.name]}</roleTerm></role>'
        return _filled(f"<name{{lang}}><namePart>{{value}}</namePart>{role}</name>", field)
    if field.name == "language":
        kind = ' type="code" authority="rfc5646"' if language_code(field.value) else ' type="text"'
        return f"<language>{tagged('languageTerm', field.value, kind)}</language>"
    if field.name in _ALONE:
        return _filled(_ALONE[field.name], field._replace(value=bare_identifier(*field[:2]) or field.value))
    return tagged("note", field.value, f' type="{xml_text(field.name)}"{in_language(field.language)}')


def _filled(form: str, field: Field) -> str:
    return form.format(value=xml_text(field.value), lang=in_language(field.language))


def _page_range(pages: str) -> str:
    ends = re.fullmatch(r"(\w+)\s*[—–-]\s*(\w+)", pages)
    inner = tagged("start", ends[1]) + tagged("end", ends[2]) if ends else tagged("list", pages)
    return f'<extent unit="pages">{inner}</extent>'
