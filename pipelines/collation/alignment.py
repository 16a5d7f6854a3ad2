"""Finds which words of two texts stand for each other, in time that grows about as the texts do.

Runs of words that occur once in each text pin the two together. What lies between the pins is aligned in the same way,
until it is short enough for an exact method.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import pairwise
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from izvod.core import Progress
from izvod.core.sequence_matches import joined, longest_chain
from izvod.pipelines.collation.tokenised_text import TokenisedText

_ANCHOR_LENGTHS = (4, 2)
_SMALL_AREA = 40_000
_LONGEST_CHANCE_MATCH = 3
_FARTHEST_SWAP = 6


class SharedRun(NamedTuple):
    """`length` words that are the same from `left` in one text and from `right` in the other."""

    left: int
    right: int
    length: int

    def mirrored(self) -> "SharedRun":
        return SharedRun(self.right, self.left, self.length)


def shared_runs(base: TokenisedText, witness: TokenisedText, progress: Progress) -> list[SharedRun]:
    """The matches that a reader would make, in order. They count words, not tokens."""
    left, right = base.folded, witness.folded
    runs = _joined(sorted(_matches(left, right, progress)))
    runs = [SharedRun(0, 0, 0), *runs, SharedRun(len(left), len(right), 0)]
    for find_starts in (_clause_starts, _line_starts):
        left_starts, right_starts = find_starts(base), find_starts(witness)
        runs = _slid(runs, left, left_starts, right_starts)
        runs = [run.mirrored() for run in _slid([run.mirrored() for run in runs], right, right_starts, left_starts)]
    kept = runs[:1]
    for run in [*_joined(runs), runs[-1]]:
        while len(kept) > 1 and _is_inside_a_change(kept[-2], kept[-1], run, left, right, left_starts):
            kept.pop()
        kept.append(run)
    return kept[1:-1]


def _matches(left: list[str], right: list[str], progress: Progress) -> Iterator[SharedRun]:
    waiting = [(0, len(left), 0, len(right))]
    while waiting:
        progress.advance(0)
        first, last, low, high = waiting.pop()
        head = tail = 0
        most = min(last - first, high - low)
        while head < most and left[first + head] == right[low + head]:
            head += 1
        while head + tail < most and left[last - tail - 1] == right[high - tail - 1]:
            tail += 1
        yield from (SharedRun(first, low, head), SharedRun(last - tail, high - tail, tail))
        first, last, low, high = first + head, last - tail, low + head, high - tail
        one, other = left[first:last], right[low:high]
        if len(one) * len(other) <= _SMALL_AREA:
            blocks = SequenceMatcher(None, one, other, False).get_matching_blocks() if one and other else []
            yield from (SharedRun(first + block.a, low + block.b, block.size) for block in blocks)
        elif anchors := next(filter(None, (_anchors(one, other, length) for length in _ANCHOR_LENGTHS)), None):
            runs = _joined([SharedRun(first + here, low + there, 1) for here, there in anchors])
            yield from runs
            for before, after in pairwise([SharedRun(first, low, 0), *runs, SharedRun(last, high, 0)]):
                waiting.append((before.left + before.length, after.left, before.right + before.length, after.right))
        else:
            found = Levenshtein.editops(one, other, score_hint=64).as_matching_blocks()
            yield from (SharedRun(first + block.a, low + block.b, block.size) for block in found)


def _anchors(left: list[str], right: list[str], length: int) -> list[tuple[int, int]]:
    """The longest chain, in order in both texts, of the runs of `length` words that occur once in each."""
    here, there = _single_places(left, length), _single_places(right, length)
    pairs = [(place, there[words]) for words, place in here.items() if place >= 0 and there.get(words, -1) >= 0]
    return longest_chain(pairs)


def _single_places(words: list[str], length: int) -> dict[tuple[str, ...], int]:
    """Where each run of `length` words starts, or -1 if it occurs more than once."""
    places: dict[tuple[str, ...], int] = {}
    for place, run in enumerate(zip(*(words[shift:] for shift in range(length)), strict=False)):
        places[run] = -1 if run in places else place
    return places


def _joined(runs: Sequence[SharedRun]) -> list[SharedRun]:
    return [SharedRun(*run) for run in joined(runs)]


def _line_starts(text: TokenisedText) -> list[int]:
    return [bisect_left(text.words, token) for token in text.line_starts]


def _clause_starts(text: TokenisedText) -> list[int]:
    after_marks = (index for index, (one, other) in enumerate(pairwise(text.words), 1) if other - one > 1)
    return sorted({*after_marks, *_line_starts(text)})


def _slid(runs: list[SharedRun], words: list[str], starts: list[int], other_starts: list[int]) -> list[SharedRun]:
    """Where two lines begin or end alike and the other text has only one, match it with one, not half of each."""
    result = runs[:1]
    for after in runs[1:]:
        before = result[-1]
        first, last, low, high = before.left + before.length, after.left, before.right + before.length, after.right
        if first < last and bisect_right(other_starts, low) == bisect_right(other_starts, high):
            head, last_start = first - starts[bisect_right(starts, first) - 1], starts[bisect_right(starts, last) - 1]
            tail, first_end = starts[bisect_left(starts, last)] - last, starts[bisect_left(starts, first)]
            if (
                0 < head <= min(before.length, last - last_start)
                and last_start > first
                and words[last_start : last_start + head] == words[first - head : first]
            ):
                result[-1:] = before._replace(length=before.length - head), SharedRun(last_start, low - head, head)
            elif (
                0 < tail <= min(after.length, first_end - first)
                and first_end < last
                and words[first_end - tail : first_end] == words[last : last + tail]
            ):
                result.append(SharedRun(first_end - tail, high, tail))
                after = SharedRun(last + tail, high + tail, after.length - tail)
        result.append(after)
    return result


def _is_inside_a_change(
    before: SharedRun, run: SharedRun, after: SharedRun, left: list[str], right: list[str], line_starts: list[int]
) -> bool:
    """Whether a short match is mere chance within a rewritten passage, or only has other words swapped around it."""
    if run.length > _FARTHEST_SWAP:
        return False
    # The nearest words are enough to tell, and a gap may be very long.
    gaps = [
        [words[start : min(end, start + 20)] for words, start, end in sides]
        for one, other in ((before, run), (run, after))
        for sides in [((left, one.left + one.length, other.left), (right, one.right + one.length, other.right))]
    ]
    if gaps[0] == gaps[1][::-1] and bool(gaps[0][0]) != bool(gaps[0][1]):
        return bisect_right(line_starts, before.left + before.length) == bisect_left(line_starts, after.left)
    line = bisect_right(line_starts, run.left)
    is_whole_line = line_starts[line - 1] == run.left and line_starts[line] <= run.left + run.length
    letters = len("".join(left[run.left : run.left + run.length]))
    return (
        run.length <= _LONGEST_CHANCE_MATCH
        and not is_whole_line
        and all(any(len(side) > 1 and len("".join(side)) >= 2 * letters for side in gap) for gap in gaps)
    )
