"""Finding the equal stretches of two sequences."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import pairwise

from rapidfuzz.distance import Indel

Match = tuple[int, int, int]
"""Where an equal stretch starts in the old sequence and in the new, and its length."""

Change = tuple[int, int, int, int]
"""A stretch of the old sequence, and the stretch of the new one that replaces it."""

_SURE_LENGTH = 10
_LARGEST_TABLE = 400_000_000
"""An exact alignment needs a bit for every pair of items."""


def matches(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[Match]:
    numbers: dict[Hashable, int] = {}
    first, second = ([numbers.setdefault(one, len(numbers)) for one in sequence] for sequence in (old, new))
    return joined(_matches(first, second, 0, 0, 0))


def joined(stretches: Iterable[Match]) -> list[Match]:
    """Without the empty ones, and with those that follow each other in both sequences made one."""
    found: list[Match] = []
    for start, new_start, length in stretches:
        if found and start - found[-1][0] == new_start - found[-1][1] == found[-1][2]:
            start, new_start, length = found[-1][0], found[-1][1], length + found.pop()[2]
        found += [(start, new_start, length)] if length else []
    return found


def changes(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[Change]:
    """Where two sequences differ, in order."""
    between = gaps(matches(old, new), range(len(old)), range(len(new)))
    return [(olds.start, olds.stop, news.start, news.stop) for olds, news, _ in between if olds or news]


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


def _matches(a: list[int], b: list[int], at_a: int, at_b: int, depth: int) -> Iterator[Match]:
    if a == b:
        yield at_a, at_b, len(a)
    elif len(a) * len(b) <= _LARGEST_TABLE:
        yield from ((at_a + one.a, at_b + one.b, one.size) for one in Indel.opcodes(a, b).as_matching_blocks())
    else:
        # With nothing to hold on to, halving both is sound, if not always the shortest answer.
        cuts = (_anchors(a, b) if depth < 8 else []) or [(len(a) // 2, len(b) // 2)]
        for (i, j), (next_i, next_j) in pairwise([(0, 0), *cuts, (len(a), len(b))]):
            yield from _matches(a[i:next_i], b[j:next_j], at_a + i, at_b + j, depth + 1)


def _anchors(a: list[int], b: list[int]) -> list[tuple[int, int]]:
    """The longest run of items that occur once in each sequence, in the same order."""
    in_a, in_b = Counter(a), Counter(b)
    place = {item: j for j, item in enumerate(b) if in_b[item] == 1}
    return longest_chain([(i, place[item]) for i, item in enumerate(a) if in_a[item] == 1 and item in place])


def longest_chain(pairs: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    """Of pairs of places that are in the old sequence's order, the most that are in the new one's order too."""
    ends: list[int] = []
    lengths = []
    for _, j in pairs:
        length = bisect_left(ends, j)
        ends[length : length + 1] = [j]
        lengths.append(length)
    run: list[tuple[int, int]] = []
    for pair, length in zip(reversed(pairs), reversed(lengths), strict=True):
        if length == len(ends) - len(run) - 1:
            run.append(pair)
    return run[::-1]
