"""What other engines read: ALTO and hOCR, and which scan each page of it belongs to."""

import itertools
import re
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from lxml import etree

from izvod.core.decoding import decode_text
from izvod.core.errors import InputError
from izvod.core.files import MEGABYTE, read_input
from izvod.core.i18n import tr
from izvod.pipelines.ocr.arrange import mark_margins
from izvod.pipelines.ocr.kinds import SCAN_SUFFIXES, files_in
from izvod.pipelines.ocr.record import Box, Line, PageRecord, Word
from izvod.pipelines.ocr.sources import SourcePage

_LIMIT = 200 * MEGABYTE
_HOCR_LINES = {"ocr_line", "ocrx_line", "ocr_header", "ocr_caption", "ocr_textfloat"}
_UNSTATED = 0.9
"""The confidence of a word for which the file gives none."""


@dataclass(frozen=True)
class LayoutPage:
    path: Path
    image: str
    """The scan's file name, where the file tells it."""
    stored: bytes
    """A record in the file's own units, kept as JSON to take less memory."""

    def record(self, width: int, height: int) -> PageRecord:
        """The page, scaled to an image of that size."""
        page = PageRecord.from_json(self.stored)
        factor = width / page.width if page.width else 1
        for line in page.lines:
            line.size *= factor
            for word in line.words:
                word.box = word.box.scaled(factor)
        page.pictures = [box.scaled(factor) for box in page.pictures]
        page.width, page.height = width, height
        return page


def read_layout(path: Path) -> list[LayoutPage]:
    """The pages of an ALTO or hOCR file; none if it is neither."""
    data = read_input(path, _LIMIT)
    try:
        head = data[:4000].replace(b"\0", b"")
        if re.search(rb"<(?:\w+:)?alto\b", head):
            pages = list(_alto(etree.fromstring(data, etree.XMLParser(resolve_entities=False, no_network=True))))
        elif b"ocr_page" in data.replace(b"\0", b""):
            text = decode_text(data, str(path)).text
            pages = list(_hocr(etree.fromstring(text.encode(), etree.HTMLParser(encoding="utf-8"))))
        else:
            return []
    except (etree.XMLSyntaxError, ValueError, IndexError, OverflowError) as error:
        raise InputError(
            tr("{file} is damaged ALTO or hOCR: {cause}. Export it again.", file=path, cause=error)
        ) from error
    return [LayoutPage(path, PureWindowsPath(image).name, page.to_json()) for image, page in pages]


def _stems(layout: LayoutPage) -> list[str]:
    own = re.sub(r"([._-](alto|hocr))?$", "", layout.path.stem, count=1, flags=re.IGNORECASE)
    return [name.casefold() for name in (own, Path(own).stem, Path(layout.image).stem) if name]


def scan_beside(layout: LayoutPage) -> Path:
    scans = {path.stem.casefold(): path for path in files_in(layout.path.parent, SCAN_SUFFIXES)}
    for stem in _stems(layout):
        if stem in scans:
            return scans[stem]
    raise InputError(tr("{file} has no scan of the same name beside it. Name its scans too.", file=layout.path))


def pair(layouts: Sequence[LayoutPage], pages: Sequence[SourcePage]) -> dict[SourcePage, LayoutPage]:
    """By name; failing that, in order if there are as many of each."""
    by_stem: dict[str, list[LayoutPage]] = {}
    for layout in layouts:
        for stem in set(_stems(layout)):
            by_stem.setdefault(stem, []).append(layout)
    named = {page: by_stem.get(page.path.stem.casefold(), []) for page in pages}
    pairs = {page: found[page.number - 1] for page, found in named.items() if len(found) == page.count}
    if pairs or not layouts:
        return pairs
    if len(layouts) != len(pages):
        raise InputError(
            tr(
                "{file} cannot be paired with the scans: pages of text: {texts}, scans: {scans}. "
                "Give each file its scan's name.",
                file=layouts[0].path,
                texts=len(layouts),
                scans=len(pages),
            )
        )
    return dict(zip(pages, layouts, strict=True))


