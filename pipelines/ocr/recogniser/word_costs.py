"""What the language has against a reading, as a few numbers whose weights are fitted."""

import math
import re
from functools import cache, lru_cache
from typing import NamedTuple

from izvod.core.spelling import WORD, modernise
from izvod.pipelines.ocr.correction.lexicon import Lexicon
from izvod.pipelines.ocr.correction.old_spelling import RUSSIAN_WORD, broken_rules
from izvod.pipelines.ocr.recogniser.model import RESOURCES

WORD_COUNTS = RESOURCES / "word_counts.tsv"
_EVERYDAY = 1000
"""A word that was counted as often as this is not rare at all."""
_MARKED = re.compile("[ёЁ\u0300\u0301]")


class WordCosts(NamedTuple):
    dictionary: float
    rarity: float
    broken_rules: float
    """Of the old spelling."""
    accents: float
    """Stress marks and ё, which specks imitate."""


@lru_cache(maxsize=20_000)
def word_costs(word: str, lexicon: Lexicon) -> WordCosts:
    parts = WORD.findall(word)
    russian = [part.lower() for part in parts if RUSSIAN_WORD.fullmatch(part.lower())]
    counts = [_counts().get(modernise(part), 0) for part in russian]
    # A number or a foreign word is as rare as a middling Russian one.
    counts += [round(math.sqrt(_EVERYDAY))] * (len(parts) - len(russian))
    return WordCosts(
        lexicon.language_cost(word),
        sum(max(0, math.log(_EVERYDAY / (count + 1))) for count in counts),
        sum(map(broken_rules, russian)) if lexicon.old and not word.endswith(".") else 0,
        len(_MARKED.findall(word)),
    )


@cache
def _counts() -> dict[str, int]:
    """Each row of the file has a count, and all the words that were met so often."""
    rows = (row.split() for row in WORD_COUNTS.read_text("utf-8").splitlines())
    return {word: int(count) for count, *words in rows for word in words}
