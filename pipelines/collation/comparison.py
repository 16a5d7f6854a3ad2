"""One witness laid against the base: what it has for each passage of the base, and where the two differ."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from difflib import SequenceMatcher
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from izvod.core import Progress
from izvod.pipelines.collation.alignment import shared_runs
from izvod.pipelines.collation.equivalence import DifferenceKind
from izvod.pipelines.collation.tokenised_text import TokenisedText

_MOVED_SHARE = 0.7
"""Of a moved passage's pairs of words, so many are found again among the other text's unmatched words."""
_LENIENT = {DifferenceKind.PUNCTUATION, DifferenceKind.TYPOGRAPHY}


class TokenDifference(NamedTuple):
    """For the base's tokens from `first` up to `last`, a witness has its own from `low` up to `high`."""

    first: int
    last: int
    low: int
    high: int
    comparison: "WitnessComparison"
    is_ignored: bool
    """It makes no entry, and only keeps the two texts in step."""


class WitnessComparison:
    def __init__(self, base: TokenisedText, witness: TokenisedText, identifier: str, progress: Progress) -> None:
        self.base, self.witness, self.id = base, witness, identifier
        self._runs = shared_runs(base, witness, progress)
        self._partners = {
            base.words[run.left + step]: witness.words[run.right + step]
            for run in self._runs
            for step in range(run.length)
        }
        cuts = self._cuts()
        self.passages = [[before[1], after[0]] for before, after in pairwise(cuts)]
        """For each passage of the base, the range of the witness's tokens. It is empty where the passage is omitted."""
        self.additions = {edge: (low, high) for edge, (low, high) in enumerate(cuts) if low < high}
        """The witness's whole lines that stand before the passage of this number."""

    @property
    def likeness(self) -> float:
        """The share of the shorter text that the other has too, in order or not."""
        shorter, longer = sorted((self.base.folded, self.witness.folded), key=len)
        share = len(self._partners) / max(1, len(shorter))
        if share < 0.5 and (triples := set(zip(shorter, shorter[1:], shorter[2:], strict=False))):
            return max(
                share, len(triples.intersection(zip(longer, longer[1:], longer[2:], strict=False))) / len(triples)
            )
        return share

    def has(self, passage: int) -> bool:
        low, high = self.passages[passage]
        return low < high

    def other_divisions(self) -> list[int]:
        """The base's words that start a line or a paragraph in one text only, though both have the same word before."""
        base, witness = self.base, self.witness
        ours, theirs = ({bisect_left(text.words, token) for token in text.line_starts} for text in (base, witness))
        return [
            base.words[run.left + step]
            for run in self._runs
            for step in range(1, run.length)
            if (run.left + step in ours) != (run.right + step in theirs)
        ]

    def differences(self, passage: int) -> Iterator[TokenDifference]:
        """Outside these the tokens go one to one, and are spaced alike."""
        base, witness = self.base, self.witness
        (first, last), (low, high) = base.passages[passage], self.passages[passage]
        for here, there in self._pairs(first, last, low, high):
            has_gap = here > first or there > low
            if base.spaced[here] != witness.spaced[there] and (base.spaced[here] or not has_gap):
                continue
            if base.keys[here] != witness.keys[there]:
                if has_gap:
                    continue
                yield self._difference(here, here + 1, there, there + 1)
            elif has_gap:
                yield self._difference(first, here, low, there)
            first, low = here + 1, there + 1
        if first < last or low < high:
            yield self._difference(first, last, low, high)

    def is_moved(self, first: int, last: int, low: int, high: int, fewest_words: int = 3) -> bool:
        """Whether the base's tokens and the witness's are the same words reordered, or one end of a moved passage."""
        lemma, reading = self.base.folded_in(first, last), self.witness.folded_in(low, high)
        is_reordered = lemma != reading and sorted(lemma) == sorted(reading)
        return is_reordered or self._has_moved_end(first, last, low, high, fewest_words)

    def _has_moved_end(self, first: int, last: int, low: int, high: int, fewest_words: int = 3) -> bool:
        lemma, reading = self.base.folded_in(first, last), self.witness.folded_in(low, high)
        for words, own, elsewhere in zip((lemma, reading), (reading, lemma), self._unmatched[::-1], strict=True):
            pairs = set(pairwise(words))
            if len(words) >= fewest_words and len(pairs & elsewhere - set(pairwise(own))) >= _MOVED_SHARE * len(pairs):
                return True
        return False

    @cached_property
    def _unmatched(self) -> list[set[tuple[str, str]]]:
        """The pairs of neighbouring words with no partner: the base's, and the witness's."""
        return [
            {
                (text.folded[index], text.folded[index + 1])
                for index, (one, other) in enumerate(pairwise(text.words))
                if one not in matched and other not in matched
            }
            for text, matched in ((self.base, set(self._partners)), (self.witness, set(self._partners.values())))
        ]

    def _difference(self, first: int, last: int, low: int, high: int) -> TokenDifference:
        is_lenient = not _LENIENT.isdisjoint(self.base.ignored)
        is_ignored = is_lenient and self.base.key(first, last) == self.witness.key(low, high)
        return TokenDifference(first, last, low, high, self, is_ignored)

    def _pairs(self, first: int, last: int, low: int, high: int) -> Iterator[tuple[int, int]]:
        """The aligned words of a passage, and the equal tokens that stand next to them."""
        ours, theirs = self.base.keys, self.witness.keys
        words = [(here, there) for here in range(first, last) if low <= (there := self._partners.get(here, -1)) < high]
        for here, there in [*words, (last, high)]:
            while first < here and low < there and ours[first] == theirs[low]:
                yield first, low
                first, low = first + 1, low + 1
            tail = 0
            while tail < min(here - first, there - low) and ours[here - tail - 1] == theirs[there - tail - 1]:
                tail += 1
            for step in range(-tail, here < last):
                yield here + step, there + step
            first, low = here + 1, there + 1

    def _cuts(self) -> list[tuple[int, int]]:
        """For each edge of the base's passages, where the witness's text before it ends and the one after it starts.

        The end of a block reads as a space, so a witness is cut only where it has one.
        """
        base, witness = self.base, self.witness
        edges = [0, *(last for _, last in base.passages)]
        cuts: list[tuple[int, int]] = []
        for (first, low), (last, high) in pairwise([(-1, -1), *self._partners.items(), (len(base), len(witness))]):
            if len(cuts) == len(edges) or edges[len(cuts)] > last:
                continue
            inner = edges[len(cuts) : bisect_right(edges, last)]
            starts = witness.line_starts
            if breaks := starts[bisect_right(starts, low) : bisect_right(starts, high)]:
                found = self._cuts_at_lines(inner, breaks)
            else:
                latest = max(low + 1, high - (last - inner[-1]))
                found = [(self._space_near(min(low + edge - first, latest), low, high),) * 2 for edge in inner]
            for before, after in found:
                reached = cuts[-1][1] if cuts else 0
                cuts.append((max(before, reached), max(after, reached)))
        # What stands beyond the outermost edges is added there.
        return [(0, cuts[0][1]), *cuts[1:-1], (cuts[-1][0], len(witness))]

    def _cuts_at_lines(self, edges: list[int], breaks: list[int]) -> list[tuple[int, int]]:
        """Whole lines between aligned words are paired in order. The spare and the moved are omitted or added."""
        ours = [self.base.text(*line) for line in pairwise(edges)]
        theirs = [self.witness.text(*line) for line in pairwise(breaks)]
        cuts = [(breaks[0], breaks[0])]
        for action, first, last, low, high in (
            SequenceMatcher(None, ours, theirs).get_opcodes() if ours or theirs else ()
        ):
            if action == "replace" and self._has_moved_end(edges[first], edges[last], breaks[low], breaks[high]):
                cuts[-1], low = (cuts[-1][0], breaks[high]), high
            cuts += [(breaks[min(low + step + 1, high)],) * 2 for step in range(last - first)]
            cuts[-1] = cuts[-1][0], breaks[high]
        return cuts

    def _space_near(self, place: int, low: int, high: int) -> int:
        spaced = self.witness.spaced
        if spaced[place]:
            return place
        spaces = [token for token in range(low + 1, high + 1) if spaced[token]]
        return spaces[min(bisect_left(spaces, place), len(spaces) - 1)] if spaces else spaced.index(True, high)
