"""Roman numerals, as pages, volumes and lists are numbered."""

from itertools import pairwise

ROMAN_VALUES = {
    "m": 1000, "cm": 900, "d": 500, "cd": 400, "c": 100, "xc": 90, "l": 50, "xl": 40,
    "x": 10, "ix": 9, "v": 5, "iv": 4, "i": 1,
}  # fmt: skip
"""The greatest first."""


def to_roman(number: int) -> str:
    """In small letters."""
    written = ""
    for letters, value in ROMAN_VALUES.items():
        times, number = divmod(number, value)
        written += letters * times
    return written


def from_roman(numeral: str) -> int:
    """In either case. A letter that stands before a greater one is taken away."""
    values = [ROMAN_VALUES[letter] for letter in numeral.lower()]
    return sum(-value if value < after else value for value, after in pairwise([*values, 0]))
