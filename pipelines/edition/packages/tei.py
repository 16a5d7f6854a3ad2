"""TEI: a file for each work with its card in the header, and `corpus.xml`, which holds them all in their tree."""

from collections.abc import Callable
from copy import deepcopy
from datetime import UTC
from pathlib import Path
from urllib.parse import unquote

from lxml import etree

from izvod.core import Progress
from izvod.core.i18n import later, tr
from izvod.dtd.markup import TEI, TEI_NAMESPACE, XML_DECLARATION, XML_ID, XML_LANG, Target, escape_attribute, targets
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.packages.common import (
    PictureCopies,
    each_text,
    file_names,
    in_language,
    tagged,
    write_text,
)
from izvod.pipelines.edition.writers import FormatWriter
from izvod.pipelines.render.outline import WorkOutline
from izvod.pipelines.render.vocabulary import Element
from izvod.repository.describing.card import Field

Address = Callable[[EditionEntry, str], str]
"""The address of an anchor of an entry; of the entry itself for ""."""

_POINTERS = ("target", "ref", "who", "wit", "resp", "corresp")
_ROLES = ("editor", "compiler", "translator", "illustrator")
_FIELDS = {
    "title": ("title", ""),
    "subtitle": ("title", ' type="sub"'),
    "other_title": ("title", ' type="alt"'),
    "short_name": ("title", ' type="short"'),
    "author": ("author", ""),
    **{role: ("editor", f' role="{role}"') for role in _ROLES},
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
    **{name: ("idno", f' type="{name.upper()}"') for name in ("isbn", "issn", "doi", "url")},
    "subject": ("term", ""),
    "genre": ("term", ' type="genre"'),
}


def write_tei(edition: Edition, folder: Path, progress: Progress) -> None:
    names, pictures = file_names(edition), PictureCopies(edition, folder, "pictures/")

    def in_corpus(entry: EditionEntry, anchor: str) -> str:
        return f"#w{entry.number}" + (f".{anchor}" if anchor else "")

    def in_files(entry: EditionEntry, anchor: str) -> str:
        if not entry.is_work:
            return "corpus.xml" + in_corpus(entry, "")
        return f"{names[entry]}.xml" + (f"#{anchor}" if anchor else "")

    folder.mkdir(exist_ok=True)
    with (folder / "corpus.xml").open("w", encoding="utf-8", newline="\n") as corpus:
        corpus.write(XML_DECLARATION)
        depth = 0
        for entry, outline in each_text(edition, tr("Writing the works"), progress):
            corpus.write("</teiCorpus>\n" * (depth - len(entry.ancestors())))
            depth = len(entry.ancestors()) + (not entry.is_work)
            if not entry.is_work:
                corpus.write(
                    f'<teiCorpus xmlns="{TEI_NAMESPACE}" xml:id="w{entry.number}">\n{_header(edition, entry)}\n'
                )
                continue
            root = _with_card(edition, entry, outline, pictures)
            write_text(folder / f"{names[entry]}.xml", _as_file(edition, entry, deepcopy(root), in_files))
            # One file has one set of identifiers.
            _point(edition, entry, root, in_corpus, f"w{entry.number}.")
            root.set(XML_ID, f"w{entry.number}")
            corpus.write(etree.tostring(root, encoding=str) + "\n")
        corpus.write("</teiCorpus>\n" * depth)


def work_as_tei(
    edition: Edition, work: EditionEntry, outline: WorkOutline, pictures: PictureCopies, address: Address
) -> str:
    """The work's own file. `outline` is used up."""
    return _as_file(edition, work, _with_card(edition, work, outline, pictures), address)


def _as_file(edition: Edition, work: EditionEntry, root: Element, address: Address) -> str:
    _point(edition, work, root, address, "")
    return f"{XML_DECLARATION}{etree.tostring(root, encoding=str)}\n"


def _field(field: Field) -> str:
    kind = "_".join("".join(filter(str.isprintable, field.name)).split())
    name, attributes = _FIELDS.get(field.name) or ("note", f' type="{escape_attribute(kind)}"')
    return tagged(name, field.value, attributes + in_language(field.language))


