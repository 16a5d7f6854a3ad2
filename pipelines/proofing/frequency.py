"""A book's frequency list."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from izvod.core.i18n import later
from izvod.core.spelling import fold
from izvod.pipelines.proofing.book import word_counts
from izvod.pipelines.proofing.doubts import Doubt
from izvod.pipelines.proofing.proof import speller_for, spelling_of, text_languages
from izvod.pipelines.proofing.tokens import without_capitals

ORDERS = {
    "common": later("Commonest first"),
    "rare": later("Rarest first"),
    "alphabet": later("Alphabetical"),
    "ending": later("By ending"),
}


class FrequencyEntry(NamedTuple):
    word: str
    times: int
    doubts: tuple[Doubt, ...]
    key: str
    """The word folded, so that ѣ is filed under е."""


def frequency_list(texts: Iterable[bytes], own_words: frozenset[str] = frozenset()) -> list[FrequencyEntry]:
    counts: Counter[str] = Counter()
    languages, old_share = set[str](), 0
    for data in texts:
        counts.update(word_counts([data]))
        languages.update(text_languages(data) or ["rus"])
        old_share += len(data) if spelling_of(data) == "old" else -len(data)
    speller = speller_for(tuple(sorted(languages)), "old" if old_share > 0 else "modern", own_words)
    return [
        FrequencyEntry(word, times, speller.doubts(word), fold(word))
        for word, times in without_capitals(counts).items()
    ]


def ordered(entries: Iterable[FrequencyEntry], order: str) -> list[FrequencyEntry]:
    """`order` is one of `ORDERS`."""
    by_spelling = sorted(entries, key=lambda one: (one.key[::-1] if order == "ending" else one.key, one.word))
    if order in ("common", "rare"):
        by_spelling.sort(key=lambda one: one.times, reverse=order == "common")
    return by_spelling
