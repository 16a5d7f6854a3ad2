"""A volume's printed contents, and the blocks that its entries lead to."""

import re
from typing import NamedTuple

from rapidfuzz import fuzz

from izvod.dtd.text.reading_text import ReadingText
from izvod.dtd.text.views import MAIN_TEXT
from izvod.pipelines.intake.cutting.noise import is_noise, known_share
from izvod.pipelines.intake.cutting.titles import comparable, is_set_as_title, tidied
from izvod.pipelines.intake.cutting.volume import VolumeBlock, VolumeText

_HEADINGS = ("оглавление", "содержание", "contents", "tableofcontents", "inhalt", "tabledesmatières")
_LEADERS = re.compile(r"(?:\t|…|\.\s?\.\s?\.|  )[\s.…,]*(\d{1,4})\.?(?=\s|$)")
_LAST_NUMBER = re.compile(r"[\s.…,–—-]+(\d{1,4})\.?\s*$")
_FEWEST_ENTRIES = 3
_WIDEST_GAP = 4
"""So many blocks with no page number may stand between two entries."""
_LONGEST_ENTRY = 400
_LONGEST_HEADING = 150
_SURE, _LIKELY = 85, 65
"""How alike a heading and an entry must be: on any page, and on the page that the entry names."""


class PrintedContentsEntry(NamedTuple):
    title: str
    page: str


class PrintedContents(NamedTuple):
    entries: list[PrintedContentsEntry]
    blocks: set[int]
    """The numbers of the blocks that it is printed in."""


def find_contents(volume: VolumeText) -> PrintedContents:
    """Runs of lines that end in a page number: after dots or a tab anywhere, or after a space under its heading."""
    contents, run = PrintedContents([], set()), PrintedContents([], set())
    gap, headed = 0, False
    for block in [*volume.blocks, None]:
        opens = block is not None and len(block.text) < 40 and _is_contents_heading(block.text)
        entries = _entries(volume, block, headed) if block else []
        gap = 0 if entries else gap + 1
        if block is None or opens or gap > _WIDEST_GAP or (not entries and len(block.text) > _LONGEST_ENTRY):
            if len(run.entries) >= _FEWEST_ENTRIES:
                contents.entries.extend(run.entries)
                contents.blocks.update(range(min(run.blocks), max(run.blocks) + 1))
            run, gap, headed = PrintedContents([], set()), 0, opens
        if block and entries:
            run.entries.extend(entries)
            run.blocks.add(block.number)
    return contents


def _is_contents_heading(text: str) -> bool:
    return any(fuzz.ratio(comparable(text)[: len(word) + 2], word) >= 80 for word in _HEADINGS)


def _entries(volume: VolumeText, block: VolumeBlock, headed: bool) -> list[PrintedContentsEntry]:
    element = block.element
    if not re.search(r"\d", block.text) or not (headed or _LAST_NUMBER.search(block.text[-12:])):
        return []
    rows = element.elements("row")
    texts = [ReadingText(volume.data, one.start, one.end, MAIN_TEXT).text for one in rows or [element]]
    entries = []
    for line in [text.replace("\n", "\t") for text in texts] if rows else texts[0].split("\n"):
        *pairs, rest = _LEADERS.split(line)
        if headed and (number := _LAST_NUMBER.search(rest)):
            pairs += [rest[: number.start()], number[1]]
        for words, page in zip(pairs[::2], pairs[1::2], strict=True):
            if len(words) < _LONGEST_ENTRY and not is_noise(title := tidied(words.strip(" .…\t—–-"))):
                entries.append(PrintedContentsEntry(title, page))
    return entries


def match_entries(volume: VolumeText, contents: PrintedContents) -> dict[int, PrintedContentsEntry]:
    """The entries by the numbers of their blocks, which need not have been taken for headings."""
    candidates = [
        (block, key)
        for block in volume.blocks
        if block.number not in contents.blocks and block.can_start_work
        if len(key := comparable(block.text[:_LONGEST_HEADING])) > 2 and _may_be_title(block)
    ]
    scored = []
    for place, entry in enumerate(contents.entries):
        wanted = comparable(entry.title)
        for block, key in candidates:
            on_page, looks = volume.label(block.page) == entry.page, block.is_heading or is_set_as_title(block)
            if on_page or looks or block.element.name == "lg":
                likeness = _likeness(wanted, key, block)
                if likeness >= (_LIKELY if on_page and looks else _SURE):
                    scored.append((-likeness - 30 * on_page - 5 * block.is_heading, place, block.number))
    matches: dict[int, PrintedContentsEntry] = {}
    used: set[int] = set()
    for _, place, number in sorted(scored):
        if place not in used and number not in matches:
            used.add(place)
            matches[number] = contents.entries[place]
    unmatched = [entry for place, entry in enumerate(contents.entries) if place not in used]
    return _by_page_alone(volume, unmatched, {volume.blocks[number].page for number in matches}) | matches


def _may_be_title(block: VolumeBlock) -> bool:
    return block.element.name == "lg" or (block.element.name in ("head", "p") and len(block.text) < _LONGEST_HEADING)


def _likeness(entry: str, heading: str, block: VolumeBlock) -> float:
    """An entry often adds the genre and the author to a title, and names an untitled poem by its first line."""
    if block.element.name == "lg":
        return fuzz.ratio(entry[:25], heading[: min(len(entry), 25)]) if len(entry) >= 12 else 0
    whole = fuzz.ratio(entry, heading)
    if len(heading) < 4 or len(heading) >= len(entry):
        return whole
    within = fuzz.partial_ratio(heading, entry) - 12 if len(heading) >= 8 else 0
    return max(whole, fuzz.ratio(entry[: len(heading)], heading) - 5, within)


def _by_page_alone(
    volume: VolumeText, entries: list[PrintedContentsEntry], taken: set[int]
) -> dict[int, PrintedContentsEntry]:
    """Where a heading was misread past recognition, but is the only one on the only page of that number."""
    matches = {}
    for entry in entries:
        pages = [page for page, start in enumerate(volume.pages, 1) if start.label == entry.page]
        if len(pages) == 1 and pages[0] not in taken and known_share(entry.title) > 0.8:
            heads = [block for block in volume.blocks if block.page == pages[0] and block.is_heading and block.opens]
            if len(heads) == 1:
                matches[heads[0].number] = entry
    return matches
