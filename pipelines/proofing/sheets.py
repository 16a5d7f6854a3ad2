"""A text cut into its printed pages, so that only those in use need be examined."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from urllib.parse import unquote

from izvod.dtd.text.elements import PRINTED
from izvod.dtd.text.reading_text import ReadingText
from izvod.dtd.text.tokens import TokenKind, scan_for, value_of
from izvod.dtd.text.views import Placement, ReadingView

_LONGEST = 8000
"""Bytes of a stretch with no scan; a longer one is cut between blocks."""
_CUT_BEFORE = ("p", "l", "para", "item", "row", "bibl")
_AS_PRINTED = ReadingView(comments=Placement.OMITTED, sides=PRINTED, inside_objects=False)


@dataclass(frozen=True, slots=True)
class Sheet:
    """A printed page's part of the source, from just after its `pb`; or a stretch of a text with no pages."""

    start: int
    end: int
    label: str = ""
    scan: str = ""
    in_word: bool = False
    """A word runs on into it."""
    mark: int = -1
    """Where its `pb` starts; -1 for a stretch that none opens."""


def sheets_of(data: bytes) -> list[Sheet]:
    """At least one. The header is left out."""
    sheets, current = [], Sheet(text_start(data), len(data))
    for tag in scan_for(data, ["pb"], current.start):
        if tag.is_element:
            sheets.append(replace(current, end=tag.start))
            label, scan, joint = (value_of(data, tag, name) for name in ("n", "facs", "break"))
            current = Sheet(tag.end, len(data), label, unquote(scan), joint == "no", tag.start)
    return [part for sheet in [*sheets, current] for part in _cut(data, sheet)]


def has_scans(data: bytes) -> bool:
    return b"facs" in data and any(sheet.scan for sheet in sheets_of(data))


def sheet_at(sheets: Sequence[Sheet], offset: int) -> int:
    """The number of the sheet that holds the offset. A `pb` belongs to the page that it opens."""
    return min(bisect_right(sheets, offset - 1, key=lambda sheet: sheet.end), len(sheets) - 1)


def text_start(data: bytes) -> int:
    return max(0, data.find(b"</teiHeader>"))


def printed_text(data: bytes) -> ReadingText:
    """The words that stand on the source's pages: no header, working comments or formulas."""
    return ReadingText(data, view=_AS_PRINTED)


def _cut(data: bytes, sheet: Sheet) -> Iterator[Sheet]:
    if not sheet.scan and sheet.end - sheet.start > _LONGEST:
        for block in scan_for(data, _CUT_BEFORE, sheet.start, sheet.end):
            if block.kind is TokenKind.OPEN and block.start - sheet.start >= _LONGEST:
                yield replace(sheet, end=block.start)
                sheet = replace(sheet, start=block.start, in_word=False, mark=-1)
    yield sheet
