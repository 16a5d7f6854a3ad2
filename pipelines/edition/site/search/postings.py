"""One segment of the search index: the words of its blocks, turned into a list of positions for each term."""

import base64
import zlib
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import count, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from izvod.core.workers import collector_paused
from izvod.pipelines.edition.cache.compression import pack, unpack
from izvod.pipelines.edition.site.search.blocks import GAP, HEAD, IndexBlock
from izvod.pipelines.edition.site.search.digits import Numbers, as_gaps, encode
from izvod.pipelines.edition.site.search.word_forms import stems_of
from izvod.pipelines.edition.site.templates import SiteInfo, TemplateRenderer, as_json

_TERMS_FILE = 5000
_FREQUENT = 4000
"""A term with more positions has them in files of its own, this many to a file."""
_BROAD = 10_000
"""A beginning whose other terms have more positions together is kept as if it were a frequent term."""
_BEGINNINGS = (2, 3, 4)


class SegmentJob(NamedTuple):
    name: str
    blocks: dict[str, bytes]
    stems_by_term: bytes
    """As the last build found them, so that only new terms are looked up in the dictionary."""


@collector_paused()
def write_segment(folder: Path, site_info: SiteInfo, job: SegmentJob) -> tuple[int, bytes, bytes, list[str]]:
    """Returns the number of positions, the stems and the stems by term (both packed), and the files written."""
    renderer, place = TemplateRenderer(folder, site_info), f"search/terms/{job.name}"
    terms, stream, starts, head = _joined(job.blocks)
    postings = _Postings(renderer, place, terms, stream, starts)
    head |= {"frequent": postings.write_frequent() + postings.write_beginnings()}
    head |= {"terms": _write_terms(renderer, place, postings.of_pairs() | postings.of_others())}
    renderer.data(f"{place}/head", _deflated(as_json(head)))
    known = dict(zip(*unpack(job.stems_by_term), strict=True)) if job.stems_by_term else {}
    stems = [known[term] if term in known else stems_of(term) for term in terms]
    return len(stream), pack(list({*" ".join({*stems}).split()})), pack([terms, stems]), renderer.take_names()


