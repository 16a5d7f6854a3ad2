"""The first reading of a work: what can be linked to, what it links to, and what the indexes and the search take."""

from dataclasses import dataclass, field
from typing import NamedTuple
from urllib.parse import unquote

from lxml import etree

from izvod.dtd.errors import XmlError
from izvod.dtd.markup import Target, targets
from izvod.dtd.parsing import local_name
from izvod.dtd.sources import Sources
from izvod.pipelines.edition.packing import pack
from izvod.pipelines.edition.passages import Passages, Spot
from izvod.pipelines.edition.texts import published
from izvod.pipelines.render import Outline
from izvod.pipelines.render.outline import INDEXED, LINKING
from izvod.pipelines.render.reading import plain, shorten
from izvod.pipelines.render.references import GLOSS_LENGTH
from izvod.pipelines.render.vocabulary import WRAPPERS, Element

PART_LENGTH = 90_000
"""A longer work is split at its chapters."""

_HEADING_LENGTH = 120
_NAMING = ("{*}persName", "{*}placeName", "{*}name", "{*}term", "{*}hi")


class Landing(NamedTuple):
    """A place that a link can name: `name` is an xml:id, or "page=38"."""

    name: str
    spot: Spot
    block: int
    words: str
    """An index entry's heading, or a note's text."""
    is_note: bool


class Mention(NamedTuple):
    target: Target
    spot: Spot
    block: int
    line: int
    listed_in: str
    """The generated index that lists this link, if any."""


class Term(NamedTuple):
    listed_in: str
    heading: str
    spot: Spot


class Fault(NamedTuple):
    kind: str
    subject: str
    line: int
    column: int = 1


@dataclass(slots=True)
class Survey:
    landings: list[Landing] = field(default_factory=list)
    mentions: list[Mention] = field(default_factory=list)
    terms: list[Term] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    passages: bytes = b""


class Reading(NamedTuple):
    number: int
    path: str
    data: bytes
    files: frozenset[str]


def survey_batch(sources: Sources, batch: list[Reading]) -> list[tuple[int, Survey]]:
    return [(reading.number, survey(reading, sources)) for reading in batch]


def survey(reading: Reading, sources: Sources) -> Survey:
    try:
        outline = published(reading.data, reading.path, sources)
    except XmlError as error:
        return Survey(faults=[Fault("syntax", "", error.line, error.column)])
    surveyor = _Surveyor(outline, reading.files)
    surveyor.read()
    return surveyor.found


def fragment_label(outline: Outline, number: int) -> str:
    """Its heading, after its parent's where it is no more than a number."""
    fragment = outline.fragments[number]
    label = (fragment.opening or fragment.title).removesuffix(".")
    if len(label) < 16 and fragment.parent >= 0 and (outer := outline.fragments[fragment.parent].title):
        return f"{shorten(outer, 60).rstrip('.')}, {label}" if label else outer.removesuffix(".")
    return label


class _Surveyor:
    def __init__(self, outline: Outline, files: frozenset[str]) -> None:
        self.outline, self.files = outline, files
        self.found = Survey()
        self._ids = {element: name for name, element in outline.places.items()}
        self._spot = Spot()
        self._block = 0

    def read(self) -> None:
        outline = self.outline
        passages = Passages(outline)
        whole = (name for name, element in outline.places.items() if outline.names[element.tag] in WRAPPERS)
        self.found.landings += (Landing(name, Spot(), 0, "", False) for name in whole)
        for part, numbers in enumerate(outline.parts(PART_LENGTH)):
            fragment = None
            for number in numbers:
                self._block, block = number, outline.blocks[number]
                if block.fragment != fragment:
                    fragment = block.fragment
                    label = fragment_label(outline, fragment) if fragment >= 0 else ""
                    self._spot = self._spot._replace(part=part, fragment=label)
                    passages.start(part, outline.anchors[block.element] if block.kind == "division" else "", label)
                if block.kind == "division":
                    self._note(block.element)
                    continue
                members = [block.element] if block.kind == "block" else block.members
                passages.add(block.lead, members, tails=block.kind == "run")
                for member in members:
                    for element in member.iter(etree.Element):
                        if element in outline.anchors or local_name(element) == "graphic":
                            self._note(element)
        self.found.passages = pack(passages.finish())
        self.found.terms = list({(*term[:2], *term.spot[2:]): term for term in reversed(self.found.terms)}.values())[
            ::-1
        ]

    def _note(self, element: Element) -> None:
        outline, found = self.outline, self.found
        name = outline.names[element.tag]
        anchor = outline.anchors.get(element, "")
        label = element.get("n", "").strip() if name == "pb" else ""
        if label and element.getparent() is not None and next(element.iterancestors("{*}note"), None) is None:
            self._spot = self._spot._replace(page=label)
        spot = self._spot._replace(anchor=anchor)
        if label and outline.page_anchors.get(label) == anchor:
            found.landings.append(Landing(f"page={label}", spot._replace(page=label), self._block, "", False))
        if (own := self._ids.get(element)) and outline.is_shown(element):
            found.landings.append(
                Landing(own, spot._replace(anchor=own), self._block, _words_of(element, name), name == "note")
            )
        if name == "graphic":
            if (file := unquote(element.get("url", ""))) not in self.files:
                found.faults.append(Fault("picture", file, element.sourceline or 0))
        elif name == "index":
            self._note_index_mark(element, spot)
        elif name in LINKING and outline.names.is_tei:
            self._note_link(element, name, spot)

    def _note_link(self, element: Element, name: str, spot: Spot) -> None:
        listed_in = "" if name not in INDEXED else "subject" if name == "term" else "name"
        inner = [target for target in targets(element.get(LINKING[name], "")) if self._may_lead(target)]
        heading = " ".join(element.get("key", "").split()) or ("" if inner else plain(element))
        if listed_in and heading:
            self.found.terms.append(Term(listed_in, shorten(heading, _HEADING_LENGTH), spot))
        for target in inner:
            line = element.sourceline or 0
            self.found.mentions.append(Mention(target, spot, self._block, line, "" if heading else listed_in))

    def _may_lead(self, target: Target) -> bool:
        """An outside address, or a witness in the header, is no place in the edition, and no fault either."""
        own = None if target.path else self.outline.places.get(target.id)
        return not target.url and (own is None or self.outline.is_shown(own))

    def _note_index_mark(self, element: Element, spot: Spot) -> None:
        listed_in = "name" if element.get("indexName") in ("names", "persons", "places") else "subject"
        if heading := " — ".join(filter(None, map(plain, element.iter("{*}term")))):
            self.found.terms.append(Term(listed_in, shorten(heading, _HEADING_LENGTH), spot))


def _words_of(element: Element, name: str) -> str:
    if name == "note":
        return shorten(plain(element), GLOSS_LENGTH)
    if name in ("item", "castItem", "bibl", *INDEXED):
        naming = element if (element.text or "").strip() else next(element.iterdescendants(*_NAMING), element)
        return shorten(plain(naming), _HEADING_LENGTH)
    return ""
