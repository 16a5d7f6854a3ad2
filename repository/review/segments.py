"""Cutting two marked-up texts into the stretches where they agree and differ. No cut falls in a tag or a word."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from izvod.core.sequence_matches import gaps, matches, word_matches
from izvod.core.spelling import WORD
from izvod.dtd.text.edits import decoded
from izvod.dtd.text.reading_text import one_line
from izvod.dtd.text.tokens import TOKEN, attributes, scan
from izvod.dtd.text.views import EVERYTHING
from izvod.repository.texts.comparison import atoms_of

_LINE_END = re.compile(TOKEN.pattern + rb"|\n", re.DOTALL)
_FEW_WORDS = 4
_FEW_ATOMS = 8

Span = tuple[range, range]


class Segment(NamedTuple):
    left: bytes
    right: bytes


def segments_of(left: bytes, right: bytes) -> Iterator[Segment]:
    """They alternate, from an equal one to an equal one. Those may be empty."""
    old, new = lines_of(left), lines_of(right)
    same: list[bytes] = []
    reached = 0
    for olds, news in _changed_lines(old, new):
        same += old[reached : olds.start]
        was, now = atoms_of(_joined(old, olds)), atoms_of(_joined(new, news))
        reached, done = olds.stop, 0
        for removed, added in _changed_atoms(was, now):
            equal = b"".join([*same, *was[done : removed.start]])
            yield Segment(equal, equal)
            yield Segment(_joined(was, removed), _joined(now, added))
            same, done = [], removed.stop
        same += was[done:]
    equal = b"".join([*same, *old[reached:]])
    yield Segment(equal, equal)


def lines_of(data: bytes) -> list[bytes]:
    """A line end inside a tag or a comment ends no line."""
    ends = [match.end() for match in _LINE_END.finditer(data) if match[0] == b"\n"]
    return [data[start:end] for start, end in pairwise([0, *ends, len(data)]) if start < end]


def words_of(data: bytes) -> list[str]:
    """The words of any stretch of markup, those of its notes and variants too."""
    return WORD.findall(one_line(data, view=EVERYTHING))


def landmarks(data: bytes) -> list[str]:
    """What may stand only once in a text: its identifiers and its numbered or scanned pages."""
    found = []
    for tag in scan(data) if b"xml:id" in data or b"<pb" in data else ():
        written = attributes(data, tag) if tag.is_element else {}
        if "xml:id" in written:
            found.append(written["xml:id"].value)
        if tag.name == "pb" and ("n" in written or "facs" in written):
            found.append(decoded(data[tag.start : tag.end]))
    return found


def _joined(items: list[bytes], span: range) -> bytes:
    return b"".join(items[span.start : span.stop])


def _changed_lines(old: list[bytes], new: list[bytes]) -> list[Span]:
    """Lines that hold little but tags agree by chance, so they do not part two changes."""
    spans: list[Span] = []
    for olds, news, _ in gaps(matches(old, new), range(len(old)), range(len(new))):
        if not (olds or news):
            continue
        between = range(spans[-1][0].stop, olds.start) if spans else None
        is_near = between and len(between) < _FEW_ATOMS and len(words_of(_joined(old, between))) < _FEW_WORDS
        spans.append(_spanning(spans.pop(), (olds, news)) if is_near else (olds, news))
    return [_trimmed(old, new, span) for span in spans]


def _changed_atoms(old: list[bytes], new: list[bytes]) -> list[Span]:
    """Neighbouring words are one change, and so are long changes with a chance word or two between them."""
    spans: list[Span] = []
    for olds, news, _ in gaps(word_matches(old, new), range(len(old)), range(len(new))):
        if not (olds or news):
            continue
        span = olds, news
        while spans and _are_one(spans[-1], span, old[spans[-1][0].stop : span[0].start]):
            span = _spanning(spans.pop(), span)
        spans.append(span)
    return [span for span in (_trimmed(old, new, one) for one in spans) if any(span)]


def _are_one(first: Span, second: Span, between: list[bytes]) -> bool:
    shorter = min(max(map(len, first)), max(map(len, second)))
    return between in ([], [b" "]) or (len(between) < _FEW_ATOMS and 2 * len(between) < shorter)


def _spanning(first: Span, last: Span) -> Span:
    return range(first[0].start, last[0].stop), range(first[1].start, last[1].stop)


def _trimmed(old: Sequence[bytes], new: Sequence[bytes], span: Span) -> Span:
    olds, news = span
    while olds and news and old[olds[0]] == new[news[0]]:
        olds, news = olds[1:], news[1:]
    while olds and news and old[olds[-1]] == new[news[-1]]:
        olds, news = olds[:-1], news[:-1]
    return olds, news
