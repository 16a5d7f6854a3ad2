"""A text cut into its printed pages, so that only those in use need be examined."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from urllib.parse import unquote

from izvod.editor.prose import Prose
from izvod.editor.tokens import OPAQUE, TAG_REST, Kind, Token, value_of

_LONGEST = 8000
"""Bytes of a stretch with no scan; a longer one is cut between blocks."""
_PAGE_BREAK = re.compile(rb"<(?:" + OPAQUE + rb"|(pb)(?=[\s/>])" + TAG_REST + rb")", re.DOTALL)
_BLOCK = re.compile(rb"<(?:p|l|para|item|row|bibl)[\s>]")
COMMENT = rb"""<note\s[^<>]*?type\s*=\s*["']comment["'][^<>]*(?<!/)>(?P<words>.*?)</note\s*>"""
_NOT_TEXT = re.compile(
    rb"<" + b"(?:" + OPAQUE + rb")|(?P<comment>" + COMMENT + rb")"
    rb"|(?P<object><(?:gap|graphic|space|formula)\b[^<>]*/>|<formula\b.*?</formula\s*>)",
    re.DOTALL,
)


@dataclass(frozen=True, slots=True)
class Sheet:
    """A printed page's part of the source, from just after its `pb`; or a stretch of a text with no pages."""

    start: int
    end: int
    label: str = ""
    scan: str = ""
    in_word: bool = False
    """A word runs on into it."""


def sheets_of(data: bytes) -> list[Sheet]:
    """At least one. The header is left out."""
    sheets, current = [], Sheet(text_start(data), len(data))
    for match in _PAGE_BREAK.finditer(data, current.start):
        if match[1]:
            sheets.append(replace(current, end=match.start()))
            tag = Token(Kind.EMPTY, "pb", *match.span())
            label, scan, joint = (value_of(data, tag, name) for name in ("n", "facs", "break"))
            current = Sheet(tag.end, len(data), label, unquote(scan), joint == "no")
    return [part for sheet in [*sheets, current] for part in _cut(data, sheet)]


def has_scans(data: bytes) -> bool:
    return b"facs" in data and any(sheet.scan for sheet in sheets_of(data))


def sheet_at(sheets: Sequence[Sheet], offset: int) -> int:
    """The number of the sheet that holds the offset. A `pb` belongs to the page that it opens."""
    return min(bisect_right(sheets, offset - 1, key=lambda sheet: sheet.end), len(sheets) - 1)


def text_start(data: bytes) -> int:
    return max(0, data.find(b"</teiHeader>"))


def wording(data: bytes, start: int = 0) -> Prose:
    """The reading text without working comments, and with one placeholder for each formula, gap or picture."""
    return Prose(_NOT_TEXT.sub(_blanked, data), start)


def _blanked(match: re.Match[bytes]) -> bytes:
    length = len(match[0])
    if match["comment"]:
        return b"<!--" + b" " * (length - 7) + b"-->"
    return b"&" + b"x" * (length - 2) + b";" if match["object"] else match[0]


def _cut(data: bytes, sheet: Sheet) -> Iterator[Sheet]:
    position = sheet.start + _LONGEST
    while not sheet.scan and (block := _BLOCK.search(data, position, sheet.end)):
        position = block.end()
        if data.rfind(b"<!--", sheet.start, position) <= data.rfind(b"-->", sheet.start, position):
            yield replace(sheet, end=block.start())
            sheet = replace(sheet, start=block.start(), in_word=False)
            position += _LONGEST
    yield sheet
