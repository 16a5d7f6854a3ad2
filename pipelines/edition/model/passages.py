"""A work's words in stretches that each lie in one fragment and on one page, for the search."""

from collections.abc import Iterable
from typing import NamedTuple

from izvod.core.spelling import WORD, fold
from izvod.dtd.registers import Speakers
from izvod.dtd.text.elements import FORMS
from izvod.dtd.text.parsed import TextRun, TextWalk, is_searched, main_reading, plain_text
from izvod.pipelines.render.outline import WorkOutline
from izvod.pipelines.render.vocabulary import Element

_LONGEST = 3000


class PassagePosition(NamedTuple):
    """A position in a work."""

    part: int = 0
    anchor: str = ""
    fragment: str = ""
    page: str = ""
    speaker: str = ""


class SearchPassage(NamedTuple):
    spot: PassagePosition
    text: str
    apart: bool
    """A note or a second reading: no phrase runs into it from the passage before."""


class PassageCollector(TextWalk[PassagePosition]):
    """Collects a work's passages.

    Give it the blocks in order. The main text comes out first, so that a phrase is found across a note.
    """

    def __init__(self, outline: WorkOutline) -> None:
        super().__init__()
        self._outline, self._speakers = outline, Speakers(outline.root)
        self._spot = PassagePosition()
        self._main = TextRun(self._spot)
        self._asides: list[TextRun[PassagePosition]] = []

    def start(self, part: int, anchor: str, fragment: str) -> None:
        """Begin a part or a fragment."""
        self._spot = PassagePosition(part, anchor, fragment, self._spot.page)
        self._main.cut(self._spot)

    def add(self, lead: str, members: Iterable[Element], tails: bool) -> None:
        self.read(lead, members, self._main, tails)
        self._main.pieces.append(" ")

    def finish(self) -> list[SearchPassage]:
        runs = [self._main, *self._asides]
        return [
            one for run in runs for spot, text in run.stretches() for one in _cut(spot, text, run is not self._main)
        ]

    def name_of(self, element: Element) -> str:
        return self._outline.names[element.tag]

    def visit(self, element: Element, name: str, run: TextRun[PassagePosition]) -> None:
        anchors = self._outline.anchors
        if name == "pb" and run is self._main and element in anchors and (page := self._page_label(element)):
            self._spot = self._spot._replace(anchor=anchors[element], page=page.strip())
            run.cut(self._spot)
        if name == "sp" and run is self._main:
            outer = self._spot.speaker
            self._change_speaker(self._speakers.of(element))
            TextWalk.visit(self, element, name, run)
            self._change_speaker(outer)
        else:
            TextWalk.visit(self, element, name, run)
        if name == "l" and element.getnext() is not None:
            run.pieces.append(" / ")

    def _page_label(self, element: Element) -> str:
        return "" if element in self._outline.other_pages else element.get("n", "")

    def aside(self, element: Element, name: str, run: TextRun[PassagePosition]) -> None:
        if is_searched(element, name) and not (name in FORMS and _repeats_main_reading(element)):
            anchor = self._outline.anchors.get(element, self._spot.anchor) if name == "note" else self._spot.anchor
            speaker = self._spot.speaker if name in FORMS else ""
            self._asides.append(own := TextRun(self._spot._replace(anchor=anchor, speaker=speaker)))
            self.visit(element, name, own)

    def _change_speaker(self, speaker: str) -> None:
        self._spot = self._spot._replace(speaker=speaker)
        self._main.pieces.append(" ")
        self._main.cut(self._spot)


def _repeats_main_reading(element: Element) -> bool:
    """Whether it is a form of a `choice` or an `app` that a search could not tell from the main one."""
    holder = element.getparent()
    if holder is None or (main := main_reading(holder)) is None:
        return False
    return _folded(element) == _folded(main)


def _folded(element: Element) -> list[str]:
    return [fold(word) for word in WORD.findall(plain_text(element))]


def _spaced(text: str) -> str:
    """With one space between words. Splitting is slow, and is needed only for the rarer kinds of white space."""
    text = text.replace("\n", " ")
    if not text.isprintable():
        return " ".join(text.split())
    while "  " in text:
        text = text.replace("  ", " ")
    return text.strip()


def _cut(spot: PassagePosition, text: str, apart: bool) -> list[SearchPassage]:
    text = _spaced(text)
    found, start = [], 0
    while start < len(text):
        stop = text.find(" ", start + _LONGEST) + 1 or len(text)
        found.append(SearchPassage(spot, text[start:stop].rstrip(), apart and not start))
        start = stop
    return found
