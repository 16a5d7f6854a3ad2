"""Writes the METS documents: one for each book, and one for the edition that points to them."""

import shutil
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from izvod.core import Progress
from izvod.core.files import file_digest
from izvod.core.i18n import tr
from izvod.dtd.markup import XML_DECLARATION
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry, utc_stamp
from izvod.pipelines.edition.packages.common import FileNames, PictureCopies, tagged, write_text, xml_text
from izvod.pipelines.edition.packages.excerpt import published_address
from izvod.pipelines.edition.packages.inventory import sound_file, suffix_of
from izvod.pipelines.edition.packages.mets.alto import alto_page
from izvod.pipelines.edition.packages.mets.pages import BookPage, BookPages
from izvod.pipelines.edition.packages.mods import ModsSubject, mods_record
from izvod.pipelines.edition.packages.tei import work_as_tei
from izvod.pipelines.proofing.tokens import tokens_of

_METS = "http://www.loc.gov/METS/"
_TYPES = {"book": "monograph", "work": "contained_work"}
_PICTURE_TYPES = {".jpg": "image/jpeg", ".png": "image/png", ".gif": "image/gif"}
Branches = dict[EditionEntry, dict[EditionEntry, None]]
"""The children of each container, in order."""


def write_mets(edition: Edition, folder: Path, progress: Progress) -> None:
    edition.survey(progress)
    books: dict[EditionEntry, list[EditionEntry]] = {}
    for work in edition.works:
        # A work that stands in no printed book is a document of its own.
        books.setdefault(work.book if work.book and work.book.kind != "section" else work, []).append(work)
    names = FileNames("mets")
    addresses = {book: f"{names.take(book.path)}/mets.xml" for book in books}
    progress.start(tr("Writing the works"), len(edition.works))
    for book, works in books.items():
        _MetsBook(edition, (folder / addresses[book]).parent, progress).write(book, works)
    root = edition.root.home or edition.root
    branches = _branches(list(books), root)

    def pointer(entry: EditionEntry) -> str:
        return f'<mets:mptr LOCTYPE="URL" xlink:href="{addresses[entry]}"/>' if entry in addresses else ""

    write_text(folder / "mets.xml", _document(edition, root, branches, pointer))


def _branches(leaves: Sequence[EditionEntry], top: EditionEntry) -> Branches:
    """The main tree from `top` down to `leaves`, since the pages are those of printed books in any tree."""
    branches: Branches = {}
    for entry in leaves:
        while entry is not top and entry.home:
            branches.setdefault(entry.home, {})[entry] = None
            entry = entry.home
    return branches


def _document(
    edition: Edition,
    top: EditionEntry,
    branches: Branches,
    pointer: Callable[[EditionEntry], str],
    files: str = "",
    pages: str = "",
) -> str:
    described: list[str] = []

    def division(entry: EditionEntry) -> str:
        described.append(
            f'<mets:dmdSec ID="card{entry.number}"><mets:mdWrap MDTYPE="MODS"><mets:xmlData>\n'
            f"{mods_record(_subject(edition, entry))}\n</mets:xmlData></mets:mdWrap></mets:dmdSec>\n"
        )
        is_part = entry.book is None and "/" in entry.path.strip("/")
        kind = "section" if is_part else _TYPES.get(entry.kind, entry.kind)
        about = f'ID="unit{entry.number}" DMDID="card{entry.number}" TYPE="{kind}" LABEL="{xml_text(entry.title)}"'
        return f"<mets:div {about}>{pointer(entry)}\n{''.join(map(division, branches.get(entry, ())))}</mets:div>\n"

    logical = division(top)
    agent = tagged("mets:name", edition.settings.publisher or edition.title)
    return (
        f'{XML_DECLARATION}<mets:mets xmlns:mets="{_METS}" xmlns:xlink="http://www.w3.org/1999/xlink" '
        'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
        f'xsi:schemaLocation="{_METS} http://www.loc.gov/standards/mets/mets.xsd" '
        f'OBJID="urn:uuid:{top.uid}" LABEL="{xml_text(top.title)}">\n'
        f'<mets:metsHdr LASTMODDATE="{utc_stamp(edition.modified)}">'
        f'<mets:agent ROLE="CREATOR" TYPE="ORGANIZATION">{agent}</mets:agent></mets:metsHdr>\n'
        f'{"".join(described)}{files}<mets:structMap TYPE="LOGICAL">\n{logical}</mets:structMap>\n{pages}</mets:mets>\n'
    )


def _subject(edition: Edition, entry: EditionEntry) -> ModsSubject:
    base, is_shown = edition.settings.base_url, entry.number < len(edition.entries)
    book = entry.book.title if entry.book and entry.book.kind == "book" else ""
    card = entry.card.with_values("note", *entry.card.values("note"), entry.description)
    address = base + entry.address if base and is_shown else ""
    return ModsSubject(entry.uid, card, entry.citation, book, address, edition.settings.rights)


