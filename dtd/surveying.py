"""What a work holds, for the repository's index: its fragments, pages, ids, links, pictures and reading text."""

import re
from dataclasses import dataclass, field, replace
from urllib.parse import unquote

from izvod.core.phrasing import opening_words
from izvod.dtd.encoding import as_utf8
from izvod.dtd.errors import XmlError
from izvod.dtd.markup import INLINE, XML_ID, XML_LANG, Target, targets
from izvod.dtd.parsing import Element, local_name, read
from izvod.dtd.sources import NO_SOURCES, Sources

LINK_ATTRIBUTES = ("target", "ref", "who", "wit")
LABEL_LENGTH = 80
_UNREAD = frozenset({"fw", "teiHeader", "formula"})
_SECOND_READINGS = frozenset({"sic", "reg", "expan", "rdg"})
_CONTAINERS = frozenset({"div", "body", "front", "back"})
# Marks in the collected text, which XML itself cannot hold: "no space here" and "a new passage starts here".
_JOIN, _CUT = "\x00", "\x01"
_JOINT = re.compile(rf"{_JOIN}({_CUT}?)\s*")
_SURROGATE = re.compile(rb"&#(?:x0*[Dd][89A-Fa-f]\w\w|0*5[5-7]\d{3});")
_CUT_IN_WORD = re.compile(rf"{_CUT}(?<=\S{_CUT})([^\s{_CUT}]+)")


@dataclass(frozen=True, slots=True)
class Fragment:
    """A `div`. Here and below, a fragment is named by its index in `Survey.fragments`; -1 is outside them all."""

    id: str
    title: str
    type: str
    depth: int
    parent: int
    page: str


@dataclass(frozen=True, slots=True)
class Place:
    """An element with an `xml:id`, and a few words to know it by."""

    id: str
    element: str
    label: str
    fragment: int


@dataclass(frozen=True, slots=True)
class Page:
    """The start of a printed page, with the file name of its scan."""

    label: str
    facs: str
    fragment: int


@dataclass(frozen=True, slots=True)
class Link:
    """An outgoing link. `inside` is the nearest `xml:id` around it; `line` is approximate past line 65,535."""

    target: Target
    line: int
    fragment: int
    inside: str
    element: str
    label: str


@dataclass(frozen=True, slots=True)
class Passage:
    """The reading text of one fragment on one page, followed by its notes and second readings."""

    fragment: int
    page: str
    text: str


@dataclass(frozen=True)
class Survey:
    """Everything in document order."""

    well_formed: bool = False
    title: str = ""
    language: str = ""
    ids: tuple[Place, ...] = ()
    pages: tuple[Page, ...] = ()
    fragments: tuple[Fragment, ...] = ()
    links: tuple[Link, ...] = ()
    pictures: tuple[str, ...] = ()
    passages: tuple[Passage, ...] = ()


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
    walk = _Walk()
    text = _Stream([(-1, "")])
    walk.visit(root, local_name(root), text, "")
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


def plain_text(element: Element, *, limit: int | None = None) -> str:
    """An element's reading text on one line, without its notes; cut to `limit` characters."""
    if len(element):
        stream = _Stream([])
        _gather(element, stream, limit)
        raw = stream.joined()
    else:
        raw = element.text or ""
    return " ".join(raw.split()) if limit is None else opening_words(raw, limit)


@dataclass
class _Stream:
    """Running text, with the fragment and page of each stretch between cuts."""

    keys: list[tuple[int, str]]
    pieces: list[str] = field(default_factory=list)

    def cut(self, fragment: int, page: str) -> None:
        self.keys.append((fragment, page))
        self.pieces.append(_CUT)

    def join(self) -> None:
        while self.pieces and not self.pieces[-1].strip():
            self.pieces.pop()
        if self.pieces:
            self.pieces[-1] = self.pieces[-1].rstrip()
        self.pieces.append(_JOIN)

    def joined(self) -> str:
        return _JOINT.sub(r"\1", "".join(self.pieces))