def _words(text: str, box: Box, confidence: float, italic: bool) -> list[Word]:
    """Some programs give a whole line as one string; its words then share the box by their lengths."""
    step = box.width / max(1, len(text))
    places = (
        (found[0], box.left + step * found.start(), box.left + step * found.end())
        for found in re.finditer(r"\S+", text)
    )
    return [
        Word(word, box._replace(left=round(left), right=round(right)), min(1, max(0, confidence)), italic=italic)
        for word, left, right in places
    ]


def _page(width: float, height: float, rows: list[list[Word]], pictures: list[Box], engine: str) -> PageRecord:
    lines = [Line(words, 0.5 * statistics.median(word.box.height for word in words)) for words in rows if words]
    # Boxes tell too little about the size of type to set one line against another.
    usual = statistics.median([line.size for line in lines] or [0])
    for line in lines:
        line.size = usual
    mark_margins(lines, usual)
    lines.sort(key=lambda line: line.role == "margin")
    for above, line in itertools.pairwise(lines):
        line.column = above.column + (line.box.bottom < above.box.top)
    return PageRecord("", round(width), round(height), lines, pictures, engine=engine)


def _alto_box(element: etree._Element) -> Box:
    left, top, width, height = (float(element.get(name, 0)) for name in ("HPOS", "VPOS", "WIDTH", "HEIGHT"))
    return Box(round(left), round(top), round(left + width), round(top + height))


def _alto(root: etree._Element) -> Iterator[tuple[str, PageRecord]]:
    italics = {style.get("ID") for style in root.iter("{*}TextStyle") if "italic" in style.get("FONTSTYLE", "")}
    for page in root.iter("{*}Page"):
        rows = []
        for line in page.iter("{*}TextLine"):
            words: list[Word] = []
            for part in line.iter("{*}String", "{*}HYP"):
                if etree.QName(part).localname == "String":
                    styles = (part.get("STYLEREFS") or line.get("STYLEREFS", "")).split()
                    italic = "italic" in part.get("STYLE", "") or not italics.isdisjoint(styles)
                    box = _alto_box(part if part.get("WIDTH") else line)
                    words += _words(part.get("CONTENT", ""), box, float(part.get("WC", _UNSTATED)), italic)
                elif words and not words[-1].text.endswith("-"):
                    words[-1].text += "-"
            rows.append(words)
        pictures = [_alto_box(picture) for picture in page.iter("{*}Illustration")]
        record = _page(float(page.get("WIDTH", 0)), float(page.get("HEIGHT", 0)), rows, pictures, "alto")
        yield root.findtext(".//{*}fileName", "").strip(), record


def _title(element: etree._Element, name: str) -> str:
    found = re.search(rf"\b{name}\s+([^;]*)", element.get("title", ""))
    return found[1].strip().strip('"') if found else ""


def _hocr_box(element: etree._Element) -> Box:
    left, top, right, bottom = map(int, (_title(element, "bbox") or "0 0 0 0").split())
    return Box(left, top, right, bottom)


def _of_class(parent: etree._Element, classes: set[str]) -> list[etree._Element]:
    return [each for each in parent.iter(etree.Element) if classes.intersection(each.get("class", "").split())]


def _hocr(root: etree._Element) -> Iterator[tuple[str, PageRecord]]:
    for page in _of_class(root, {"ocr_page"}):
        rows = []
        for line in _of_class(page, _HOCR_LINES):
            if len(_of_class(line, _HOCR_LINES)) > 1:
                continue
            words = []
            for span in _of_class(line, {"ocrx_word"}) or [line]:
                pieces = [str(piece) for piece in span.itertext()]
                text = "".join(pieces if span is line else filter(str.strip, pieces))
                confidence = float(_title(span, "x_wconf") or 100 * _UNSTATED) / 100
                words += _words(text, _hocr_box(span), confidence, next(span.iter("em", "i"), None) is not None)
            rows.append(words)
        box = _hocr_box(page)
        pictures = [_hocr_box(picture) for picture in _of_class(page, {"ocr_photo", "ocr_image"})]
        yield _title(page, "image"), _page(box.right, box.bottom, rows, pictures, "hocr")
