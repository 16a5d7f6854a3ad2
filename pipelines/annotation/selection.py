"""Turns a selection into whole words that an element can be put around."""

from typing import NamedTuple

from izvod.core.spelling import WORD
from izvod.dtd.grammar import load_grammar
from izvod.dtd.text.reading_text import ReadingText
from izvod.dtd.text.tree import ElementNode


class ChosenWords(NamedTuple):
    words: str
    span: tuple[int, int]
    """The source of them all."""
    enclosure: tuple[int, int]
    """As much of their first line as the element can hold."""


def chosen_words(reading: ReadingText, tree: ElementNode, start: int, end: int, element: str) -> ChosenWords | None:
    """With nothing selected, the word at the caret. None if there is no word, or no such element may stand there."""
    first, last = _whole_words(reading.text, reading.index_at(start), reading.index_at(end))
    words = reading.text[first:last]
    ranges = reading.enclosures(first, first + len(words.partition("\n")[0].rstrip()))
    allowed = [span for span in ranges if load_grammar().may_contain(holders_of(tree, *span)[-1].name, element)]
    if not WORD.search(words) or not allowed:
        return None
    return ChosenWords(words, reading.span(first, last), max(allowed, key=lambda span: span[1] - span[0]))


def holders_of(tree: ElementNode, start: int, end: int) -> list[ElementNode]:
    """The elements whose content has this stretch, the outermost first."""
    holders = [tree]
    while inner := [one for one in holders[-1].elements() if one.content_start <= start and end <= one.content_end]:
        holders.append(inner[0])
    return holders


def _whole_words(text: str, first: int, last: int) -> tuple[int, int]:
    is_caret = first == last
    for word in WORD.finditer(text, text.rfind("\n", 0, first) + 1, text.find("\n", last) + 1 or len(text)):
        if word.start() < last + is_caret and first - is_caret < word.end():
            first, last = min(first, word.start()), max(last, word.end())
    first = last - len(text[first:last].lstrip())
    return first, first + len(text[first:last].rstrip())
