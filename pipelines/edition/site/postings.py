"""One segment of the search index: a run of works whose words are numbered straight through.

A term's postings are the gaps between its positions. A work starts at a multiple of `HEAD`, and its first `HEAD`
positions are for its title and author. The words of its card follow its text, as terms like "author:ветров".
"""

import hashlib
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from os.path import commonprefix
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from izvod.core.spelling import WORD
from izvod.pipelines.edition.packing import pack, unpack
from izvod.pipelines.edition.site.press import Look, Press, as_script
from izvod.pipelines.edition.site.word_forms import stems_of, term_of
from izvod.pipelines.edition.workers import collector_paused

HEAD = 32
_GAP = 0
_TERMS_FILE = 6000
_STEM = 3
_TEXT_FILE = 9000
_DIGITS = np.frombuffer(b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/", dtype=np.uint8)


class Document(NamedTuple):
    uid: str
    title: str
    authors: str
    remark: str
    fields: list[tuple[str, str]]
    passages: bytes


@dataclass(frozen=True)
class Segment:
    number: int
    first: int
    documents: list[Document]
    lexicon: bytes
    """What the last build of this segment learned about its words; it saves time and changes nothing."""
    amending: bool
    """Whether that build's files are in place, so that those which would be the same need not be written."""


class Indexed(NamedTuple):
    number: int
    words: int
    stems: bytes
    lexicon: bytes
    files: list[str]


def encode(numbers: NDArray[np.int64]) -> tuple[str, NDArray[np.int64]]:
    """Five bits to a base-64 digit, lowest first, the sixth saying that more follow; and where each number ends."""
    lengths = np.ones(len(numbers), dtype=np.int64)
    for place in range(1, 7):
        lengths += numbers >= 1 << 5 * place
    ends = np.cumsum(lengths)
    digits = np.zeros(int(lengths.sum()), dtype=np.uint8)
    for place in range(int(lengths.max(initial=0))):
        some = np.flatnonzero(lengths > place)
        own = lengths[some]
        digits[ends[some] - own + place] = (numbers[some] >> 5 * place & 31) | (own > place + 1) * 32
    return _DIGITS[digits].tobytes().decode("ascii"), ends


def _gaps(positions: Sequence[int]) -> str:
    return encode(np.diff([0, *positions]).astype(np.int64))[0]


def _abridged(bounds: Sequence[str]) -> str:
    """Each as a digit, which says how many letters it shares with the one before, and its remaining letters."""
    shared = (min(9, len(commonprefix(pair))) for pair in pairwise(["", *bounds]))  # noqa: RUF071
    return " ".join(f"{count}{bound[count:]}" for count, bound in zip(shared, bounds, strict=True))


class _Numbering(dict[str, int]):
    """From a word as it is written to the number of its term."""

    def __init__(self, known: dict[str, str]) -> None:
        self.known = known
        self.terms = {"": _GAP}

    def __missing__(self, word: str) -> int:
        number = self[word] = self._number(self._term(word))
        return number

    def _term(self, word: str) -> str:
        lower = word.lower()
        if (term := self.known.get(lower)) is None:
            term = self.known[lower] = term_of(lower)
        return term

    def _number(self, term: str) -> int:
        return self.terms.setdefault(term, len(self.terms))

    def of_field(self, name: str, word: str) -> int:
        return self._number(f"{name}:{self._term(word)}")


class _Shelf:
    """The files of one segment. Most are as they were after a small change, and are then left alone."""

    def __init__(self, press: Press, number: int, standing: dict[str, str]) -> None:
        self._press, self._folder, self._standing = press, f"search/{number}", standing
        self.digests: dict[str, str] = {}

    def put(self, name: str, value: object) -> None:
        key = f"{self._folder}/{name}"
        file, script = f"{key}.js", as_script(key, value).encode()
        self.digests[file] = hashlib.blake2b(script, digest_size=12).hexdigest()
        if self._standing.get(file) != self.digests[file]:
            self._press.place(file).write_bytes(script)


class _Texts:
    """The passages in small files, for snippets. Each file also names the works that it has a piece of."""

    def __init__(self, shelf: _Shelf) -> None:
        self._shelf = shelf
        self.starts: list[int] = []
        self._works: dict[int, Sequence[str]] = {}
        self._passages: list[list[object]] = []
        self._size = _TEXT_FILE

    def add(self, position: int, number: int, document: Document, text: str, spot: Sequence[object]) -> None:
        if self._size >= _TEXT_FILE:
            self.flush()
            self.starts.append(position)
        self._works[number] = document[:4]
        self._passages.append([position - self.starts[-1], text, *spot])
        self._size += len(text) + 30

    def flush(self) -> None:
        if self._passages:
            self._shelf.put(f"p{len(self.starts) - 1}", {"works": self._works, "passages": self._passages})
        self._works, self._passages, self._size = {}, [], 0


@collector_paused()
def index_segment(folder: Path, look: Look, segment: Segment) -> Indexed:
    known, known_stems, standing = unpack(segment.lexicon or pack([{}, {}, {}]))
    shelf = _Shelf(Press(folder, look), segment.number, standing if segment.amending else {})
    numbering, texts = _Numbering(known), _Texts(shelf)
    number_of, words = numbering.__getitem__, WORD.findall
    stream, starts = array("i"), []
    for number, document in enumerate(segment.documents, segment.first):
        starts.append(len(stream) // HEAD)
        texts.add(len(stream), number, document, "", ())
        stream.extend(map(number_of, words(f"{document.title} {document.authors}")[: HEAD - 1]))
        stream.extend([_GAP] * (HEAD - len(stream) % HEAD))
        for spot, text, apart in unpack(document.passages) if document.passages else ():
            if apart:
                stream.append(_GAP)
            if found := words(text):
                texts.add(len(stream), number, document, text, spot)
                stream.extend(map(number_of, found))
        for field, value in document.fields:
            stream.extend([_GAP, *(numbering.of_field(field, word) for word in words(value))])
        stream.extend([_GAP] * (HEAD - len(stream) % HEAD))
    texts.flush()
    bounds = _write_terms(shelf, list(numbering.terms), np.frombuffer(stream, dtype=np.intc))
    head = {"terms": _abridged(bounds), "works": _gaps([*starts, len(stream) // HEAD]), "texts": _gaps(texts.starts)}
    shelf.put("head", head)

    plain_terms = {term.rpartition(":")[2] for term in numbering.terms}
    stems = {term: known_stems[term] if term in known_stems else stems_of(term) for term in plain_terms}
    every_stem = sorted({stem for some in stems.values() for stem in some.split()})
    lexicon = pack([known, stems, shelf.digests])
    return Indexed(segment.number, len(stream), pack(every_stem), lexicon, list(shelf.digests))


def _write_terms(shelf: _Shelf, terms: list[str], stream: NDArray[np.intc]) -> list[str]:
    """Write the terms in order, a few to a file; return the shortest text that tells each file from the one before."""
    # Browsers compare strings by their UTF-16 units.
    in_order = sorted(range(len(terms)), key=lambda number: terms[number].encode("utf-16-be"))
    rank = np.empty(len(terms), dtype=np.int32)
    rank[in_order] = np.arange(len(terms))
    ranked = rank[stream]
    counts = np.bincount(ranked, minlength=len(terms))
    positions = np.argsort(ranked, kind="stable")
    stops = np.cumsum(counts)
    firsts = (stops - counts)[counts > 0]
    gaps = np.diff(positions, prepend=0)
    gaps[firsts] = positions[firsts]
    digits, ends = encode(gaps)
    cuts = np.concatenate([[0], ends])[stops].tolist()

    bounds: list[str] = []
    files: list[dict[str, str]] = []
    size, last = 0, ""
    for place, number in enumerate(in_order):
        if number == _GAP or cuts[place] == cuts[place - 1]:
            continue
        term, postings = terms[number], digits[cuts[place - 1] : cuts[place]]
        weight = 2 * len(term) + len(postings) + 6
        # A frequent word gets a file to itself, so that its neighbours stay cheap to load. Other cuts are made early
        # where the first letters change: the bound is then short, and the forms of a word stay in one file.
        if not files or size + weight > (_TERMS_FILE if term[:_STEM] == last[:_STEM] else _TERMS_FILE * 0.6):
            bounds.append(next(term[:end] for end in range(1, len(term) + 1) if not last.startswith(term[:end])))
            files.append({})
            size = 0
        files[-1][term] = postings
        size, last = size + weight, term
    for number, file in enumerate(files):
        shelf.put(f"t{number}", file)
    return bounds
