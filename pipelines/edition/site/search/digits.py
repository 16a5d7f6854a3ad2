"""Encodes numbers as text for the search index, since a script file can carry nothing else.

A number is any leading digits, in bijective base 28, and one last digit in base 64. The two kinds of digit have
characters of their own, so numbers need nothing between them.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.signedinteger[Any]]

_LAST, _LEADING = 64, 28
_CHARACTERS = bytes(code for code in range(33, 127) if code not in b'"\\').ljust(256)


def encode(numbers: Numbers) -> tuple[str, Numbers]:
    """The digits, and where each number starts in them, with their length at the end."""
    lengths = np.ones(len(numbers), dtype=np.uint8)
    least, largest = _LAST, int(numbers.max(initial=0))
    while least <= largest:
        lengths += numbers >= least
        least = least * _LEADING + _LAST
    starts = np.zeros(len(numbers) + 1, dtype=np.int32)
    np.cumsum(lengths, out=starts[1:])
    digits = np.empty(starts[-1], dtype=np.uint8)
    places, rest = starts[1:] - 1, numbers // _LAST
    digits[places] = numbers - rest * _LAST
    while len(longer := np.flatnonzero(rest > 0)):
        places, number = places[longer] - 1, rest[longer] - 1
        rest = number // _LEADING
        digits[places] = number - rest * _LEADING + _LAST
    return digits.tobytes().translate(_CHARACTERS).decode("ascii"), starts


def as_gaps(rising: Sequence[int] | Numbers) -> str:
    gaps = np.array(rising, dtype=np.int64)
    gaps[1:] -= gaps[:-1]
    return encode(gaps)[0]
