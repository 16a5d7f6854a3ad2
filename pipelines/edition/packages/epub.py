"""EPUB 3, with pop-up notes and the list of printed pages."""

import re
import shutil
import uuid
import zipfile
from datetime import UTC
from pathlib import Path
from tempfile import TemporaryDirectory

from izvod.core import Progress
from izvod.core.i18n import later, tr
from izvod.core.progress import track
from izvod.dtd.markup import XML_DECLARATION
from izvod.pipelines.edition.cache.survey import PART_LENGTH, parts_of_anchors
from izvod.pipelines.edition.model.credits import CreditLine, credits_of, shared_credits
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.model.links import LinkEnd
from izvod.pipelines.edition.packages.books import (
    BookLinks,
    headings,
    imprint,
    repeated_in,
    sigla_lead,
    subject,
    title_block,
)
from izvod.pipelines.edition.packages.common import (
    PictureCopies,
    each_text,
    language_code,
    tagged,
    write_text,
    xml_text,
)
from izvod.pipelines.edition.packages.cover import cover_of
from izvod.pipelines.edition.packages.epub_metadata import accessibility, creators
from izvod.pipelines.edition.packages.indexes import BookIndex, book_indexes
from izvod.pipelines.edition.site.phrases import words_in
from izvod.pipelines.edition.writers import FormatWriter
from izvod.pipelines.render.links import hash_of
from izvod.pipelines.render.outline import WorkOutline
from izvod.pipelines.render.pieces import join, render_blocks
from izvod.pipelines.render.style import font_faces, font_files, stylesheet
from izvod.pipelines.render.variants import witness_list
from izvod.pipelines.render.writer import RenderOptions
from izvod.repository.describing.bibliography.identifiers import persistent_address
from izvod.resources import resource_path

PACKAGE = "EPUB/package.opf"
_CONTAINER = (
    f'{XML_DECLARATION}<container version="1.0" xmlns="urn:oasis:names:tc:opendocument:xmlns:container"><rootfiles>'
    f'<rootfile full-path="{PACKAGE}" media-type="application/oebps-package+xml"/></rootfiles></container>\n'
)
_MEDIA = {
    ".xhtml": "application/xhtml+xml",
    ".css": "text/css",
    ".jpg": "image/jpeg",
    ".png": "image/png",
    ".gif": "image/gif",
    ".ttf": "font/ttf",
    ".txt": "text/plain",
}


def write_epub(edition: Edition, file: Path, progress: Progress) -> None:
    with TemporaryDirectory(dir=edition.store.cache) as scratch:
        folder = Path(scratch)
        book = _EpubBook(edition, folder / "EPUB")
        for entry, outline in each_text(edition, tr("Writing the works"), progress):
            book.add(entry, outline)
        names = book.finish()
        write_text(folder / "META-INF/container.xml", _CONTAINER)
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr(_member("mimetype", zipfile.ZIP_STORED), "application/epub+zip")
            members = ["META-INF/container.xml", PACKAGE, *(f"EPUB/{name}" for name in names)]
            for name in track(members, tr("Packing"), progress):
                archive.writestr(_member(name, zipfile.ZIP_DEFLATED), (folder / name).read_bytes())


def _member(name: str, compression: int) -> zipfile.ZipInfo:
    member = zipfile.ZipInfo(name)
    member.compress_type, member.create_system, member.external_attr = compression, 3, 0o644 << 16
    return member


def book_styles() -> str:
    """The site's styles, less what the older engines in e-readers cannot parse."""
    plain = re.sub(r"(?<=\d)rem\b", "em", re.sub(r"[^{}\n]*:is\([^{}]*\{[^{}]*\}", "", stylesheet()))
    return plain + resource_path("packages", "book.css").read_text("utf-8")


def document(title: str, language: str, body: str, head: str) -> str:
    return (
        '<!DOCTYPE html>\n<html xmlns="http://www.w3.org/1999/xhtml" xmlns:epub="http://www.idpf.org/2007/ops" '
        f'lang="{language}" xml:lang="{language}">\n'
        f'<head><meta charset="UTF-8"/>{tagged("title", title)}{head}</head>\n'
        f'<body class="variants">\n{body}</body>\n</html>\n'
    )


def heading_of(entry: EditionEntry, titled: bool = True) -> str:
    lines = (
        tagged("p", entry.authors, ' class="author"'),
        tagged("h1", entry.title if titled else ""),
        tagged("p", entry.card.first("subtitle"), ' class="subtitle"'),
        tagged("p", entry.description, ' class="about"'),
    )
    return f'<header class="{"work" if entry.is_work else "part"}">{"".join(lines)}</header>\n'


