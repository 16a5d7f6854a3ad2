"""Builds tables from RTF's paragraphs, which only say how deep in a table they stand and where cells end."""

from bisect import bisect_left
from dataclasses import dataclass, field

from izvod.pipelines.formatted.model import FLUSH, Block, Layout
from izvod.pipelines.readers.builder import DocumentBuilder, StoryBuilder, has_content
from izvod.pipelines.readers.office.tables import GridCell, merged_table

# Edges that differ by less than this many twips are one line of the grid.
_TOLERANCE = 40


@dataclass
class RowShape:
    left: int = 0
    edges: list[int] = field(default_factory=list)
    joins_above: set[int] = field(default_factory=set)
    joins_left: set[int] = field(default_factory=set)
    is_header: bool = False

    def set(self, word: str, number: int) -> None:
        if word == "cellx":
            self.edges.append(number)
        elif word == "trleft":
            self.left = number
        elif word == "trhdr":
            self.is_header = True
        else:
            (self.joins_above if word == "clvmrg" else self.joins_left).add(len(self.edges))


@dataclass
class _OpenTable:
    outside: list[Block]
    rows: list[tuple[RowShape, list[list[Block]]]] = field(default_factory=list)
    cells: list[list[Block]] = field(default_factory=list)


class TableStory(StoryBuilder):
    """A flow of text that may hold tables.

    While a table is open, `blocks` is its current cell.
    """

    def __init__(self, draft: DocumentBuilder) -> None:
        super().__init__(draft)
        self.shape = RowShape()
        self.label: str | None = None
        """The list label given for the open paragraph."""
        self._open: list[_OpenTable] = []

    def settle(self, depth: int) -> None:
        """Open or close tables, so that the next block stands `depth` deep."""
        if not depth and self._open and self._open[0].cells:
            # Some programs do not mark the paragraphs of a row as being in a table.
            depth = 1
        while len(self._open) > depth:
            self._close()
        while len(self._open) < depth:
            self.draft.enter()
            self._open.append(_OpenTable(self.blocks))
            self.blocks = []

    def end_cell(self) -> None:
        self._open[-1].cells.append(self.blocks)
        self.blocks = []

    def end_row(self, depth: int) -> None:
        if len(self._open) >= depth:
            self.settle(depth)
            self._end_row()

    def finish(self, layout: Layout = FLUSH) -> list[Block]:
        super().finish(layout)
        while self._open:
            self._close()
        return self.blocks

    def _end_row(self) -> None:
        table = self._open[-1]
        if has_content(self.blocks):
            self.end_cell()
        if table.cells:
            table.rows.append((self.shape, table.cells))
        table.cells, self.blocks = [], []

    def _close(self) -> None:
        table = self._open[-1]
        stray = [] if table.cells else self.blocks
        if table.cells:
            self._end_row()
        self.blocks = self._open.pop().outside
        self.draft.depth -= 1
        if table.rows:
            headers = next((at for at, (shape, _) in enumerate(table.rows) if not shape.is_header), len(table.rows))
            self.blocks.append(merged_table(_grid(table.rows), headers))
        self.blocks += stray


def _grid(rows: list[tuple[RowShape, list[list[Block]]]]) -> list[list[GridCell]]:
    """A cell's width in columns is the number of grid lines that it crosses."""
    lines: list[int] = []
    for edge in sorted({edge for shape, _ in rows for edge in shape.edges}):
        if not lines or edge - lines[-1] > _TOLERANCE:
            lines.append(edge)
    grid = []
    for shape, cells in rows:
        column = bisect_left(lines, shape.left + _TOLERANCE)
        row = [GridCell([], column)] if column and shape.left > 0 else []
        column = column if row else 0
        for at, blocks in enumerate(cells):
            end = bisect_left(lines, shape.edges[at] - _TOLERANCE) + 1 if len(shape.edges) >= len(cells) else 0
            row.append(GridCell(blocks, max(1, end - column), at in shape.joins_above, at in shape.joins_left))
            column += row[-1].columns
        grid.append(row)
    return grid
