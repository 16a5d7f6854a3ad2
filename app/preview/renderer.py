"""Renders a text for the preview, and maps places in the preview to places in the markup. No Qt here."""

import re
from array import array
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from urllib.parse import quote

from lxml import etree

from izvod.app.preview.pictures import PictureSource
from izvod.dtd.encoding import declares_utf8
from izvod.dtd.markup import Target, escape
from izvod.dtd.parser import parse
from izvod.dtd.sources import Sources
from izvod.dtd.text.tokens import OPAQUE
from izvod.pipelines.render.links import LinkResolver, ResolvedLink
from izvod.pipelines.render.outline import WorkOutline
from izvod.pipelines.render.pieces import RenderedBlock, render
from izvod.pipelines.render.writer import RenderOptions

REACH = 120
"""Blocks drawn on each side of the place in view. More are drawn as the reader scrolls."""

_START_TAG = re.compile(rb"<(?:" + OPAQUE + rb"|([^/]))", re.DOTALL)
_OPTIONS = RenderOptions(notes="after", source_map=True, comments=True)


@dataclass(frozen=True)
class RenderedPreview:
    revision: int
    pieces: list[RenderedBlock]
    blocks: int
    """How many the whole text has."""
    starts: Sequence[int]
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


class _PreviewLinks(LinkResolver):
    def __init__(self, picture_source: PictureSource) -> None:
        self._picture_source = picture_source
        self.pictures: dict[str, Path] = {}

    def link(self, target: Target) -> ResolvedLink:
        return ResolvedLink(f"link/{quote(str(target), safe='')}", str(target))

    def picture(self, name: str) -> str | None:
        path = self._picture_source.find(name)
        if path is None:
            return None
        address = f"picture/{hash((path, path.stat().st_mtime_ns)):x}"
        self.pictures[address] = path
        return address


def draw(data: bytes, revision: int, offset: int, sources: Sources, picture_source: PictureSource) -> RenderedPreview:
    """The blocks around `offset`. Raises `XmlError` while the markup is broken."""
    outline, elements, starts = _parsed(data, sources)
    index = min(max(0, bisect_right(starts, offset) - 1), len(elements) - 1)
    links = _PreviewLinks(picture_source)
    pieces = render(outline, links, _OPTIONS, around=elements[index], reach=REACH)
    return RenderedPreview(revision, pieces, len(outline.blocks), starts, links.pictures)


@lru_cache(maxsize=1)
def _parsed(data: bytes, sources: Sources) -> tuple[WorkOutline, list[etree._Element], Sequence[int]]:
    """Kept, so that scrolling through a novel does not parse it again."""
    root = parse(data if declares_utf8(data) else data.decode(), sources=sources)
    starts = array("q", [match.start() for match in _START_TAG.finditer(data) if match.lastindex])
    outline = WorkOutline(root)
    return outline, list(outline.indexes), starts
