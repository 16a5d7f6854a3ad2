"""Lists a work's fragments, pages, ids, links, pictures and reading text, for the repository's index."""

import re
from dataclasses import dataclass, replace
from itertools import groupby
from urllib.parse import unquote

from izvod.dtd.encoding import as_utf8
from izvod.dtd.errors import XmlError
from izvod.dtd.markup import XML_ID, XML_LANG, Target, targets
from izvod.dtd.parser import Element, local_name, read
from izvod.dtd.sources import NO_SOURCES, Sources
from izvod.dtd.text.parsed import TextRun, TextWalk, is_searched, plain_text

LINK_ATTRIBUTES = ("target", "ref", "who", "wit")
LABEL_LENGTH = 80
_CONTAINERS = frozenset({"div", "body", "front", "back"})
_SURROGATE = re.compile(rb"&#(?:x0*[Dd][89A-Fa-f]\w\w|0*5[5-7]\d{3});")


@dataclass(frozen=True, slots=True)
class SurveyedFragment:
    """A `div`. Here and below, a fragment is named by its index in `Survey.fragments`; -1 is outside them all."""

    id: str
    title: str
    type: str
    depth: int
    parent: int
    page: str


@dataclass(frozen=True, slots=True)
class SurveyedAnchor:
    """An element with an `xml:id`, and a few words to know it by."""

    id: str
    element: str
    label: str
    fragment: int


@dataclass(frozen=True, slots=True)
class SurveyedPage:
    """The start of a printed page, with the file name of its scan."""

    label: str
    facs: str
    fragment: int


@dataclass(frozen=True, slots=True)
class SurveyedLink:
    """An outgoing link. `inside` is the nearest `xml:id` around it; `line` is approximate past line 65,535."""

    target: Target
    line: int
    fragment: int
    inside: str
    element: str
    label: str


@dataclass(frozen=True, slots=True)
class SurveyedPassage:
    """The reading text of one fragment on one page. A fragment's notes and second readings follow its text."""

    fragment: int
    page: str
    text: str


@dataclass(frozen=True)
class Survey:
    """The fragments, pages, ids, links and text of one work, in document order."""

    well_formed: bool = False
    title: str = ""
    language: str = ""
    ids: tuple[SurveyedAnchor, ...] = ()
    pages: tuple[SurveyedPage, ...] = ()
    fragments: tuple[SurveyedFragment, ...] = ()
    links: tuple[SurveyedLink, ...] = ()
    pictures: tuple[str, ...] = ()
    passages: tuple[SurveyedPassage, ...] = ()


def survey(data: bytes | str, sources: Sources = NO_SOURCES) -> Survey:
    """Survey a work. Of an ill-formed one, whatever can be made out."""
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
    walk = _SurveyWalker()
    text = TextRun(walk.spot)
    walk.visit(root, local_name(root), text)
    title, body = root.find("{*}teiHeader/{*}fileDesc/{*}titleStmt/{*}title"), root.find("{*}text")
    return Survey(
        well_formed=reading.fault is None,
        title="" if title is None else plain_text(title),
        language=(root if body is None else body).get(XML_LANG) or root.get(XML_LANG, ""),
        ids=tuple(walk.ids),
        pages=tuple(walk.pages),
        fragments=tuple(walk.fragments),
        links=tuple(walk.links),
        pictures=tuple(dict.fromkeys(walk.pictures)),
        passages=_passages([text, *walk.asides]),
    )


_Spot = tuple[int, int, str]
"""How many starts and ends of fragments have been passed; the fragment; the page."""


class _SurveyWalker(TextWalk[_Spot]):
    def __init__(self) -> None:
        super().__init__()
        self.ids: list[SurveyedAnchor] = []
        self.pages: list[SurveyedPage] = []
        self.fragments: list[SurveyedFragment] = []
        self.links: list[SurveyedLink] = []
        self.pictures: list[str] = []
        self.asides: list[TextRun[_Spot]] = []
        self._section, self._fragment, self._page, self._inside = 0, -1, "", ""

    @property
    def spot(self) -> _Spot:
        return self._section, self._fragment, self._page

    def visit(self, element: Element, name: str, run: TextRun[_Spot]) -> None:
        if name not in ("div", "pb") and not element.keys():
            TextWalk.visit(self, element, name, run)
            return
        outer, inside = self._fragment, self._inside
        if name == "div":
            self._open_fragment(element)
            self._section += 1
            run.cut(self.spot)
        elif name == "pb":
            self._page = element.get("n", "")
            self.pages.append(SurveyedPage(self._page, unquote(element.get("facs", "")), outer))
            run.cut(self.spot)
        if element.keys():
            self._inside = self._note_attributes(element, name, inside)
        TextWalk.visit(self, element, name, run)
        self._inside = inside
        if name == "div":
            self._section, self._fragment = self._section + 1, outer
            run.pieces.append(" ")
            run.cut(self.spot)

    def aside(self, element: Element, name: str, run: TextRun[_Spot]) -> None:
        page, kept, own = self._page, len(self.asides), TextRun(self.spot)
        self.asides.append(own)
        self.visit(element, name, own)
        if not is_searched(element, name):
            del self.asides[kept:]
        # A footnote may run over to the next page while the text that calls it does not.
        if self._page != page and name == "note" and local_name(next(element.iterancestors())) in _CONTAINERS:
            run.cut(self.spot)
        else:
            self._page = page

    def _open_fragment(self, div: Element) -> None:
        head, parent = div.find("{*}head"), self._fragment
        depth = self.fragments[parent].depth + 1 if parent >= 0 else 0
        first = div[0] if len(div) else div
        page = first.get("n", "") if local_name(first) == "pb" else self._page
        title = div.get("n", "") if head is None else plain_text(head)
        self._fragment = len(self.fragments)
        self.fragments.append(SurveyedFragment(div.get(XML_ID, ""), title, div.get("type", ""), depth, parent, page))

    def _note_attributes(self, element: Element, name: str, inside: str) -> str:
        if own := element.get(XML_ID):
            title = self.fragments[-1].title[:LABEL_LENGTH] if name == "div" else ""
            label = title or plain_text(element, limit=LABEL_LENGTH) or element.get("n", "")
            self.ids.append(SurveyedAnchor(own, name, label, self._fragment))
            inside = own
        for attribute in LINK_ATTRIBUTES:
            if value := element.get(attribute):
                label, line = plain_text(element, limit=LABEL_LENGTH), element.sourceline or 1
                self.links += [
                    SurveyedLink(target, line, self._fragment, inside, name, label) for target in targets(value)
                ]
        if name == "graphic" and (url := element.get("url")):
            self.pictures.append(unquote(url))
        return inside


def _passages(runs: list[TextRun[_Spot]]) -> tuple[SurveyedPassage, ...]:
    stretches = [(spot, text) for run in runs for spot, text in run.stretches() if text and not text.isspace()]
    stretches.sort(key=lambda stretch: stretch[0][0])
    return tuple(
        SurveyedPassage(fragment, page, " ".join(" ".join([text for _, text in same]).split()))
        for (_, fragment, page), same in groupby(stretches, key=lambda stretch: stretch[0])
    )
