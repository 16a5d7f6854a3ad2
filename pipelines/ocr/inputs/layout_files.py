"""Reads other engines' ALTO, hOCR, PAGE XML or ABBYY XML files, and matches their pages to scans."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from lxml import etree

from izvod.core.decoding import decode_text
from izvod.core.errors import InputError
from izvod.core.files import MEGABYTE, read_input
from izvod.core.i18n import tr
from izvod.pipelines.ocr.inputs.file_types import SCAN_SUFFIXES, files_in
from izvod.pipelines.ocr.inputs.layout_formats import read_abbyy, read_alto, read_hocr, read_page_xml
from izvod.pipelines.ocr.inputs.sources import SourcePage
from izvod.pipelines.ocr.record import PageRecord

_LIMIT = 200 * MEGABYTE
_XML_READERS = {
    rb"<(?:\w+:)?alto\b": read_alto,
    rb"<(?:\w+:)?PcGts\b": read_page_xml,
    rb"<(?:\w+:)?document\b[^>]*abbyy\.com/FineReader_xml": read_abbyy,
}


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
    """The pages of a file in one of those formats; none if it is in another."""
    data = read_input(path, _LIMIT)
    try:
        head = data[:4000].replace(b"\0", b"")
        if read := next((reader for root, reader in _XML_READERS.items() if re.search(root, head)), None):
            pages = list(read(etree.fromstring(data, etree.XMLParser(resolve_entities=False, no_network=True))))
        elif b"ocr_page" in data.replace(b"\0", b""):
            text = decode_text(data, str(path)).text
            pages = list(read_hocr(etree.fromstring(text.encode(), etree.HTMLParser(encoding="utf-8"))))
        else:
            return []
    except (etree.XMLSyntaxError, ValueError, IndexError, OverflowError) as error:
        raise InputError(
            tr("{file} is damaged ALTO, hOCR, PAGE XML or ABBYY XML: {cause}. Export it again.", file=path, cause=error)
        ) from error
    return [LayoutPage(path, PureWindowsPath(image).name, page.to_json()) for image, page in pages]


def _stems(layout: LayoutPage) -> list[str]:
    own = re.sub(r"([._-](alto|hocr|page|abbyy))?$", "", layout.path.stem, count=1, flags=re.IGNORECASE)
    return [name.casefold() for name in (layout.path.stem, own, Path(own).stem, Path(layout.image).stem) if name]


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
