"""A well-formed work as elements and stretches of text, each with its offset in the source."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from izvod.dtd.markup import ATTRIBUTE, MARKUP, Target, escape_attribute, written_attributes
from izvod.pipelines.automark.links.offers import Edit, Offer

_TAG = re.compile(r"<[^<>]*>|^[^<>]*>|<[^<>]*$")
_NO_LINKS = {
    "teiHeader",
    "ref",
    "fw",
    "formula",
    "figDesc",
    "index",
    "speaker",
    "persName",
    "placeName",
    "term",
    "name",
}
_BLOCK_EDGE = re.compile(r"</?(?:p|l|head|item|cell|note|body)\b[^<>]*>")
_CONTEXT = 36


@dataclass(slots=True, eq=False)
class Element:
    name: str
    attributes: dict[str, str]
    parent: "Element | None"
    start: int
    content_start: int
    page: str
    barred: bool
    """No link may be made inside it."""
    content_end: int = 0
    end: int = 0
    children: list["Element"] = field(default_factory=list)

    def get(self, name: str) -> str:
        return self.attributes.get(name, "")

    def ancestors(self) -> Iterator["Element"]:
        """Itself first."""
        element: Element | None = self
        while element:
            yield element
            element = element.parent

    def within(self, *types: str) -> bool:
        """Whether it stands in a division or a list of one of these types."""
        return any(one.name in ("div", "list") and one.get("type") in types for one in self.ancestors())


@dataclass(slots=True)
class Stretch:
    """Text between two tags, as typed: its entities are not expanded."""

    start: int
    text: str
    parent: Element
    page: str


class Source:
    def __init__(self, path: str, text: str) -> None:
        self.path = path
        self.text = text
        self.elements: list[Element] = []
        self.stretches: list[Stretch] = []
        self.pages: set[str] = set()
        self._read()
        self.ids = {element.get("xml:id") for element in self.elements}

    def _read(self) -> None:
        current: Element | None = None
        position, page = 0, ""
        for token in MARKUP.finditer(self.text):
            if current and not current.barred and not (between := self.text[position : token.start()]).isspace():
                self.stretches.append(Stretch(position, between, current, page))
            position = token.end()
            closes, name, rest = token.groups()
            if name and not closes:
                attributes = {key: html.unescape(one or other) for key, one, other in ATTRIBUTE.findall(rest)}
                if name == "pb" and "n" in attributes:
                    self.pages.add(page := attributes["n"])
                barred = name in _NO_LINKS or attributes.get("type") == "comment" or bool(current and current.barred)
                element = Element(name, attributes, current, token.start(), position, page, barred)
                if current:
                    current.children.append(element)
                self.elements.append(element)
                current = element
            if current and name and (closes or rest.endswith("/")):
                current.content_end, current.end = token.start() if closes else position, position
                current = current.parent

    def plain(self, start: int, end: int) -> str:
        return re.sub(r"\s+", " ", html.unescape(_TAG.sub("", self.text[max(start, 0) : end])))

    def content(self, element: Element) -> str:
        return self.plain(element.content_start, element.content_end).strip()

    def target_of(self, other: "Source", identifier: str) -> str:
        """How this work names an element of `other`."""
        return str(Target("" if other is self else other.path, identifier))

    def wrapping(self, start: int, end: int, element: str, attribute: str, target: str) -> Edit:
        opening = f'<{element} {attribute}="{escape_attribute(target)}">'
        return Edit(self.path, start, end, f"{opening}{self.text[start:end]}</{element}>")

    def attribute_added(self, element: Element, attribute: str, value: str) -> Edit:
        position = element.start + 1 + len(element.name)
        return Edit(self.path, position, position, written_attributes({attribute: value}))

    def offer(self, start: int, end: int, target: str, label: str, doubt: str, *edits: Edit) -> Offer:
        words = self.plain(start, end)
        before = _BLOCK_EDGE.split(self.text[max(start - 8 * _CONTEXT, 0) : start])[-1]
        after = _BLOCK_EDGE.split(self.text[end : end + 8 * _CONTEXT])[0]
        before, after = self.plain(start - len(before), start), self.plain(end, end + len(after))
        if len(before) > _CONTEXT:
            before = "…" + before[-_CONTEXT:].partition(" ")[2]
        if len(after) > _CONTEXT:
            after = after[:_CONTEXT].rpartition(" ")[0] + "…"
        return Offer(words, f"{before}{words}{after}".strip(), target, label, doubt, edits)
