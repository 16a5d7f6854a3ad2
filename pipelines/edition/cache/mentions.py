"""Collects the places where one work mentions the entries of registers."""

import re

from izvod.core.phrasing import shorten
from izvod.dtd.markup import targets
from izvod.dtd.parser import local_name
from izvod.dtd.text.elements import ElementRole
from izvod.dtd.text.parsed import TextRun, TextWalk, plain_text, role
from izvod.pipelines.render.outline import WorkOutline
from izvod.pipelines.render.vocabulary import Element

MENTIONING = frozenset({"persName", "placeName", "name", "title", "author"})
_CONTEXT = 60
_EDGE = "\x03"
"""Stands at both ends of each name in the text of a block. XML itself cannot hold it."""
_HOLDING = (ElementRole.BLOCK, ElementRole.NOTE)
_SPACE = re.compile(r"\s+")

Spot = tuple[int, str, str, str]
"""A part, an anchor, a fragment's label and a page."""


class MentionCollector:
    """Give it the names and the speeches of a work in their order.

    A row has the path and the id that are named, the spot, the block, the verse line, and the words before the name,
    the name and the words after it. A speech has no words, and is listed once in a fragment.
    """

    def __init__(self, outline: WorkOutline) -> None:
        self._outline = outline
        self.rows: list[tuple[object, ...]] = []
        self._spoken: set[tuple[str, int]] = set()
        self._contexts: dict[Element, dict[Element, tuple[str, str, str]]] = {}
        """By the block that holds the names."""

    def add_name(self, element: Element, spot: Spot, block: int) -> None:
        for target in targets(element.get("ref", "")):
            if target.id:
                line = self._outline.line_of(element)
                self.rows.append((target.path, target.id, *spot, block, line, *self._context(element)))

    def add_speech(self, element: Element, spot: Spot, block: int) -> None:
        number = self._outline.blocks[block].fragment
        anchor = self._outline.fragments[number].anchor if number >= 0 else ""
        for target in targets(element.get("who", "")):
            if (str(target), number) not in self._spoken:
                self._spoken.add((str(target), number))
                self.rows.append((target.path, target.id, spot[0], anchor, *spot[2:], block, "", "", "", ""))

    def _context(self, name: Element) -> tuple[str, str, str]:
        holder = next(
            (one for one in name.iterancestors() if role(one) in _HOLDING or local_name(one) == "stage"), name
        )
        if holder not in self._contexts:
            self._contexts[holder] = _NameWalk().contexts(holder)
        # A name in another witness's reading is no part of its block's text.
        before, words, after = self._contexts[holder].get(name, ("", plain_text(name), ""))
        return before, words or "…", after


class _NameWalk(TextWalk[None]):
    def __init__(self) -> None:
        super().__init__()
        self._edges: list[Element] = []

    def visit(self, element: Element, name: str, run: TextRun[None]) -> None:
        if name not in MENTIONING:
            super().visit(element, name, run)
            return
        self._edges.append(element)
        run.pieces.append(_EDGE)
        super().visit(element, name, run)
        self._edges.append(element)
        run.pieces.append(_EDGE)

    def contexts(self, holder: Element) -> dict[Element, tuple[str, str, str]]:
        """Each name in a block, between the words around it."""
        run = TextRun(None)
        self.visit(holder, self.name_of(holder), run)
        pieces = run.text().split(_EDGE)
        text, position, starts, found = "".join(pieces), 0, dict[Element, int](), {}
        for element, piece in zip(self._edges, pieces, strict=False):
            position += len(piece)
            start = starts.setdefault(element, position)
            before = _SPACE.sub(" ", text[max(0, start - 4 * _CONTEXT) : start]).lstrip()
            after = _SPACE.sub(" ", text[position : position + 4 * _CONTEXT]).rstrip()
            found[element] = (
                "…" + before[-_CONTEXT:].partition(" ")[2] if len(before) > _CONTEXT else before,
                " ".join(text[start:position].split()),
                shorten(after, _CONTEXT),
            )
        return found