def _header(edition: Edition, entry: EditionEntry) -> str:
    settings, card = edition.settings, entry.card
    people = [field for name in ("title", "subtitle", "author", *_ROLES) for field in card.named(name)]
    rights = tagged("p", card.first("rights") or settings.rights)
    publication = [
        tagged("publisher", settings.publisher or edition.title),
        tagged("idno", f"urn:uuid:{entry.uid}", ' type="URI"'),
        tagged("idno", settings.base_url and settings.base_url + entry.address, ' type="URL"'),
        tagged("idno", entry.path, ' type="path"'),
        tagged("idno", entry.version, ' type="version"'),
        f'<date when="{entry.modified.astimezone(UTC):%Y-%m-%d}"/>',
        rights and f"<availability>{rights}</availability>",
    ]
    lines = [
        "<teiHeader><fileDesc>",
        f"<titleStmt>{''.join(map(_field, people))}</titleStmt>",
        f"<publicationStmt>{''.join(publication)}</publicationStmt>",
        entry.description and f"<notesStmt>{tagged('note', entry.description)}</notesStmt>",
        "<sourceDesc>",
        tagged("bibl", entry.citation, ' type="citation"'),
        '<bibl type="card">',
        *map(_field, card),
        "</bibl>\n</sourceDesc>\n</fileDesc></teiHeader>",
    ]
    return "\n".join(filter(None, lines))


def _with_card(edition: Edition, work: EditionEntry, outline: WorkOutline, pictures: PictureCopies) -> Element:
    root = etree.fromstring(f'<TEI xmlns="{TEI_NAMESPACE}">\n{_header(edition, work)}\n</TEI>')
    own = outline.root
    if own.get(XML_LANG):
        root.set(XML_LANG, outline.language)
    _keep_own_header(own, root)
    if own.find(f"{TEI}text") is None:
        root.append(_as_paragraphs(outline))
        return root
    for element, anchor in outline.anchors.items():
        if element.tag == f"{TEI}pb" and element.get(XML_ID) != anchor:
            if element.get(XML_ID):
                element.addprevious(etree.Element(f"{TEI}anchor", {XML_ID: anchor}))
            else:
                element.set(XML_ID, anchor)
    root.extend([child for child in own if child.tag != f"{TEI}teiHeader"])
    for body in root.iter(f"{TEI}body"):
        if not len(body):
            etree.SubElement(body, f"{TEI}p")
    for graphic in root.iter(f"{TEI}graphic"):
        graphic.set("url", pictures.copy(work, unquote(graphic.get("url", ""))) or graphic.get("url", ""))
    for page in root.iter(f"{TEI}pb"):
        if (name := unquote(page.attrib.pop("facs", ""))) and (scan := pictures.scan(work, name)):
            page.set("facs", scan)
    return root


def _keep_own_header(own: Element, root: Element) -> None:
    """Witnesses, sources and terms of use that the text's own header names."""
    (sources,), (publication,) = root.iter(f"{TEI}sourceDesc"), root.iter(f"{TEI}publicationStmt")
    for source in own.findall(f"{TEI}teiHeader/{TEI}fileDesc/{TEI}sourceDesc/*"):
        if len(source) or (source.text or "").strip():
            if source.tag == f"{TEI}p":
                holder = etree.SubElement(etree.SubElement(sources, f"{TEI}bibl"), f"{TEI}note")
                holder.append(source)
            else:
                sources.append(source)
    if terms := [
        p for p in own.findall(f"{TEI}teiHeader/{TEI}fileDesc/{TEI}publicationStmt/{TEI}p") if p.text or len(p)
    ]:
        etree.SubElement(publication, f"{TEI}availability").extend(terms)


def _as_paragraphs(outline: WorkOutline) -> Element:
    """The words of a text that is written in another vocabulary than TEI."""
    text = etree.Element(f"{TEI}text")
    body = etree.SubElement(text, f"{TEI}body")
    for block in outline.blocks:
        if block.kind != "division":
            members = [block.element] if block.kind == "block" else block.members
            words = (etree.tostring(one, method="text", encoding=str, with_tail=block.kind == "run") for one in members)
            etree.SubElement(body, f"{TEI}p").text = block.lead + "".join(words)
    if not len(body):
        etree.SubElement(body, f"{TEI}p")
    return text


def _point(edition: Edition, work: EditionEntry, root: Element, address: Address, prefix: str) -> None:
    """Turn links into addresses within the package, and put `prefix` before each identifier."""

    def pointer(target: Target) -> str:
        if not target.url and not target.path and target.id:
            return f"#{prefix}{target.id}"
        place = None if target.url else edition.links.resolve(work, target)
        return (place and address(place.entry, place.anchor)) or str(target)

    for element in root.iter(etree.Element):
        for name, value in element.items():
            if name == XML_ID:
                element.set(name, prefix + value)
            elif name in _POINTERS and (name in ("target", "ref") or "#" in value):
                element.set(name, " ".join(map(pointer, targets(value))))


WRITER = FormatWriter(later("TEI"), write_tei)
