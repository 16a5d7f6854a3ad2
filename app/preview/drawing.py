"""What the preview shows of a text, and the way between places in it and places in the markup. No Qt here."""

import re
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from lxml import etree

from izvod.dtd.encoding import agrees, declared_encoding
from izvod.dtd.markup import Target, escape
from izvod.dtd.parsing import parse
from izvod.dtd.sources import Sources
from izvod.editor.snapshot import Snapshot
from izvod.editor.tokens import OPAQUE
from izvod.pipelines.render import Link, Links, Options, Outline, Piece, render

REACH = 120
"""Blocks drawn on each side of the place in view. More are drawn as the reader scrolls."""

_START_TAG = re.compile(rb"<(?:" + OPAQUE + rb"|([^/]))", re.DOTALL)
_OPTIONS = Options(notes="after", source_map=True, comments=True)


@dataclass(frozen=True)
class Drawing:
    revision: int
    pieces: list[Piece]
    blocks: int
    """How many the whole text has."""
    starts: list[int]
    """The offset of each element's start tag, in document order."""
    pictures: dict[str, Path]

    def element_at(self, offset: int) -> int:
        return max(0, bisect_right(self.starts, offset) - 1)

    def covers(self, element: int) -> bool:
        first, last = self.pieces[0], self.pieces[-1]
        return (first.number == 0 or first.index <= element) and (
            last.number == self.blocks - 1 or element < last.index
        )

    def offset_of(self, data: bytes, element: int, before: str, after: str) -> int:
        """Where a click between the texts `before` and `after`, inside that element, falls in `data`."""
        start = min(self.starts[min(element, len(self.starts) - 1)], len(data))
        pattern = re.compile(b"(" + _written(before) + b")" + _written(after))
        # The words are looked for, not counted, since the renderer adds text and the markup may have moved on.
        content = data.find(b">", start) + 1
        found = pattern.search(data, content, content + 200_000) if (before + after).strip() else None
        return found.end(1) if found else content


def _written(text: str) -> bytes:
    return rb"\s+".join(re.escape(escape(word).encode()) for word in re.split(r"[ \t\r\n]+", text))


class _PreviewLinks(Links):
    def __init__(self, find_picture: Callable[[str], Path | None]) -> None:
        self._find_picture = find_picture
        self.pictures: dict[str, Path] = {}

    def link(self, target: Target) -> Link:
        return Link(f"link/{quote(str(target), safe='')}", str(target))

    def picture(self, name: str) -> str | None:
        path = self._find_picture(name)
        if path is None:
            return None
        address = f"picture/{hash((path, path.stat().st_mtime_ns)):x}"
        self.pictures[address] = path
        return address


class Drawer:
    """Keeps the parsed text between drawings. It lives on the worker's side, so a large tree is freed there too."""

    def __init__(self) -> None:
        self._snapshot: Snapshot | None = None
        self._elements: list[etree._Element] = []
        self._starts: list[int] = []

    def draw(
        self, snapshot: Snapshot, offset: int, sources: Sources, find_picture: Callable[[str], Path | None]
    ) -> Drawing:
        """The blocks around `offset`. Raises `XmlError` while the markup is broken."""
        if snapshot is not self._snapshot:
            # Each single step on a whole novel (decoding it, listing or freeing its elements) would cost a keystroke
            # a frame, so it is either avoided or taken an element at a time.
            is_utf8 = agrees(declared_encoding(snapshot.data) or "utf-8", "utf-8")
            root = parse(snapshot.data if is_utf8 else snapshot.text, sources=sources)
            while self._elements:
                self._elements.pop()
            self._outline = Outline(root)
            self._elements = [element for element in root.iter(etree.Element)]  # noqa: C416
            self._starts = [match.start() for match in _START_TAG.finditer(snapshot.data) if match.lastindex]
            self._snapshot = snapshot
        index = min(max(0, bisect_right(self._starts, offset) - 1), len(self._elements) - 1)
        links = _PreviewLinks(find_picture)
        pieces = render(self._outline, links, _OPTIONS, around=self._elements[index], reach=REACH)
        return Drawing(snapshot.revision, pieces, len(self._outline.blocks), self._starts, links.pictures)
