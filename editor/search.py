"""Find and replace, in the text, in the markup, or in the source as it stands."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from izvod.dtd.markup import checked_text
from izvod.dtd.text.edits import Edit, guarded, size
from izvod.dtd.text.matches import ComposedText, Occurrence, Replacer, SearchPattern, view_for
from izvod.dtd.text.reading_text import ReadingText
from izvod.dtd.text.tokens import scan
from izvod.dtd.text.views import ASIDE_MARK, ReadingView

MOST_LISTED = 10_000
_CONTEXT = 60
_SPACE = re.compile(r"\s+")


class SearchScope(StrEnum):
    TEXT = "text"
    MARKUP = "markup"
    BOTH = "both"


@dataclass(frozen=True)
class SearchQuery:
    text: str
    scope: SearchScope = SearchScope.TEXT
    is_regex: bool = False
    match_case: bool = False
    whole_words: bool = False
    any_spelling: bool = False
    """Overlook stress marks, ё, the old letters and the final hard sign."""
    also: tuple[str, ...] = ()
    """Which of `ON_REQUEST` are asked for."""

    @cached_property
    def sought(self) -> SearchPattern:
        options = (self.is_regex, self.match_case, self.whole_words, self.any_spelling)
        return SearchPattern(self.text, *options, in_source=self.scope is not SearchScope.TEXT)


@dataclass(frozen=True, slots=True)
class SearchMatch:
    start: int
    end: int
    before: str
    found: str
    after: str


class ReplaceResult(NamedTuple):
    edits: list[Edit]
    matches: int
    withheld: Counter[str]
    """The matches that were left alone, by the element that keeps a source's words."""


class _LocatedMatch(NamedTuple):
    """An occurrence in some text, and its place in the source."""

    text: ComposedText
    found: Occurrence
    start: int
    end: int


class TextSearch:
    """One text, ready to be searched many times. Slow on a large one: use it off the interface thread."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self._last_read: tuple[ReadingView, ReadingText, ComposedText] | None = None

    def _reading(self, query: SearchQuery) -> tuple[ReadingText, ComposedText]:
        view, last = view_for(query.also), self._last_read
        if last is None or last[0] != view:
            reading = ReadingText(self.data, view=view)
            last = self._last_read = view, reading, ComposedText(reading.text)
        return last[1:]

    @cached_property
    def _source(self) -> ComposedText:
        return ComposedText(self.data.decode())

    def find(
        self, query: SearchQuery, within: tuple[int, int] | None = None, most: int = MOST_LISTED
    ) -> list[SearchMatch]:
        """The matches in order of their place; no more than `most`."""
        matches = []
        for composed, (first, last, _), start, end in islice(self._placed(query, within), most):
            text = composed.original
            before = text[max(0, first - _CONTEXT) : first].rpartition(ASIDE_MARK)[2]
            after = text[last : last + _CONTEXT].partition(ASIDE_MARK)[0]
            parts = (before, text[first : min(last, first + 200)], after)
            matches.append(SearchMatch(start, end, *(_SPACE.sub(" ", part) for part in parts)))
        return sorted(matches, key=lambda match: match.start)

    def replace(
        self,
        query: SearchQuery,
        replacement: str,
        within: tuple[int, int] | None = None,
        only: tuple[int, int] | None = None,
    ) -> ReplaceResult:
        """The edits that replace every match, or `only` the one in that place."""
        edits: list[Edit] = []
        count, replacer = 0, Replacer(query.also)
        reading = self._reading(query)[0] if query.scope is SearchScope.TEXT else None
        for text, found, start, end in self._placed(query, within):
            if only and (start, end) != only:
                continue
            new = checked_text(query.sought.replacement(text, found, replacement))
            own = replacer.edits(reading, found, new) if reading else [Edit(start, end, new)]
            count += own is not None
            edits += own or []
        return ReplaceResult(guarded(self.data, edits) if reading else edits, count, replacer.withheld)

    def _placed(self, query: SearchQuery, within: tuple[int, int] | None) -> Iterator[_LocatedMatch]:
        low, high = within or (0, len(self.data))
        every = {
            SearchScope.TEXT: self._in_text,
            SearchScope.MARKUP: self._in_markup,
            SearchScope.BOTH: self._in_source,
        }[query.scope]
        return (placed for placed in every(query) if low <= placed.start and placed.end <= high)

    def _in_text(self, query: SearchQuery) -> Iterator[_LocatedMatch]:
        reading, text = self._reading(query)
        for found in query.sought.occurrences(text):
            if found.first < found.last:
                yield _LocatedMatch(text, found, *reading.span(found.first, found.last))

    def _in_source(self, query: SearchQuery) -> Iterator[_LocatedMatch]:
        return _in_stretch(query, self._source, 0)

    def _in_markup(self, query: SearchQuery) -> Iterator[_LocatedMatch]:
        # Tags that touch are one stretch, so that "</l></lg>" can be found.
        stretches: list[list[int]] = []
        for token in scan(self.data):
            if stretches and stretches[-1][1] == token.start:
                stretches[-1][1] = token.end
            else:
                stretches.append([token.start, token.end])
        for start, end in stretches:
            source = ComposedText(self.data[start:end].decode())
            yield from (placed for placed in _in_stretch(query, source, start) if placed.start < placed.end)


def _in_stretch(query: SearchQuery, source: ComposedText, offset: int) -> Iterator[_LocatedMatch]:
    """The matches in a stretch of the source that begins at `offset`."""
    index = 0
    for found in query.sought.occurrences(source):
        if found.first >= index:
            offset += size(source.original[index : found.first])
            index = found.first
            yield _LocatedMatch(source, found, offset, offset + size(source.original[index : found.last]))
