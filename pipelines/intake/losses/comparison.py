"""Finds the words of a source that its markup lacks.

Only letters and digits are compared, so joined lines and words, moved notes and new spacing make no difference. Each
letter of the markup answers for one letter of the source, so a refrain that is lost once is noticed.
"""

import html
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from izvod.core.i18n import tr, tr_plural
from izvod.core.phrasing import opening_words
from izvod.pipelines.formatted import Notice

LOST_TEXT = "text-lost"
_NOT_LETTERS = re.compile(r"[\W_]+")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_TAG = re.compile(r"<[^<>]*>")
_ASIDE = re.compile(r"<(note|fw|figDesc|index)\b[^<>]*(?<!/)>.*?</\1>", re.DOTALL)
_PRINTED_MARK = re.compile(r'<(\w+)[^<>]*? n="([^"]*)"')
_QUOTED = re.compile(r"[“«](.*)[”»]", re.DOTALL)
# What markup says by its tags: "[Footnote 3:", "[с. 38]", and a page's or a note's number.
_MARKER_WORDS = re.compile(r"(?:footnote|illustration|sidenote|page|pg|стр|с(?=\d)|p(?=\d))?\d{0,3}")
_LONG_ENOUGH = 24
"""So many letters do not match by chance, and are therefore matched first."""
_LONGEST_MARK = 3
_NEARBY = 4000
_SEARCH_BUDGET = 400
"""How many times over the markup may be searched before plain letter counts decide the rest."""
_REPEATED = "|"
"""Among the markup's letters, stands before those of running heads and marks."""
_WIDEST_GAP = 3
_MOST_NOTICES = 100


class _WordSpan(NamedTuple):
    """Some words of one passage, by their positions in it."""

    passage: int
    start: int
    end: int
    letters: str


def letters_of(text: str) -> str:
    return _NOT_LETTERS.sub("", text).lower().replace("ς", "σ")


def loss_notices(passages: Sequence[str], markup: str, reported: Sequence[Notice]) -> list[Notice]:
    """A notice for each stretch of the passages that is neither in the markup nor quoted in a `reported` notice."""
    quoted = " ".join(letters_of(found[1]) for one in reported if (found := _QUOTED.search(one.message)))
    losses: list[tuple[str, str]] = []
    last = -2
    for number, start, end in _lost_stretches(passages, markup):
        words = passages[number][start:end]
        letters = letters_of(words)
        if _MARKER_WORDS.fullmatch(letters) or letters[:30] in quoted:
            continue
        before = passages[number][:start] if letters_of(passages[number][:start]) else ""
        if number == last + 1 and not before:
            losses[-1] = (f"{losses[-1][0]} {words}", losses[-1][1])
        else:
            losses.append((words, before or (passages[number - 1] if number else "")))
        last = -2 if letters_of(passages[number][end:]) else number
    notices = [_notice(*loss) for loss in losses[:_MOST_NOTICES]]
    if rest := losses[_MOST_NOTICES:]:
        notices.append(
            Notice(
                LOST_TEXT,
                tr_plural("{count} more passage is missing.", "{count} more passages are missing.", count=len(rest)),
            )
        )
    return notices


def _notice(words: str, before: str) -> Notice:
    shown = opening_words(words, 400)
    message = tr("This text of the file is missing from the markup: “{text}”.", text=shown)
    if shown.endswith("…"):
        message += " " + tr_plural(
            "It has {count} word in all.", "It has {count} words in all.", count=len(words.split())
        )
    context = " ".join(before.split()[-5:])[-60:]
    return Notice(LOST_TEXT, message, tr("after “{words}”", words=context) if context else "")


