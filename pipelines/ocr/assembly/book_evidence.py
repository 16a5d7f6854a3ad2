"""Collects what only the whole book shows: its own words, page numbers, running heads and catchwords."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from rapidfuzz import fuzz

from izvod.core.spelling import WORD, fold
from izvod.pipelines.formatted import Notice
from izvod.pipelines.ocr.assembly.page_numbers import PageNumbers, check_numbers
from izvod.pipelines.ocr.correction.lexicon import Lexicon
from izvod.pipelines.ocr.layout.line_roles import BODY, may_be_catchword, may_be_running_head
from izvod.pipelines.ocr.record import PageRecord, RecordedLine, RecordedWord

_GIVEN = ("pdf", "alto", "hocr", "page-xml", "abbyy")
"""Texts from these are taken as they stand."""


def word_key(text: str) -> str:
    """A word without its case and the punctuation around it; hyphens inside stay."""
    return "-".join(WORD.findall(text)).lower()


def _letters(text: str) -> str:
    return "".join(filter(str.isalpha, fold(text)))


@dataclass(frozen=True, slots=True)
class _Edges:
    label: str
    label_doubtful: bool
    head: str
    """The top line, if it could be a running head."""
    opening: tuple[str, ...]
    """The first lines of the text."""


class BookEvidence:
    """Revises pages by what the whole book shows.

    `add` every page, then `revise` each.
    """

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._edges: list[_Edges] = []
        self.vocabulary: Counter[str] = Counter()
        """Only the words that the dictionary lacks, and hyphenated ones."""
        self.failures: list[str] = []
        self.notices: list[Notice] = []

    def add(self, page: PageRecord) -> None:
        if page.failure:
            self.failures.append(page.failure)
        body = [line for line in page.lines if line.role in BODY]
        head = next((line for line in page.lines if line.role == "running-head"), None) or may_be_running_head(page)
        opening = tuple(_letters(line.text)[:30] for line in body[:2])
        doubtful = any(word.doubtful for line in page.lines if line.role == "page-number" for word in line.words)
        self._edges.append(
            _Edges(page.label, doubtful, "".join(WORD.findall(head.text.lower())) if head else "", opening)
        )
        for line in page.printed_lines():
            for word in line.words:
                key = word_key(word.text)
                if (
                    word.confidence > 0.3
                    and not word.text.endswith("-")
                    and ("-" in key or not self._lexicon.knows(key))
                ):
                    self.vocabulary[key] += 1

    @cached_property
    def _numbering(self) -> PageNumbers:
        doubtful = {place for place, edges in enumerate(self._edges) if edges.label_doubtful}
        return check_numbers([edges.label for edges in self._edges], doubtful)

    def revise(self, place: int, page: PageRecord) -> None:
        if page.failure:
            self.notices.append(Notice("page-failed", page.failure))
        self._revise_number(place, page)
        if (head := may_be_running_head(page)) and self._repeats(place):
            head.role = "running-head"
        if (last := may_be_catchword(page)) and self._opens_next_page(place, last):
            last.role = "signature"
        if page.engine not in _GIVEN:
            for word in page.words():
                self._revise_word(word)

    def _revise_number(self, place: int, page: PageRecord) -> None:
        read, page.label = page.label, self._numbering.labels[place]
        if place in self._numbering.remarks:
            self.notices.append(Notice(*self._numbering.remarks[place], page.scan))
        if read and read != page.label:
            for word in (word for line in page.lines if line.role == "page-number" for word in line.words):
                word.correct(word.text.replace(read, page.label), "book")
                word.confidence = min(word.confidence, 0.5)

    def _repeats(self, place: int) -> bool:
        head = self._edges[place].head
        near = self._edges[max(0, place - 4) : place] + self._edges[place + 1 : place + 5]
        return len(head) > 3 and sum(fuzz.ratio(head, edges.head) > 80 for edges in near) >= 2

    def _opens_next_page(self, place: int, line: RecordedLine) -> bool:
        word = _letters(line.text)
        openings = self._edges[place + 1].opening if place + 1 < len(self._edges) else ()
        return bool(word) and any(fuzz.ratio(word, opening[: len(word)]) >= 60 for opening in openings)

    def _revise_word(self, word: RecordedWord) -> None:
        """A name that is misread once is usually read right elsewhere."""
        if not (word.doubtful and word.rivals) or word.text.endswith("-") or self._lexicon.knows(word.text):
            return
        rival = max(word.rivals, key=lambda rival: self.vocabulary[word_key(rival)])
        if len(rival) > 3 and self.vocabulary[word_key(rival)] >= max(2, 3 * self.vocabulary[word_key(word.text)]):
            word.rivals[word.rivals.index(rival)] = word.text
            word.correct(rival, "book")
