"""Finds, among a page's paragraphs, what is printed around its text: number, running head and signature mark."""

import re
from collections import defaultdict
from dataclasses import replace

from rapidfuzz import fuzz, process

from izvod.pipelines.formatted.model import Block, LineBreak, Note, Paragraph, Picture
from izvod.pipelines.readers.draft import plain_text
from izvod.pipelines.readers.recognised.pages import RecognisedPage

_LONGEST = 70
_MOST_LINES = 3
_NEIGHBOURS = 8
"""How many pages to either side are searched for the same running head."""
_LIKE = 55
_NUMBERED = re.compile(r"\W*\d{1,4}\W*|\W*\d[^\t]{0,4}\t.*|.*\t[^\t]{0,3}\d\W*")
# "Т. IX. — Отд. I.   4": the volume and the part, then the sheet's number.
_SIGNATURE = re.compile(
    r"\W{0,4}(?:(?:[ТT]|Том[ъь]?|Ч|Част[ьъ]|Кн)\W{1,3}[IVXLCХІѴШПНЬЫΙΧΠ1l][^\sа-я]*(?:\W.{0,30})?"
    r"|.{2,14}[—–-] ?[ОO]т[дл]\W.{0,20})",
)
_SHEET = re.compile(r"\W{0,4}\d{1,2}[\W\d]{0,5}")


def separate_furniture(pages: list[RecognisedPage]) -> list[RecognisedPage]:
    """A short first line is a running head if pages nearby open with its like, however badly each was read."""
    openings: dict[int, list[str]] = defaultdict(list)
    for number, page in enumerate(pages):
        lines = [*page.top, *filter(_is_short, page.blocks[:2])]
        openings[number] = [key for line in lines if len(key := _key(line)) > 3]
    for number, page in enumerate(pages):
        near = range(number - _NEIGHBOURS, number + _NEIGHBOURS + 1)
        _take_top(page, [key for other in near if other != number for key in openings[other]])
        _take_bottom(page)
    return pages


def _is_short(block: Block) -> bool:
    if not isinstance(block, Paragraph) or any(isinstance(inline, Note | Picture) for inline in block.inlines):
        return False
    return len(block.text) <= _LONGEST and "\n" not in block.text.strip()


def _key(line: Block) -> str:
    return re.sub(r"[\W\d_]", "", plain_text([line])).lower()


def _take_top(page: RecognisedPage, heads_nearby: list[str]) -> None:
    lines = []
    for block in page.blocks[:_MOST_LINES]:
        if not (isinstance(block, Paragraph) and _is_short(block)):
            break
        lines.append(block)
    has_words = any(len(_key(line)) > 3 for line in page.top)
    has_number = page.shown_number is not None or any(len(_key(line)) <= 3 for line in page.top)
    has_number = has_number or any(id(line) in page.boxed and len(line.text.strip()) < 5 for line in lines)
    taken = 0
    for line in lines:
        text, key, boxed = line.text.strip(), _key(line), id(line) in page.boxed
        if len(text) < 5 or not key:
            # A number with a full stop is a chapter's or a stanza's.
            if not (boxed or (not has_number and _NUMBERED.fullmatch(text) and not text.endswith("."))):
                break
        elif has_words or not _is_running_head(line, heads_nearby, has_number or boxed):
            break
        else:
            has_words = True
        taken += 1
    page.top += lines[:taken]
    del page.blocks[:taken]


def _is_running_head(line: Paragraph, heads_nearby: list[str], beside_number: bool) -> bool:
    """A title is repeated in the running heads too, but it is in capitals, on a page that shows no number."""
    text = line.text.strip()
    likes = len(process.extract(_key(line), heads_nearby, scorer=fuzz.ratio, score_cutoff=_LIKE, limit=2))
    if "\t" in text and (likes or _NUMBERED.fullmatch(text)):
        return True
    if text.isupper():
        return likes > 1 and not line.layout.heading_level and (beside_number or _key(line) in heads_nearby)
    spoken = text[0] in "—«" or text[-1] in "?!:"
    return not spoken and (likes > 1 or (beside_number and (likes > 0 or len(text) < 30)))


def _take_bottom(page: RecognisedPage) -> None:
    while page.blocks and isinstance(last := page.blocks[-1], Paragraph):
        text = last.text.strip()
        if _is_short(last) and (_SIGNATURE.fullmatch(text) or (_SHEET.fullmatch(text) and not text.endswith("."))):
            page.bottom.insert(0, last)
            page.blocks.pop()
            continue
        if "\n" in text and _SIGNATURE.fullmatch(last.text.rpartition("\n")[2]):
            at = max(at for at, inline in enumerate(last.inlines) if isinstance(inline, LineBreak))
            if _is_short(line := replace(last, inlines=last.inlines[at + 1 :])):
                page.bottom.insert(0, line)
                del last.inlines[at:]
        return