class _MetsBook:
    def __init__(self, edition: Edition, folder: Path, progress: Progress) -> None:
        self._edition, self._folder, self._progress = edition, folder, progress
        self._groups: dict[str, list[str]] = {"MASTER": [], "FULLTEXT": [], "TEI": [], "PICTURES": []}
        self._scans: dict[str, str] = {}
        """The address of each scan, by its digest."""

    def write(self, book: EditionEntry, works: list[EditionEntry]) -> None:
        edition, gathered = self._edition, BookPages(self._edition)
        texts = [work for work in works if work.sha256]
        for work, outline in edition.texts(texts):
            gathered.add(work, outline)
            self._progress.advance(0)
        pages = gathered.pages
        divisions = "".join(self._page(pages, place) for place in range(len(pages)))
        pointers = self._write_tei(texts)
        self._progress.advance(len(works) - len(texts))
        files = "".join(
            f'<mets:fileGrp USE="{use}">\n{"".join(some)}</mets:fileGrp>\n'
            for use, some in self._groups.items()
            if some
        )
        links = [(book.number, "pages")] + [
            (work.number, f"page{number}") for number, page in enumerate(pages, 1) for work in dict.fromkeys(page.works)
        ]
        physical = divisions and (
            f'<mets:structMap TYPE="PHYSICAL">\n<mets:div ID="pages" TYPE="physSequence">\n{divisions}</mets:div>\n'
            "</mets:structMap>\n<mets:structLink>\n"
            + "".join(f'<mets:smLink xlink:from="unit{unit}" xlink:to="{page}"/>\n' for unit, page in links)
            + "</mets:structLink>\n"
        )
        files = files and f"<mets:fileSec>\n{files}</mets:fileSec>\n"
        document = _document(edition, book, _branches(works, book), lambda one: pointers.get(one, ""), files, physical)
        write_text(self._folder / "mets.xml", document)

    def _page(self, pages: Sequence[BookPage], place: int) -> str:
        page, number, image, size, pointers = pages[place], place + 1, "", None, ""
        if page.scan:
            image = self._scans[page.scan_digest] = f"scans/{number:05}{suffix_of(page.scan[1])}"
            (self._folder / "scans").mkdir(parents=True, exist_ok=True)
            shutil.copyfile(sound_file(self._edition, *page.scan), self._folder / image)
            media, size = _picture_facts(self._folder / image)
            pointers = self._file("MASTER", image, media)
        halves = (
            _edge_word(pages[place - 1], -1) if place and page.in_word else "",
            _edge_word(pages[number], 0) if number < len(pages) and pages[number].in_word else "",
        )
        size = (page.record.width, page.record.height) if page.record else size
        write_text(
            self._folder / f"alto/{number:05}.xml", alto_page(page, number, image and f"../{image}", size, halves)
        )
        pointers += self._file("FULLTEXT", f"alto/{number:05}.xml", "text/xml")
        self._progress.advance(0)
        label = page.label and f' ORDERLABEL="{xml_text(page.label)}"'
        return f'<mets:div ID="page{number}" TYPE="page" ORDER="{number}"{label}>{pointers}</mets:div>\n'

    def _write_tei(self, works: list[EditionEntry]) -> dict[EditionEntry, str]:
        edition, names, pointers = self._edition, FileNames(), {}
        pictures = _BookPictures(edition, self._folder / "tei", self._scans)
        for work, outline in edition.texts(works):
            address = f"tei/{names.take(work.path.rpartition('/')[2])}.xml"
            write_text(
                self._folder / address, work_as_tei(edition, work, outline, pictures, published_address(edition))
            )
            pointers[work] = self._file("TEI", address, "application/tei+xml")
            self._progress.advance()
        for address in pictures.addresses():
            self._file("PICTURES", f"tei/{address}", _PICTURE_TYPES[Path(address).suffix])
        return pointers

    def _file(self, use: str, address: str, media: str) -> str:
        """List a file that has been written, and give a pointer to it."""
        file, name = self._folder / address, f"{use.lower()}{len(self._groups[use]) + 1}"
        self._groups[use].append(
            f'<mets:file ID="{name}" MIMETYPE="{media}" SIZE="{file.stat().st_size}" CHECKSUMTYPE="SHA-256" '
            f'CHECKSUM="{file_digest(file)}"><mets:FLocat LOCTYPE="URL" xlink:href="{address}"/></mets:file>\n'
        )
        return f'<mets:fptr FILEID="{name}"/>'


class _BookPictures(PictureCopies):
    """The TEI points to the scans that the book has already."""

    def __init__(self, edition: Edition, folder: Path, scans: Mapping[str, str]) -> None:
        super().__init__(edition, folder, "pictures/")
        self._scans = scans

    def scan(self, work: EditionEntry, name: str) -> str | None:
        address = self._scans.get(work.files[name].sha256) if name in work.files else None
        return address and f"../{address}"


def _edge_word(page: BookPage, index: int) -> str:
    tokens = tokens_of("\n".join(page.running))
    return tokens[index].text if tokens else ""


def _picture_facts(file: Path) -> tuple[str, tuple[int, int] | None]:
    """Its media type and size."""
    from PIL import Image

    try:
        with Image.open(file) as image:
            return image.get_format_mimetype() or "application/octet-stream", image.size
    except (OSError, ValueError, Image.DecompressionBombError):
        return "application/octet-stream", None
