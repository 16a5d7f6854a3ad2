"""Finds each element's position in the text. lxml knows no columns, nor lines past 65,535."""

import re
from dataclasses import dataclass

from lxml import etree

from izvod.dtd.parser import Element, local_name, read
from izvod.dtd.prolog import find_doctype
from izvod.dtd.sources import Sources
from izvod.dtd.text.tokens import ATTRIBUTE, NAME, OPAQUE, TOKEN, TokenKind, scan_for

Span = tuple[int, int]
_ANY_START = re.compile(rb"<(?:%b|(?=[^/]()))" % OPAQUE, re.DOTALL)
_START_OR_REFERENCE = re.compile(rb"<(?:%b|(?=[^/]()))|&(%b);" % (OPAQUE, NAME), re.DOTALL)
# Searching for one name is quick; past this many names, one search for all is quicker.
_SEPARATE_SEARCHES = 1


@dataclass(frozen=True, slots=True)
class StartTag:
    """An element's start tag, or the entity reference that brought the element in, which has no `name`."""

    data: bytes
    start: int
    end: int
    name: bytes = b""

    @property
    def span(self) -> Span:
        return self.start, self.end

    @property
    def name_span(self) -> Span:
        return (self.start + 1, self.start + 1 + len(self.name)) if self.name else self.span

    @property
    def is_whole(self) -> bool:
        """Whether no end tag belongs to it."""
        return not self.name or self.data.startswith(b"/>", self.end - 2)

    @property
    def after_attributes(self) -> int:
        """Where a new attribute goes."""
        return max((match.end() for match in ATTRIBUTE.finditer(self.data, *self.span)), default=self.name_span[1])

    def attribute(self, name: str) -> re.Match[bytes] | None:
        """A match of `tokens.ATTRIBUTE`, if the attribute is written in this tag."""
        wanted = name.encode()
        return next((match for match in ATTRIBUTE.finditer(self.data, *self.span) if match["name"] == wanted), None)

    def value(self, attribute: str, word: str = "") -> Span | None:
        """An attribute's value between its quotes, or one word of it."""
        match = self.attribute(attribute)
        if not match:
            return None
        start, end = match.span(match.lastindex or 0)
        if not word:
            return start, end
        words = re.compile(rb"\S+").finditer(self.data, start, end)
        return next((found.span() for found in words if found[0] == word.encode()), None)

    def end_tag(self) -> Span:
        """Empty, and right after this tag, where there is none."""
        if not self.is_whole:
            depth = 1
            for tag in scan_for(self.data, [self.name.decode()], self.end):
                depth += (tag.kind is TokenKind.OPEN) - (tag.kind is TokenKind.CLOSE)
                if not depth:
                    return tag.start, tag.end
        return self.end, self.end


class TagPositions:
    """Finds the start tag of each element.

    Counts start tags: the nth in the text is the nth element of the tree. Nothing is done until it is asked.
    """

    def __init__(self, data: bytes, root: Element, sources: Sources) -> None:
        self._data, self._root, self._sources = data, root, sources
        doctype = find_doctype(data)
        self._body = doctype.end if doctype else 0
        self._offsets: dict[Element, int] = {}
        self._searches = 0

    def of(self, element: Element) -> StartTag:
        if element not in self._offsets:
            self._find(element)
        start = self._offsets.get(element, self._body)
        if (match := TOKEN.match(self._data, start)) and match["name"]:
            return StartTag(self._data, start, match.end(), match["name"])
        return StartTag(self._data, start, max(start, self._data.find(b";", start) + 1))

    def _find(self, element: Element) -> None:
        if element is self._root:
            starts = (match.start() for match in _ANY_START.finditer(self._data, self._body) if match.lastindex)
            self._offsets[element] = next(starts, self._body)
            return
        self._searches += 1
        if self._searches <= _SEPARATE_SEARCHES and not element.prefix:
            name = local_name(element)
            pattern = re.compile(rb"<(?:%b()[\s/>]|%b)" % (re.escape(name.encode()), OPAQUE), re.DOTALL)
            if self._pair(list(self._root.iter(f"{{*}}{name}")), pattern):
                return
        elements = list(self._root.iter(etree.Element))
        if not self._pair(elements, _ANY_START):
            self._offsets.update(dict.fromkeys(elements, self._body))
            self._offsets.update(zip(elements, self._offsets_with_entities(), strict=False))

    def _pair(self, elements: list[Element], pattern: re.Pattern[bytes]) -> bool:
        offsets = [match.start() for match in pattern.finditer(self._data, self._body) if match.lastindex]
        if len(offsets) == len(elements):
            self._offsets.update(zip(elements, offsets, strict=True))
        return len(offsets) == len(elements)

    def _offsets_with_entities(self) -> list[int]:
        """Entities have brought elements in: each of them is placed at its reference."""
        marks = [match for match in _START_OR_REFERENCE.finditer(self._data, self._body) if match.lastindex]
        names = list({match[2] for match in marks if match[2]})
        probe = self._data[: self._body] + b"<all>%b</all>" % b"".join(b"<one>&%b;</one>" % name for name in names)
        expanded = read(probe, self._sources, need_dtd=False).root
        counts = [len(list(one.iter(etree.Element))) - 1 for one in ([] if expanded is None else expanded)]
        brought = dict(zip(names, counts, strict=False))
        return [match.start() for match in marks for _ in range(brought.get(match[2], 0) if match[2] else 1)]
