"""Reading an EPUB book: its chapters are joined into one page, which the HTML reader then reads."""

import posixpath
import re
from pathlib import Path

from bs4 import BeautifulSoup, Tag

from izvod.core.i18n import tr
from izvod.core.progress import Progress, track
from izvod.dtd.markup import Target
from izvod.pipelines.formatted.model import Document
from izvod.pipelines.readers.builder import DocumentBuilder
from izvod.pipelines.readers.ebooks.archive import open_archive
from izvod.pipelines.readers.ebooks.epub_package import EpubPackage, NavigationEntry, resolve
from izvod.pipelines.readers.formats import builtin_reader
from izvod.pipelines.readers.html.encoding import decode_html
from izvod.pipelines.readers.html.notes import names_of
from izvod.pipelines.readers.html.reader import parse_html, read_page
from izvod.pipelines.readers.html.styles import StyleSheet, attribute
from izvod.pipelines.readers.office.languages import language_tag

_SELF_CLOSED = re.compile(r"<(?!(?:br|hr|img|meta|link|col|wbr)\b)([\w:-]+)((?:\s[^<>]*)?)/>")
_HEADINGS = ["h1", "h2", "h3", "h4", "h5", "h6"]
_VERSE = {"verse", "poem", "song", "hymn", "lyrics", "poetry", "stanza"}
_NOTES = {"footnote", "endnote", "rearnote", "note"}
_STYLES = {"salutation": "salutation", "signature": "signature", "dateline": "dateline", "subtitle": "subtitle"}
_STYLES |= {"bridgehead": "subtitle", "stage-direction": "stage"}


def read_epub(path: Path, encoding: str | None, progress: Progress) -> Document:
    draft = DocumentBuilder(str(path))
    with open_archive(path) as archive:
        package = EpubPackage(archive, path)
        book = _JoinedBook(package, draft)
        for name in track(package.texts, tr("Reading {file}", file=path.name), progress):
            book.add_chapter(name, encoding)
        book.mark_pages(package.entries("page-list"))
        book.mark_headings(package.entries("toc"))
        book.join_links()
        card = draft.document.card = package.card()
        draft.document.title, draft.document.author = ("".join(card.get(one, [])[:1]) for one in ("title", "author"))
        document = read_page(book.soup, StyleSheet("\n".join(book.styles.values())), draft, package.data, progress)
    document.language = language_tag("".join(card["language"][:1])) or document.language
    return document


def _meanings(tag: Tag) -> set[str]:
    """The words of its `epub:type` and its `role`, without their prefixes."""
    given = f"{attribute(tag, 'epub:type')} {attribute(tag, 'role')}".split()
    return {word.rpartition(":")[2].removeprefix("doc-") for word in given}


