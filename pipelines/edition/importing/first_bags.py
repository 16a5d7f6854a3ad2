"""Reads a bag that the first Izvod wrote. It has no `izvod.json`, so the texts are made again from its TEI."""

from collections.abc import Iterator
from pathlib import Path
from urllib.parse import quote

from lxml import etree

from izvod.core import InputError
from izvod.core.files import file_digest, file_within, read_input
from izvod.core.i18n import tr
from izvod.dtd.markup import TEI, XML_ID, XML_LANG
from izvod.dtd.parser import Element, local_name, parse
from izvod.pipelines.edition.importing.nodes import PackagedNode
from izvod.pipelines.intake.markup_files import read_markup
from izvod.repository import Kind, Role
from izvod.repository.describing.card import Card, Field
from izvod.repository.describing.profile import Profile

METADATA = "metadata.rdf"
_RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"
_FIELDS = {
    "title": "title", "title sub": "subtitle", "title alt": "other_title", "title short": "short_name",
    "title host": "host", "title s": "series", "date created": "date", "date issued": "year", "pubPlace": "place",
    "biblScope page": "pages", "term": "subject",
}  # fmt: skip
"""By an element's name and the value of its attribute. Any other field is named by that value, or by the element."""


def read_first_bag(data: Path, profile: Profile, scratch: Path) -> list[PackagedNode]:
    """`data` is the bag's payload. The texts are written into `scratch`."""
    try:
        return _FirstBag(data, profile, scratch).read()
    except (LookupError, ValueError) as error:
        raise InputError(tr("{file} is damaged. Copy or build the package again.", file=data / METADATA)) from error


class _FirstBag:
    def __init__(self, data: Path, profile: Profile, scratch: Path) -> None:
        self._data, self._profile, self._scratch = data, profile, scratch
        self._about = {one.get(f"{_RDF}about"): one for one in self._parse(METADATA)}
        self._paths: dict[str, str] = {}
        """Of the nodes, by the addresses that links in the TEI have for them."""
        self._texts: list[tuple[PackagedNode, str]] = []

    def read(self) -> list[PackagedNode]:
        nodes = list(self._nodes(self._parse("tei/corpus.xml"), None, Card()))
        for number, (node, address) in enumerate(self._texts):
            node.text = self._scratch / f"{number}.xml"
            node.text.write_bytes(self._source(node, self._parse(address)))
            marked = read_markup(node.text)
            node.text.write_bytes(marked.verbatim or marked.markup.encode())
        return nodes

    def _parse(self, name: str) -> Element:
        return parse(read_input(self._file(name)), name=name)

    def _file(self, name: str) -> Path:
        if (file := file_within(self._data, name)) is None:
            raise LookupError(name)
        return file

    def _nodes(self, element: Element, parent: PackagedNode | None, above: Card) -> Iterator[PackagedNode]:
        header, inner = element[0], [one for one in element if local_name(one) in ("TEI", "teiCorpus")]
        known = {one.get("type"): one.text or "" for one in header.iterfind(f".//{TEI}publicationStmt/{TEI}idno")}
        whole = Card(map(_field, header.iterfind(f".//{TEI}bibl[@type='card']/*")))
        inherited = self._profile.inherit(Card(), above)
        card = Card(one for one in whole if whole.named(one.name) != inherited.named(one.name))
        description = header.findtext(f".//{TEI}notesStmt/{TEI}note", "")
        node = PackagedNode(known["path"], _kind(inner, parent), parent.path if parent else None, card, description)
        about = self._about[known["URI"]]
        for address in _resources(about, "source"):
            role = Role.PICTURE if _resources(self._about[address], "hasFormat") else Role.ORIGINAL
            node.files.append((self._about[address].findtext("{*}title", ""), role, self._file(address)))
        self._paths[f"corpus.xml#{element.get(XML_ID)}"] = node.path
        if not inner:
            address = _resources(about, "hasFormat")[-1]
            self._paths[address.removeprefix("tei/")] = node.path
            if version := known.get("version"):
                node.stage = int(version.partition(".")[0])
                self._texts.append((node, address))
        yield node
        for child in inner:
            yield from self._nodes(child, node, whole)

    def _source(self, node: PackagedNode, root: Element) -> bytes:
        """The TEI without the card, and with links and pictures named as a project names them."""
        for made in root.xpath("*[1]//*[@type='card' or @type='citation'] | *[1]/*/*[local-name()='notesStmt']"):
            made.getparent().remove(made)
        names = {file_digest(file)[:16]: name for name, _, file in node.files}
        scans = set()
        for element in root.iter(etree.Element):
            for key, value in element.items():
                if key in ("url", "facs") and (name := names.get(Path(value).stem)):
                    element.set(key, quote(name))
                    scans |= {name} if key == "facs" else set()
                elif ".xml" in value:
                    element.set(key, " ".join(map(self._target, value.split())))
        node.files = [(name, Role.SCAN if name in scans else role, file) for name, role, file in node.files]
        return etree.tostring(root, encoding="utf-8")

    def _target(self, address: str) -> str:
        file, mark, anchor = address.partition("#")
        path = self._paths.get(address) or self._paths.get(file)
        return address if path is None else path.replace(" ", "%20") + (mark + anchor) * (address not in self._paths)


def _resources(description: Element, name: str) -> list[str]:
    return [one.get(f"{_RDF}resource", "") for one in description.iterfind(f"{{http://purl.org/dc/terms/}}{name}")]


def _field(element: Element) -> Field:
    kind = next((value for key, value in element.items() if key != XML_LANG), "")
    name = _FIELDS.get(f"{local_name(element)} {kind}".strip()) or kind.lower() or local_name(element)
    return Field(name, element.text or "", element.get(XML_LANG, ""))


def _kind(inner: list[Element], parent: PackagedNode | None) -> Kind:
    """The bag does not say, so a container of works is taken for a book, or a bibliography if none has a text."""
    if parent is None or not inner:
        return Kind.WORK if parent else Kind.COLLECTION
    if parent.kind not in (Kind.COLLECTION, Kind.SECTION):
        return parent.kind
    paths = [idno.text or "" for one in inner for idno in one[0].iterfind(f".//{TEI}idno[@type='path']")]
    if not any("/" in path for path in paths):
        return Kind.SECTION
    has_texts = any(one.find(f".//{TEI}idno[@type='version']") is not None for one in inner)
    return Kind.BOOK if has_texts else Kind.BIBLIOGRAPHY
