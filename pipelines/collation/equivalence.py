"""The kinds of difference that a collation can set aside, and the keys by which texts are then compared."""

import re
import unicodedata
from enum import StrEnum
from functools import lru_cache

from izvod.core.i18n import later
from izvod.core.spelling import UNMARKED, WORD, modernise

_PLAIN_SIGNS = str.maketrans(
    dict.fromkeys("‐‑‒–—―−", "-") | dict.fromkeys("«»„“”‹›", '"') | dict.fromkeys("‘’‚", "'") | {"…": "..."}
)
_SPACE_AT_SIGN = re.compile(r" (?=[^\w ])|(?<=[^\w \u0300-\u036f]) |(?<=\.\.\.)\.+|(?<=-)-+")


class DifferenceKind(StrEnum):
    SPELLING = "spelling"
    """The letters, prefixes and endings of before 1918, and stress marks."""
    PUNCTUATION = "punctuation"
    CASE = "case"
    YO = "yo"
    """Whether ё has its dots."""
    TYPOGRAPHY = "typography"
    """The shapes of dashes, quotation marks and ellipses, and the spaces around punctuation."""


KIND_TITLES = {
    DifferenceKind.SPELLING: later("Old and new spelling"),
    DifferenceKind.PUNCTUATION: later("Punctuation"),
    DifferenceKind.CASE: later("Capital and small letters"),
    DifferenceKind.YO: later("Ё and е"),
    DifferenceKind.TYPOGRAPHY: later("Shapes of dashes and quotation marks, and spaces at punctuation"),
}
Ignored = frozenset[DifferenceKind]


def comparison_key(text: str, ignored: Ignored) -> str:
    """Equal for two texts that differ only in white space, in how Unicode composes a letter, or in what is ignored."""
    key = " ".join(unicodedata.normalize("NFC", text).split())
    if DifferenceKind.PUNCTUATION in ignored:
        key = " ".join(WORD.findall(key))
    elif DifferenceKind.TYPOGRAPHY in ignored:
        key = _SPACE_AT_SIGN.sub("", key.translate(_PLAIN_SIGNS))
    if DifferenceKind.SPELLING in ignored:
        key = WORD.sub(lambda word: _in_new_spelling(word[0]), key)
    if DifferenceKind.CASE in ignored:
        key = key.casefold()
    return key.replace("ё", "е").replace("Ё", "Е") if DifferenceKind.YO in ignored else key


@lru_cache(maxsize=200_000)
def _in_new_spelling(word: str) -> str:
    """With the capitals and the ё that it had, since those are set aside separately."""
    letters = []
    for old, new in zip(word.translate(UNMARKED), modernise(word), strict=False):
        letters.append(old if old in "ёЁ" else new.upper() if old.isupper() else new)
    return "".join(letters)
