"""Cuts a recognised book into its pages, each with its text boxes in reading order and the headers that it shows."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby

from izvod.pipelines.formatted.model import (
    Block,
    Bookmark,
    LineBreak,
    PageBreak,
    Paragraph,
    Run,
    RunningHead,
    paragraphs,
)
from izvod.pipelines.readers.builder import DocumentBuilder, FloatingTextBox, SectionHeader, WordSection, plain_text

_SECOND_COLUMN = 120
"""A box whose left edge is further than this, in points, is not in the first column."""
_TOP = 30
"""A box that is no lower than this, in points, stands at the top of the page."""
_COLUMN_LENGTH = 200


@dataclass(eq=False)
class RecognisedPage:
    section: WordSection
    blocks: list[Block] = field(default_factory=list)
    """The text, once what is printed around it has been moved to `top` and `bottom`."""
    top: list[Paragraph] = field(default_factory=list)
    bottom: list[Paragraph] = field(default_factory=list)
    boxed: set[int] = field(default_factory=set)
    """The `id` of each block that stood in a text box at the top."""
    shown_number: int | None = None
    """What a PAGE field in its header or footer shows."""
    first_number: int | None = None
    """The number at which its section starts, if it opens one."""
    label: str = ""


def split_pages(draft: DocumentBuilder, blocks: list[Block]) -> list[RecognisedPage]:
    pages = _Splitter(draft).split(blocks)
    _add_spare_headers(pages, draft.sections, _add_headers(pages))
    return pages


def page_blocks(pages: list[RecognisedPage]) -> list[Block]:
    blocks: list[Block] = []
    for page in pages:
        if page.label or page is not pages[0]:
            blocks.append(Paragraph([PageBreak(page.label)]))
        blocks += [RunningHead([line]) for line in page.top if _is_visible(line)]
        blocks += page.blocks
        blocks += [RunningHead([line], "bottom") for line in page.bottom if _is_visible(line)]
    return blocks


def _is_visible(block: Block) -> bool:
    if not isinstance(block, Paragraph):
        return True
    return bool(block.text.strip()) or not all(isinstance(one, Run | LineBreak | Bookmark) for one in block.inlines)


class _Splitter:
    def __init__(self, draft: DocumentBuilder) -> None:
        self._sections = {section.position: section for section in draft.sections}
        self._section = WordSection(0)
        self._boxes = {id(block): box for box in draft.boxes for block in box.blocks}
        self._pages = [RecognisedPage(self._section)]
        self._second_column: list[Block] = []

    def split(self, blocks: list[Block]) -> list[RecognisedPage]:
        holder: Block = Paragraph()
        held: list[FloatingTextBox] = []
        for position, block in enumerate(blocks):
            box = self._boxes.get(id(block))
            if box is None or (box.is_loose and box not in held):
                self._add_with_boxes(holder, held)
                holder, held = Paragraph() if box else block, []
            if box and box not in held[-1:]:
                held.append(box)
            if position in self._sections:
                self._end_columns()
                self._section = self._sections[position]
        self._add_with_boxes(holder, held)
        self._end_columns()
        return self._pages

    def _add_with_boxes(self, block: Block, boxes: list[FloatingTextBox]) -> None:
        """A box belongs to the page on which the paragraph that holds it begins."""
        parts = list(_parts(block))
        while parts and parts[0] is None:
            self._turn_page()
            del parts[0]
        boxes.sort(key=lambda box: box.top)
        below: list[Block] = []
        for box in boxes:
            if box.left > _SECOND_COLUMN and len(plain_text(box.blocks)) > _COLUMN_LENGTH:
                self._second_column += box.blocks
            elif box.top <= _TOP:
                self._pages[-1].boxed.update(map(id, box.blocks))
                self._add(box.blocks)
            else:
                below += box.blocks
        for part in parts:
            if part is None:
                self._add(below)
                below = []
                self._turn_page()
            else:
                self._add([part])
        self._add(below)

    def _add(self, blocks: list[Block]) -> None:
        page = self._pages[-1]
        for block in blocks:
            if not isinstance(block, RunningHead) and _is_visible(block):
                if not page.blocks:
                    page.section = self._section
                page.blocks.append(block)

    def _end_columns(self) -> None:
        self._add(self._second_column)
        self._second_column = []

    def _turn_page(self) -> None:
        self._end_columns()
        self._pages.append(RecognisedPage(self._section))


def _parts(block: Block) -> Iterator[Block | None]:
    """The block's share of each page, with None for each page break."""
    if not (isinstance(block, Paragraph) and any(isinstance(inline, PageBreak) for inline in block.inlines)):
        yield block
        return
    for is_break, group in groupby(block.inlines, lambda inline: isinstance(inline, PageBreak)):
        inlines = list(group)
        if is_break:
            yield from [None] * len(inlines)
        else:
            yield replace(block, inlines=inlines)


def _add_headers(pages: list[RecognisedPage]) -> set[SectionHeader]:
    """Word repeats a header, but FineReader read its words on one page, unless they go with an automatic number."""
    number = 0
    used: set[SectionHeader] = set()
    for section, group in groupby(pages, lambda page: page.section):
        own = list(group)
        own[0].first_number = section.first_number
        number = number if section.first_number is None else section.first_number - 1
        printed: set[str] = set()
        for page in own:
            number += 1
            for header in section.headers_of(number, page is own[0]):
                if header.shows_number:
                    page.shown_number = number
                text = plain_text(header.head.blocks)
                if header.shows_number or (header not in used and text not in printed):
                    _print(header, page)
                used.add(header)
                printed.add(text)
    return used


def _add_spare_headers(pages: list[RecognisedPage], sections: list[WordSection], used: set[SectionHeader]) -> None:
    """Words that no page would show were still read somewhere in their section."""
    opening = {page.section: page for page in reversed(pages)}
    printed = {line.text.strip() for page in pages for line in [*page.top, *page.bottom]}
    page = pages[0]
    for section in sections:
        page = opening.get(section, page)
        for header in section.headers.values():
            if header not in used and not printed >= (texts := {one.text.strip() for one in _lines(header)}):
                _print(header, page)
                printed |= texts
            used.add(header)


def _lines(header: SectionHeader) -> list[Paragraph]:
    return [line for line in paragraphs(header.head.blocks) if _is_visible(line)]


def _print(header: SectionHeader, page: RecognisedPage) -> None:
    lines = page.top if header.head.place == "top" else page.bottom
    lines += map(replace, _lines(header))
