"""The first reading of a work: what can be linked to, what it links to, and what the indexes and the search take."""

import json
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, NamedTuple
from urllib.parse import unquote

from izvod.core.phrasing import shorten
from izvod.dtd.errors import XmlError
from izvod.dtd.markup import Target, targets
from izvod.dtd.parser import local_name
from izvod.dtd.registers import ENTRY_KINDS, entries_in, is_entry, is_proper
from izvod.dtd.sources import Sources
from izvod.dtd.text.parsed import plain_text
from izvod.pipelines.edition.cache.compression import pack
from izvod.pipelines.edition.cache.mentions import MENTIONING, MentionCollector, Spot
from izvod.pipelines.edition.model.passages import PassageCollector
from izvod.pipelines.edition.model.texts import published
from izvod.pipelines.render.commentary import is_commentary, portable
from izvod.pipelines.render.outline import INDEXED, LINKING, WorkOutline
from izvod.pipelines.render.references import GLOSS_LENGTH, is_commented
from izvod.pipelines.render.vocabulary import WRAPPERS, Element

Row = tuple[Any, ...]
Stretch = tuple[int, str, list[int]]
"""Blocks that follow one another in one fragment: their part, the fragment's label, and their numbers."""

PART_LENGTH = 90_000
"""A longer work is split at its chapters."""
WHOLE_NOTE = 2
"""In place of "is a note": the place is a note of commentary, and its words are its markup."""
COMMENTED = 3
"""In place of "is a note": the place is what such a note explains, and its words are its verse line's number."""

_HEADING_LENGTH = 120
_INDEX_OF = {"persName": "name", "name": "name", "placeName": "place", "term": "subject"}
_INDEX_NAMED = {"names": "name", "persons": "name", "places": "place"}
_NAMING = ("{*}persName", "{*}placeName", "{*}name", "{*}term", "{*}hi")


@dataclass(slots=True)
class WorkSurvey:
    """The anchors, links, index terms and passages found in one work.

    Plain tuples, since named ones are slow to pass between processes. A spot is a part, anchor, fragment and page.
    """

    landings: list[Row] = field(default_factory=list)
    """The places that a link can name: `place_name`, spot, block, an entry's heading or a note's text, is it a note."""
    links: list[Row] = field(default_factory=list)
    """The links: target, its path, `place_name`, line, the generated index that lists the link if any, spot, block."""
    terms: list[Row] = field(default_factory=list)
    """The lines for the generated indexes: index, heading, spot."""
    entries: list[Row] = field(default_factory=list)
    """Of its registers: id, kind, and the `RegisterEntry` as JSON."""
    mentions: list[Row] = field(default_factory=list)
    """The rows of a `MentionCollector`."""
    faults: list[Row] = field(default_factory=list)
    """Kind, subject, line, column."""
    passages: bytes = b""


class SurveyJob(NamedTuple):
    key: int
    path: str
    data: bytes
    files: frozenset[str]


def place_name(target: Target) -> str:
    """An xml:id, or "page=38"; "" for a work or book as a whole."""
    return f"page={target.page}" if target.page else target.id


def survey_batch(sources: Sources, batch: list[SurveyJob]) -> list[tuple[int, WorkSurvey]]:
    return [(reading.key, survey(reading, sources)) for reading in batch]


def survey(reading: SurveyJob, sources: Sources) -> WorkSurvey:
    try:
        outline = published(reading.data, reading.path, sources)
    except XmlError as error:
        return WorkSurvey(faults=[("syntax", "", error.line, error.column)])
    stretches = stretches_of(outline)
    found = _Surveyor(outline, reading.path, reading.files).read(stretches)
    found.passages = passages_of(outline, stretches)
    return found


def stretches_of(outline: WorkOutline) -> list[Stretch]:
    stretches: list[Stretch] = []
    for part, numbers in enumerate(outline.parts(PART_LENGTH)):
        for fragment, some in groupby(numbers, key=lambda number: outline.blocks[number].fragment):
            stretches.append((part, fragment_label(outline, fragment) if fragment >= 0 else "", list(some)))
    return stretches


def parts_of_anchors(outline: WorkOutline, parts: list[range]) -> dict[str, int]:
    """The number of the part that holds each anchor of a work that is split into `parts`."""
    of_block = [part for part, numbers in enumerate(parts) for _ in numbers] or [0]
    named = {name: element for element, name in outline.anchors.items()} | outline.places
    return {name: of_block[outline.block_of(element)] for name, element in named.items()}


def passages_of(outline: WorkOutline, stretches: list[Stretch]) -> bytes:
    """All that the search takes from a text, packed."""
    passages = PassageCollector(outline)
    for part, label, numbers in stretches:
        first = outline.blocks[numbers[0]]
        passages.start(part, outline.anchors[first.element] if first.kind == "division" else "", label)
        for block in map(outline.blocks.__getitem__, numbers):
            if block.kind != "division":
                passages.add(block.lead, block.tops, tails=block.kind == "run")
    return pack([(tuple(spot), text, apart) for spot, text, apart in passages.finish()])


def fragment_label(outline: WorkOutline, number: int) -> str:
    """Its heading, after its parent's where it is no more than a number."""
    fragment = outline.fragments[number]
    label = (fragment.opening or fragment.title).removesuffix(".")
    if len(label) < 16 and fragment.parent >= 0 and (outer := outline.fragments[fragment.parent].title):
        return f"{shorten(outer, 60).rstrip('.')}, {label}" if label else outer.removesuffix(".")
    return label


