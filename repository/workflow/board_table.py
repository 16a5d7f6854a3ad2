"""The lead's board as a table."""

from izvod.core.i18n import tr
from izvod.repository.model import Board, BoardRow
from izvod.repository.project import Project


def board_table(board: Board, project: Project) -> list[list[str | int]]:
    """The board under a row of headings: the whole edition, then each book, then each person."""
    stages = [project.stages.label(number) for number in board.stages]
    table: list[list[str | int]] = [["", tr("Name"), tr("Title"), *stages, tr("Total"), tr("Overdue")]]
    whole = BoardRow("", project.title, board.stages, board.overdue)
    for group, rows in ((tr("Edition"), [whole]), (tr("Book"), board.books), (tr("Person"), board.people)):
        for row in rows:
            counts = [row.stages.get(number, 0) for number in board.stages]
            table.append([group, row.key, row.title, *counts, sum(counts), row.overdue])
    return table


def board_csv(board: Board, project: Project) -> bytes:
    from izvod.repository.describing.sketches.spreadsheet import csv_bytes

    return csv_bytes([[str(cell) for cell in row] for row in board_table(board, project)])
