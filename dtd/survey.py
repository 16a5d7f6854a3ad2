"""Lists a work's fragments, pages, ids, links, pictures and reading text, for the repository's index."""

import re
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple
from urllib.parse import unquote

from izvod.dtd.encoding import as_utf8
from izvod.dtd.errors import XmlError
from izvod.dtd.markup import XML_ID, Target, targets
from izvod.dtd.parser import Element, local_name, read
from izvod.dtd.registers import Speakers
from izvod.dtd.sources import NO_SOURCES, Sources
from izvod.dtd.text.elements import FORMS
from izvod.dtd.text.parsed import TextRun, TextWalk, is_searched, plain_text

LINK_ATTRIBUTES = ("target", "ref", "who", "wit")
LABEL_LENGTH = 80
_CONTAINERS = frozenset({"div", "body", "front", "back"})
_SURROGATE = re.compile(rb"&#(?:x0*[Dd][89A-Fa-f]\w\w|0*5[5-7]\d{3});")


class SurveyedAnchor(NamedTuple):
    """An element with an `xml:id`, and a few words to know it by."""

    id: str
    element: str
    label: str


class SurveyedPage(NamedTuple):
    """The start of a printed page, with the file name of its scan."""

    label: str
    facs: str


class SurveyedFragment(NamedTuple):
    """A `div`, or with the number -1, what lies outside them all."""

    number: int = -1
    id: str = ""
    title: str = ""


class SurveyedPassage(NamedTuple):
    """The reading text of one fragment on one page, or of one speech. Notes and second readings follow the text."""

    fragment: SurveyedFragment
    page: str
    speaker: str
    text: str


@dataclass
class Survey:
    """The pages, ids, outgoing links, pictures and text of one work, in document order."""

    well_formed: bool = False
    ids: list[SurveyedAnchor] = field(default_factory=list)
    pages: list[SurveyedPage] = field(default_factory=list)
    links: list[Target] = field(default_factory=list)
    pictures: list[str] = field(default_factory=list)
    passages: list[SurveyedPassage] = field(default_factory=list)


def survey(data: bytes | str, sources: Sources = NO_SOURCES, *, attributes: bool = True) -> Survey:
    """Survey a work. Of an ill-formed one, whatever can be made out. Ids, links and pictures need `attributes`."""
    try:
        utf8 = as_utf8(data)
        reading = read(utf8, sources, need_dtd=False)
        if reading.fault and _SURROGATE.search(utf8):
            # Going on past an error, libxml2 keeps these, and lxml cannot then decode the text around them.
            reading = replace(reading, root=read(_SURROGATE.sub(b"", utf8), sources, need_dtd=False).root)
    except XmlError:
        return Survey()
    root = reading.root
    if root is None:
        return Survey()
    found = Survey(well_formed=reading.fault is None)
    walk = _SurveyWalker(found, Speakers(root), attributes)
    text = TextRun(walk.spot)
    walk.visit(root, local_name(root), text)
    found.passages = _passages([text, *walk.asides])
    return found


_Spot = tuple[int, SurveyedFragment, str, str]
"""How many starts and ends of fragments have been passed; the fragment; the page; the speaker."""


class _SurveyWalker(TextWalk[_Spot]):
    def __init__(self, found: Survey, speakers: Speakers, attributes: bool) -> None:
        super().__init__()
        self._notes_attributes = attributes
        self._speakers, self._speaker = speakers, ""
        self.asides: list[TextRun[_Spot]] = []
        self._found, self._section, self._fragment, self._page = found, 0, SurveyedFragment(), ""

    @property
    def spot(self) -> _Spot:
        return self._section, self._fragment, self._page, self._speaker

    def visit(self, element: Element, name: str, run: TextRun[_Spot]) -> None:
        outer, speaker = self._fragment, self._speaker
        if name == "div":
            head = element.find("{*}head")
            title = element.get("n", "") if head is None else plain_text(head)
            self._fragment = SurveyedFragment(self._section, element.get(XML_ID, ""), title)
            self._section += 1
            run.cut(self.spot)
        elif name == "pb":
            self._page = element.get("n", "")
            self._found.pages.append(SurveyedPage(self._page, unquote(element.get("facs", ""))))
            run.cut(self.spot)
        elif name == "sp":
            self._speaker = self._speakers.of(element)
            run.cut(self.spot)
        if self._notes_attributes and element.keys():
            self._note_attributes(element, name)
        TextWalk.visit(self, element, name, run)
        if name in ("div", "sp"):
            self._section, self._fragment, self._speaker = self._section + (name == "div"), outer, speaker
            run.pieces.append(" ")
            run.cut(self.spot)

    def aside(self, element: Element, name: str, run: TextRun[_Spot]) -> None:
        speaker, self._speaker = self._speaker, self._speaker if name in FORMS else ""
        page, kept, own = self._page, len(self.asides), TextRun(self.spot)
        self.asides.append(own)
        self.visit(element, name, own)
        self._speaker = speaker
        if not is_searched(element, name):
            del self.asides[kept:]
        # A footnote may run over to the next page while the text that calls it does not.
        if self._page != page and name == "note" and local_name(next(element.iterancestors())) in _CONTAINERS:
            run.cut(self.spot)
        else:
            self._page = page

    def _note_attributes(self, element: Element, name: str) -> None:
        if own := element.get(XML_ID):
            title = self._fragment.title[:LABEL_LENGTH] if name == "div" else ""
            label = title or plain_text(element, limit=LABEL_LENGTH) or element.get("n", "")
            self._found.ids.append(SurveyedAnchor(own, name, label))
        for attribute in LINK_ATTRIBUTES:
            if value := element.get(attribute):
                self._found.links += targets(value)
        if name == "graphic" and (url := element.get("url")):
            self._found.pictures.append(unquote(url))


def _passages(runs: list[TextRun[_Spot]]) -> list[SurveyedPassage]:
    stretches = [(spot, text) for run in runs for spot, text in run.stretches() if text and not text.isspace()]
    stretches.sort(key=lambda stretch: stretch[0][0])
    return [
        SurveyedPassage(fragment, page, speaker, " ".join(" ".join([text for _, text in same]).split()))
        for (_, fragment, page, speaker), same in groupby(stretches, key=lambda stretch: stretch[0])
    ]