def source_of(entry: EditionEntry) -> str:
    return tagged("p", entry.citation if entry.kind in ("work", "book") else "", ' class="source"')


def _credits(lines: list[CreditLine]) -> str:
    linked = (
        tagged("a", line.text, f' href="{xml_text(line.href)}"') if line.href else xml_text(line.text) for line in lines
    )
    return "".join(f'<p class="credit">{html}</p>' for html in linked)


def _file_of(entry: EditionEntry, part: int = 0) -> str:
    return f"text-{entry.number}{f'-{part + 1}' if part else ''}.xhtml"


def _address(place: LinkEnd) -> str:
    return _file_of(place.entry, place.part) + hash_of(place.anchor)


def _index(index: BookIndex) -> str:
    """An e-reader has no fixed pages, so each place is named by its work, fragment and printed page."""
    html = tagged("h1", index.title)
    for line in index.lines:
        first = {place.label: place for place in reversed(line.places)}
        labels = dict.fromkeys(place.label for place in line.places)
        links = "; ".join(tagged("a", label, f' href="{_address(first[label])}"') for label in labels)
        html += f'\n<p class="index-line">{tagged("b", line.heading)} {tagged("i", line.remark)} {links}</p>'
    return f'<section role="doc-index">{html}</section>\n'


class _SplitLinks(BookLinks):
    """The links of a work that takes several files."""

    def __init__(self, edition: Edition, work: EditionEntry, pictures: PictureCopies, outline: WorkOutline) -> None:
        super().__init__(edition, work, pictures, _address)
        self.parts = outline.parts(PART_LENGTH)
        self._files = {name: _file_of(work, part) for name, part in parts_of_anchors(outline, self.parts).items()}

    def local(self, anchor: str) -> str:
        return self._files.get(anchor, "") + hash_of(anchor)


