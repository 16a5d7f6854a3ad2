"""Entries within a line or a paragraph: the witnesses' differences, gathered and fitted to the base's markup."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace

from izvod.dtd.text.elements import ElementRole
from izvod.dtd.text.tree import ElementNode
from izvod.pipelines.collation.apparatus import NewEntry, entry_after, reading_markup
from izvod.pipelines.collation.comparison import TokenDifference, WitnessComparison
from izvod.pipelines.collation.equivalence import DifferenceKind
from izvod.pipelines.collation.tokenised_text import TokenisedText

_LONG_LEMMA = 25
"""In a lemma of so many tokens, a small difference gets an entry of its own inside, instead of repeating it all."""


@dataclass(slots=True)
class _Lemma:
    """Tokens of the base with the differences in them. `start` and `end` are their source, once it has been found."""

    first: int
    last: int
    differences: list[TokenDifference]
    start: int = -1
    end: int = -1

    def readings(self) -> dict[WitnessComparison, tuple[int, int]]:
        """The tokens of each witness that differs here."""
        found = {}
        for comparison in dict.fromkeys(one.comparison for one in self.differences if not one.is_ignored):
            own = sorted(one[:4] for one in self.differences if one.comparison is comparison)
            (first, _, low, _), (_, last, _, high) = own[0], own[-1]
            found[comparison] = low - (first - self.first), high + (self.last - last)
        return found

    def is_moved(self) -> bool:
        return any(one.is_moved(self.first, self.last, *tokens) for one, tokens in self.readings().items())


class LineEntries:
    def __init__(self, base: TokenisedText) -> None:
        self._base = base
        self._elements = [node for node in base.tree.walk() if isinstance(node, ElementNode)]
        self._element_starts = [element.start for element in self._elements]
        self._blocks = {base.tree, *(block.element for block in base.blocks())}
        self._existing = {entry.start: entry for entry in base.entries}

    def of(self, differences: list[TokenDifference], first: int, last: int) -> Iterator[NewEntry]:
        """The entries for the differences in one passage. An entry comes before those inside it."""
        lemmas = [_Lemma(one.first, one.last, [one]) for one in differences]
        while True:
            lemmas = self._merged(lemmas)
            unplaced = [lemma for lemma in lemmas if lemma.start < 0 and lemma.readings()]
            if not unplaced:
                break
            for lemma in unplaced:
                self._place(lemma, first, last)
            # Markup that reaches out of the passage cannot be put in a lemma. The final check reports the place.
            lemmas = [lemma for lemma in lemmas if first <= lemma.first and lemma.last <= last]
        for lemma in lemmas:
            inner = self._take_inner(lemma)
            readings = lemma.readings()
            if readings and not inner and (entry := self._without_marks(lemma, readings)):
                yield entry
            elif readings:
                markup = {one.id: self._markup(lemma, one.witness, *tokens) for one, tokens in readings.items()}
                yield NewEntry(lemma.start, lemma.end, markup, lemma.is_moved())
            yield from self.of(inner, lemma.first, lemma.last)

    def _without_marks(self, lemma: _Lemma, readings: dict[WitnessComparison, tuple[int, int]]) -> NewEntry | None:
        """With punctuation set aside, an entry that puts words for words leaves the marks at its edges outside."""
        base = self._base
        if DifferenceKind.PUNCTUATION not in base.ignored:
            return None
        first, last = base.trimmed(lemma.first, lemma.last)
        words = {one.id: one.witness.text(*one.witness.trimmed(*tokens)) for one, tokens in readings.items()}
        if first == last or not all(words.values()) or self._holds(b"<app", lemma.start, lemma.end):
            return None
        start, end = self._balanced(*base.reading.span(base.starts[first], base.ends[last - 1]))
        if base.tokens_in(start, end) != (first, last):
            return None
        return NewEntry(start, end, {name: reading_markup(text) for name, text in words.items()}, lemma.is_moved())

    def _merged(self, lemmas: list[_Lemma]) -> list[_Lemma]:
        """Lemmas that overlap become one, and so do those that touch with no space between them."""
        result: list[_Lemma] = []
        for lemma in sorted(lemmas, key=lambda one: (one.first, one.last)):
            before = result[-1] if result else None
            if before and (before.last > lemma.first or (before.last == lemma.first and self._touch(before, lemma))):
                result[-1] = _Lemma(before.first, max(before.last, lemma.last), before.differences)
                before.differences += lemma.differences
            else:
                result.append(lemma)
        return result

    def _touch(self, before: _Lemma, after: _Lemma) -> bool:
        return before.first == before.last or after.first == after.last or not self._base.spaced[after.first]

    def _place(self, lemma: _Lemma, first: int, last: int) -> None:
        """Find its source; or widen it, if the markup or the reader needs that, and leave it to be placed again."""
        base = self._base
        start, end = self._source(lemma, first)
        low, high = base.tokens_in(start, end) if start < end else (lemma.first, lemma.last)
        if low < lemma.first or high > lemma.last:
            lemma.first, lemma.last = min(low, lemma.first), max(high, lemma.last)
        elif wider := self._with_word(lemma, start, end, first, last):
            lemma.first, lemma.last = wider.first, wider.last
        else:
            lemma.start, lemma.end = start, end

    def _with_word(self, lemma: _Lemma, start: int, end: int, first: int, last: int) -> _Lemma | None:
        """A difference of punctuation or spacing is hard to find again without the word next to it."""
        base, readings = self._base, lemma.readings()
        words = base.word_range(lemma.first, lemma.last)
        is_spacing = any(base.key(lemma.first, lemma.last) == one.witness.key(*own) for one, own in readings.items())
        has_words = words or any(one.witness.word_range(*own) for one, own in readings.items())
        opens_with_mark = DifferenceKind.PUNCTUATION not in base.ignored and any(
            low < high and not (one.witness.spaced[low] or one.witness.word_range(low, low + 1))
            for one, (low, high) in readings.items()
        )
        needs_word = not has_words or opens_with_mark or (is_spacing and lemma.last - lemma.first == 1)
        if not needs_word or self._holds(b"<app", start, end):
            return None
        options = []
        if words.start and base.words[words.start - 1] >= first:
            options.append(replace(lemma, first=base.words[words.start - 1]))
        if not has_words and words.stop < len(base.words) and base.words[words.stop] < last:
            options.append(replace(lemma, last=base.words[words.stop] + 1))
        is_opening = base.spaced[lemma.first] and not base.spaced[lemma.last]
        for wider in options[::-1] if is_opening else options:
            source = self._source(wider, first)
            is_clear = not (self._holds(b"<app", *source) or self._holds(b"<note", *source))
            if is_clear and base.tokens_in(*source) == (wider.first, wider.last):
                return wider
        return None

    def _holds(self, tag: bytes, start: int, end: int) -> bool:
        return self._base.data.find(tag, start, end) >= 0

    def _source(self, lemma: _Lemma, first: int) -> tuple[int, int]:
        base, span = self._base, self._base.reading.span
        if lemma.first < lemma.last:
            start, end = span(base.starts[lemma.first], base.ends[lemma.last - 1])
        elif lemma.first == first:
            start = end = span(base.starts[first], base.starts[first] + 1)[0]
            while (holder := self._holder(start)) not in self._blocks and holder.content_start == start:
                start = end = holder.start
        else:
            start = end = span(base.ends[lemma.first - 1] - 1, base.ends[lemma.first - 1])[1]
            while (holder := self._holder(end)) not in self._blocks and holder.content_end == end:
                start = end = holder.end
            if entry := entry_after(base.data, end, self._existing):
                start, end = entry.start, entry.end
        is_glued = any(not one.witness.spaced[low] for one, (low, _) in lemma.readings().items())
        if is_glued and start < end and lemma.first > first and base.spaced[lemma.first]:
            start = min(start, self._space_source(lemma.first))
        return self._balanced(start, end)

    def _space_source(self, token: int) -> int:
        """Where the white space before a token starts in the source."""
        index = self._base.ends[token - 1]
        return self._base.reading.span(index, index + 1)[0]

    def _holder(self, offset: int) -> ElementNode:
        """The innermost element, or CDATA section, around an offset."""
        element = self._elements[bisect_left(self._element_starts, offset) - 1]
        while element.parent and element.end <= offset:
            element = element.parent
        return element

    def _balanced(self, start: int, end: int) -> tuple[int, int]:
        """The least range around this one that an `app` may be put around."""
        left, right = self._holder(start), self._holder(end)
        around = [left, *left.ancestors()]
        while right not in around and right.parent:
            end, right = right.end, right.parent
        depth = around.index(right)
        start = around[depth - 1].start if depth else start
        grammar, needs_holder = self._base.grammar, True
        for element in around[depth:]:
            if element in self._blocks:
                break
            if element.role is ElementRole.ALTERNATIVES:
                first, last = self._base.tokens_in(element.start, element.end)
                needs_holder |= element.name != "app" or last - first < _LONG_LEMMA
            elif not element.name or element.name in grammar.elements:
                needs_holder &= not grammar.may_contain(element.name, "app")
            else:
                needs_holder = False
            if needs_holder:
                start, end = element.start, element.end
        return start, end

    def _take_inner(self, lemma: _Lemma) -> list[TokenDifference]:
        """Take out of a long lemma the differences of the witnesses that have it with only small changes inside."""
        real = [one for one in lemma.differences if not one.is_ignored]
        outer = {one.comparison for one in real if one.last - one.first >= _LONG_LEMMA}
        if not outer:
            return []
        outer |= {one.comparison for one in lemma.differences if one.first <= lemma.first or one.last >= lemma.last}
        inner = [one for one in lemma.differences if one.comparison not in outer]
        lemma.differences = [one for one in lemma.differences if one.comparison in outer]
        return inner

    def _markup(self, lemma: _Lemma, witness: TokenisedText, low: int, high: int) -> str:
        """A reading, with a space at either end where the witness has one and the base has none outside the entry."""
        base, first, last = self._base, lemma.first, lemma.last
        has_before = 0 < first < len(base) and base.spaced[first] and self._space_source(first) < lemma.start
        lacks_before = first > 0 and not has_before
        lacks_after = last < len(base) and not (last and base.spaced[last] and self._space_source(last) >= lemma.end)
        if low == high:
            return " " if witness.spaced[low] and lacks_before and lacks_after else ""
        opening = " " if witness.spaced[low] and lacks_before else ""
        closing = " " if witness.spaced[high] and lacks_after else ""
        if first == last and opening and len(witness.lines(max(0, low - 1), low + 1)) > 1:
            opening = "\n"
        return reading_markup(opening + witness.text(low, high) + closing)
