"""Changes that share no word, and yet cannot be merged without asking: rival moves and large removals."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from rapidfuzz import fuzz, process

from izvod.repository.review.segments import landmarks, words_of

_SHORTEST_SIMILAR = 12
_LEAST_LIKENESS = 75
_SHORTEST_PASSAGE = 5


class MergeStretch(NamedTuple):
    base: bytes
    mine: bytes
    theirs: bytes

    def settled(self) -> bytes | None:
        if self.mine in (self.base, self.theirs):
            return self.theirs
        return self.mine if self.theirs == self.base else None


Outcomes = Sequence[bytes | None]
"""What each stretch merges to; None for a clash."""


def rival_moves(stretches: Sequence[MergeStretch], outcomes: Outcomes) -> set[int]:
    """The stretches to which one side moved a line that the other moved elsewhere, edited or deleted."""
    found = set()
    for side, other in ((1, 2), (2, 1)):
        contested = [
            line
            for stretch, outcome in zip(stretches, outcomes, strict=True)
            if stretch.base not in (stretch.mine, stretch.theirs)
            for line in _only_in(stretch.base, stretch[side])
            if outcome is None or line not in _lines(stretch[other])
        ]
        for at, stretch in enumerate(stretches if contested else ()):
            if stretch[side] not in (stretch.base, stretch[other]) and any(
                _is_among(line, contested) for line in _only_in(stretch[side], stretch.base)
            ):
                found.add(at)
    return found


def doubled_landmarks(stretches: Sequence[MergeStretch], outcomes: Outcomes) -> set[int]:
    """The stretches that would give an identifier or a page more often than either side has it."""
    marks = {
        at: (landmarks(stretch.mine), landmarks(stretch.theirs), landmarks(outcome))
        for at, (stretch, outcome) in enumerate(zip(stretches, outcomes, strict=True))
        if stretch.mine != stretch.theirs and outcome is not None
    }
    mine, theirs, merged = (Counter(mark for sides in marks.values() for mark in sides[side]) for side in range(3))
    doubled = merged - (mine | theirs)
    return {at for at, sides in marks.items() if any(mark in doubled for mark in sides[2])}


def removals(stretches: Sequence[MergeStretch], outcomes: Outcomes) -> set[int]:
    """The stretches in which the merge takes a passage or a page out of my text; if none, those that change it."""
    changed = {
        at: (stretch.mine, outcome)
        for at, (stretch, outcome) in enumerate(zip(stretches, outcomes, strict=True))
        if outcome is not None and outcome != stretch.mine
    }
    return {
        at
        for at, (mine, merged) in changed.items()
        if (Counter(words_of(mine)) - Counter(words_of(merged))).total() >= _SHORTEST_PASSAGE
        or mine.count(b"<pb") > merged.count(b"<pb")
    } or set(changed)


def _lines(data: bytes) -> list[str]:
    """The wording of each line that has any. A code page is read as if it were Russian, which is enough to compare."""
    try:
        readable = data.decode().encode()
    except UnicodeDecodeError:
        readable = data.decode("cp1251", "replace").encode()
    return [" ".join(words) for line in readable.splitlines() if (words := words_of(line))]


def _only_in(data: bytes, other: bytes) -> list[str]:
    others = _lines(other)
    same = set(others)
    return [line for line in _lines(data) if line not in same and not _is_among(line, others)]


def _is_among(line: str, lines: list[str]) -> bool:
    if len(line) < _SHORTEST_SIMILAR:
        return line in lines
    return process.extractOne(line, lines, scorer=fuzz.ratio, score_cutoff=_LEAST_LIKENESS) is not None
