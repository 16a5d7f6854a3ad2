"""Finds the headings with which a text repeats the title, subtitle or author that is printed above it."""

import unicodedata

from izvod.core.spelling import WORD
from izvod.dtd.text.parsed import plain_text
from izvod.pipelines.render.outline import WorkOutline
from izvod.pipelines.render.vocabulary import Element

_TITLES = ("{*}titlePart", "{*}docAuthor")
_BLOCKS_SEARCHED = 8


def repeated_headings(outline: WorkOutline, title: str, *others: str) -> frozenset[Element]:
    """They can be left out, so none of them holds a note, a picture or a place that a link can name."""
    found: list[Element] = []
    printed = [_words(one) for one in (title, *others) if one]
    for block in outline.blocks[:_BLOCKS_SEARCHED]:
        is_head = block.kind == "block" and outline.names[block.element.tag] == "head"
        candidates = [block.element] if is_head else [one for top in block.tops for one in top.iter(*_TITLES)]
        same = [one for one in candidates if (words := _words(plain_text(one))) and words in printed]
        if is_head and not same:
            break
        found += same
    return frozenset(one for one in found if not any(_is_needed(outline, inner) for inner in one.iter()))


def _words(text: str) -> list[str]:
    """In any order, since a card has the surname first."""
    return sorted(WORD.findall(unicodedata.normalize("NFC", text).casefold()))


def _is_needed(outline: WorkOutline, element: Element) -> bool:
    return element in outline.anchors or outline.names[element.tag] in ("graphic", "choice")
