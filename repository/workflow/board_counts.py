"""Counting works by stage, book and person."""

from collections import Counter, defaultdict

from sqlalchemy import ColumnElement, case, func, select

from izvod.core.i18n import tr
from izvod.core.workers import collector_paused
from izvod.repository.describing.bibliography.citation import volume_title
from izvod.repository.model import Board, BoardRow, Person
from izvod.repository.storage.database import AnySelect, Database
from izvod.repository.storage.schema import fields, nodes, tallies
from izvod.repository.tree.nodes import LIVE_WORK, MAIN_TREE, overdue


def _groups(chosen: ColumnElement[bool] | None, last: int) -> AnySelect:
    """A book or 0, a stage, an assignee, how many works have all three, and how many of those are overdue."""
    if chosen is not None:
        group = (nodes.c.book_id, nodes.c.stage, nodes.c.assignee)
        query = select(func.coalesce(group[0], 0), *group[1:], func.count(), func.count(case((overdue(last), 1))))
        return query.where(LIVE_WORK, chosen).group_by(*group)
    tally = tallies.c
    behind = case((overdue(last, tallies), tally.works), else_=0)
    return select(tally.book_id, tally.stage, tally.assignee, tally.works, behind)


@collector_paused()
def count_board(db: Database, chosen: ColumnElement[bool] | None, last: int, people: list[Person]) -> Board:
    """The board of the `chosen` works, or of all. `last` is the number of the last stage."""
    counts: dict[object, dict[int, int]] = defaultdict(lambda: dict.fromkeys(range(last + 1), 0))
    late: Counter[object] = Counter()
    for book_id, stage, login, count, behind in db.rows(_groups(chosen, last)):
        for key in (..., book_id, login):
            stages = counts[key]
            stages[stage] = stages.get(stage, 0) + count
            if behind:
                late[key] += behind

    def row(key: object, name: str, title: str) -> BoardRow:
        return BoardRow(name, title, counts[key], late[key])

    # Adding 0 keeps SQLite from going through every node of the tree.
    coded = select(nodes.c.id, nodes.c.path, nodes.c.title).where(nodes.c.tree_id + 0 == MAIN_TREE, nodes.c.rank > "")
    numbered = select(fields.c.node_id, fields.c.value).where(
        fields.c.name == "volume", fields.c.node_id.in_(coded.with_only_columns(nodes.c.id))
    )
    volumes = {row.node_id: row.value for row in db.rows(numbered)}
    listed = (
        (id, path, volume_title(title, volumes.get(id, "")))
        for id, path, title in db.rows(coded.order_by(nodes.c.rank))
        if id in counts
    )
    books = [*listed, (0, "", tr("Outside books"))]
    names = {person.login: person.name for person in people} | {"": tr("Not assigned")}
    logins = sorted((key for key in counts if isinstance(key, str)), key=lambda login: (not login, login))
    return Board(
        row(..., "", "").stages,
        [row(*book) for book in books if book[0] in counts],
        [row(login, login, names.get(login) or login) for login in logins],
        late[...],
    )
