"""Numbers the pages of a recognised book. Many numbers are misread or missing, but neighbours count up by one."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from izvod.core.i18n import tr
from izvod.core.phrasing import listing
from izvod.pipelines.formatted.editing import Edit, apply_edits
from izvod.pipelines.formatted.model import Notice
from izvod.pipelines.readers.recognised.pages import RecognisedPage

_LOOK_ALIKES = str.maketrans("IlІіiïîÎ!tОоOoЗзSsбGвβ", "1111111111000033556666")
_ENDS = re.compile(r"\A\W*(\w{1,4})\b|\b(\w{1,4})\W*\Z")
# What a reading counts for, and what it costs to believe that the count jumps.
_FROM_FIELD, _IN_DIGITS, _IN_LOOK_ALIKES = 1.6, 1.0, 0.6
_RESTART, _MISSED_BREAK = 1.5, 0.9
_FURTHEST = 12
"""How many pages the count is carried beyond the last number that was read."""
_RANGES_TOLD = 40


@dataclass
class _Reading:
    """A number read on a page, as the end of the best chain of readings that leads to it."""

    page: int
    offset: int
    """The number less the page's place in the file, which is the same throughout one pagination."""
    score: float
    previous: "_Reading | None"


def number_pages(pages: list[RecognisedPage]) -> list[Notice]:
    runs = [list(run) for _, run in groupby(_best_chain(pages), lambda reading: reading.offset)]
    settled = -1
    for run in runs:
        first, last, offset = run[0].page, run[-1].page, run[0].offset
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


def _best_chain(pages: list[RecognisedPage]) -> list[_Reading]:
    latest: dict[int, _Reading] = {}
    best: _Reading | None = None
    for at, page in enumerate(pages):
        readings = []
        for number, weight in _numbers(page).items():
            offset = number - at
            ways = [(-_RESTART, None), *([(best.score - _RESTART, best)] if best else [])]
            for missed in range(3):
                if earlier := latest.get(offset - missed):
                    ways.append((earlier.score - _MISSED_BREAK * bool(missed), earlier))
            score, previous = max(reversed(ways), key=lambda way: way[0])
            readings.append(_Reading(at, offset, score + weight, previous))
        for reading in readings:
            latest[reading.offset] = reading
            if reading.score > (best.score if best else 0):
                best = reading
    chain = []
    while best:
        chain.append(best)
        best = best.previous
    return chain[::-1]


def _numbers(page: RecognisedPage) -> dict[int, float]:
    """What the page's number may be, with the weight of each reading."""
    found = {}
    for line in [*page.bottom, *page.top]:
        for match in _ENDS.finditer(line.text):
            word = match[1] or match[2]
            if (digits := word.translate(_LOOK_ALIKES)).isdecimal() and int(digits):
                found[int(digits)] = _IN_DIGITS if word == digits else _IN_LOOK_ALIKES
    if page.shown_number:
        found[page.shown_number] = _FROM_FIELD
    return found


def _take_printed_number(page: RecognisedPage) -> bool:
    """Move the number out of the running head, if it was read rightly there."""
    for line in [*page.top, *page.bottom]:
        if match := re.search(rf"\A\s*{page.label}(?:\s+|\Z)|\s+{page.label}\s*\Z", line.text):
            apply_edits(line, [Edit(*match.span())])
            return True
    return page.label == str(page.shown_number)


def _ranges(pages: list[RecognisedPage], places: list[int]) -> Iterator[str]:
    for _, group in groupby(enumerate(places), lambda pair: (pair[1] - pair[0], int(pages[pair[1]].label) - pair[1])):
        labels = [pages[at].label for _, at in group]
        yield labels[0] if len(labels) == 1 else f"{labels[0]}–{labels[-1]}"
