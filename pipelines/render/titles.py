"""Finds the headings with which a text repeats the title, subtitle or author that is printed above it."""

from collections.abc import Iterable

from izvod.core.spelling import WORD
from izvod.dtd.text.parsed import plain_text
from izvod.pipelines.render.outline import WorkOutline
from izvod.pipelines.render.vocabulary import Element

_TITLES = ("{*}titlePart", "{*}docAuthor")
_BLOCKS_SEARCHED = 8


def repeated_headings(outline: WorkOutline, title: str, *others: str) -> frozenset[Element]:
    """They can be left out, so none of them holds a note, a picture or a place that a link can name."""
    found: list[Element] = []
    for block in outline.blocks[:_BLOCKS_SEARCHED]:
        if block.kind != "block":
            continue
        if outline.names[block.element.tag] != "head":
            found += _saying(block.element.iter(*_TITLES), (title, *others))
        elif same := _saying([block.element], (title, *others) if found else (title,)):
            found += same
        else:
            break
    return frozenset(one for one in found if not any(_is_needed(outline, inner) for inner in one.iter()))


def _saying(headings: Iterable[Element], printed: Iterable[str]) -> list[Element]:
    return [one for one in headings if (words := _words(plain_text(one))) and words in map(_words, printed)]


def _words(text: str) -> list[str]:
    """In any order, since a card has the surname first."""
    return sorted(WORD.findall(text.casefold()))


def _is_needed(outline: WorkOutline, element: Element) -> bool:
    return element in outline.anchors or outline.names[element.tag] in ("graphic", "choice")
