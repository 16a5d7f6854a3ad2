"""Tying a text that was recognised elsewhere and saved as RTF or DOCX to its scans, by our own reading of them."""

import bisect
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from rapidfuzz.distance import Levenshtein

from izvod.core.errors import InputError
from izvod.core.i18n import tr
from izvod.core.spelling import WORD, fold
from izvod.pipelines.formatted import Block, Document, Inline, PageBreak, Paragraph, Run, Table
from izvod.pipelines.ocr.layout.line_roles import BODY
from izvod.pipelines.ocr.record import PageRecord, RecordedWord


def _body_words(page: PageRecord) -> list[RecordedWord]:
    return [word for line in page.lines if line.role in BODY for word in line.words if WORD.search(word.text)]


def _key(text: str) -> str:
    return fold("".join(WORD.findall(text)))


def _body_paragraphs(blocks: list[Block]) -> Iterator[Paragraph]:
    for block in blocks:
        if isinstance(block, Paragraph):
            yield block
        elif isinstance(block, Table):
            for cell in (cell for row in block.rows for cell in row):
                yield from _body_paragraphs(cell.blocks)


def _is_page_number(block: Block) -> bool:
    return isinstance(block, Paragraph) and block.layout.style.lower() == "page number"


class ExternalTextMatcher:
    """Matches a document's words to the words on its scans.

    The document's text is never changed. Its words replace ours in the records, and ours become their rivals.
    """

    def __init__(self, document: Document, name: str, pages: Iterable[PageRecord]) -> None:
        # The scans' own page breaks carry the numbers.
        document.blocks = [block for block in document.blocks if not _is_page_number(block)]
        self._paragraphs = list(_body_paragraphs(document.blocks))
        self._theirs = [
            (number, found.start(), found[0])
            for number, paragraph in enumerate(self._paragraphs)
            for found in re.finditer(r"\S+", paragraph.text)
            if WORD.search(found[0])
        ]
        ours: list[str] = []
        self._starts: list[int] = []
        self._breaks: list[PageBreak] = []
        for page in pages:
            self._starts.append(len(ours))
            self._breaks.append(PageBreak(page.label, page.scan))
            ours += [_key(word.text) for word in _body_words(page)]
        self._steps = list(Levenshtein.opcodes(ours, [_key(text) for _, _, text in self._theirs]))
        self._ends = [step.src_end for step in self._steps]
        same = sum(step.src_end - step.src_start for step in self._steps if step.tag == "equal")
        if same < 0.25 * max(1, min(len(ours), len(self._theirs))):
            raise InputError(
                tr("{file} is not the text of these scans. Check the files, the language and the spelling.", file=name)
            )

    def _counterpart(self, index: int) -> tuple[int, bool]:
        """The place in their words of one of ours, and whether a word there answers to it."""
        place = bisect.bisect_right(self._ends, index)
        if place == len(self._steps):
            return len(self._theirs), False
        step = self._steps[place]
        return (step.dest_start, False) if step.tag == "delete" else (step.dest_start + index - step.src_start, True)

    def adopt_words(self, number: int, page: PageRecord) -> None:
        words = _body_words(page)
        halves = {id(line.words[-1]) for line in page.lines if line.text.endswith("-")}
        for offset, word in enumerate(words):
            place, found = self._counterpart(self._starts[number] + offset)
            if not found or id(word) in halves or (offset and id(words[offset - 1]) in halves):
                continue
            theirs = self._theirs[place][2].replace("\u00ad", "")
            if theirs == word.text:
                word.confidence = max(word.confidence, 0.97)
            else:
                word.rivals = [rival for rival in [word.text, *word.rivals] if rival != theirs]
                word.confidence = min(0.5, 1 - word.confidence / 2)
            word.text, word.corrections = theirs, []

    def place_pages(self) -> None:
        """Replace the document's own page breaks by one for each scan."""
        wanted: dict[int, list[tuple[int, PageBreak]]] = {}
        for start, page_break in zip(self._starts, self._breaks, strict=True):
            place = self._counterpart(start)[0] if start else 0
            if place < len(self._theirs):
                number, offset, _ = self._theirs[place]
                # A dash or a bracket that opens the paragraph goes with its first word.
                offset = offset if place and self._theirs[place - 1][0] == number else 0
            else:
                number, offset = len(self._paragraphs) - 1, len(self._paragraphs[-1].text)
            wanted.setdefault(number, []).append((offset, page_break))
        for number, paragraph in enumerate(self._paragraphs):
            paragraph.inlines = list(_with_breaks(paragraph.inlines, wanted.get(number, [])))


def _with_breaks(inlines: list[Inline], breaks: list[tuple[int, PageBreak]]) -> Iterator[Inline]:
    at = 0
    for inline in inlines:
        while isinstance(inline, Run) and breaks and breaks[0][0] < at + len(inline.text):
            offset, page_break = breaks.pop(0)
            if cut := offset - at:
                yield replace(inline, text=inline.text[:cut])
            yield page_break
            inline, at = replace(inline, text=inline.text[cut:]), offset
        if not isinstance(inline, PageBreak):
            at += len(Paragraph([inline]).text)
            yield inline
    yield from (page_break for _, page_break in breaks)
