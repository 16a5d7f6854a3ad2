"""One block of the search index: a short run of works, as numbered words and as the text for snippets.

The words are numbered straight through. A work starts at a multiple of `HEAD`, and its first `HEAD` positions are for
its title and author. The words of its card follow its text, like "author:ветров".
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import NamedTuple

import numpy as np

from izvod.core.spelling import WORD
from izvod.core.workers import collector_paused
from izvod.pipelines.edition.packing import unpack
from izvod.pipelines.edition.site.digits import Numbers
from izvod.pipelines.edition.site.press import Look, Press

HEAD = 32
GAP = 0
"""The number of the empty word, which stands where a phrase must end."""

_TEXT_FILE = 9000


class Document(NamedTuple):
    uid: str
    title: str
    authors: str
    remark: str
    fields: list[tuple[str, str]]
    passages: bytes


class Block(NamedTuple):
    first: int
    """The number of its first work."""
    stream: Numbers
    """The number of the word at each position."""
    works: list[int]
    texts: list[int]
    """The positions at which the works start, and those at which the files of text do."""


class _Texts:
    """The passages in small files, for snippets. Each file also names the works that it has a piece of."""

    def __init__(self, press: Press, folder: str) -> None:
        self._press, self._folder = press, folder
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
            key = f"{self._folder}/{len(self.starts) - 1}"
            self._press.data(key, {"works": self._works, "passages": self._passages})
        self._works, self._passages, self._size = {}, [], 0


@collector_paused()
def read_block(folder: Path, look: Look, job: tuple[int, list[Document]]) -> tuple[Block, list[str], list[str]]:
    """`job` has the number of the first work. Returns also the words by their numbers, and the files written."""
    first, documents = job
    press = Press(folder, look)
    texts = _Texts(press, f"search/texts/{first}")
    numbers = defaultdict(count(GAP + 1).__next__, {"": GAP})
    number_of = numbers.__getitem__
    stream: list[int] = []
    starts = []
    for number, document in enumerate(documents, first):
        starts.append(len(stream))
        texts.add(len(stream), number, document, "", ())
        stream += map(number_of, _words(f"{document.title} {document.authors}")[: HEAD - 1])
        stream += [GAP] * (HEAD - len(stream) % HEAD)
        for spot, text, apart in unpack(document.passages) if document.passages else ():
            if apart:
                stream.append(GAP)
            if words := _words(text):
                texts.add(len(stream), number, document, text, spot)
                stream += map(number_of, words)
        for field, value in document.fields:
            stream += [GAP, *(number_of(f"{field}:{word}") for word in _words(value))]
        stream += [GAP] * (HEAD - len(stream) % HEAD)
    texts.flush()
    return Block(first, np.array(stream, dtype=np.intc), starts, texts.starts), list(numbers), press.take_names()


def _words(text: str) -> list[str]:
    return WORD.findall(text.lower())
