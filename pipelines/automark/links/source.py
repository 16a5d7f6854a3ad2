"""A well-formed work, with the stretches of its text in which links may be made."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from functools import cached_property

from izvod.dtd.markup import Target, escape_attribute, written_attributes
from izvod.dtd.text.edits import decoded, encoded, size
from izvod.dtd.text.elements import NAMES
from izvod.dtd.text.reading_text import ReadingText
from izvod.dtd.text.tree import ElementNode, TextNode, parse_tree
from izvod.dtd.text.views import AS_TYPED
from izvod.pipelines.automark.links.offers import Offer, WorkEdit

_NO_LINKS = NAMES | {"teiHeader", "ref", "fw", "formula", "figDesc", "index", "speaker"}
# An offer's context stops at these. A rejected offer is remembered by its context, so they cannot change.
_CONTEXT_EDGES = frozenset({"p", "l", "head", "item", "cell", "note", "body"})
_CONTEXT = 36
_SPACE = re.compile(r"\s+")


def within(element: ElementNode, *types: str) -> bool:
    """Whether it is, or stands in, a division or a list of one of these types."""
    return any(one.name in ("div", "list") and one.get("type") in types for one in outwards(element))


def outwards(element: ElementNode) -> list[ElementNode]:
    """The element and those around it."""
    return [element, *element.ancestors()]


@dataclass(slots=True)
class Stretch:
    """Text between two tags, as typed: its entities are not expanded."""

    start: int
    text: str
    parent: ElementNode

    def offset(self, index: int) -> int:
        """Where in the source a character of `text` is."""
        return self.start + size(self.text[:index])


class LinkableWork:
    def __init__(self, path: str, text: str) -> None:
        self.path = path
        self.data = encoded(text)
        self.elements: list[ElementNode] = []
        self.stretches: list[Stretch] = []
        barred: set[ElementNode] = set()
        for node in parse_tree(self.data).walk():
            assert node.parent
            if isinstance(node, TextNode):
                if node.parent.name and node.parent not in barred and not node.raw.isspace():
                    self.stretches.append(Stretch(node.start, node.raw, node.parent))
            elif isinstance(node, ElementNode) and node.name:
                self.elements.append(node)
                if node.parent in barred or node.name in _NO_LINKS or node.get("type") == "comment":
                    barred.add(node)
        self.barred = barred
        """The elements inside which no link may be made."""
        self._breaks = [element for element in self.elements if element.name == "pb" and element.get("n")]
        self.pages = {element.get("n") for element in self._breaks}
        self.ids = {element.get("xml:id") for element in self.elements}

    @cached_property
    def _reading(self) -> ReadingText:
        return ReadingText(self.data, view=AS_TYPED)

    @cached_property
    def _edges(self) -> list[int]:
        blocks = (one for one in self.elements if one.name in _CONTEXT_EDGES)
        return sorted([0, len(self.data), *(edge for one in blocks for edge in (one.content_start, one.content_end))])

    def page_at(self, offset: int) -> str:
        """The label of the printed page."""
        number = bisect_right(self._breaks, offset, key=lambda element: element.start)
        return self._breaks[number - 1].get("n") if number else ""

    def typed(self, start: int, end: int) -> str:
        return decoded(self.data[start:end])

    def plain(self, start: int, end: int, most: int | None = None) -> str:
        """The words between two offsets, with single spaces; only the last `most` characters."""
        first, last = self._reading.index_at(start), self._reading.index_at(end)
        text = self._reading.text[first if most is None else max(first, last - most) : last]
        text = text.lstrip("\n")
        # A printable text has no white space but plain spaces.
        return text if text.isprintable() and "  " not in text else _SPACE.sub(" ", text)

    def content(self, element: ElementNode) -> str:
        return self.plain(element.content_start, element.content_end).strip()

    def target_of(self, other: "LinkableWork", identifier: str) -> str:
        """How this work names an element of `other`."""
        return str(Target("" if other is self else other.path, identifier))

    def wrapping(self, start: int, end: int, element: str, attribute: str, target: str) -> WorkEdit:
        opening = f'<{element} {attribute}="{escape_attribute(target)}">'
        return WorkEdit(start, end, f"{opening}{self.typed(start, end)}</{element}>", path=self.path)

    def attribute_added(self, element: ElementNode, attribute: str, value: str) -> WorkEdit:
        position = element.start + size(re.split(r"[\s/>]", element.start_tag, maxsplit=1)[0])
        return WorkEdit(position, position, written_attributes({attribute: value}), path=self.path)

    def offer(self, start: int, end: int, target: str, label: str, doubt: str, *edits: WorkEdit) -> Offer:
        edges, words = self._edges, self.plain(start, end)
        before = self.plain(edges[bisect_right(edges, start) - 1], start, 8 * _CONTEXT)
        after = self.plain(end, min(edges[bisect_left(edges, end)], end + 16 * _CONTEXT))
        if len(before) > _CONTEXT:
            before = "…" + before[-_CONTEXT:].partition(" ")[2]
        if len(after) > _CONTEXT:
            after = after[:_CONTEXT].rpartition(" ")[0] + "…"
        return Offer(words, f"{before}{words}{after}".strip(), target, label, doubt, edits)