class _Surveyor:
    def __init__(self, outline: WorkOutline, path: str, files: frozenset[str]) -> None:
        self.outline, self.path, self.files = outline, path, files
        self.found = WorkSurvey()
        self._ids = {element: name for name, element in outline.places.items()}
        self._part, self._fragment, self._block = 0, "", 0
        self._terms: dict[Row, Row] = {}
        self._entries, self._mentions = dict(entries_in(outline.root)), MentionCollector(outline)

    def read(self, stretches: list[Stretch]) -> WorkSurvey:
        outline = self.outline
        whole = (name for name, element in outline.places.items() if outline.names[element.tag] in WRAPPERS)
        self.found.landings += ((name, 0, "", "", "", 0, "", False) for name in whole)
        noted = {*outline.anchors, *outline.root.iter("{*}graphic", "{*}sp")}
        for self._part, self._fragment, numbers in stretches:
            for self._block in numbers:
                block = outline.blocks[self._block]
                if block.kind == "division":
                    self._note(block.element)
                for top in block.tops:
                    for element in filter(noted.__contains__, top.iter()):
                        self._note(element)
        self.found.terms = list(self._terms.values())
        self.found.entries = [(one.id, str(one.kind), json.dumps(one)) for one in self._entries.values()]
        self.found.mentions = self._mentions.rows
        return self.found

    def _note(self, element: Element) -> None:
        outline, found = self.outline, self.found
        name = outline.names[element.tag]
        anchor = outline.anchors.get(element, "")
        label = element.get("n", "").strip() if name == "pb" and element not in outline.other_pages else ""
        spot = (self._part, anchor, self._fragment, outline.page_of(element))
        if label and outline.page_anchors.get(label) == anchor:
            found.landings.append((f"page={label}", self._part, anchor, self._fragment, label, self._block, "", False))
        if (own := self._ids.get(element)) and outline.is_shown(element):
            found.landings.append((own, self._part, own, *spot[2:], self._block, *self._shown_of(element, name)))
        if name == "graphic":
            if (file := unquote(element.get("url", ""))) not in self.files:
                found.faults.append(("picture", file, element.sourceline or 0, 1))
        elif name == "index":
            self._note_index_mark(element, spot)
        elif name == "sp":
            self._mentions.add_speech(element, spot, self._block)
        elif name in LINKING and outline.names.is_tei:
            self._note_link(element, name, spot)

    def _shown_of(self, element: Element, name: str) -> tuple[str, int]:
        """What a link shows of its far end, and whether that is shown as a note is."""
        if element in self._entries:
            return shorten(self._entries[element].summary, GLOSS_LENGTH), True
        if name == "note" and is_commentary(element):
            return portable(element, self.path), WHOLE_NOTE
        if is_commented(element):
            return self.outline.line_of(element), COMMENTED
        return _words_of(element, name), name == "note"

    def _note_link(self, element: Element, name: str, spot: Spot) -> None:
        listed_in, named = _INDEX_OF.get(name, ""), targets(element.get(LINKING[name], ""))
        inner = [target for target in named if self._may_lead(target)]
        if name in MENTIONING:
            self._mentions.add_name(element, spot, self._block)
        has_entry = inner or any(self.outline.places.get(target.id) in self._entries for target in named)
        heading = " ".join(element.get("key", "").split()) or ("" if has_entry else _heading_of(element, name))
        if listed_in and heading:
            self._list(listed_in, heading, spot)
        line, listed_in = element.sourceline or 0, "" if heading else listed_in
        for target in inner:
            self.found.links.append((str(target), target.path, place_name(target), line, listed_in, *spot, self._block))

    def _may_lead(self, target: Target) -> bool:
        """An outside address, or a witness in the header, is no place in the edition, and no fault either."""
        own = None if target.path else self.outline.places.get(target.id)
        return not target.url and (own is None or self.outline.is_shown(own))

    def _note_index_mark(self, element: Element, spot: Row) -> None:
        listed_in = _INDEX_NAMED.get(element.get("indexName", ""), "subject")
        if heading := " — ".join(filter(None, map(plain_text, element.iter("{*}term")))):
            self._list(listed_in, heading, spot)

    def _list(self, listed_in: str, heading: str, spot: Row) -> None:
        """A heading is listed once for each block and page, which is enough to find a book's pages."""
        term = (listed_in, shorten(heading, _HEADING_LENGTH))
        self._terms.setdefault((*term, *spot[2:], self._block), (*term, *spot))


def _heading_of(element: Element, name: str) -> str:
    """For a name or a term that has no entry. The forms within an entry, and a note's lemma, are no headings."""
    parent, words = element.getparent(), plain_text(element)
    if name == "term":
        return "" if element.get("type") == "lemma" else words
    is_form = parent is not None and local_name(parent) in ENTRY_KINDS and is_entry(parent)
    return words if is_proper(words) and not is_form else ""


def _words_of(element: Element, name: str) -> str:
    if name == "note":
        return shorten(plain_text(element), GLOSS_LENGTH)
    if name in ("item", "castItem", "bibl", *INDEXED):
        naming = element if (element.text or "").strip() else next(element.iterdescendants(*_NAMING), element)
        return shorten(plain_text(naming), _HEADING_LENGTH)
    return ""
