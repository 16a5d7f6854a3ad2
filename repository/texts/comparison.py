"""Comparing two texts word by word."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from itertools import groupby

from rapidfuzz.distance import Indel

from izvod.core import InputError
from izvod.core.spelling import WORD
from izvod.dtd.encoding import decode
from izvod.dtd.text.edits import encoded
from izvod.dtd.text.reading_text import ReadingText
from izvod.dtd.text.views import IN_ORDER
from izvod.repository.model import Difference

Change = tuple[int, int, int, int]
"""A stretch of the old sequence, and the stretch of the new one that replaces it."""

_TOKEN = re.compile(rf"{WORD.pattern}|&#?\w+;|\s+|.", re.DOTALL)
_LARGEST_TABLE = 400_000_000
"""An exact alignment needs a bit for every pair of items."""


def compare(old: bytes, new: bytes, tags: bool = True) -> list[Difference]:
    """Both texts as one run of unchanged, removed and added stretches. Without `tags`, only the wording counts."""
    before, after = ((text if tags else wording(text)).splitlines(keepends=True) for text in map(readable, (old, new)))
    pieces: list[tuple[str, str]] = []
    for same, removed, added in _aligned(before, after):
        pieces.append(("same", same))
        for stretch in _aligned(_TOKEN.findall(removed), _TOKEN.findall(added)):
            pieces += zip(("same", "removed", "added"), stretch, strict=True)
    runs = groupby((piece for piece in pieces if piece[1]), key=lambda piece: piece[0])
    return [Difference(kind, "".join(text for _, text in run)) for kind, run in runs]


def readable(data: bytes) -> str:
    """A stored text for showing, even if its bytes do not fit its declared encoding."""
    try:
        return decode(data).text
    except InputError:
        return data.decode(errors="backslashreplace")


def wording(text: str) -> str:
    """The words of a marked text, a line for each block, with notes and other readings in brackets."""
    lines = (
        re.sub(r"[ \t]+", " ", line).strip(" ") for line in ReadingText(encoded(text), view=IN_ORDER).text.split("\n")
    )
    return "".join(f"{line}\n" for line in lines if line)


def _aligned(old: Sequence[str], new: Sequence[str]) -> Iterator[tuple[str, str, str]]:
    """What is unchanged, then what was removed and added after it, over and over."""
    done = 0
    for start, end, new_start, new_end in changes(old, new):
        yield "".join(old[done:start]), "".join(old[start:end]), "".join(new[new_start:new_end])
        done = end
    yield "".join(old[done:]), "", ""


def changes(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[Change]:
    """Where two sequences differ, in order."""
    codes: dict[Hashable, int] = {}
    a, b = ([codes.setdefault(item, len(codes)) for item in items] for items in (old, new))
    found: list[Change] = []
    for start, end, new_start, new_end in _differences(a, b, 0, 0):
        if found and found[-1][1::2] == (start, new_start):
            start, _, new_start, _ = found.pop()
        found.append((start, end, new_start, new_end))
    return found


def _differences(a: list[int], b: list[int], at_a: int, at_b: int, depth: int = 0) -> Iterator[Change]:
    if a == b:
        return
    if len(a) * len(b) <= _LARGEST_TABLE:
        for one in Indel.opcodes(a, b):
            if one.tag != "equal":
                yield at_a + one.src_start, at_a + one.src_end, at_b + one.dest_start, at_b + one.dest_end
        return
    anchors = _anchors(a, b) if depth < 8 else []
    if not anchors:
        # With nothing to hold on to, halving both is sound, if not always the shortest answer.
        i, j = len(a) // 2, len(b) // 2
        yield from _differences(a[:i], b[:j], at_a, at_b, depth + 1)
        yield from _differences(a[i:], b[j:], at_a + i, at_b + j, depth + 1)
        return
    done_a = done_b = 0
    for i, j in [*anchors, (len(a), len(b))]:
        yield from _differences(a[done_a:i], b[done_b:j], at_a + done_a, at_b + done_b, depth + 1)
        done_a, done_b = i + 1, j + 1


def _anchors(a: list[int], b: list[int]) -> list[tuple[int, int]]:
    """The longest run of items that occur once in each sequence, in the same order."""
    in_a, in_b = Counter(a), Counter(b)
    place = {item: j for j, item in enumerate(b) if in_b[item] == 1}
    pairs = [(i, place[item]) for i, item in enumerate(a) if in_a[item] == 1 and item in place]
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
