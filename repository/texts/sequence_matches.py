"""Finding the equal stretches of two sequences."""

from bisect import bisect_left
from collections.abc import Hashable, Iterator, Sequence
from difflib import SequenceMatcher

from rapidfuzz.distance import Indel, Levenshtein

Match = tuple[int, int, int]
"""Where an equal stretch starts in the old sequence and in the new, and its length."""

_SURE_LENGTH = 10


def matches(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[Match]:
    numbers: dict[Hashable, int] = {}
    first, second = ([numbers.setdefault(one, len(numbers)) for one in sequence] for sequence in (old, new))
    # The longest common subsequence needs a bit for each pair. With a hint, the edit distance looks near the diagonal.
    is_small = len(old) * len(new) < 4e8
    steps = Indel.opcodes(first, second) if is_small else Levenshtein.opcodes(first, second, score_hint=64)
    return [(one.a, one.b, one.size) for one in steps.as_matching_blocks() if one.size]


def gaps(found: list[Match], old: range, new: range) -> Iterator[tuple[range, range, int]]:
    """What differs before each match and after the last, with the length of the match that follows."""
    at_old, at_new = old.start, new.start
    for start_old, start_new, length in [*found, (old.stop, new.stop, 0)]:
        yield range(at_old, start_old), range(at_new, start_new), length
        at_old, at_new = start_old + length, start_new + length


def word_matches(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[Match]:
    """The shortest edit strings together chance spaces and commas, so between long matches the longest goes first."""
    rough = matches(old, new)
    found: list[Match] = []
    for olds, news, length in gaps([one for one in rough if one[2] >= _SURE_LENGTH], range(len(old)), range(len(new))):
        if len(olds) * len(news) > 250_000:
            found += rough[bisect_left(rough, (olds.start,)) : bisect_left(rough, (olds.stop,))]
        elif olds and news:
            matcher = SequenceMatcher(None, old[olds.start : olds.stop], new[news.start : news.stop], autojunk=False)
            found += [(olds.start + a, news.start + b, size) for a, b, size in matcher.get_matching_blocks() if size]
        found += [(olds.stop, news.stop, length)] if length else []
    return found
