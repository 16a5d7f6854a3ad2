"""Reading an HTML page as a browser would lay it out. Nothing is fetched: pictures come from the page's folder."""

import base64
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from html import escape
from pathlib import Path
from urllib.parse import unquote, unquote_to_bytes

from bs4 import BeautifulSoup, Tag
from bs4.element import NavigableString, PageElement, PreformattedString

from izvod.core.files import file_within, read_input
from izvod.core.i18n import tr
from izvod.core.progress import Progress
from izvod.pipelines.formatted.model import Block, Bookmark, Cell, Document, Formula, LineBreak, Note, PageBreak, Table
from izvod.pipelines.readers import limits
from izvod.pipelines.readers.builder import DocumentBuilder, StoryBuilder, has_content, strip_opening
from izvod.pipelines.readers.formats import builtin_reader
from izvod.pipelines.readers.html.encoding import decode_html
from izvod.pipelines.readers.html.notes import FoundNote, names_of, take_notes
from izvod.pipelines.readers.html.styles import InheritedStyle, StyleSheet, attribute, setting_of
from izvod.pipelines.readers.office.numbering import format_number
from izvod.pipelines.readers.office.symbols import symbol_table
from izvod.pipelines.readers.pictures import add_picture, is_picture

_BLOCKS = re.compile(
    "address|article|aside|blockquote|body|caption|center|dd|details|div|dl|dt|fieldset|figcaption|figure|footer|form"
    "|h[1-6]|header|hr|html|li|main|nav|ol|p|pre|section|summary|table|tbody|td|tfoot|th|thead|tr|ul"
    "|dir|hgroup|legend|listing|menu|noframes|option|plaintext|textarea|xmp"
)
_UNSEEN = ("script", "style", "template", "title", "meta", "link", "rp")
_EMBEDDED = ("iframe", "frame", "object", "embed", "video", "audio", "canvas", "svg")
# A browser draws these apart from the words beside them.
_BOXED = (*_EMBEDDED, "math", "mfrac", "button", "text")
_LIST_FORMS = {"a": "lowerLetter", "A": "upperLetter", "i": "lowerRoman", "I": "upperRoman"}
_SPACE = re.compile("[ \t\r\n\f]+")


_Walk = Iterator[tuple[list[PageElement], InheritedStyle]]
"""Yields the content to be read before it goes on."""


@dataclass(frozen=True)
class _HtmlPage:
    draft: DocumentBuilder
    picture: Callable[[str], bytes]
    sheet: StyleSheet
    notes: dict[int, FoundNote]
    progress: Progress


def read_html(path: Path, encoding: str | None, progress: Progress) -> Document:
    draft = DocumentBuilder(str(path))
    text = decode_html(read_input(path, limits.TEXT_SIZE), draft, encoding)
    progress.start(tr("Reading {file}", file=path.name))
    soup = parse_html(text)
    sheet = StyleSheet("\n".join(style.get_text() for style in soup.find_all("style")))
    author = soup.select_one("meta[name=author i]")
    draft.document.title = soup.title.get_text() if soup.title else ""
    draft.document.author = attribute(author, "content") if author else ""
    folder = path.resolve().parent
    return read_page(soup, sheet, draft, lambda name: _picture_file(name, folder), progress)


def parse_html(text: str) -> BeautifulSoup:
    if text.lstrip().startswith("<?xml"):
        # In XHTML this is text; the parser would take it for a comment.
        text = re.sub(r"<!\[CDATA\[(.*?)(?:\]\]>|\Z)", lambda data: escape(data[1], False), text, flags=re.DOTALL)
    # The parser would drop what follows the closing tags, which browsers show.
    text = re.sub(r"</(?:body|html)\s*>|<\?xml[^>]*>", "", text, flags=re.IGNORECASE)
    with warnings.catch_warnings(action="ignore"):
        return BeautifulSoup(text, "lxml", huge_tree=True)


def read_page(
    soup: BeautifulSoup, sheet: StyleSheet, draft: DocumentBuilder, picture: Callable[[str], bytes], progress: Progress
) -> Document:
    """`picture` gives the bytes of the file that an `img` names, or none."""
    page = _HtmlPage(draft, picture, sheet, take_notes(soup), progress)
    try:
        return draft.finish(_HtmlFlow(page).read(soup.contents, InheritedStyle()))
    except RecursionError as error:
        raise limits.too_deep(draft.name, limits.MARKUP_DEPTH) from error


