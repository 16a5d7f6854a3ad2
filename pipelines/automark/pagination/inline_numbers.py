"""Page numbers typed within the text, as electronic libraries give them: "пере{38}права", "/39/", "[с. 40]"."""

import re
from collections import defaultdict
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from izvod.pipelines.automark.pagination.page_breaks import PAGE_LENGTH
from izvod.pipelines.automark.pieces import cut
from izvod.pipelines.automark.units import LETTER, Unit
from izvod.pipelines.formatted import PageBreak
from izvod.pipelines.formatted.hyphens import is_compound

# Round and bare square brackets are left alone: they number examples and cite the bibliography.
_TYPED = re.compile(
    r"\{(\d{1,4})\}|<(\d{1,4})>|(?<![\d/])/(\d{1,4})/(?![\d/])|\|(\d{1,4})\||\[[сСcp](?:тр)?\. ?(\d{1,4})\]"
)
_CUT_WORD = re.compile(r"([^\W\d_]+)(- ?)?$")
_REST = re.compile(r"( ?)([^\W\d_]+)")
_FEWEST = 3


class _TypedPageNumber(NamedTuple):
    unit: Unit
    match: re.Match[str]
    number: int
    offset: int
    """In the whole text."""


def place_inner_pages(units: list[Unit]) -> None:
    """It takes a series that counts up by one, a page's length apart, and that somewhere cuts a sentence."""
    by_bracket: dict[str, list[_TypedPageNumber]] = defaultdict(list)
    offset = 0
    for unit in units:
        for match in _TYPED.finditer(unit.text):
            if LETTER.search(_TYPED.sub("", unit.text)):
                number = int(match[match.lastindex or 0])
                by_bracket[match[0][0]].append(_TypedPageNumber(unit, match, number, offset + match.start()))
        offset += len(unit.text)
    series = max(filter(_counts_pages, by_bracket.values()), key=len, default=[])
    for typed in reversed(series):
        _place(typed)


def _counts_pages(series: list[_TypedPageNumber]) -> bool:
    if len(series) < _FEWEST:
        return False
    steps = [after.number - before.number for before, after in pairwise(series)]
    length = median(after.offset - before.offset for before, after in pairwise(series))
    # The calls of notes rise too, but they follow a word closely, and never stand before one.
    leading = sum(bool(_REST.match(one.match.string, one.match.end())) and not _is_call(one.match) for one in series)
    return min(steps) > 0 and median(steps) == 1 and int(length) in PAGE_LENGTH and leading >= len(series) / 2


def _is_call(match: re.Match[str]) -> bool:
    text, (start, end) = match.string, match.span()
    return text[start - 1 : start] not in ("", " ", "-") and text[end : end + 1] == " "


def _place(typed: _TypedPageNumber) -> None:
    unit, (start, end), text = typed.unit, typed.match.span(), typed.match.string
    word, rest = _CUT_WORD.search(text[max(start - 60, 0) : start]), _REST.match(text, end)
    in_word = bool(word and rest and (word[2] or not rest[1]))
    if word and rest and word[2]:
        start -= len(word[2]) - is_compound(word[1], rest[2])
        end = rest.start(2)
    elif text[start - 1 : start] in ("", " ") and text[end : end + 1] == " ":
        end += 1
    page = PageBreak(str(typed.number), in_word=in_word)
    unit.set(cut(unit.pieces, start, end, [page] if start else []))
    if not start:
        unit.lead = [*unit.lead, page]