class _EpubBook:
    def __init__(self, edition: Edition, folder: Path) -> None:
        self._edition, self._folder = edition, folder
        self._words = words_in(edition.settings.language)
        self._pictures = PictureCopies(edition, folder, "pictures/")
        self._shared_credits = shared_credits(edition)
        self._spine: dict[str, str] = {}
        self._contents: list[tuple[int, str, str]] = []
        self._pages: list[tuple[EditionEntry | None, str, str]] = []

    def add(self, entry: EditionEntry, outline: WorkOutline) -> None:
        depth = len(entry.ancestors())
        self._contents.append((max(1, depth), _file_of(entry), entry.listed_title))
        if entry.is_work:
            self._add_work(entry, outline, depth)
            return
        lines = [] if entry.parent else [*imprint(self._edition), self._words["draft"] * self._edition.draft]
        foot = "".join(tagged("p", line, ' class="imprint"') for line in lines)
        credited = "" if entry.parent else _credits(self._shared_credits)
        named = entry if entry.parent else subject(self._edition)
        self._page(_file_of(entry), named.title, heading_of(named) + source_of(named) + foot + credited)

    def _add_work(self, work: EditionEntry, outline: WorkOutline, depth: int) -> None:
        links = _SplitLinks(self._edition, work, self._pictures, outline)
        options = RenderOptions(
            notes="epub", language=self._edition.settings.language, repeated=repeated_in(work, outline)
        )
        sigla = witness_list(outline, options.language)
        repeated = title_block(work, outline)
        for part, numbers in enumerate(links.parts):
            text = join(render_blocks(outline, numbers, links, options))
            if not part:
                text = sigla + text if sigla_lead(outline) and repeated is None else text + sigla
            classes = "text" if part or repeated is None else "text titled"
            body = f'{"" if part else heading_of(work, repeated is None)}<div class="{classes}">\n{text}</div>\n'
            if part + 1 == len(links.parts):
                own = [line for line in credits_of(work.card, options.language) if line not in self._shared_credits]
                body += source_of(work) + _credits(own)
            self._page(_file_of(work, part), work.title, body, outline.language)
        for number, (level, title) in headings(work, outline).items():
            self._contents.append((depth + level, links.local(outline.fragments[number].anchor), title))
        self._pages += [(work.book, links.local(page.anchor), page.label) for page in outline.pages if page.label]

    def _page(self, name: str, title: str, body: str, language: str = "") -> None:
        language = language_code(language, self._edition.settings.language)
        head = '<link rel="stylesheet" href="book.css"/>'
        write_text(self._folder / name, XML_DECLARATION + document(title, language, body, head))
        self._spine[name] = "nav" if name == "nav.xhtml" else "mathml" if "<math " in body else ""

    def finish(self) -> list[str]:
        """Write the navigation and the package document, and give the names of all that the latter lists."""
        for index in book_indexes(self._edition):
            self._contents.append((1, f"index-{index.name}.xhtml", index.title))
            self._page(f"index-{index.name}.xhtml", index.title, _index(index))
        self._page("nav.xhtml", self._words["contents"], self._navigation())
        own = self._edition.own_files.get("templates/book.css", b"")
        (self._folder / "book.css").write_bytes((font_faces() + book_styles()).encode() + own)
        for name, font in font_files().items():
            shutil.copyfile(font, self._folder / name)
        names = [*self._spine, "book.css", *font_files(), *self._pictures.addresses()]
        named = subject(self._edition)
        title = self._edition.title if named is self._edition.root else named.title
        picture, suffix = cover_of(self._edition, named, title)
        names.append(f"cover{suffix}")
        (self._folder / names[-1]).write_bytes(picture)
        write_text(self._folder.parent / PACKAGE, self._package(named, title, names))
        return names

    def _shared_rights(self) -> str:
        terms = {work.card.first("rights") for work in self._edition.works if work.sha256}
        return terms.pop() if len(terms) == 1 else ""

    def _navigation(self) -> str:
        lines, depth = [], 0
        for level, href, title in self._contents:
            lines.append("<ol>" if level > depth else "</li>" + "</ol></li>" * (depth - level))
            lines.append(f'\n<li><a href="{href}">{xml_text(title)}</a>')
            depth = level
        html = f'<nav epub:type="toc" role="doc-toc" id="toc">{tagged("h1", self._words["contents"])}'
        html += f"{''.join(lines)}{'</li></ol>' * depth}</nav>\n"
        if self._pages:
            several = len({book for book, *_ in self._pages}) > 1
            pages = "".join(
                f'<li><a href="{href}">{xml_text(f"{label} ({book.path})" if several and book else label)}</a></li>\n'
                for book, href, label in self._pages
            )
            title = tagged("h2", self._words["pages"])
            html += f'<nav epub:type="page-list" role="doc-pagelist" hidden="hidden">{title}<ol>\n{pages}</ol></nav>\n'
        return html

    def _package(self, named: EditionEntry, title: str, names: list[str]) -> str:
        """The last of `names` is the cover."""
        edition, settings = self._edition, self._edition.settings
        scope = f"{edition.uid} {edition.selection.tree} {edition.selection.where}"
        paged = dict.fromkeys(book for book, *_ in self._pages if book)
        metadata = [
            tagged("dc:identifier", uuid.uuid5(uuid.NAMESPACE_URL, scope).urn, ' id="uid"'),
            tagged("dc:title", title),
            tagged("dc:identifier", persistent_address(named.card)),
            tagged("dc:language", settings.language),
            *creators(edition, named),
            tagged("dc:publisher", settings.publisher),
            tagged("dc:rights", settings.rights or self._shared_rights()),
            tagged("dc:description", edition.root.description),
            *(tagged("dc:source", book.citation) for book in paged),
            tagged("meta", f"{edition.modified.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}", ' property="dcterms:modified"'),
            *accessibility(self._pictures.addresses(), bool(self._pages), "mathml" in self._spine.values()),
            f'<meta name="cover" content="i{len(names) - 1}"/>',
            f'<meta name="izvod-edition" content="izvod:{edition.digest}"/>',
        ]
        items, roles = [], self._spine | {names[-1]: "cover-image"}
        for number, name in enumerate(names):
            properties = f' properties="{roles[name]}"' if roles.get(name) else ""
            items.append(f'<item id="i{number}" href="{name}" media-type="{_MEDIA[Path(name).suffix]}"{properties}/>')
        last = len(self._spine) - 1
        lines = [
            f'{XML_DECLARATION}<package xmlns="http://www.idpf.org/2007/opf" version="3.0" unique-identifier="uid">',
            '<metadata xmlns:dc="http://purl.org/dc/elements/1.1/">',
            *filter(None, metadata),
            "</metadata>\n<manifest>",
            *items,
            "</manifest>\n<spine>",
            *(f'<itemref idref="i{number}"/>' for number in (0, last, *range(1, last))),
            "</spine>\n</package>\n",
        ]
        return "\n".join(lines)


WRITER = FormatWriter(later("EPUB"), write_epub, suffix=".epub")
