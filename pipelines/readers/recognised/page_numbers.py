"""Numbers the pages of a recognised book. Many numbers are misread or missing, but neighbours count up by one."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from izvod.core.i18n import tr
from izvod.core.phrasing import listing
from izvod.pipelines.formatted.edits import ParagraphEdit, apply_edits
from izvod.pipelines.formatted.model import Notice
from izvod.pipelines.readers.recognised.pages import RecognisedPage

_LOOK_ALIKES = str.maketrans("IlІіiïîÎ!tОоOoЗзSsбGвβ", "1111111111000033556666")
_ALIKE_DIGITS = {"5": "328", "3": "528", "9": "2", "2": "9", "8": "23", "4": "1", "1": "4"}
_ENDS = re.compile(r"\A\W*(\w{1,4})\b|\b(\w{1,4})\W*\Z")
# What a reading counts for, and what it costs to believe that the count slips by one, restarts or jumps.
_FROM_FIELD, _IN_DIGITS, _IN_LOOK_ALIKES = 1.6, 1.0, 0.6
_MISREAD = 0.6
_SLIP, _RESTART, _JUMP = 1.3, 1.9, 6.0
_FURTHEST = 12
"""How many pages the count is carried beyond the last number that was read."""
_RANGES_TOLD = 40


@dataclass
class _NumberReading:
    """A number read on a page, as the end of the best chain of readings that leads to it."""

    page: int
    offset: int
    """The number less the page's place in the file, which is the same throughout one pagination."""
    score: float
    previous: "_NumberReading | None"


def number_pages(pages: list[RecognisedPage]) -> list[Notice]:
    settled = -1
    for offset, run in groupby(_best_chain(_readings(pages)), lambda reading: reading.offset):
        read = [reading.page for reading in run]
        first, last = read[0], read[-1]
        start = max(settled + 1, first - _FURTHEST, 1 - offset)
        for at in range(start, min(len(pages), last + _FURTHEST + 1)):
            # A pagination that restarts takes its first pages back from the one before.
            if at >= first or start + offset == 1 or not pages[at].label:
                pages[at].label = str(at + offset)
        settled = last
    inferred = [at for at, page in enumerate(pages) if page.label and not _take_printed_number(page)]
    if not inferred:
        return []
    message = tr(
        "These page numbers were missing or misread, and were counted from their neighbours: {pages}.",
        pages=listing(_ranges(pages, inferred), _RANGES_TOLD),
    )
    return [Notice("page-inferred", message)]


def _readings(pages: list[RecognisedPage]) -> list[dict[int, float]]:
    """FineReader starts a section at its printed number, or else at its place in the file, which is larger.

    This still tells the printed numbers when another program has saved the file without its headers.
    """
    readings = [_numbers(page) for page in pages]
    offsets = [1]
    for at, page in enumerate(pages):
        if page.first_number:
            if page.first_number - at < max(offsets[-3:]) - 2:
                readings[at].setdefault(page.first_number, _FROM_FIELD)
            offsets.append(page.first_number - at)
    return [_with_misreadings(found) for found in readings]


def _best_chain(numbers: list[dict[int, float]]) -> list[_NumberReading]:
    """The readings that together have most weight, once every jump in the count is paid for."""
    nothing = _NumberReading(-1, 0, 0, None)
    latest: dict[int, _NumberReading] = {}
    best_before = [nothing]
    for at, weights in enumerate(numbers):
        readings = []
        for number, weight in weights.items():
            offset = number - at
            ways = [(latest[offset + step], _SLIP * abs(step)) for step in range(-2, 3) if offset + step in latest]
            ways += [(best_before[max(1 - offset, 0)], _RESTART), (best_before[at], _JUMP)]
            previous, cost = max(ways, key=lambda way: way[0].score - way[1])
            readings.append(_NumberReading(at, offset, previous.score - cost + weight, previous))
        latest |= {reading.offset: reading for reading in readings}
        best_before.append(max([best_before[-1], *readings], key=lambda reading: reading.score))
    chain, reading = [], best_before[-1]
    while reading.previous:
        chain.append(reading)
        reading = reading.previous
    return chain[::-1]


def _numbers(page: RecognisedPage) -> dict[int, float]:
    """What was read as the page's number, with the weight of each reading."""
    found = {}
    for line in [*page.bottom, *page.top]:
        for match in _ENDS.finditer(line.text):
            word = match[1] or match[2]
            if (digits := word.translate(_LOOK_ALIKES)).isdecimal() and int(digits):
                found[int(digits)] = _IN_DIGITS if word == digits else _IN_LOOK_ALIKES
    if page.shown_number:
        found[page.shown_number] = _FROM_FIELD
    return found


def _with_misreadings(found: dict[int, float]) -> dict[int, float]:
    """Old figures are much alike, and one of them may be misread in the same way on many pages in a row."""
    others = {
        int(digits[:at] + other + digits[at + 1 :]): weight * _MISREAD
        for number, weight in found.items()
        for digits in [str(number)]
        for at, digit in enumerate(digits)
        for other in _ALIKE_DIGITS.get(digit, "")
    }
    return {number: weight for number, weight in (others | found).items() if number > 0}


def _take_printed_number(page: RecognisedPage) -> bool:
    """Whether the number was read rightly. It is moved out of the running head, unless stray marks cling to it."""
    for line in [*page.top, *page.bottom]:
        if match := re.search(rf"\A\s*{page.label}(?:\s+|\Z)|\s+{page.label}\s*\Z", line.text):
            apply_edits(line, [ParagraphEdit(*match.span())])
            return True
    return _numbers(page).get(int(page.label), 0) >= _IN_DIGITS


def _ranges(pages: list[RecognisedPage], places: list[int]) -> Iterator[str]:
    for _, group in groupby(enumerate(places), lambda pair: (pair[1] - pair[0], int(pages[pair[1]].label) - pair[1])):
        labels = [pages[at].label for _, at in group]
        yield labels[0] if len(labels) == 1 else f"{labels[0]}–{labels[-1]}"
