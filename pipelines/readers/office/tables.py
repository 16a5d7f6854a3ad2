"""Converts Word's tables, which repeat a vertically merged cell in each row, so that it appears once."""

from dataclasses import dataclass

from izvod.pipelines.formatted.model import Block, Cell, Table
from izvod.pipelines.readers.builder import has_content


@dataclass(slots=True)
class GridCell:
    blocks: list[Block]
    columns: int = 1
    joins_above: bool = False
    joins_left: bool = False


def merged_table(grid: list[list[GridCell]], header_rows: int) -> Table:
    """Text left in a swallowed cell goes to the cell that swallowed it."""
    table = Table()
    above: dict[int, Cell] = {}
    for grid_row in grid:
        row: list[Cell] = []
        here: dict[int, Cell] = {}
        column = 0
        for cell in _joined_across(grid_row):
            if cell.joins_above and column in above:
                here[column] = above[column]
                here[column].blocks += cell.blocks if has_content(cell.blocks) else []
            else:
                here[column] = Cell(cell.blocks, columns=cell.columns)
                row.append(here[column])
            column += cell.columns
        # A row made only of continuations adds nothing to the table.
        if row:
            for column, merged in here.items():
                merged.rows += above.get(column) is merged
            table.rows.append(row)
            above = here
    table.header_rows = min(header_rows, len(table.rows))
    return table


def _joined_across(row: list[GridCell]) -> list[GridCell]:
    joined: list[GridCell] = []
    for cell in row:
        if cell.joins_left and joined:
            joined[-1].columns += cell.columns
            joined[-1].blocks += cell.blocks if has_content(cell.blocks) else []
        else:
            joined.append(cell)
    return joined
