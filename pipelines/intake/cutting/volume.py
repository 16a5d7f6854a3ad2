"""A volume's markup as a row of blocks, before any of which a work may start."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from izvod.dtd.text.edits import Edit, applied, encoded
from izvod.dtd.text.elements import MILESTONES
from izvod.dtd.text.reading_text import one_line
from izvod.dtd.text.tokens import scan_for, value_of
from izvod.dtd.text.tree import ElementNode, parse_tree

PARTS = ("front", "body", "group", "back")
FRAGMENTS = ("div", "text")
"""A `text` within a `group` is cut like any other fragment."""
_OPEN_NOTHING = frozenset({"closer", "postscript", "trailer", "byline", "dateline", "salute", "signed"})
_INNER = re.compile(r"(?<=[\w,] )[^\W\d_]+")
_TOP_OF_PAGE = 60
"""So many characters may stand above a block that is still at the top of its page."""


class PageStart(NamedTuple):
    offset: int
    label: str


@dataclass(eq=False)
class VolumeBlock:
    """A heading, a paragraph, a stanza or the like, standing directly in a fragment."""

    number: int
    element: ElementNode
    text: str
    page: int
    """How many pages start before its first word."""
    at_top: bool
    opens: list[ElementNode] = field(default_factory=list)
    """The part and the fragments that it is the first block of, outermost first."""

    @property
    def is_heading(self) -> bool:
        return self.element.name == "head"

    @property
    def can_start_work(self) -> bool:
        """A signature or a date at the end of a fragment cannot."""
        return bool(self.opens) or self.element.name not in _OPEN_NOTHING


class VolumeText:
    def __init__(self, markup: str) -> None:
        self.data = encoded(markup)
        self.root = parse_tree(self.data)
        texts = [text for top in self.root.elements() for text in top.elements("text")]
        self._text = texts[0] if texts else None
        self.parts = [part for text in texts[:1] for part in text.elements(*PARTS)]
        self.pages = [
            PageStart(tag.start, value_of(self.data, tag, "n")) for tag in scan_for(self.data, ["pb"]) if tag.is_element
        ]
        self.blocks: list[VolumeBlock] = []
        self.first_blocks: dict[ElementNode, VolumeBlock] = {}
        """Of each part and fragment that has one."""
        above = 0
        for element in (leaf for part in self.parts for leaf in _leaves(part)):
            text = self.words(element)
            page = bisect_left(self.pages, element.start, key=lambda start: start.offset)
            if self._page_opens(element, page):
                page += 1
            previous = self.blocks[-1] if self.blocks else None
            if previous and previous.page != page:
                start = self.pages[page - 1].offset
                above = max(0, previous.element.end - start) // 2
            self._add(VolumeBlock(len(self.blocks), element, text, page, above <= _TOP_OF_PAGE))
            above += len(text)

    def _page_opens(self, element: ElementNode, page: int) -> bool:
        """Whether the next page starts inside the element, before its first word."""
        inside = page < len(self.pages) and (offset := self.pages[page].offset) < element.end
        return inside and not one_line(self.data, element.start, offset)

    def _add(self, block: VolumeBlock) -> None:
        self.blocks.append(block)
        for holder in block.element.ancestors():
            if holder in self.first_blocks or holder.name not in (*FRAGMENTS, *PARTS) or holder is self._text:
                break
            self.first_blocks[holder] = block
            block.opens.insert(0, holder)

    def words(self, element: ElementNode) -> str:
        """Its running text. A heading's raised marks are left out."""
        data = self.data[element.start : element.end]
        if element.name in ("head", "l") and b"sup" in data:
            raised = [one for one in element.elements("hi", "ref") if _is_raised(one)]
            data = applied(data, [Edit(one.start - element.start, one.end - element.start) for one in raised])
        return one_line(data)

    def label(self, page: int) -> str:
        return self.pages[page - 1].label if 0 < page <= len(self.pages) else ""

    def restarts(self, page: int) -> bool:
        """Whether a new series of page numbers opens with this page."""
        return page > 1 and self.label(page) == "1"

    @cached_property
    def inner_words(self) -> Counter[str]:
        """How often each word stands inside a sentence, where a capital marks a name."""
        prose = (block.text for block in self.blocks if block.element.name == "p")
        return Counter(word.removesuffix("ъ") for text in prose for word in _INNER.findall(text))

    @cached_property
    def running_heads(self) -> dict[int, list[str]]:
        """By page, without their page numbers."""
        heads: dict[int, list[str]] = {}
        for head in self.root.descendants("fw") if b"<fw" in self.data else ():
            page = bisect_left(self.pages, head.start, key=lambda start: start.offset)
            words = one_line(self.data, head.content_start, head.content_end)
            heads.setdefault(page, []).append(re.sub(r"^\d{1,3} | \d{1,3}$", "", words))
        return heads


def _is_raised(element: ElementNode) -> bool:
    return any("sup" in one.get("rend").split() for one in [element, *element.elements("hi")[:1]])


def _leaves(part: ElementNode) -> Iterator[ElementNode]:
    waiting = part.elements()[::-1]
    while waiting:
        element = waiting.pop()
        if element.name in (*FRAGMENTS, *PARTS) and any(one.name not in MILESTONES for one in element.elements()):
            waiting += element.elements()[::-1]
        elif element.name not in MILESTONES:
            yield element
