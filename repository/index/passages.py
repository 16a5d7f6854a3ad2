"""A work's reading text cut into the pieces that a search finds, and the snippet shown for each."""

import json
import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, islice

from izvod.core.spelling import WORD, fold
from izvod.repository.index.phrases import Phrase

_LONGEST = 8000
"""In characters. PostgreSQL keeps only so many positions for a text."""
_CONTEXT = 70


@dataclass(frozen=True)
class IndexedPassage:
    """A fragment's own text, or a piece of a long one."""

    fragment: str
    heading: str
    pages: list[tuple[int, str]]
    """Where each printed page starts in `text`."""
    text: str

    def dumps(self) -> bytes:
        return json.dumps([self.fragment, self.heading, self.pages, self.text], ensure_ascii=False).encode()

    @classmethod
    def loads(cls, data: bytes) -> "IndexedPassage":
        return cls(*json.loads(data))

    def page_at(self, offset: int) -> str:
        return self.pages[max(bisect_right(self.pages, offset, key=lambda page: page[0]) - 1, 0)][1]


def cut(data: bytes) -> Iterator[IndexedPassage]:
    from izvod.dtd.survey import survey

    for fragment, run in groupby(survey(data).passages, key=lambda passage: passage.fragment):
        pages, texts, length = [], [], 0
        for passage in run:
            pages.append((length, passage.page))
            texts.append(passage.text)
            length += len(passage.text) + 1
        yield from _pieces(IndexedPassage(fragment.id, fragment.title, pages, "\n".join(texts)))


def _pieces(whole: IndexedPassage) -> Iterator[IndexedPassage]:
    text, start = whole.text, 0
    while start < len(text):
        end = start + _LONGEST
        if end < len(text):
            # The end of a paragraph if there is one, so that no phrase is cut.
            breaks = (text.rfind(gap, start + _LONGEST // 2, end) for gap in ("\n", ". ", " "))
            end = next((place + 1 for place in breaks if place >= 0), end)
        pages = [(0, whole.page_at(start)), *((at - start, label) for at, label in whole.pages if start < at < end)]
        yield IndexedPassage(whole.fragment, whole.heading, pages, text[start:end])
        start = end


class SnippetFinder:
    """Finds a query's words in a passage, in whatever form they stand."""

    def __init__(self, phrases: list[Phrase]) -> None:
        self._phrases = phrases
        # Working out every word's dictionary form is slow, so those that begin like one of the forms are tried first.
        self._beginnings = {_beginning(form) for one in phrases for form in one[0].likely_forms()}

    def first(self, text: str, thorough: bool = True) -> tuple[int, int] | None:
        """Unless it is `thorough`, it may overlook a rare old spelling, but is quick where there is nothing."""
        passes = (True, False)[: 1 + thorough] if self._phrases else ()
        return next((found for hasty in passes for found in self._finds(text, 0, len(text), hasty)), None)

    def snippet(self, passage: IndexedPassage, thorough: bool) -> tuple[int, str, tuple[tuple[int, int], ...]]:
        """Where the first find is in the passage, the text around it, and the finds within that."""
        text = passage.text
        first = self.first(text, thorough) or (0, 0)
        start, end = max(first[0] - _CONTEXT, 0), min(first[1] + _CONTEXT, len(text))
        while start > 0 and start < first[0] and not text[start - 1].isspace():
            start += 1
        while first[1] < end < len(text) and not text[end].isspace():
            end -= 1
        lead = "…" * (start > 0)
        shift = len(lead) - start
        spans = tuple((a + shift, b + shift) for a, b in self._finds(text, start, end, True)) or (
            (first[0] + shift, first[1] + shift),
        )
        return first[0], lead + re.sub(r"\s", " ", text[start:end]).rstrip() + "…" * (end < len(text)), spans

    def _finds(self, text: str, start: int, end: int, hasty: bool) -> Iterator[tuple[int, int]]:
        reached = start
        for word in WORD.finditer(text, start, end):
            if (hasty and _beginning(word[0]) not in self._beginnings) or word.start() < reached:
                continue
            for phrase in self._phrases:
                if not phrase[0].fits(word[0]):
                    continue
                run = list(islice(WORD.finditer(text, word.start(), end), len(phrase)))
                if len(run) == len(phrase) and all(slot.fits(one[0]) for slot, one in zip(phrase, run, strict=True)):
                    reached = run[-1].end()
                    yield word.start(), reached
                    break


@lru_cache(maxsize=200_000)
def _beginning(word: str) -> str:
    return fold(word)[:3]
