"""The distinct words of one segment of the search index, each looked up in the dictionary once."""

from collections.abc import Iterable
from itertools import chain, compress, count, repeat
from operator import ne

import numpy as np
import zstandard

from izvod.pipelines.edition.site.search.digits import Numbers
from izvod.pipelines.edition.site.search.word_forms import form_of, stems_of, term_of


def pack_lines(lines: Iterable[str]) -> bytes:
    return zstandard.compress("\n".join(lines).encode("utf-16-le"), 1)


def unpack_lines(packed: bytes) -> list[str]:
    return zstandard.decompress(packed).decode("utf-16-le").split("\n")


class SegmentVocabulary:
    """The numbered words of one segment.

    A word keeps its number from one build to the next, even when no work has it any more.
    """

    def __init__(self, packed: bytes = b"") -> None:
        lines = unpack_lines(packed) if packed else ["", "", ""]
        size = len(lines) // 3
        self._numbers = dict(zip(lines[:size], range(size), strict=True))
        self._terms, self._stems = lines[size : 2 * size], lines[2 * size :]

    def __len__(self) -> int:
        return len(self._terms)

    def packed(self) -> bytes:
        return pack_lines(chain(self._numbers, self._terms, self._stems))

    def numbers(self, words: list[str]) -> Numbers:
        """A word of a card comes after its field's name and a colon. The empty word is number 0."""
        numbers = np.fromiter(map(self._numbers.get, words, repeat(-1)), dtype=np.intc, count=len(words))
        # The dictionary answers twice as fast in alphabetical order, and with no other work between the words.
        places = sorted(np.flatnonzero(numbers < 0).tolist(), key=words.__getitem__)
        new = [words[place] for place in places]
        numbers[places] = np.arange(len(self), len(self) + len(new))
        self._numbers.update(zip(new, count(len(self))))
        forms = [form_of(word.rpartition(":")[2]) for word in new]
        self._terms += (word[: word.rfind(":") + 1] + term_of(form) for word, form in zip(new, forms, strict=True))
        self._stems += map(stems_of, forms)
        return numbers

    def terms(self, used: list[int]) -> tuple[list[str], Numbers]:
        """The terms of these words in order, and by each word's number the place of its term."""
        order = sorted(used, key=self._terms.__getitem__)
        terms = [self._terms[number] for number in order]
        is_new = [True, *map(ne, terms[1:], terms)]
        places = np.zeros(len(self), dtype=np.intc)
        places[order] = np.cumsum(is_new) - 1
        return list(compress(terms, is_new)), places

    def stems(self, used: list[int]) -> set[str]:
        return set(" ".join(set(map(self._stems.__getitem__, used))).split())