class _HtmlFlow:
    def __init__(self, page: _HtmlPage) -> None:
        self._page = page
        self._story = StoryBuilder(page.draft)
        self._label = ""
        self._numbers: list[int] = []
        self._at_space = True

    def read(self, nodes: Iterable[PageElement], setting: InheritedStyle) -> list[Block]:
        with self._page.draft.nested():
            self._nodes(nodes, setting)
            self._end_paragraph(setting)
        return self._story.finish()

    def _nodes(self, nodes: Iterable[PageElement], setting: InheritedStyle) -> None:
        """Without recursion, since old pages leave thousands of `font` tags open."""
        walks = [self._walk(nodes, setting)]
        while walks:
            if len(walks) > limits.HTML_DEPTH:
                raise limits.too_deep(self._page.draft.name, limits.HTML_DEPTH)
            if inner := next(walks[-1], None):
                walks.append(self._walk(*inner))
            else:
                walks.pop()

    def _walk(self, nodes: Iterable[PageElement], setting: InheritedStyle) -> _Walk:
        for node in nodes:
            if isinstance(node, Tag):
                yield from self._element(node, setting)
            elif isinstance(node, NavigableString) and not isinstance(node, PreformattedString):
                self._text(str(node), setting)

    def _text(self, text: str, setting: InheritedStyle) -> None:
        if setting.font:
            # Only the codes of a keyboard's keys stand for other signs; Greek typed as Greek is itself.
            table = symbol_table(setting.font)
            text = re.sub("[!-~]+", lambda keys: keys[0].translate(table), text) if table else text
        if setting.keeps_lines:
            for at, line in enumerate(re.split("\r\n|[\r\n]", text)):
                if at:
                    self._story.end_paragraph(setting.layout)
                self._story.add_text(line, setting.look, setting.link)
        elif text := _SPACE.sub(" ", text).removeprefix(" " * self._at_space):
            self._story.add_text(text, setting.look, setting.link)
            self._at_space = text.endswith(" ")

    def _trim(self) -> None:
        self._story.trim_end()
        self._at_space = True

    def _end_paragraph(self, setting: InheritedStyle) -> None:
        """Bookmarks and page breaks alone make no paragraph; they wait for the next."""
        self._trim()
        inlines = self._story.inlines
        if not all(isinstance(inline, Bookmark | PageBreak) for inline in inlines):
            if isinstance(inlines[-1], LineBreak):
                inlines.pop()
            self._story.end_paragraph(setting.layout, self._label, setting.list_level)
            self._label = ""

    def _element(self, tag: Tag, outer: InheritedStyle) -> _Walk:
        if tag.name in _UNSEEN:
            return
        css = self._page.sheet.declarations(tag)
        if css.get("display") == "none" or tag.has_attr("hidden"):
            self._page.draft.hide(f" {tag.get_text()} ")
            return
        is_block = bool(_BLOCKS.fullmatch(tag.name)) or css.get("display") == "block"
        if is_block:
            self._page.progress.advance(0)
            self._end_paragraph(outer)
        if tag.name == "hr":
            self._page.draft.warn("object", tr("A horizontal rule was left out."))
        setting = setting_of(tag, css, outer, is_block)
        if css.get("page-break-before") == "always" or css.get("break-before") == "page":
            self._story.inlines.append(PageBreak())
        if not self._stands_for_something(tag, setting):
            self._story.inlines += [Bookmark(self._page.draft.legal(name)) for name in names_of(tag)]
            yield from self._content(tag, setting)
        if is_block:
            self._end_paragraph(setting)

    def _stands_for_something(self, tag: Tag, setting: InheritedStyle) -> bool:
        """Add the note or the page that the element stands for, if it does."""
        if found := self._page.notes.pop(id(tag), None):
            blocks = _HtmlFlow(self._page).read(found.content, InheritedStyle())
            strip_opening(blocks, found.mark)
            self._story.inlines.append(Note(blocks, found.kind, found.mark))
            self._at_space = False
            return True
        roles = " ".join(attribute(tag, name) for name in ("class", "role", "epub:type"))
        if tag.name == "span" and re.search(r"(?:^| |doc-)page(?:break|num)?(?: |$)", roles):
            label = tag.get_text().strip(" \xa0\r\n-–—[]") or attribute(tag, "title") or attribute(tag, "aria-label")
            if len(label) < 12:
                self._story.inlines.append(PageBreak(self._page.draft.legal(label)))
                return True
        return False

    def _content(self, tag: Tag, setting: InheritedStyle) -> _Walk:
        story = self._story
        if tag.name == "br":
            self._trim()
            story.inlines.append(LineBreak())
        elif tag.name == "img":
            add_picture(story, _picture_data(attribute(tag, "src"), self._page.picture), attribute(tag, "alt"))
            self._at_space = False
        elif tag.name == "table":
            self._table(tag, setting)
        elif tag.name == "math" and (tex := tag.select_one("annotation[encoding$=tex]")):
            story.inlines.append(Formula(story.draft.legal(tex.get_text()), attribute(tag, "display") == "block"))
            self._at_space = False
        elif tag.name in ("ol", "ul"):
            self._numbers.append(_number(tag, "start", 1) - 1)
            yield tag.contents, setting
            self._numbers.pop()
        else:
            if tag.name in (*_EMBEDDED, "math"):
                story.draft.lost_object(tag.name)
            elif tag.name == "li":
                self._label = self._item_label(tag)
            opening, closing = _drawn_around(tag)
            if opening:
                self._text(opening, setting)
            yield tag.contents, setting
            if closing:
                self._text(closing, setting)

    def _item_label(self, item: Tag) -> str:
        holder = item.find_parent(("ol", "ul"))
        if holder is None or holder.name == "ul" or not self._numbers:
            return "•"
        self._numbers[-1] = _number(item, "value", self._numbers[-1] + 1)
        return format_number(self._numbers[-1], _LIST_FORMS.get(attribute(holder, "type"), "decimal")) + "."

    def _table(self, tag: Tag, setting: InheritedStyle) -> None:
        table = Table()
        inside = replace(setting, layout=InheritedStyle().layout, list_level=0)
        for cells in self._rows(tag, setting):
            row = []
            for cell in cells:
                blocks = _HtmlFlow(self._page).read([cell], inside)
                rows, columns = (limits.cell_span(attribute(cell, name)) for name in ("rowspan", "colspan"))
                row.append(Cell(blocks, rows, columns))
            table.header_rows += table.header_rows == len(table.rows) and all(cell.name == "th" for cell in cells)
            table.rows.append(row)
        filled = [cell for row in table.rows for cell in row if has_content(cell.blocks)]
        if len(table.rows) == len(filled) == 1:
            # Old pages are laid out inside a table.
            self._story.blocks += filled[0].blocks
        elif table.rows:
            self._story.blocks.append(table)

    def _rows(self, holder: Tag, setting: InheritedStyle) -> list[list[Tag]]:
        """The cells, row by row. Anything else in the table is read at once, so it stands before it, as in browsers."""
        rows: list[list[Tag]] = []
        cells: list[Tag] = []
        for node in holder.contents:
            if isinstance(node, Tag) and node.name in ("td", "th"):
                cells.append(node)
            elif isinstance(node, Tag) and node.name in ("tr", "thead", "tbody", "tfoot", "form"):
                rows += self._rows(node, setting)
            else:
                self._nodes([node], setting)
        self._end_paragraph(setting)
        return [cells, *rows] if cells else rows