class _JoinedBook:
    def __init__(self, package: EpubPackage, draft: DocumentBuilder) -> None:
        self._package, self._draft = package, draft
        self.soup = BeautifulSoup("", "lxml")
        self.styles: dict[str, str] = {}
        self._places: dict[str, Tag] = {}
        """By `FILE` or `FILE#id`."""
        self._links: list[tuple[Tag, str]] = []

    def add_chapter(self, name: str, encoding: str | None) -> None:
        text = decode_html(self._package.data(name) or b" ", self._draft, encoding)
        page = parse_html(_SELF_CLOSED.sub(r"<\1\2></\1>", text))
        for sheet in page.select("link[rel~=stylesheet]"):
            file = resolve(name, attribute(sheet, "href"))
            self.styles[file] = self._package.data(file).decode(errors="replace")
        self.styles[name] = "\n".join(style.get_text() for style in page.find_all("style"))
        chapter = page.body or page.new_tag("div")
        chapter.name = "div"
        chapter.attrs.pop("class", None)
        self.soup.append(chapter)
        self._places[name] = chapter
        for drawing in chapter.find_all("svg"):
            # A cover or a plate is usually one picture wrapped in a drawing.
            if (image := drawing.find("image")) and not drawing.get_text().strip():
                drawing.replace_with(
                    page.new_tag("img", src=attribute(image, "xlink:href") or attribute(image, "href"))
                )
        for tag in [chapter, *chapter.find_all()]:
            self._places |= {f"{name}#{own}": tag for own in names_of(tag)}
            tag.attrs.pop("id", None)
            tag.attrs.pop("name", None)
            if tag.name == "a" and (address := attribute(tag, "href")) and not Target.parse(address).url:
                self._links.append((tag, resolve(name, address)))
            elif tag.name == "img" and not attribute(tag, "src").startswith("data:"):
                tag["src"] = resolve(name, attribute(tag, "src"))
            _restyle(tag)

    def mark_pages(self, pages: list[NavigationEntry]) -> None:
        for page in pages:
            if (place := self._places.get(page.target)) is None:
                continue
            if "pagebreak" not in _meanings(place) and "page" not in attribute(place, "class"):
                place.insert(0, place := self.soup.new_tag("span"))
            if place.get_text().strip(" \xa0\r\n-–—[]{}") in ("", page.label):
                place.name = "span"
                place.clear()
                place.attrs |= {"epub:type": "pagebreak", "title": page.label}

    def mark_headings(self, contents: list[NavigationEntry]) -> None:
        """Converters often leave a heading as a plain paragraph, which only the contents lead to."""
        for entry in contents:
            place = self._places.get(entry.target)
            first = place and place.find_next(string=re.compile(r"\w"))
            block = first and first.find_parent(["p", "div", *_HEADINGS])
            if block and block.name not in _HEADINGS and block.get_text().split() == entry.label.split():
                block.name = _HEADINGS[min(max(entry.depth, 1), len(_HEADINGS)) - 1]

    def join_links(self) -> None:
        """Give each place that is linked to a name that no other chapter uses."""
        taken: set[str] = set()
        for link, target in self._links:
            place = self._places.get(target) or self._places.get(target.partition("#")[0])
            if place is None:
                link["href"] = target
                continue
            if not place.has_attr("id"):
                file, _, own = target.partition("#")
                name = own or posixpath.splitext(posixpath.basename(file))[0]
                # A name that opens so is left out of the markup once the note stands at its call.
                name = f"_{name}" if _meanings(link) & {"noteref"} else name
                place["id"] = name = f"{name}-{len(taken)}" if name in taken else name
                taken.add(name)
            link["href"] = f"#{place['id']}"
            if _meanings(place) & _NOTES:
                link["role"] = "doc-noteref"
            if any(_meanings(one) & {"endnote", "endnotes", "rearnotes"} for one in (place, *place.parents)):
                link["class"] = "endnote"


def _restyle(tag: Tag) -> None:
    """Say what the book's own semantics mean by the styles that the default rules know."""
    meanings = _meanings(tag)
    around = {word for one in tag.parents for word in _meanings(one)} if tag.name in ("p", "cite", "li") else set()
    style = next((_STYLES[word] for word in sorted(meanings) if word in _STYLES), "")
    if "pagebreak" in meanings:
        tag.name = "span"
    elif meanings & _NOTES or (tag.name == "li" and around & {"endnotes", "footnotes", "rearnotes"}):
        tag.name = "div"
        tag.attrs.pop("hidden", None)
        tag.attrs.pop("class", None)
    elif tag.name in ("p", "cite") and "epigraph" in around | meanings:
        is_source = tag.name == "cite" and (not tag.parent or tag.parent.name != "p")
        if is_source or tag.name == "p":
            tag.name, tag["class"] = "p", "epigraph-source" if is_source else "epigraph"
    elif tag.name == "p" and tag.parent and tag.parent.name == "hgroup":
        tag["class"] = "subtitle"
    elif style and (tag.name == "p" or style == "stage"):
        tag["class"] = style
    elif tag.name == "p" and (around | meanings) & _VERSE and not tag.find_parent(["header", "footer"]):
        # A paragraph's indent would set in the first line of each stanza.
        tag["class"], tag["style"] = "verse", "text-indent: 0"


READER = builtin_reader(read_epub, "epub")
