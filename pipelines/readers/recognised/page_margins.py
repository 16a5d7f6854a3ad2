"""Finds, among a page's paragraphs, what is printed around its text: number, running head and signature mark."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, pairwise, takewhile
from statistics import median

from rapidfuzz import fuzz, process

from izvod.pipelines.formatted.edits import ParagraphEdit, apply_edits
from izvod.pipelines.formatted.model import Block, Note, Paragraph, Picture, Run, paragraphs
from izvod.pipelines.readers.builder import plain_text
from izvod.pipelines.readers.recognised.lines import runs_on
from izvod.pipelines.readers.recognised.pages import RecognisedPage

_LONGEST = 70
_MOST_LINES = 3
_NEIGHBOURS = 8
"""How many pages to either side are searched for the same running head."""
_FEWEST_HEADS = 3
_THREE_SHEETS = 50
_LIKE, _VERY_LIKE = 55, 70
_NUMBERED = re.compile(r"\W*\d{1,4}\W*|\W*\d[^\t]{0,4}\t.*|.*\t[^\t]{0,3}\d\W*")
# "Т. IX. — Отд. I.   4": the volume and the part, then the sheet's number.
_SIGNATURE = re.compile(
    r"\W{0,4}(?:(?:[ТT]|Том[ъь]?|Ч|Част[ьъ]|Кн)\W{1,3}[IVXLCХІѴШПНЬЫΙΧΠ1l][^\sа-я]*(?:\W.{0,30})?"
    r"|.{2,14}[—–-] ?[ОO]т[дл](?![а-яѣ]).{0,20})",
)
_PART = re.compile(r"[ОO]т[дл](?![а-яѣ])")
_RUN_IN_SIGNATURE = re.compile(
    r"(?<![^\s-])[ТT]\. ?\S{1,8}\W{1,4}[ОO]т[дл]\W{1,3}[^\sа-я]{1,5}(?:\t[^\sа-я]{0,4})*(?:\s+|\Z)"
)
_WORDING = re.compile(r"\A(?:[а-яѣі]{2,}\b.*[а-яѣі]{3}|[({].{1,3}[)}]|\*|— ?\w{2})|\w{2}[-\xad]\Z")
_SHEET = re.compile(r"\W{0,4}\d{1,2}[\W\d]{0,5}")


def separate_furniture(pages: list[RecognisedPage]) -> list[RecognisedPage]:
    """A short first line is a running head if pages nearby open with its like, however badly each was read."""
    openings = _openings(pages)
    recurs = [
        any(_key_likes(key, _around(openings, number, _NEIGHBOURS), _VERY_LIKE) for key in keys)
        for number, keys in enumerate(openings)
    ]
    closings = [[_key(line) for line in page.blocks[-1:] if _may_be_signature(line)] for page in pages]
    lengths = [len(plain_text(page.blocks)) for page in pages]
    separated = []
    for number, page in enumerate(pages):
        near = slice(max(0, number - _NEIGHBOURS), number + _NEIGHBOURS)
        # Many books have no running heads, and there a short first line is a verse or a heading.
        has_heads = sum(recurs[near]) >= max(_FEWEST_HEADS, len(recurs[near]) / 4)
        heads_nearby = _around(openings, number, _NEIGHBOURS) if has_heads else []
        usual_length = median(lengths[near])
        for part in _take_from_middle(page, heads_nearby, usual_length):
            _take_top(part, heads_nearby)
            _take_bottom(part, _around(closings, number, _THREE_SHEETS))
            separated.append(part)
    for before, after in pairwise(separated):
        _take_from_within_sentence(before, after)
    return separated


def _openings(pages: list[RecognisedPage]) -> list[list[str]]:
    """What may be each page's running head. A speaker's name opens many pages too, but stands oftener within them."""
    openings = [[_key(line) for line in [*page.top, *filter(_is_short, page.blocks[:2])]] for page in pages]
    balance = Counter(chain(*openings))
    balance.subtract(_key(line) for page in pages for line in filter(_is_short, page.blocks[2:]))
    return [[key for key in keys if len(key) > 3 and balance[key] > 0] for keys in openings]


def _around(keys: list[list[str]], number: int, reach: int) -> list[str]:
    return list(chain(*keys[max(0, number - reach) : number], *keys[number + 1 : number + 1 + reach]))


def _take_from_middle(page: RecognisedPage, heads_nearby: list[str], usual_length: float) -> Iterator[RecognisedPage]:
    """A running head in mid-text stands over the second column or, if the page is far too long, starts another page."""
    blocks, page.blocks = page.blocks, []
    texts = [plain_text([block]).strip() for block in blocks]
    before, after = 0, sum(map(len, texts))
    for at, (block, text) in enumerate(zip(blocks, texts, strict=True)):
        in_middle = before > _LONGEST * _MOST_LINES and len(text) <= _LONGEST and _is_short(block)
        if in_middle and _is_stray_head(block, page, heads_nearby, texts[at - 1], "".join(texts[at + 1 : at + 2])):
            if before > 0.7 * usual_length and before + after > 1.4 * usual_length and after > _LONGEST:
                yield page
                page, before = RecognisedPage(page.section, boxed=page.boxed), 0
            page.top += paragraphs([block])
        elif in_middle and _SIGNATURE.fullmatch(text) and _PART.search(text):
            page.bottom += paragraphs([block])
        else:
            if isinstance(block, Paragraph) and _PART.search(text):
                _take_run_in_signature(block, page)
            page.blocks.append(block)
            before += len(text)
        after -= len(text)
    yield page


def _is_stray_head(line: Block, page: RecognisedPage, heads_nearby: list[str], above: str, below: str) -> bool:
    text, likes = plain_text([line]).strip(), _likes(line, heads_nearby, _VERY_LIKE)
    if id(line) in page.boxed:
        return len(text) < 5 or likes > 0
    if _is_bare_number(text):
        return below[:1].islower() or _key_likes(_letters(above), heads_nearby, _VERY_LIKE) > 1
    if likes < 2 or text.isupper():
        return False
    return below[:1].islower() or _is_bare_number(below) or bool(_NUMBERED.fullmatch(text)) or above[-1:].isalpha()


def _is_bare_number(text: str) -> bool:
    """A number with a full stop is a chapter's or a stanza's."""
    return bool(_SHEET.fullmatch(text) or text.isdecimal()) and len(text) < 8 and not text.endswith(".")


def _take_from_within_sentence(before: RecognisedPage, after: RecognisedPage) -> None:
    """Short lines that stand between the two halves of a sentence are no part of the text."""
    feet = list(takewhile(_is_scrap, reversed(before.blocks[-_MOST_LINES:])))[::-1]
    heads = list(takewhile(_is_scrap, after.blocks[:_MOST_LINES]))
    if len(feet) == len(before.blocks) or len(heads) == len(after.blocks):
        return
    end, start = before.blocks[-len(feet) - 1], after.blocks[len(heads)]
    if isinstance(end, Paragraph) and isinstance(start, Paragraph) and runs_on(end, start):
        before.bottom += paragraphs(feet)
        after.top += paragraphs(heads)
        del before.blocks[len(before.blocks) - len(feet) :], after.blocks[: len(heads)]


def _is_scrap(block: Block) -> bool:
    """Short, and neither a note nor a part of a sentence."""
    text = plain_text([block]).strip()
    return _is_short(block) and len(text) < 35 and not _WORDING.search(text)


def _likes(line: Block, keys: list[str], cutoff: int = _LIKE) -> int:
    return _key_likes(_key(line), keys, cutoff)


def _key_likes(key: str, keys: list[str], cutoff: int) -> int:
    """Whether none of the `keys`, one, or several resemble `key`."""
    return 3 < len(key) < _LONGEST and len(process.extract(key, keys, scorer=fuzz.ratio, score_cutoff=cutoff, limit=2))


def _is_short(block: Block) -> bool:
    if not isinstance(block, Paragraph) or len(text := block.text) > _LONGEST or "\n" in text.strip():
        return False
    return not any(isinstance(inline, Note | Picture) for inline in block.inlines)


def _key(line: Block) -> str:
    return _letters(plain_text([line]))


def _letters(text: str) -> str:
    return re.sub(r"[\W\d_]", "", text[: 2 * _LONGEST]).lower()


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
            if not (boxed or (_is_bare_number(text) and not has_number and not line.layout.heading_level)):
                break
        elif _is_running_head(line, heads_nearby, has_number or boxed) and (
            not has_words or (not text.isupper() and _likes(line, heads_nearby, _VERY_LIKE) > 1)
        ):
            has_words = True
        else:
            break
        taken += 1
    page.top += lines[:taken]
    del page.blocks[:taken]


def _is_running_head(line: Paragraph, heads_nearby: list[str], beside_number: bool) -> bool:
    """A title is repeated in the running heads too, but it is in capitals, on a page that shows no number."""
    text = line.text.strip()
    likes = _likes(line, heads_nearby)
    if "\t" in text and (likes or _NUMBERED.fullmatch(text)):
        return True
    if text.isupper():
        return likes > 1 and not line.layout.heading_level and (beside_number or _key(line) in heads_nearby)
    spoken = text[0] in "—«" or text[-1] in "?!:"
    if spoken or not heads_nearby:
        return False
    if beside_number:
        return likes > 0 or (len(text) < 30 and text[-1] not in ",;")
    return likes > 1 and not line.layout.heading_level


def _may_be_signature(line: Block) -> bool:
    return _is_short(line) and bool(re.search(r"\t\W*\d|\b[тч]\. ?[IVX\d]", plain_text([line]), re.IGNORECASE))


def _take_bottom(page: RecognisedPage, feet_nearby: list[str]) -> None:
    """A signature mark names the volume, or is repeated at the foot of every sheet."""
    inlines = (inline for block in page.blocks if isinstance(block, Paragraph) for inline in block.inlines)
    # A signature mark stands below the notes, so FineReader may take it for the end of the last one.
    for blocks in [page.blocks, *[inline.blocks for inline in inlines if isinstance(inline, Note)][-1:]]:
        while blocks and isinstance(last := blocks[-1], Paragraph):
            text = last.text.strip()
            repeated = _may_be_signature(last) and _likes(last, feet_nearby, _VERY_LIKE + 10) > 1
            is_mark = repeated or _is_bare_number(text) or _SIGNATURE.fullmatch(text) or (page.bottom and len(text) < 5)
            if not (len(blocks) > 1 and _is_short(last) and is_mark):
                _take_run_in_signature(last, page)
                break
            page.bottom.insert(0, last)
            blocks.pop()


def _take_run_in_signature(paragraph: Paragraph, page: RecognisedPage) -> None:
    """As the paragraph's last line, or at either end of it."""
    text = paragraph.text
    start, end = text.rfind("\n"), len(text)
    if start < 0 or not _SIGNATURE.fullmatch(text[start + 1 :].strip()):
        ends = (match.span() for match in _RUN_IN_SIGNATURE.finditer(text) if not match.start() or match.end() == end)
        start, end = next(ends, (0, 0))
    if 0 < end - start < len(text):
        apply_edits(paragraph, [ParagraphEdit(start, end)])
        page.bottom.insert(0, Paragraph([Run(text[start:end].strip())]))
