"""The lead's board: works counted by stage, book and person."""

from collections import Counter, defaultdict
from datetime import date
from typing import TYPE_CHECKING

from sqlalchemy import ColumnElement, Table, and_, case, func, select

from izvod.core.i18n import tr
from izvod.core.workers import collector_paused
from izvod.repository.model import Board, BoardRow
from izvod.repository.nodes import LIVE_WORK, MAIN_TREE
from izvod.repository.storage.database import AnySelect
from izvod.repository.storage.schema import nodes, tallies

if TYPE_CHECKING:
    from izvod.repository.project import Project


def overdue(last_stage: int, table: Table = nodes) -> ColumnElement[bool]:
    due = table.c.due
    return and_(due.is_not(None), due != "", due < date.today().isoformat(), table.c.stage < last_stage)


def _groups(project: "Project", where: str, last: int) -> AnySelect:
    """A book or 0, a stage, an assignee, how many works have all three, and how many of those are overdue."""
    if where.strip():
        group = (nodes.c.book_id, nodes.c.stage, nodes.c.assignee)
        query = select(func.coalesce(group[0], 0), *group[1:], func.count(), func.count(case((overdue(last), 1))))
        return query.where(LIVE_WORK, project.selections._condition(where)).group_by(*group)
    tally = tallies.c
    behind = case((overdue(last, tallies), tally.works), else_=0)
    return select(tally.book_id, tally.stage, tally.assignee, tally.works, behind)


@collector_paused()
def count_board(project: "Project", where: str) -> Board:
    last = len(project.settings.stages)
    counts: dict[object, dict[int, int]] = defaultdict(lambda: dict.fromkeys(range(last + 1), 0))
    late: Counter[object] = Counter()
    for book_id, stage, login, count, behind in project._db.rows(_groups(project, where, last)):
        for key in (..., book_id, login):
            stages = counts[key]
            stages[stage] = stages.get(stage, 0) + count
            if behind:
                late[key] += behind

    def row(key: object, name: str, title: str) -> BoardRow:
        return BoardRow(name, title, counts[key], late[key])

    # Adding 0 keeps SQLite from going through every node of the tree.
    coded = select(nodes.c.id, nodes.c.path, nodes.c.title).where(nodes.c.tree_id + 0 == MAIN_TREE, nodes.c.rank > "")
    books = [*project._db.rows(coded.order_by(nodes.c.rank)), (0, "", tr("Outside books"))]
    names = {person.login: person.name for person in project.people.all()} | {"": tr("Not assigned")}
    logins = sorted((key for key in counts if isinstance(key, str)), key=lambda login: (not login, login))
    return Board(
        row(..., "", "").stages,
        [row(*book) for book in books if book[0] in counts],
        [row(login, login, names.get(login) or login) for login in logins],
        late[...],
    )


def board_table(board: Board, project: "Project") -> list[list[str | int]]:
    """The board under a row of headings: the whole edition, then each book, then each person."""
    stages = [project.stages.label(number) for number in board.stages]
    table: list[list[str | int]] = [["", tr("Name"), tr("Title"), *stages, tr("Total"), tr("Overdue")]]
    whole = BoardRow("", project.title, board.stages, board.overdue)
    for group, rows in ((tr("Edition"), [whole]), (tr("Book"), board.books), (tr("Person"), board.people)):
        for row in rows:
            counts = [row.stages.get(number, 0) for number in board.stages]
            table.append([group, row.key, row.title, *counts, sum(counts), row.overdue])
    return table


def board_csv(board: Board, project: "Project") -> bytes:
    from izvod.repository.describing.spreadsheet import csv_bytes

    return csv_bytes([[str(cell) for cell in row] for row in board_table(board, project)])
