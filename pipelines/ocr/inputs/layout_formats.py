"""Readers of other engines' results: ALTO, hOCR, PAGE XML and ABBYY XML. Each gives a scan's name and its record."""

import itertools
import re
import statistics
from collections.abc import Iterator

from lxml import etree

from izvod.pipelines.ocr.layout.reading_order import mark_margins
from izvod.pipelines.ocr.record import Box, PageRecord, RecordedLine, RecordedWord, around

_HOCR_LINES = {"ocr_line", "ocrx_line", "ocr_header", "ocr_caption", "ocr_textfloat"}
_PAGE_PICTURES = ("{*}ImageRegion", "{*}LineDrawingRegion", "{*}ChartRegion", "{*}MapRegion")
_TRUE = ("1", "true")
_UNSTATED = 0.9
"""The confidence of a word for which the file gives none."""
_SUSPICIOUS = 0.5
"""The confidence of a word with a letter that FineReader marks as uncertain."""


def _words(text: str, box: Box, confidence: float, italic: bool) -> list[RecordedWord]:
    """Some programs give a whole line as one string; its words then share the box by their lengths."""
    step = box.width / max(1, len(text))
    places = (
        (found[0], box.left + step * found.start(), box.left + step * found.end())
        for found in re.finditer(r"\S+", text)
    )
    return [
        RecordedWord(
            word, box._replace(left=round(left), right=round(right)), min(1, max(0, confidence)), italic=italic
        )
        for word, left, right in places
    ]


def _page(width: float, height: float, rows: list[list[RecordedWord]], pictures: list[Box], engine: str) -> PageRecord:
    lines = [RecordedLine(words, 0.5 * statistics.median(word.box.height for word in words)) for words in rows if words]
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


def read_alto(root: etree._Element) -> Iterator[tuple[str, PageRecord]]:
    italics = {style.get("ID") for style in root.iter("{*}TextStyle") if "italic" in style.get("FONTSTYLE", "")}
    for page in root.iter("{*}Page"):
        rows = []
        for line in page.iter("{*}TextLine"):
            words: list[RecordedWord] = []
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


def read_hocr(root: etree._Element) -> Iterator[tuple[str, PageRecord]]:
    # Tesseract can nest the readings that it rejected inside a word.
    for span in root.iter("span"):
        if span.get("id", "").startswith(("lstm_choices", "choice_", "timestep", "symbol_")):
            span.text = None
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


def _page_box(element: etree._Element) -> Box:
    """Before 2013, PAGE XML gave each corner as an element."""
    coordinates = element.find("{*}Coords")
    if coordinates is None:
        return Box(0, 0, 0, 0)
    points = [point.split(",") for point in coordinates.get("points", "").split()]
    points += [[point.get("x", "0"), point.get("y", "0")] for point in coordinates.iter("{*}Point")]
    corners = [(round(float(x)), round(float(y))) for x, y in points] or [(0, 0)]
    return around(Box(x, y, x, y) for x, y in corners)


def _page_words(element: etree._Element) -> list[RecordedWord]:
    """Of several readings, the one with the lowest index is the main one."""
    reading = min(element.iterfind("{*}TextEquiv"), key=lambda one: int(one.get("index", 0)), default=None)
    if reading is None:
        return []
    italic = any(style.get("italic") in _TRUE for style in element.iterfind("{*}TextStyle"))
    text = reading.findtext("{*}Unicode") or reading.findtext("{*}PlainText") or ""
    return _words(text, _page_box(element), float(reading.get("conf", _UNSTATED)), italic)


def _page_rows(region: etree._Element) -> list[list[RecordedWord]]:
    rows = []
    for line in region.iterfind("{*}TextLine"):
        whole = _page_words(line)
        words = [word for part in line.iterfind("{*}Word") for word in _page_words(part)]
        # Transkribus corrects a line's text and leaves its words as they were.
        agree = not whole or [word.text for word in whole] == [word.text for word in words]
        rows.append(words if agree else whole)
    if any(rows) or any(map(_page_rows, region.iterfind("{*}TextRegion"))):
        return rows
    box, texts = _page_box(region), region.findtext("{*}TextEquiv/{*}Unicode", "").strip().splitlines()
    tops = [box.top + box.height * row // max(1, len(texts)) for row in range(len(texts) + 1)]
    return [
        _words(text, box._replace(top=tops[row], bottom=tops[row + 1]), _UNSTATED, False)
        for row, text in enumerate(texts)
    ]


def _reading_order(group: etree._Element) -> Iterator[str]:
    for member in sorted(group.iterchildren(etree.Element), key=lambda one: int(one.get("index", 0))):
        yield member.get("regionRef", "")
        yield from _reading_order(member)


def read_page_xml(root: etree._Element) -> Iterator[tuple[str, PageRecord]]:
    for page in root.iter("{*}Page"):
        names = [name for order in page.iterfind("{*}ReadingOrder") for name in _reading_order(order) if name]
        places = {name: place for place, name in enumerate(names)}
        # A table's cells take the table's place; regions that the order leaves out come last.
        regions = {
            region: next(
                (places[name] for one in (region, *region.iterancestors()) if (name := one.get("id", "")) in places),
                len(names),
            )
            for region in page.iter("{*}TextRegion", "{*}TableCell")
        }
        rows = [row for region in sorted(regions, key=regions.__getitem__) for row in _page_rows(region)]
        pictures = [_page_box(picture) for picture in page.iter(*_PAGE_PICTURES)]
        width, height = float(page.get("imageWidth", 0)), float(page.get("imageHeight", 0))
        yield page.get("imageFilename", ""), _page(width, height, rows, pictures, "page-xml")


def _abbyy_box(element: etree._Element) -> Box:
    return Box(*(int(element.get(side, 0)) for side in "ltrb"))


def _abbyy_letter(letter: etree._Element) -> str:
    """The character may stand before or after the rejected readings that are nested in it."""
    return "".join([letter.text or "", *(child.tail or "" for child in letter)]).strip()


def _abbyy_words(line: etree._Element) -> list[RecordedWord]:
    runs = line.findall("{*}formatting")
    italic = {run for run in runs if run.get("italic") in _TRUE}
    letters = [letter for run in runs for letter in run.iterfind("{*}charParams")]
    if not letters:
        text = "".join(run.text or "" for run in runs)
        return _words(text, _abbyy_box(line), _UNSTATED, len(italic) == len(runs))
    words = []
    for is_word, group in itertools.groupby(letters, lambda letter: bool(_abbyy_letter(letter))):
        if is_word:
            word = list(group)
            confidence = _SUSPICIOUS if any(letter.get("suspicious") in _TRUE for letter in word) else _UNSTATED
            is_italic = 2 * sum(letter.getparent() in italic for letter in word) > len(word)
            words += _words("".join(map(_abbyy_letter, word)), around(map(_abbyy_box, word)), confidence, is_italic)
    return words


def read_abbyy(root: etree._Element) -> Iterator[tuple[str, PageRecord]]:
    for page in root.iter("{*}page"):
        rows = [_abbyy_words(line) for line in page.iter("{*}line")]
        pictures = [_abbyy_box(block) for block in page.iter("{*}block") if block.get("blockType") == "Picture"]
        yield "", _page(float(page.get("width", 0)), float(page.get("height", 0)), rows, pictures, "abbyy")
