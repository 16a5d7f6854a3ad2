"""A work's reading text cut into the pieces that a search finds, and the snippet shown for each."""

import json
import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, lru_cache
from itertools import groupby, islice, pairwise

from izvod.core.spelling import WORD, fold
from izvod.repository.index.phrases import Phrase, phrase_of
from izvod.repository.selection.query import SPEAKER, QueryTerm

_LONGEST = 8000
"""In characters. PostgreSQL keeps only so many positions for a text."""
_CONTEXT = 70
_as_json = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


@dataclass(frozen=True)
class IndexedPassage:
    """A fragment's own text, or a piece of a long one."""

    fragment: str
    heading: str
    pages: list[tuple[int, str]]
    """Where each printed page starts in `text`."""
    text: str
    speakers: list[tuple[int, str]] = field(default_factory=list)
    """In a play, where the speaker changes. Between speeches it is ""."""

    def dumps(self) -> bytes:
        values = [self.fragment, self.heading, self.pages, self.text, *([self.speakers] if self.speakers else [])]
        return _as_json(values).encode()

    @classmethod
    def loads(cls, data: bytes) -> "IndexedPassage":
        return cls(*json.loads(data))

    def page_at(self, offset: int) -> str:
        return _label_at(self.pages, offset)


def _label_at(marks: list[tuple[int, str]], offset: int) -> str:
    return marks[max(bisect_right(marks, offset, key=lambda mark: mark[0]) - 1, 0)][1]


def _marks_between(marks: list[tuple[int, str]], start: int, end: int) -> list[tuple[int, str]]:
    return marks and [(0, _label_at(marks, start)), *((at - start, label) for at, label in marks if start < at < end)]


def _changes(marks: Iterable[tuple[int, str]]) -> list[tuple[int, str]]:
    return [next(same) for _, same in groupby(marks, key=lambda mark: mark[1])]


def cut(data: bytes) -> Iterator[IndexedPassage]:
    from izvod.dtd.survey import survey

    for fragment, run in groupby(survey(data, attributes=False).passages, key=lambda passage: passage.fragment):
        pages, speakers, texts, length = [], [], [], 0
        for passage in run:
            pages.append((length, passage.page))
            speakers.append((length, passage.speaker))
            texts.append(passage.text)
            length += len(passage.text) + 1
        speakers = _changes(speakers) if any(speaker for _, speaker in speakers) else []
        yield from _pieces(IndexedPassage(fragment.id, fragment.title, _changes(pages), "\n".join(texts), speakers))


def _pieces(whole: IndexedPassage) -> Iterator[IndexedPassage]:
    text, start = whole.text, 0
    while start < len(text):
        end = start + _LONGEST
        if end < len(text):
            # The end of a paragraph if there is one, so that no phrase is cut.
            breaks = (text.rfind(gap, start + _LONGEST // 2, end) for gap in ("\n", ". ", " "))
            end = next((place + 1 for place in breaks if place >= 0), end)
        pages, speakers = (_marks_between(marks, start, end) for marks in (whole.pages, whole.speakers))
        yield IndexedPassage(whole.fragment, whole.heading, pages, text[start:end], speakers)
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

    def snippet(self, text: str, first: tuple[int, int]) -> tuple[str, tuple[tuple[int, int], ...]]:
        """The text around a find, and the finds within that."""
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
        return lead + re.sub(r"\s", " ", text[start:end]).rstrip() + "…" * (end < len(text)), spans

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


class TermFinder:
    """Finds the terms of a query in a passage, each within the speeches that it is confined to."""

    def __init__(self, terms: list[QueryTerm]) -> None:
        words = [term for term in terms if term.attribute != SPEAKER]
        self.anywhere = _finder_of(words)
        self._free = _finder_of(term for term in words if not term.speakers)
        self._confined = [
            (cache(_finder_of(term.speakers).first), _finder_of([term])) for term in words if term.speakers
        ]
        self._is_wanted_speaker = cache(_finder_of(term for term in terms if term.attribute == SPEAKER).first)

    def first(self, passage: IndexedPassage, thorough: bool = True) -> tuple[int, int] | None:
        """A word, or failing that the start of a wanted speech."""
        text, marks = passage.text, passage.speakers
        if (found := self._free.first(text, thorough)) or not marks:
            return found
        speeches = [(start, end, speaker) for (start, speaker), (end, _) in pairwise([*marks, (len(text), "")])]
        for start, end, speaker in speeches:
            for is_wanted, finder in self._confined:
                if is_wanted(speaker) and (found := finder.first(text[start:end], thorough)):
                    return start + found[0], start + found[1]
        openings = (
            WORD.search(text, start, end) for start, end, speaker in speeches if self._is_wanted_speaker(speaker)
        )
        return next((word.span() for word in openings if word), None)


def _finder_of(terms: Iterable[QueryTerm]) -> SnippetFinder:
    return SnippetFinder([phrase_of(term) for term in terms])


@lru_cache(maxsize=200_000)
def _beginning(word: str) -> str:
    return fold(word)[:3]
