"""Running heads that a recognised text keeps as lines of its own, each with its page's number: "12  ПЕРЕПРАВА"."""

import re
from collections import Counter
from itertools import pairwise
from statistics import median

from izvod.pipelines.automark.pagination.page_breaks import PAGE_LENGTH
from izvod.pipelines.automark.pieces import split
from izvod.pipelines.automark.structure.headings import HeadingWords
from izvod.pipelines.automark.units import Unit
from izvod.pipelines.formatted import PageBreak

_LEFT = re.compile(r"(?P<number>\d{1,4})(?P<space>\s+)(?P<words>[^\W\d_].*)")
_RIGHT = re.compile(r"(?P<words>[^\W\d_].*?\S)(?P<space>\s+)(?P<number>\d{1,4})")
_LONGEST = 90
_FEWEST = 4


def part_running_heads(units: list[Unit], wording: HeadingWords) -> list[Unit]:
    """Each such line becomes a page number and a running head."""
    found: dict[int, re.Match[str]] = {}
    for position, unit in enumerate(units):
        text = unit.text
        if unit.role or len(text) > _LONGEST or not (text[:1].isdecimal() or text[-1:].isdecimal()):
            continue
        match = _LEFT.fullmatch(text) or _RIGHT.fullmatch(text)
        if match and (unit.starts_page or match["space"] != " "):
            # In "Глава 13" the number is the chapter's; in "Глава первая 13" it is not.
            own = wording.caption.match(text) or (wording.numbered(text) and not wording.numbered(match["words"]))
            if not own:
                found[position] = match
    repeats = Counter(match["words"] for match in found.values())
    found = {position: match for position, match in found.items() if repeats[match["words"]] > 1}
    if not _count_pages(units, found):
        return units
    return [part for at, unit in enumerate(units) for part in (_parted(unit, found[at]) if at in found else [unit])]


def _count_pages(units: list[Unit], found: dict[int, re.Match[str]]) -> bool:
    """Numbered sonnets repeat their word too, but their numbers do not change sides, nor cut sentences."""
    if len(found) < _FEWEST:
        return False
    steps = [int(after["number"]) - int(before["number"]) for before, after in pairwise(found.values())]
    length = median(sum(len(unit.text) for unit in units[start + 1 : end]) for start, end in pairwise(found))
    spread = int(length) in PAGE_LENGTH or all(units[position].starts_page for position in [*found][1:])
    facing = len({match.re for match in found.values()}) > 1
    cutting = any(unit.text[:1].islower() for position in found for unit in units[position + 1 : position + 2])
    return min(steps) > 0 and median(steps) <= 2 and spread and (facing or cutting)


def _parted(unit: Unit, match: re.Match[str]) -> list[Unit]:
    first, second = split(unit.pieces, match.end("space"))
    number, words = (first, second) if match.re is _LEFT else (second, first)
    page = unit.part(number, "page")
    page.lead, page.label = unit.lead if unit.starts_page else [*unit.lead, PageBreak()], unit.label
    return [page, unit.part(words, "running-head")]
