"""Table grids, picture sizes and page starts, which both Word formats need before writing."""

import io
from dataclasses import dataclass, replace
from pathlib import Path

from izvod.pipelines.formatted.model import (
    Block,
    Cell,
    Document,
    IndexEntry,
    Inline,
    PageBreak,
    Paragraph,
    Run,
    RunningHead,
    Table,
)
from izvod.pipelines.word.styles import styled

TEXT_WIDTH = 9000
"""In twips."""
_TEXT_HEIGHT = 12000


@dataclass(frozen=True)
class GridSlot:
    """A cell as Word has it: one that is merged downwards is repeated, empty, in the rows below."""

    cell: Cell
    continues: bool = False


def table_grid(table: Table) -> tuple[list[list[GridSlot]], int]:
    """The rows, and the width of one column in twips."""
    grid: list[list[GridSlot]] = []
    hanging: dict[int, tuple[int, int]] = {}
    for at, cells in enumerate(table.rows):
        row: list[GridSlot] = []
        waiting, column = cells[::-1], 0
        while waiting or any(start >= column and last >= at for start, (last, _) in hanging.items()):
            last, columns = hanging.get(column, (-1, 1))
            if last >= at:
                row.append(GridSlot(Cell(columns=columns), continues=True))
            else:
                row.append(GridSlot(waiting.pop() if waiting else Cell()))
                hanging[column] = (at + row[-1].cell.rows - 1, row[-1].cell.columns)
            column += row[-1].cell.columns
        grid += [row] if row else []
    widest = max((sum(slot.cell.columns for slot in row) for row in grid), default=1)
    return grid, max(100, TEXT_WIDTH // widest)


def closed(blocks: list[Block]) -> list[Block]:
    """Word wants a paragraph after every table, and at least one in a cell or a note."""
    result: list[Block] = []
    for block in blocks:
        if result and isinstance(result[-1], Table) and isinstance(block, Table):
            result.append(Paragraph())
        result.append(block)
    return result if result and not isinstance(result[-1], Table) else [*result, Paragraph()]


@dataclass(frozen=True)
class Bitmap:
    data: bytes
    format: str
    """Either "png" or "jpeg"."""
    width: int
    height: int
    """In twips, fitted to the page."""


def bitmap(document: Document, name: str) -> Bitmap | None:
    """The picture in a form that both formats hold; None if it is missing or is no bitmap."""
    from PIL import Image

    source = document.files.get(name, b"")
    try:
        data = source.read_bytes() if isinstance(source, Path) else source
        with Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP")) as image:
            scale = min(15, TEXT_WIDTH / image.width, _TEXT_HEIGHT / image.height)
            # python-docx knows a JPEG only by one of these two headers.
            kind = "jpeg" if image.format == "JPEG" and data[6:10] in (b"JFIF", b"Exif") else "png"
            if kind.upper() != image.format:
                image.convert("RGBA").save(converted := io.BytesIO(), "PNG")
                data = converted.getvalue()
            return Bitmap(data, kind, max(1, round(image.width * scale)), max(1, round(image.height * scale)))
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None


def as_typed(blocks: list[Block]) -> list[Block]:
    """Word has no place for each printed page's number and head, so they become paragraphs in styles of their own."""
    typed: list[Block] = []
    for block in blocks:
        if isinstance(block, RunningHead):
            layout = styled("Running Head")
            typed += [replace(one, layout=layout) if isinstance(one, Paragraph) else one for one in block.blocks]
        elif isinstance(block, Paragraph) and any(isinstance(one, PageBreak) for one in block.inlines):
            typed += _cut_at_pages(block, opens_document=not typed)
        else:
            typed.append(block)
    return typed


def _cut_at_pages(paragraph: Paragraph, opens_document: bool) -> list[Paragraph]:
    pieces = [replace(paragraph, inlines=[])]
    for inline in paragraph.inlines:
        current = pieces[-1]
        if not isinstance(inline, PageBreak):
            current.inlines.append(inline)
            continue
        turn: list[Inline] = [] if opens_document and inline is paragraph.inlines[0] else [PageBreak()]
        if not inline.label:
            current.inlines += turn
            continue
        current.inlines += [Run("-")] if inline.in_word else []
        rest = (
            Paragraph([], replace(current.layout, first_indent=0)) if current.inlines else replace(current, inlines=[])
        )
        pieces += [Paragraph([*turn, Run(inline.label)], styled("Page Number")), rest]
    return [piece for piece in pieces if piece.inlines]


def index_instruction(entry: IndexEntry) -> str:
    return 'XE "{}"'.format(":".join(term.replace(":", "\\:").replace('"', '\\"') for term in entry.terms))