def _joined(blocks: dict[str, bytes]) -> tuple[list[str], Numbers, Numbers, dict[str, object]]:
    """The terms in order, the number of the term at each position, where the works start, and the segment's head."""
    numbers: dict[str, int] = defaultdict(count().__next__)
    streams, works, texts, files, length = [], list[int](), list[int](), [], 0
    for name, packed in blocks.items():
        block = IndexBlock.unpacked(packed)
        streams.append(np.fromiter(map(numbers.__getitem__, block.terms), dtype=np.intc)[block.stream])
        files.append((name, len(texts), len(works)))
        works += (length + start for start in block.works)
        texts += (length + start for start in block.texts)
        length += len(block.stream)
    terms, starts = sorted(numbers), np.array([*works, length])
    places = np.argsort(np.fromiter(map(numbers.__getitem__, terms), dtype=np.intc)).astype(np.intc)
    head: dict[str, object] = {"works": as_gaps(starts // HEAD), "texts": as_gaps(texts), "blocks": files}
    return terms, places[np.concatenate(streams)], starts, head


class _Postings:
    """Writes the positions of a segment's terms.

    A phrase needs no frequent term's own positions: those of the other terms say which frequent one stands before and
    after each, and every pair of frequent terms is a term itself.
    """

    def __init__(
        self, renderer: TemplateRenderer, folder: str, terms: list[str], stream: Numbers, starts: Numbers
    ) -> None:
        self._renderer, self._folder, self._starts = renderer, folder, starts
        self._terms, self._stream = terms, stream
        self._counts = np.bincount(stream, minlength=len(terms))
        self._counts[GAP] = 0
        self._frequent = np.argsort(-self._counts, kind="stable")[: np.count_nonzero(self._counts > _FREQUENT)]
        self._counts[self._frequent] = 0
        ranks = np.zeros(len(terms), dtype=np.int16)
        ranks[self._frequent] = np.arange(1, len(self._frequent) + 1)
        self._ranks = ranks[stream]
        """At each position, the place of its term among the frequent ones, from one; or zero."""
        self._files = count()

    def write_frequent(self) -> list[str]:
        """Returns the terms, in the order of their files."""
        return self._set_apart([self._terms[number] for number in self._frequent], self._ranks)

    def write_beginnings(self) -> list[str]:
        forms, written = ["" if ":" in term else term.replace(" ", "") for term in self._terms], []
        numbers = np.arange(len(forms))
        for length in _BEGINNINGS:
            # Only a broad beginning can have a longer one that is broad too.
            starts, totals = [forms[number][:length] for number in numbers.tolist()], Counter[str]()
            for start, some in zip(starts, self._counts[numbers].tolist(), strict=True):
                totals[start] += some
            broad = sorted(start for start, total in totals.items() if total > _BROAD and len(start) == length)
            places = dict(zip(broad, count(1)))
            ranks = np.zeros(len(forms), dtype=np.int16)
            ranks[numbers] = [places.get(start, 0) for start in starts]
            written += self._set_apart([f"{start}*" for start in broad], ranks[self._stream])
            numbers = np.flatnonzero(ranks)
        return written

    def _set_apart(self, names: list[str], ranks: Numbers) -> list[str]:
        """Ranking needs only to know how often each work has the term, and whether in its title."""
        every = _by_number(ranks, np.flatnonzero(ranks))
        for start, stop in pairwise(np.searchsorted(ranks[every], range(1, len(names) + 2))):
            positions, file = every[start:stop], f"{self._folder}/f{next(self._files)}"
            firsts = np.searchsorted(positions, self._starts)
            titled = np.searchsorted(positions, self._starts[:-1] + HEAD) > firsts[:-1]
            counts = _deflated(encode(np.diff(firsts) * 2 + titled)[0])
            self._renderer.data(file, [counts, as_gaps(positions[::_FREQUENT])])
            cuts = np.array([*range(0, len(positions), _FREQUENT), len(positions)])
            for number, digits in enumerate(_plain_lists(positions, cuts)):
                self._renderer.data(f"{file}-{number}", digits)
        return names

    def of_pairs(self) -> dict[str, str]:
        """Named like "+0+12", by the places of the two terms among the frequent ones."""
        ranks, base = self._ranks, len(self._frequent) + 1
        pairs = ranks[:-1].astype(np.intc) * base + ranks[1:]
        positions = _by_number(pairs, np.flatnonzero((ranks[:-1] > 0) & (ranks[1:] > 0)))
        numbers, firsts = np.unique(pairs[positions], return_index=True)
        names = (f"+{pair // base - 1}+{pair % base - 1}" for pair in numbers.tolist())
        return dict(sorted(zip(names, _plain_lists(positions, np.append(firsts, len(positions))), strict=True)))

    def of_others(self) -> dict[str, str]:
        """Each gap is quadrupled. With 2 added, the frequent term before follows it, and with 1 the one after."""
        positions = _by_number(self._stream, np.flatnonzero((self._stream != GAP) & (self._ranks == 0)))
        used = np.flatnonzero(self._counts)
        cuts = np.cumsum([0, *self._counts[used].tolist()])
        before, after = self._ranks[positions - 1], self._ranks[positions + 1]
        has_before, has_after = (before > 0).view(np.int8), (after > 0).view(np.int8)
        items = np.column_stack([_gaps(positions, cuts) * 4 + has_before * 2 + has_after, before - 1, after - 1])
        offsets = np.concatenate([[0], np.cumsum(1 + has_before + has_after, dtype=np.intc)], dtype=np.intc)
        lists = _cut(items[items >= 0], offsets[cuts])
        return dict(zip(map(self._terms.__getitem__, used.tolist()), lists, strict=True))


def _deflated(text: str) -> str:
    return base64.b64encode(zlib.compress(text.encode(), 4)).decode()


def _by_number(numbers: Numbers, positions: Numbers) -> Numbers:
    """The positions, by the number at each. Sorting both as one number is several times quicker than a stable sort."""
    keys = numbers[positions].astype(np.int64)
    keys <<= 32
    keys |= positions
    keys.sort()
    return keys.astype(np.int32)


def _gaps(positions: Numbers, cuts: Numbers) -> Numbers:
    """They start anew at each cut."""
    gaps = np.diff(positions, prepend=np.int32(0))
    gaps[cuts[:-1]] = positions[cuts[:-1]]
    return gaps


def _plain_lists(positions: Numbers, cuts: Numbers) -> list[str]:
    return _cut(_gaps(positions, cuts), cuts)


def _cut(numbers: Numbers, cuts: Numbers) -> list[str]:
    """The digits of the numbers between each two cuts."""
    digits, starts = encode(numbers)
    return [digits[start:stop] for start, stop in pairwise(starts[cuts].tolist())]


def _write_terms(renderer: TemplateRenderer, folder: str, lists: dict[str, str]) -> list[str]:
    """`lists` is in the order of the terms. Returns the shortest text that tells each file from the one before."""
    terms, postings = list(lists), list(lists.values())
    bounds, last = [], ""
    for number, (start, stop) in enumerate(_files(terms, postings)):
        renderer.data(f"{folder}/t{number}", dict(zip(terms[start:stop], postings[start:stop], strict=True)))
        first = terms[start]
        bounds.append(next(first[:end] for end in count(1) if not last.startswith(first[:end])))
        last = terms[stop - 1]
    return bounds


def _files(terms: list[str], postings: list[str]) -> Iterator[tuple[int, int]]:
    """The terms that differ only in their endings stay in one file, so that a word is mostly one file to load."""
    weights = np.fromiter(map(len, postings), dtype=int) + 2 * np.fromiter(map(len, terms), dtype=int) + 5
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