def _drawn_around(tag: Tag) -> tuple[str, str]:
    """What a browser shows on either side of an element, though the page does not spell it out."""
    if tag.name == "q":
        if not re.search("[а-яА-Я]", tag.get_text()):
            return "“", "”"
        return ("„", "“") if tag.find_parent("q") else ("«", "»")
    if tag.name == "rt":
        return " (", ")"
    if tag.parent and tag.parent.name == "mfrac" and tag.find_previous_sibling():
        return "/", ""
    return (" ", " ") if tag.name in _BOXED else ("", "")


def _number(tag: Tag, name: str, default: int) -> int:
    digits = re.match(r"\s*\d{1,6}", attribute(tag, name))
    return int(digits[0]) if digits else default


def _picture_data(source: str, picture: Callable[[str], bytes]) -> bytes:
    if not source.startswith("data:"):
        return picture(source)
    kind, _, data = source.partition(",")
    try:
        return base64.b64decode(data + "==") if kind.endswith(";base64") else unquote_to_bytes(data)
    except ValueError:
        return b""


def _picture_file(source: str, folder: Path) -> bytes:
    """Only a picture, and only from within the page's folder, so that a page cannot publish the user's other files."""
    try:
        file = file_within(folder, unquote(source.partition("?")[0]).replace("\\", "/").lstrip("/"))
        content = file.read_bytes() if file and file.stat().st_size <= limits.FILE_SIZE else b""
        return content if is_picture(content) else b""
    except (OSError, ValueError):
        return b""


READER = builtin_reader(read_html, "html")
