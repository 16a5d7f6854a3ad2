"""Features of the characters of each paragraph: length, case, punctuation, metre and rhyme."""

import re
from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from izvod.pipelines.automark.labelling.network import Matrix, shifted
from izvod.pipelines.automark.structure.verse import VOWELS

_SIGNS = (" \u00a0", "\t", ".", ",", ";", ":", "!?", "…", "—–-", "«„“‘\"'", "»”’", "(", ")", "[]<>", "*")
_UPPER, _LOWER, _DIGIT, _ODD, _SPACE, _TAB, _STOP = range(7)
_CLASSES = _SPACE + len(_SIGNS)
_TABLE_SIZE = 0x2200
_SOUNDS = str.maketrans("яёюыѣэібвгдзж", "аоуиееипфктсш", "ъь")
_ENDING = re.compile(r"([^\W\d_]+)[\W\d_]*$")
_SAMPLE = 240
"""A longer line is judged by its two ends."""
_LENGTHS = (3, 8, 16, 28, 45, 62, 85, 130, 220)


@cache
def _tables() -> tuple[NDArray[np.uint8], NDArray[np.bool_], NDArray[np.bool_]]:
    """For each character: its class, whether it is a vowel, and whether it is a Latin letter."""
    chars = list(map(chr, range(_TABLE_SIZE)))
    classes = np.array(
        [_UPPER if c.isupper() else _LOWER if c.isalpha() else _DIGIT if c.isdecimal() else _ODD for c in chars],
        np.uint8,
    )
    for number, signs in enumerate(_SIGNS, _SPACE):
        classes[[ord(sign) for sign in signs]] = number
    classes[0x301] = _LOWER
    vowels = np.zeros(_TABLE_SIZE, bool)
    vowels[[ord(vowel) for vowel in VOWELS + VOWELS.upper()]] = True
    return classes, vowels, (classes <= _LOWER) & (np.arange(_TABLE_SIZE) < 0x250)


def shape_features(paragraphs: Sequence[Sequence[str]]) -> Matrix:
    """Each paragraph is given as its lines, of which it has at least one, and none of them empty."""
    counts = np.array([len(lines) for lines in paragraphs])
    firsts = np.cumsum(counts) - counts
    lines = [line for paragraph in paragraphs for line in paragraph]
    opening, closing, body = _line_features(lines)
    lengths = np.add.reduceat(np.array([len(line) for line in lines]), firsts)
    means = np.add.reduceat(np.hstack([opening[:, :2], closing[:, :2], body]), firsts) / counts[:, None]
    sizes = [np.log(lengths) / 3 - 1, np.log(counts), counts > 1]
    return np.column_stack([opening[firsts], closing[firsts + counts - 1], means, *sizes]).astype(np.float32)


def _line_features(lines: list[str]) -> tuple[Matrix, Matrix, Matrix]:
    """How each line opens, how it closes, and what it is like as a whole."""
    samples = [line if len(line) <= _SAMPLE else line[: _SAMPLE - 20] + line[-20:] for line in lines]
    sizes = np.array([len(sample) for sample in samples])
    starts = np.cumsum(sizes) - sizes
    codes = np.frombuffer("".join(samples).encode("utf-32-le", "surrogatepass"), np.uint32).clip(0, _TABLE_SIZE - 1)
    classes, vowel, latin = (table[codes] for table in _tables())
    before = np.roll(classes, 1)
    before[starts] = _SPACE
    letter, upper = classes <= _LOWER, classes == _UPPER

    def count(chosen: NDArray[np.bool_]) -> Matrix:
        return np.add.reduceat(chosen, starts, dtype=np.float32)

    letters, words = count(letter), count(letter & (before > _LOWER))
    some_letters, some_words = np.maximum(letters, 1), np.maximum(words, 1)
    # Recognition's noise mixes cases, scripts and digits within a word.
    garbled = (upper & (before == _LOWER)) | ((classes == _DIGIT) & (before <= _LOWER)) | (classes == _ODD)
    garbled |= letter & (before <= _LOWER) & (latin != np.roll(latin, 1))
    syllables = count(vowel & ~(latin & np.roll(vowel, 1)))
    lengths = np.array([len(line) for line in lines])
    body = [
        *(lengths <= limit for limit in _LENGTHS),
        np.log1p(words) / 2,
        words == 1,
        letters / sizes,
        letters / some_words / 6,
        count(upper) / some_letters,
        (count(upper) == letters) & (letters > 2),
        count(upper & (before > _LOWER)) / some_words,
        count(vowel) / some_letters,
        np.minimum(count(garbled) / some_words, 1),
        np.minimum(count((classes == _SPACE) & (before == _STOP)), 3) / 2,
        *(np.sqrt(np.minimum(count(classes == kind), 6) / 3) for kind in range(_DIGIT, _CLASSES) if kind != _SPACE),
        *_metre(syllables),
        *_rhymes(samples),
    ]
    one_hot = np.eye(_CLASSES, dtype=np.float32)
    return one_hot[classes[starts]], one_hot[classes[starts + sizes - 1]], np.column_stack(body).astype(np.float32)


def _metre(syllables: Matrix) -> list[NDArray[np.generic]]:
    """How nearly each line has as many syllables as those around it."""
    measured = (syllables >= 4) & (syllables <= 22)
    columns = [measured / (1 + np.abs(syllables - shifted(syllables, by))) for by in (1, 2, -1, -2)]
    near = sum(np.abs(syllables - shifted(syllables, by)) <= 1 for by in range(-6, 7) if by)
    # How usual its measure is in the text; in a play, two speakers may share a line.
    usual = np.bincount(syllables[measured].astype(int), minlength=24) / (measured.sum() + 4)
    totals = (syllables + shifted(syllables, by) if by else syllables for by in (0, 2, -2))
    return [*columns, measured * near / 8, *(3 * usual[np.minimum(total, 23).astype(int)] for total in totals)]


def _rhymes(lines: list[str]) -> list[NDArray[np.generic]]:
    """Whether a line ends in the sounds of a near one, in two letters or three; the very same word is no rhyme."""
    found = (_ENDING.search(line, len(line) - 16) for line in lines)
    words = [match[1].lower().translate(_SOUNDS) if match else "" for match in found]
    whole, columns = _numbered(words), list[NDArray[np.generic]]()
    for endings in (_numbered([word[-2:] for word in words]), _numbered([word[-3:] for word in words])):
        for way in (1, -1):
            near = [(endings == shifted(endings, by)) & (whole != shifted(whole, by)) for by in (way, 2 * way, 3 * way)]
            columns.append((endings > 0) & np.any(near, axis=0))
    return [*columns, (whole > 0) & np.any([whole == shifted(whole, by) for by in (1, 2, -1, -2)], axis=0)]


def _numbered(words: list[str]) -> Matrix:
    numbers = {"": 0}
    return np.array([numbers.setdefault(word, len(numbers)) for word in words], np.float32)
