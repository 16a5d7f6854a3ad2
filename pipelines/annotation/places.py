"""The places of a text that a link or a comment can name: fragments, verse lines, pages and whatever has an id."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from lxml import etree

from izvod.core.i18n import tr
from izvod.dtd.parser import Element, read
from izvod.dtd.registers import ENTRY_KINDS, is_entry, read_entry
from izvod.dtd.sources import NO_SOURCES, Sources
from izvod.dtd.survey import LABEL_LENGTH
from izvod.dtd.text.edits import Edit
from izvod.dtd.text.parsed import plain_text
from izvod.dtd.text.reading_text import one_line
from izvod.dtd.text.tree import ElementNode, parse_tree
from izvod.pipelines.annotation.insertion import attribute_set, free_identifiers
from izvod.pipelines.render.outline import WorkOutline


class LinkablePlace(NamedTuple):
    words: str
    where: str
    """Such as "Act 1, scene 2, line 14"."""
    start: int
    id: str = ""
    """Empty until `TextPlaces.identified` gives it one."""
    page: str = ""
    """Set for the start of a printed page, which is named by its label."""


class TextPlaces:
    """Numbers lines and labels fragments as the published edition does. `data` is UTF-8, and may be ill-formed."""

    def __init__(self, data: bytes, sources: Sources = NO_SOURCES) -> None:
        self.data, self._sources = data, sources
        self.tree = parse_tree(data)

    @cached_property
    def _outline(self) -> WorkOutline | None:
        root = read(self.data, self._sources, need_dtd=False).root
        return None if root is None else WorkOutline(root)

    @cached_property
    def _parsed(self) -> dict[ElementNode, Element]:
        """Nothing where the two trees differ, as they do when an entity holds elements."""
        nodes = list(self.tree.descendants())
        elements = list(self._outline.root.iter(etree.Element)) if self._outline else []
        return dict(zip(nodes, elements, strict=True)) if len(nodes) == len(elements) else {}

    @cached_property
    def lines(self) -> dict[ElementNode, int]:
        """The verse lines that are counted, with their numbers."""
        numbers = self._outline.lines if self._outline else {}
        return {node: numbers[element] for node, element in self._parsed.items() if numbers.get(element)}

    def page_at(self, offset: int) -> str:
        labels = [one.get("n") for one in self.tree.descendants("pb") if one.start < offset and self._is_cited(one)]
        return labels[-1] if labels else ""

    def all(self) -> list[LinkablePlace]:
        """Fragments and named elements first, then pages, then lines, each in the order of the text."""
        found = sorted(self._places(), key=lambda pair: pair[0])
        return [place for _, place in found]

    def identified(self, start: int) -> tuple[str, list[Edit]]:
        """The id of the element that starts here, and the edit that gives it one if it has none."""
        node = next(one for one in self.tree.descendants() if one.start == start)
        if identifier := node.get("xml:id"):
            return identifier, []
        words = self._heading(node) or " ".join(self._words(node).split()[:4])
        identifier = free_identifiers(self.tree).from_text(words, node.name)
        return identifier, [attribute_set(node, "xml:id", identifier)]

    def _places(self) -> Iterator[tuple[int, LinkablePlace]]:
        trails: dict[ElementNode | None, list[str]] = {self.tree: []}
        for node in self.tree.descendants():
            trail, identifier = trails[node.parent], node.get("xml:id")
            heading = self._heading(node)
            trails[node] = [*trail[-1:], heading] if heading else trail
            if node.name == "pb" and self._is_cited(node):
                yield 1, LinkablePlace(tr("page {page}", page=node.get("n")), "", node.start, page=node.get("n"))
            elif node.name == "l":
                where = ", ".join([*trail, tr("line {line}", line=self.lines[node])] if node in self.lines else trail)
                yield 2, LinkablePlace(self._words(node), where, node.start, identifier)
            elif heading or _is_division(node):
                yield 0, LinkablePlace(heading or self._words(node), ", ".join(trail), node.start, identifier)
            elif identifier:
                yield 0, LinkablePlace(self._words(node) or identifier, f"<{node.name}>", node.start, identifier)

    def _is_cited(self, page: ElementNode) -> bool:
        return bool(page.get("n")) and not (self._outline and self._parsed.get(page) in self._outline.other_pages)

    def _heading(self, node: ElementNode) -> str:
        heads = node.elements("head")[:1] if _is_division(node) else []
        return self._words(heads[0]).removesuffix(".") if heads else ""

    def _words(self, node: ElementNode) -> str:
        if (element := self._parsed.get(node)) is None:
            return one_line(self.data, node.content_start, node.content_end)[:LABEL_LENGTH]
        headword = read_entry(element).headword if node.name in ENTRY_KINDS and is_entry(element) else ""
        return headword or plain_text(element, limit=LABEL_LENGTH)


def _is_division(node: ElementNode) -> bool:
    return node.name.rstrip("01234567") == "div"
