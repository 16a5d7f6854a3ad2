"""TEI: a file for each work with its card in the header, and `corpus.xml`, which holds them all in their tree."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from urllib.parse import unquote

from lxml import etree

from izvod.core import Progress
from izvod.core.i18n import later, tr
from izvod.dtd.errors import XmlError
from izvod.dtd.kept import restore
from izvod.dtd.markup import TEI, TEI_NAMESPACE, XML_DECLARATION, XML_ID, Target
from izvod.dtd.survey import LINK_ATTRIBUTES
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.model.texts import published, unpublish
from izvod.pipelines.edition.packages.common import PictureCopies, each_text, file_names, write_text
from izvod.pipelines.edition.packages.tei_header import write_header
from izvod.pipelines.edition.writers import FormatWriter
from izvod.pipelines.render.outline import WorkOutline
from izvod.pipelines.render.vocabulary import Element

Address = Callable[[EditionEntry, str], str]
"""The address of an anchor of an entry; of the entry itself for ""."""

_NOT_POINTERS = {XML_ID, "n", "key", "rend", "style", "url"}
_FILE_NAME = re.compile(r"\.[A-Za-z]{2,5}$")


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
                container = etree.fromstring(f'<teiCorpus xmlns="{TEI_NAMESPACE}" xml:id="w{entry.number}"/>')
                write_header(edition, entry, container)
                corpus.write(etree.tostring(container, encoding=str).removesuffix("</teiCorpus>") + "\n")
                continue
            root = _prepared(edition, entry, outline, pictures)
            alone = _finished(edition, entry, deepcopy(root), in_files)
            write_text(folder / f"{names[entry]}.xml", XML_DECLARATION + _written(alone))
            # One file has one set of identifiers.
            corpus.write(_written(_prefixed(_finished(edition, entry, root, in_corpus), f"w{entry.number}")))
        corpus.write("</teiCorpus>\n" * depth)


def work_as_tei(
    edition: Edition, work: EditionEntry, outline: WorkOutline, pictures: PictureCopies, address: Address
) -> str:
    """The work's own file. `outline` is used up."""
    return XML_DECLARATION + _written(_finished(edition, work, _prepared(edition, work, outline, pictures), address))


def _written(root: Element) -> str:
    return etree.tostring(root, encoding=str) + "\n"


def _prepared(edition: Edition, work: EditionEntry, outline: WorkOutline, pictures: PictureCopies) -> Element:
    """The text, with an identifier on each page and the addresses of its pictures' copies."""
    if outline.root.find(f"{TEI}text") is None:
        root = etree.fromstring(f'<TEI xmlns="{TEI_NAMESPACE}"/>')
        root.append(_as_paragraphs(outline))
        return root
    for _, data in edition.sources([work]):
        if b"<?tei " in data:
            with suppress(XmlError):
                outline = published(data, work.path, edition.store.sources, with_instructions=True)
    root = outline.root
    for element, anchor in outline.anchors.items():
        if element.tag == f"{TEI}pb" and element.get(XML_ID) != anchor:
            if element.get(XML_ID):
                element.addprevious(etree.Element(f"{TEI}anchor", {XML_ID: anchor}))
            else:
                element.set(XML_ID, anchor)
    for graphic in root.iter(f"{TEI}graphic"):
        graphic.set("url", pictures.copy(work, unquote(graphic.get("url", ""))) or graphic.get("url", ""))
    for page in root.iter(f"{TEI}pb"):
        if (name := unquote(page.get("facs", ""))) in work.files:
            del page.attrib["facs"]
            if scan := pictures.scan(work, name):
                page.set("facs", scan)
    return root


def _finished(edition: Edition, work: EditionEntry, root: Element, address: Address) -> Element:
    """With links that lead within the package, its source's own markup, and the card in its header."""
    _point(edition, work, root, address)
    if restore(root):
        edition.notify(
            tr("{path}: some markup kept from its source has been damaged, and is not restored.", path=work.path)
        )
    unpublish(root)
    for body in root.iter(f"{TEI}body"):
        if not len(body):
            etree.SubElement(body, f"{TEI}p")
    write_header(edition, work, root)
    return root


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


def _pointers(root: Element) -> Iterator[tuple[Element, str, list[str]]]:
    """Each attribute that may point, with its words. A project's own DTD may add any."""
    for element in root.iter(etree.Element):
        for name, value in element.items():
            if name in LINK_ATTRIBUTES or ("#" in value and name not in _NOT_POINTERS):
                yield element, name, value.split()


def _point(edition: Edition, work: EditionEntry, root: Element, address: Address) -> None:
    """Turn links into addresses within the package. One to a work that is not in it is taken away."""

    def pointer(word: str, is_link: bool) -> str:
        target = Target.parse(word)
        if target.url or not (target.path or target.page):
            return word
        if place := edition.links.resolve(work, target) or edition.links.resolve(work, Target(target.path)):
            return address(place.entry, place.anchor)
        is_ours = target.page or target.path.count("/") == 1 or (is_link and not target.id)
        return "" if is_ours and not _FILE_NAME.search(target.path) else word

    for element, name, words in _pointers(root):
        if (pointed := [pointer(word, name == "target") for word in words]) == words:
            continue
        if value := " ".join(filter(None, pointed)):
            element.set(name, value)
        else:
            del element.attrib[name]


def _prefixed(root: Element, prefix: str) -> Element:
    """With `prefix` as its identifier, and before each of those inside."""
    renamed = {f"#{name}": f"#{prefix}.{name}" for name in root.xpath(".//@xml:id")} | {
        f"#{root.get(XML_ID)}": f"#{prefix}"
    }
    for element, name, words in _pointers(root):
        element.set(name, " ".join(renamed.get(word, word) for word in words))
    for element in root.xpath(".//*[@xml:id]"):
        element.set(XML_ID, f"{prefix}.{element.get(XML_ID)}")
    root.set(XML_ID, prefix)
    return root


WRITER = FormatWriter(later("TEI"), write_tei)