class _Walk:
    def __init__(self) -> None:
        self.ids: list[Place] = []
        self.pages: list[Page] = []
        self.fragments: list[Fragment] = []
        self.links: list[Link] = []
        self.pictures: list[str] = []
        self.asides: list[_Stream] = []
        self._fragment, self._page = -1, ""

    def visit(self, element: Element, name: str, stream: _Stream, inside: str) -> None:
        outer = self._fragment
        gap = _gap(element, name, stream)
        stream.pieces.append(gap)
        if name == "div":
            self._open_fragment(element)
            stream.cut(self._fragment, self._page)
        elif name == "pb":
            self._page = element.get("n", "")
            self.pages.append(Page(self._page, unquote(element.get("facs", "")), outer))
            stream.cut(outer, self._page)
        if element.keys():
            inside = self._note_attributes(element, name, inside)
        self._visit_content(element, name, stream, inside)
        stream.pieces.append(gap)
        if name == "div":
            self._fragment = outer
            stream.cut(outer, self._page)

    def _visit_content(self, element: Element, name: str, stream: _Stream, inside: str) -> None:
        has_text = name not in ("choice", "app")
        if has_text and element.text:
            stream.pieces.append(element.text)
        for child in element:
            if child_name := local_name(child):
                if _is_aside(child, child_name, name):
                    self._visit_aside(child, child_name, inside)
                else:
                    self.visit(child, child_name, stream, inside)
            if has_text and child.tail:
                stream.pieces.append(child.tail)

    def _visit_aside(self, element: Element, name: str, inside: str) -> None:
        page = self._page
        aside = _Stream([(self._fragment, page)])
        if not _is_unread(element, name):
            self.asides.append(aside)
        kept = len(self.asides)
        self.visit(element, name, aside, inside)
        if _is_unread(element, name):
            del self.asides[kept:]
        self._page = page  # a footnote may run over to the next page while the text that calls it does not

    def _open_fragment(self, div: Element) -> None:
        head, parent = div.find("{*}head"), self._fragment
        depth = self.fragments[parent].depth + 1 if parent >= 0 else 0
        first = div[0] if len(div) else div
        page = first.get("n", "") if local_name(first) == "pb" else self._page
        title = div.get("n", "") if head is None else plain_text(head)
        self._fragment = len(self.fragments)
        self.fragments.append(Fragment(div.get(XML_ID, ""), title, div.get("type", ""), depth, parent, page))

    def _note_attributes(self, element: Element, name: str, inside: str) -> str:
        if own := element.get(XML_ID):
            title = self.fragments[-1].title[:LABEL_LENGTH] if name == "div" else ""
            label = title or plain_text(element, limit=LABEL_LENGTH) or element.get("n", "")
            self.ids.append(Place(own, name, label, self._fragment))
            inside = own
        for attribute in LINK_ATTRIBUTES:
            if value := element.get(attribute):
                label, line = plain_text(element, limit=LABEL_LENGTH), element.sourceline or 1
                self.links += [Link(target, line, self._fragment, inside, name, label) for target in targets(value)]
        if name == "graphic" and (url := element.get("url")):
            self.pictures.append(unquote(url))
        return inside


def _gap(element: Element, name: str, stream: _Stream) -> str:
    """What an element's tags stand for in the reading text."""
    if name in ("pb", "lb") and element.get("break") == "no":
        stream.join()
        return ""
    return "" if name in INLINE else " "


def _is_unread(element: Element, name: str) -> bool:
    return name in _UNREAD or (name == "note" and element.get("type") == "comment")


def _is_aside(element: Element, name: str, parent: str) -> bool:
    """Whether the running text flows past this element rather than through it."""
    if name == "note":
        return parent not in _CONTAINERS or _is_unread(element, name)
    return name in _UNREAD or name == "index" or (name in _SECOND_READINGS and parent in ("choice", "app"))


def _gather(element: Element, stream: _Stream, limit: int | None) -> None:
    name = local_name(element)
    has_text = name not in ("choice", "app")
    stream.pieces.append(element.text or "" if has_text else "")
    for child in element:
        if limit is not None and sum(len(piece.strip()) for piece in stream.pieces) > limit:
            return
        if (child_name := local_name(child)) and (child_name == "formula" or not _is_aside(child, child_name, name)):
            gap = _gap(child, child_name, stream)
            stream.pieces.append(gap)
            _gather(child, stream, limit)
            stream.pieces.append(gap)
        stream.pieces.append(child.tail or "" if has_text else "")


def _passages(streams: list[_Stream]) -> tuple[Passage, ...]:
    words: dict[tuple[int, str], list[str]] = {}
    for stream in streams:
        # A word broken over two pages is kept whole, on the first.
        stretches = _CUT_IN_WORD.sub(rf"\1{_CUT}", stream.joined()).split(_CUT)
        for key, stretch in zip(stream.keys, stretches, strict=True):
            if found := stretch.split():
                words.setdefault(key, []).extend(found)
    return tuple(Passage(fragment, page, " ".join(found)) for (fragment, page), found in words.items())
