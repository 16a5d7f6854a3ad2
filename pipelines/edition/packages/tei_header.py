"""Writes a card into a TEI header, changing only what the card says otherwise."""

from datetime import UTC

from lxml import etree

from izvod.dtd.markup import TEI, TEI_NAMESPACE, escape_attribute
from izvod.dtd.parser import Element, local_name
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.packages.common import in_language, language_code, tagged, xml_text
from izvod.repository.describing.card import Card, Field
from izvod.repository.describing.tei_header import ROLES, HeaderField, header_fields

_FIELDS = {
    "title": ("title", ""),
    "subtitle": ("title", ' type="sub"'),
    "other_title": ("title", ' type="alt"'),
    "short_name": ("title", ' type="short"'),
    "author": ("author", ""),
    **{role: ("editor", f' role="{role}"') for role in ROLES},
    "host": ("title", ' type="host"'),
    "series": ("title", ' level="s"'),
    "date": ("date", ' type="created"'),
    "year": ("date", ' type="issued"'),
    "edition": ("edition", ""),
    "place": ("pubPlace", ""),
    "publisher": ("publisher", ""),
    "volume": ("biblScope", ' unit="volume"'),
    "issue": ("biblScope", ' unit="issue"'),
    "pages": ("biblScope", ' unit="page"'),
    **{name: ("idno", f' type="{name.upper()}"') for name in ("isbn", "issn", "doi", "handle", "url")},
    "subject": ("term", ""),
    "genre": ("term", ' type="genre"'),
    "sponsor": ("sponsor", ""),
}
_HOMES = {
    **dict.fromkeys(("title", "subtitle", "other_title", "author", *ROLES, "credit", "sponsor"), "fileDesc/titleStmt"),
    "date": "profileDesc/creation",
    "language": "profileDesc/langUsage",
    **dict.fromkeys(("genre", "subject"), "profileDesc/textClass/keywords"),
}
"""Where in the header a field's values stand."""
_ORDER = [
    *("fileDesc", "titleStmt", "editionStmt", "extent", "publicationStmt", "seriesStmt", "notesStmt", "sourceDesc"),
    *("profileDesc", "revisionDesc"),
]


def write_header(edition: Edition, entry: EditionEntry, root: Element) -> None:
    """`root` is a `TEI` or a `teiCorpus`, with or without a header of its own."""
    if (header := root.find(f"{TEI}teiHeader")) is None:
        root.insert(0, header := etree.Element(f"{TEI}teiHeader"))
    stated = header_fields(root)
    for name, path in _HOMES.items():
        if fields := entry.card.named(name):
            _write_fields(header, path, fields, [one for one in stated if one.field.name == name])
    _write_publication(edition, entry, _reach(header, "fileDesc/publicationStmt"), Card(one.field for one in stated))
    if entry.description:
        _reach(header, "fileDesc/notesStmt").extend(_elements(tagged("note", entry.description)))
    description = _reach(header, "fileDesc")
    for sources in description.findall(f"{TEI}sourceDesc"):
        if all(map(_is_blank_paragraph, sources)) or sources.find(f"{TEI}bibl[@type='card']") is sources[-1]:
            description.remove(sources)
    card = "\n".join(map(_in_card, entry.card))
    citation = tagged("bibl", entry.citation, ' type="citation"')
    description.extend(_elements(f'<sourceDesc>\n{citation}\n<bibl type="card">\n{card}\n</bibl>\n</sourceDesc>'))


def _elements(markup: str) -> list[Element]:
    elements = list(etree.fromstring(f'<all xmlns="{TEI_NAMESPACE}">{markup}</all>'))
    for element in elements:
        element.tail = "\n"
    return elements


def _reach(header: Element, path: str) -> Element:
    """The element at this path, which is made in its proper place if it is missing."""
    parent = header
    for name in path.split("/"):
        if (child := parent.find(TEI + name)) is None:
            later = _ORDER[_ORDER.index(name) + 1 :] if name in _ORDER else []
            place = next((at for at, one in enumerate(parent) if local_name(one) in later), len(parent))
            parent.insert(place, child := _elements(f"<{name}/>")[0])
        parent = child
    return parent


def _in_card(field: Field) -> str:
    kind = "_".join("".join(filter(str.isprintable, field.name)).split())
    name, attributes = _FIELDS.get(field.name) or ("note", f' type="{escape_attribute(kind)}"')
    return tagged(name, field.value, attributes + in_language(field.language))


def _at_home(field: Field) -> str:
    if field.name == "credit":
        duty, _, names = field.value.rpartition(": ")
        return f"<respStmt><resp>{xml_text(duty)}</resp><name>{xml_text(names)}</name></respStmt>"
    if field.name == "language":
        return f'<language ident="{field.value}"/>' if language_code(field.value) else ""
    return _in_card(field)


def _write_fields(header: Element, path: str, fields: tuple[Field, ...], stated: list[HeaderField]) -> None:
    """Add the values that the header lacks, and take from their home those that the card no longer has."""
    wanted, present = {" ".join(one.value.split()) for one in fields}, {one.field.value for one in stated}
    added = _elements("".join(_at_home(one) for one in fields if " ".join(one.value.split()) not in present))
    stale = [one.element for one in stated if one.field.value not in wanted]
    if not added and not stale:
        return
    home = _reach(header, path) if added else header.find("/".join(TEI + name for name in path.split("/")))
    if home is None:
        return
    if fields[0].name in ("title", "date"):
        # The first is the one that counts.
        home[:0] = added
    elif added and local_name(added[0]) == "title":
        place = len(home.findall(f"{TEI}title"))
        home[place:place] = added
    else:
        home.extend(added)
    for element in stale:
        # Links may lead to an element with an identifier.
        if element.getparent() is home and len(home) > 1 and not element.xpath("descendant-or-self::*/@xml:id"):
            element.clear(keep_tail=True)
            element.tag = "stale"
    etree.strip_tags(home, "stale")


def _is_blank_paragraph(element: Element) -> bool:
    return local_name(element) == "p" and not (len(element) or element.keys() or (element.text or "").strip())


def _write_publication(edition: Edition, entry: EditionEntry, statement: Element, stated: Card) -> None:
    """This edition comes after whoever published the file before."""
    settings, card = edition.settings, entry.card
    rights, licence = card.first("rights") or settings.rights, card.first("licence")
    is_stated = (rights, licence) == (stated.first("rights"), stated.first("licence"))
    terms = tagged("p", rights) + (f'<licence target="{xml_text(licence)}"/>' if len(licence.split()) == 1 else "")
    parts = [
        tagged("publisher", settings.publisher or edition.title),
        tagged("idno", f"urn:uuid:{entry.uid}", ' type="URI"'),
        tagged("idno", settings.base_url and settings.base_url + entry.address, ' type="URL"'),
        tagged("idno", entry.path, ' type="path"'),
        tagged("idno", entry.version, ' type="version"'),
        f'<date when="{entry.modified.astimezone(UTC):%Y-%m-%d}"/>',
        f"<availability>{terms}</availability>" if terms and not is_stated else "",
    ]
    # TEI allows either paragraphs or named parts here.
    paragraphs = statement.findall(f"{TEI}p") + statement.findall(f"{TEI}ab")
    for paragraph in paragraphs:
        statement.remove(paragraph)
    statement.extend(_elements("".join(parts)))
    if worded := [one for one in paragraphs if not _is_blank_paragraph(one)]:
        etree.SubElement(statement, f"{TEI}availability").extend(worded)
