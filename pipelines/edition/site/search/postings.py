"""One segment of the search index: the words of its blocks, turned into a list of positions for each term."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import count, pairwise

import numpy as np

from izvod.core.workers import collector_paused
from izvod.pipelines.edition.site.search.blocks import GAP, HEAD, IndexBlock
from izvod.pipelines.edition.site.search.digits import Numbers, as_gaps, encode
from izvod.pipelines.edition.site.search.vocabulary import SegmentVocabulary
from izvod.pipelines.edition.site.search.word_forms import COMMON, term_of
from izvod.pipelines.edition.site.templates import TemplateRenderer

_TERMS_FILE = 18_000
_FREQUENT = 12_000
"""A term with more positions has them in files of its own, this many to a file."""


@collector_paused()
def write_segment(
    renderer: TemplateRenderer, folder: str, blocks: list[IndexBlock], vocabulary: SegmentVocabulary
) -> tuple[int, set[str]]:
    """Returns the number of positions, and the stems of the words."""
    works: list[int] = []
    texts: list[int] = []
    files: list[tuple[int, int]] = []
    length = 0
    for block in blocks:
        files.append((block.first, len(texts)))
        works += (length + start for start in block.works)
        texts += (length + start for start in block.texts)
        length += len(block.stream)
    starts = np.array([*works, length])
    stream = np.concatenate([block.stream for block in blocks])
    used = np.flatnonzero(np.bincount(stream)).tolist()
    terms, places = vocabulary.terms(used)
    stream = places[stream]
    postings = _Postings(renderer, folder, starts).of(terms, stream)
    head = {"terms": _write_terms(renderer, folder, terms[1:], postings), "works": as_gaps(starts // HEAD)}
    renderer.data(f"{folder}/head", head | {"texts": as_gaps(texts), "blocks": files})
    return length, vocabulary.stems(used)


class _Postings:
    def __init__(self, renderer: TemplateRenderer, folder: str, starts: Numbers) -> None:
        self._renderer, self._folder, self._starts = renderer, folder, starts
        self._files = 0

    def of(self, terms: list[str], stream: Numbers) -> list[object]:
        """What the files of terms say of each term but the empty one."""
        counts = np.bincount(stream, minlength=len(terms))
        counts[GAP] = 0
        positions = _by_term(stream)
        before = _common_numbers(terms)[stream][positions - 1]
        ends = np.cumsum(counts)
        frequent = {}
        for number in np.flatnonzero(counts > _FREQUENT).tolist():
            own = slice(ends[number - 1], ends[number])
            frequent[number] = self._set_apart(positions[own], before[own])
        usual = np.repeat(counts <= _FREQUENT, counts)
        counts[list(frequent)] = 0
        postings: list[object] = [*_encode_lists(positions[usual], before[usual], np.cumsum(counts))]
        for number, summary in frequent.items():
            postings[number - 1] = summary
        return postings

    def _set_apart(self, positions: Numbers, before: Numbers) -> dict[str, object]:
        """Ranking needs only to know how often each work has the term, and whether in its title."""
        firsts = np.searchsorted(positions, self._starts)
        titled = np.searchsorted(positions, self._starts[:-1] + HEAD) > firsts[:-1]
        summary = {"counts": encode(np.diff(firsts) * 2 + titled)[0], "file": self._files}
        for digits in _encode_lists(
            positions, before, np.array([*range(0, len(positions), _FREQUENT), len(positions)])
        ):
            self._renderer.data(f"{self._folder}/p{self._files}", digits)
            self._files += 1
        return summary | {"starts": as_gaps(positions[::_FREQUENT])}


def _by_term(stream: Numbers) -> Numbers:
    """The positions of words, by term. Sorting both as one number is several times quicker than a stable sort."""
    positions = np.flatnonzero(stream != GAP)
    keys = stream[positions].astype(np.int64)
    keys <<= 32
    keys |= positions
    keys.sort()
    return keys.astype(np.int32)


def _common_numbers(terms: list[str]) -> Numbers:
    """For each term, its place among the common words, from one; or zero."""
    numbers = np.zeros(len(terms), dtype=np.int8)
    for number, term in enumerate(map(term_of, COMMON), 1):
        place = bisect_left(terms, term)
        if terms[place : place + 1] == [term]:
            numbers[place] = number
    return numbers


def _encode_lists(positions: Numbers, before: Numbers, cuts: Numbers) -> list[str]:
    """The positions between each two cuts, as doubled gaps. An odd one is followed by the common word before it."""
    firsts = cuts[cuts < len(positions)]
    numbers = np.diff(positions, prepend=np.int32(0))
    numbers[firsts] = positions[firsts]
    numbers *= 2
    numbers += before > 0
    marked = np.flatnonzero(before > 0)
    digits, starts = encode(np.insert(numbers, marked + 1, before[marked] - 1))
    return [digits[start:stop] for start, stop in pairwise(starts[cuts + np.searchsorted(marked, cuts)].tolist())]


def _write_terms(renderer: TemplateRenderer, folder: str, terms: list[str], postings: list[object]) -> list[str]:
    """Returns the shortest text that tells each file from the one before."""
    bounds, last = [], ""
    for number, (start, stop) in enumerate(_files(terms, postings)):
        renderer.data(f"{folder}/t{number}", dict(zip(terms[start:stop], postings[start:stop], strict=True)))
        first = terms[start]
        bounds.append(next(first[:end] for end in count(1) if not last.startswith(first[:end])))
        last = terms[stop - 1]
    return bounds


def _files(terms: list[str], postings: list[object]) -> Iterator[tuple[int, int]]:
    """The terms that differ only in their endings stay in one file, so that a word is mostly one file to load."""
    weights = np.fromiter(map(len, map(str, postings)), dtype=int) + 2 * np.fromiter(map(len, terms), dtype=int) + 5
    totals = np.concatenate([[0], np.cumsum(weights)])
    start = 0
    while start < len(terms):
        stop = int(np.searchsorted(totals, totals[start] + _TERMS_FILE, side="right")) - 1
        if stop < len(terms):
            root = terms[stop].partition(" ")[0]
            stop = bisect_left(terms, root)
            if stop == start:
                stop = bisect_left(terms, f"{root}!")
        yield start, stop
        start = stop
