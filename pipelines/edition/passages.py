"""A work's words in stretches that each lie in one fragment and on one page, for the search."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from izvod.core.spelling import WORD, fold
from izvod.pipelines.render.outline import Outline
from izvod.pipelines.render.reading import main_reading, plain, readings
from izvod.pipelines.render.vocabulary import PHRASES, UNSHOWN, Element

_LONGEST = 3000
_UNREAD = UNSHOWN | {"fw", "index", "formula"}
_WORD_END = re.compile(r"\S*")


class Spot(NamedTuple):
    """Where in a work something is."""

    part: int = 0
    anchor: str = ""
    fragment: str = ""
    page: str = ""


class Passage(NamedTuple):
    spot: Spot
    text: str
    apart: bool
    """A note or a second reading: no phrase runs into it from the passage before."""


class Passages:
    """Give it the blocks in order. The main text comes out first, so that a phrase is found across a note."""

    def __init__(self, outline: Outline) -> None:
        self._outline = outline
        self._main: list[tuple[Spot, list[str]]] = []
        self._asides: list[tuple[Spot, list[str]]] = []
        self._spot = Spot()

    def start(self, part: int, anchor: str, fragment: str) -> None:
        """Begin a part or a fragment."""
        self._spot = Spot(part, anchor, fragment, self._spot.page)
        self._main.append((self._spot, [" "]))

    def add(self, lead: str, members: Iterable[Element], tails: bool) -> None:
        self._run(self._main, lead, members, tails)
        self._main[-1][1].append(" ")

    def finish(self) -> list[Passage]:
        found: list[Passage] = []
        texts = ["".join(words) for _, words in self._main]
        for number in range(len(texts) - 1, 0, -1):
            # A word that a page break cuts belongs to the page on which it starts.
            if texts[number - 1][-1:].strip() and (rest := _WORD_END.match(texts[number])):
                texts[number - 1] += rest[0]
                texts[number] = texts[number][rest.end() :]
        for (spot, _), text in zip(self._main, texts, strict=True):
            found += _cut(spot, text, False)
        for spot, words in self._asides:
            found += _cut(spot, "".join(words), True)
        return found

    def _run(
        self, into: list[tuple[Spot, list[str]]], lead: str | None, members: Iterable[Element], tails: bool = True
    ) -> None:
        text = lead or ""
        for member in members:
            joined = member.get("break") == "no"
            into[-1][1].append(text.rstrip() if joined else text)
            self._element(into, member, joined)
            text = (member.tail or "") if tails else ""
            text = text.lstrip() if joined else text
        into[-1][1].append(text)

    def _element(self, into: list[tuple[Spot, list[str]]], element: Element, joined: bool) -> None:
        outline = self._outline
        name = outline.names[element.tag]
        if name == "pb":
            if into is self._main and element in outline.anchors and element.get("n"):
                self._spot = self._spot._replace(anchor=outline.anchors[element], page=element.get("n", "").strip())
                into.append((self._spot, []))
        elif element in outline.marks:
            self._aside(element, outline.anchors[element])
        elif name in ("choice", "app"):
            main = main_reading(element)
            for reading in readings(element):
                if reading is main:
                    self._run(into, reading.text, reading)
                elif main is None or _folded(reading) != _folded(main):
                    self._aside(reading, self._spot.anchor)
            self._run(into, "", element.iterchildren("{*}note"), tails=False)
        elif name not in _UNREAD and not (name == "ref" and element.get("type") == "note"):
            gap = "" if joined or (name in PHRASES and name != "lb") else " "
            into[-1][1].append(gap)
            self._run(into, element.text, element)
            into[-1][1].append(" / " if name == "l" and element.getnext() is not None else gap)

    def _aside(self, element: Element, anchor: str) -> None:
        own: list[tuple[Spot, list[str]]] = [(self._spot._replace(anchor=anchor), [])]
        self._asides.append(own[0])
        self._run(own, element.text, element)


def _folded(element: Element) -> list[str]:
    return [fold(word) for word in WORD.findall(plain(element))]


def _spaced(text: str) -> str:
    """With one space between words. Splitting is slow, and is needed only for the rarer kinds of white space."""
    text = text.replace("\n", " ")
    if not text.isprintable():
        return " ".join(text.split())
    while "  " in text:
        text = text.replace("  ", " ")
    return text.strip()


def _cut(spot: Spot, text: str, apart: bool) -> list[Passage]:
    text = _spaced(text)
    found, start = [], 0
    while start < len(text):
        stop = text.find(" ", start + _LONGEST) + 1 or len(text)
        found.append(Passage(spot, text[start:stop].rstrip(), apart and not start))
        start = stop
    return found