def _lost_stretches(passages: Sequence[str], markup: str) -> Iterator[tuple[int, int, int]]:
    """The passage's number and the offsets in it. A few short words that were found elsewhere do not end a stretch."""
    own, repeated = _markup_lines(markup)
    marked = [*map(letters_of, own), _REPEATED, *map(letters_of, repeated)]
    lines = Counter(marked)
    spans = []
    for number, passage in enumerate(passages):
        if lines[letters := letters_of(passage)] > 0 and letters:
            lines[letters] -= 1
        elif letters:
            spans.append(_WordSpan(number, 0, len(passage), letters))
    unmatched = []
    for letters in marked:
        if lines[letters] > 0:
            lines[letters] -= 1
            unmatched.append(letters)
    for number, group in groupby(
        sorted(_missing_spans(spans, "".join(unmatched), passages)), lambda span: span.passage
    ):
        first, *others = group
        start, end = first.start, first.end
        for span in others:
            if len(_WORD.findall(passages[number], end, span.start)) > _WIDEST_GAP:
                yield number, start, end
                start = span.start
            end = span.end
        yield number, start, end


def _markup_lines(markup: str) -> tuple[list[str], list[str]]:
    """The text line by line with its notes after it; and running heads and marks, which markup may multiply."""
    text = markup.partition("</teiHeader>")[2] or markup
    asides = [found[0] for found in _ASIDE.finditer(text)]
    own = [_ASIDE.sub("", text), *(aside for aside in asides if not aside.startswith("<fw"))]
    heads = [aside for aside in asides if aside.startswith("<fw")]
    # A note's mark is printed twice: at its call, and before its text.
    marks = [mark for name, mark in _PRINTED_MARK.findall(text) for _ in range(1 + (name == "note"))]
    return _plain_lines(own), _plain_lines([*heads, *marks])


def _plain_lines(markup: list[str]) -> list[str]:
    return html.unescape(_TAG.sub("", "\n".join(markup))).split("\n")


def _missing_spans(spans: list[_WordSpan], letters: str, passages: Sequence[str]) -> list[_WordSpan]:
    """Strike each span out of `letters`, the long ones first. One that is not there is halved, down to single words."""
    lost: list[_WordSpan] = []
    budget = _SEARCH_BUDGET * max(len(letters), 1_000_000)
    while spans:
        shortest = min(_LONG_ENOUGH, max(len(span.letters) for span in spans))
        used, position = bytearray(len(letters)), 0
        waiting: list[_WordSpan] = []
        for span in spans:
            size = len(span.letters)
            if size <= _LONGEST_MARK and span.letters.isdecimal():
                # A page's or a note's number is never reported, so it must not use up the digits of a year.
                continue
            if size < shortest:
                waiting.append(span)
                continue
            found = _find(span.letters, letters, used, position, position + size + _NEARBY)
            if found < 0 < budget:
                found = _find(span.letters, letters, used, 0, len(letters))
                budget -= len(letters) if found < 0 else found
            if found >= 0:
                position = found + size
                used[found:position] = b"\1" * size
            elif halves := _halves(span, passages[span.passage]):
                waiting += halves
            else:
                lost.append(span)
        letters = "".join(letters[free.start() : free.end()] for free in re.finditer(b"\0+", used))
        spans = waiting
    # A short word may have been struck out of another, whose letters are then still there, though not in a row.
    return _beyond_count(lost, Counter(letters.partition(_REPEATED)[0]))


def _find(wanted: str, letters: str, used: bytearray, start: int, end: int) -> int:
    while (found := letters.find(wanted, start, end)) >= 0:
        if (taken := used.rfind(1, found, found + len(wanted))) < 0:
            return found
        if (start := used.find(0, taken)) < 0:
            break
    return -1


def _halves(span: _WordSpan, passage: str) -> list[_WordSpan]:
    words = [word.span() for word in _WORD.finditer(passage, span.start, span.end)]
    middle = len(words) // 2
    edges = [(words[0][0], words[middle - 1][1]), (words[middle][0], words[-1][1])] if middle else []
    return [_WordSpan(span.passage, start, end, letters_of(passage[start:end])) for start, end in edges]


def _beyond_count(words: list[_WordSpan], spare: Counter[str]) -> list[_WordSpan]:
    lost = []
    for word in words:
        if all(spare[letter] >= word.letters.count(letter) for letter in word.letters):
            spare.subtract(word.letters)
        else:
            lost.append(word)
    return lost
