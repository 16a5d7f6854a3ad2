"""One block of the search index: a short run of works, as numbered words and as the text for snippets.

The words are numbered straight through. A work starts at a multiple of `HEAD`, and its first `HEAD` positions are for
its title and author. The words of its card follow its text, like "author:ветров". `TURN` stands wherever the
speaker of a play changes, after the words of the new speaker's name, which are filed as those of a card are.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import NamedTuple

import numpy as np

from izvod.core.spelling import lower_words
from izvod.core.workers import collector_paused
from izvod.pipelines.edition.cache.compression import pack, unpack
from izvod.pipelines.edition.site.search.digits import Numbers
from izvod.pipelines.edition.site.search.word_forms import term_of
from izvod.pipelines.edition.site.templates import SiteInfo, TemplateRenderer
from izvod.repository.selection.query import SPEAKER

HEAD = 32
GAP = 0
"""The number of the empty word, which stands where a phrase must end."""
TURN = "sp/turn:0"

_TEXT_FILE = 9000


class IndexedWork(NamedTuple):
    uid: str
    title: str
    authors: str
    remark: str
    fields: list[tuple[str, str]]
    passages: bytes


class IndexBlock(NamedTuple):
    terms: list[str]
    """The term of each word, by its number."""
    stream: Numbers
    """The number of the word at each position."""
    works: list[int]
    texts: list[int]
    """The positions at which the works start, and those at which the files of text do."""

    def packed(self) -> bytes:
        # UTF-16 is the quickest to decode for Russian words.
        parts = ("\n".join(self.terms).encode("utf-16-le"), self.stream.tobytes(), self.works, self.texts)
        return pack(parts)

    @classmethod
    def unpacked(cls, packed: bytes) -> "IndexBlock":
        terms, stream, works, texts = unpack(packed)
        return cls(terms.decode("utf-16-le").split("\n"), np.frombuffer(stream, dtype=np.intc), works, texts)


class _SnippetFiles:
    """The passages in small files, for snippets. Each file also names the works that it has a piece of."""

    def __init__(self, renderer: TemplateRenderer, folder: str) -> None:
        self._renderer, self._folder = renderer, folder
        self.starts: list[int] = []
        self._works: dict[int, Sequence[str]] = {}
        self._passages: list[list[object]] = []
        self._size = _TEXT_FILE

    def add(self, position: int, number: int, document: IndexedWork, text: str, spot: Sequence[object]) -> None:
        if self._size >= _TEXT_FILE:
            self.flush()
            self.starts.append(position)
        self._works[number] = document[:4]
        self._passages.append([position - self.starts[-1], text, *spot])
        self._size += len(text) + 30

    def flush(self) -> None:
        if self._passages:
            key = f"{self._folder}/{len(self.starts) - 1}"
            self._renderer.data(key, {"works": self._works, "passages": self._passages})
        self._works, self._passages, self._size = {}, [], 0


@collector_paused()
def read_block(folder: Path, site_info: SiteInfo, job: tuple[str, list[IndexedWork]]) -> tuple[bytes, list[str]]:
    """`job` has the block's name. Returns the block, packed, and the files written."""
    name, documents = job
    renderer = TemplateRenderer(folder, site_info)
    texts = _SnippetFiles(renderer, f"search/texts/{name}")
    numbers = defaultdict(count(GAP + 1).__next__, {"": GAP})
    number_of = numbers.__getitem__
    stream: list[int] = []
    starts = []
    for number, document in enumerate(documents):
        starts.append(len(stream))
        texts.add(len(stream), number, document, "", ())
        stream += map(number_of, lower_words(f"{document.title} {document.authors}")[: HEAD - 1])
        stream += [GAP] * (HEAD - len(stream) % HEAD)
        speaker = ""
        for spot, text, apart in unpack(document.passages) if document.passages else ():
            if apart:
                stream.append(GAP)
            if words := lower_words(text):
                if spot[-1] != speaker:
                    speaker = spot[-1]
                    stream += map(number_of, [*(f"{SPEAKER}:{word}" for word in lower_words(speaker)), TURN])
                texts.add(len(stream), number, document, text, spot if speaker else spot[:-1])
                stream += map(number_of, words)
        for field, value in document.fields:
            stream += [GAP, *(number_of(f"{field}:{word}") for word in lower_words(value))]
        stream += [GAP] * (HEAD - len(stream) % HEAD)
    texts.flush()
    block = IndexBlock(list(map(term_of, numbers)), np.array(stream, dtype=np.intc), starts, texts.starts)
    return block.packed(), renderer.take_names()
