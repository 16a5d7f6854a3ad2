"""Reading and writing rows, in the same way on SQLite and on PostgreSQL."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from functools import cache
from typing import Any, TypeAlias

from sqlalchemy import (
    ColumnElement,
    Delete,
    Executable,
    Insert,
    Select,
    Table,
    TableClause,
    Update,
    any_,
    bindparam,
    func,
    select,
    tuple_,
)

from izvod.core.workers import batches
from izvod.repository.storage import bulk_transfer
from izvod.repository.storage.schema import metadata
from izvod.repository.storage.transactions import Transactions

Values = dict[str, Any]
AnySelect: TypeAlias = "Select[*tuple[Any, ...]]"
_MANY_ROWS = 8


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


class Database(Transactions):
    """Reads and writes rows.

    Each statement runs in this thread's transaction, or else stands alone.
    """

    def rows(self, statement: Executable) -> Sequence[Any]:
        with self.connection() as connection:
            return connection.execute(statement).all()

    def row(self, statement: Executable) -> Any:
        """The first row, or None."""
        return next(iter(self.rows(statement)), None)

    def value(self, statement: Executable) -> Any:
        row = self.row(statement)
        return None if row is None else row[0]

    def column(self, statement: Executable) -> list[Any]:
        return [row[0] for row in self.rows(statement)]

    def mapping(self, statement: Executable) -> dict[Any, Any]:
        """The second column by the first."""
        return {row[0]: row[1] for row in self.rows(statement)}

    def rows_among(self, statement: AnySelect, key: ColumnElement[Any], wanted: Iterable[Any] | None) -> list[Any]:
        """The rows whose `key` is one of any number of values; all rows for None."""
        if wanted is None:
            return list(self.rows(statement))
        return [row for some in self._among(key, wanted) for row in self.rows(statement.where(some))]

    def run_among(self, statement: Update | Delete, key: ColumnElement[Any], wanted: Iterable[Any]) -> None:
        """Update or delete the rows whose `key` is one of any number of values."""
        for some in self._among(key, wanted):
            self.run(statement.where(some))

    def _among(self, key: ColumnElement[Any], wanted: Iterable[Any]) -> Iterator[ColumnElement[bool]]:
        for batch in batches(wanted, 2000):
            yield key == any_(bulk_transfer.array(batch, key)) if self.is_team else key.in_(batch)

    def scan(self, table: Table, size: int = 500) -> Iterator[Sequence[Any]]:
        """Every row in the order of its key, a batch at a time, so that no lock is held in between."""
        key = list(table.primary_key)
        first = select(table).order_by(*key).limit(size)
        batch = self.rows(first)
        while batch:
            yield batch
            last = [getattr(batch[-1], column.name) for column in key]
            batch = self.rows(first.where(tuple_(*key) > tuple_(*last)))

    def run(self, statement: Executable, many: Sequence[Mapping[str, Any]] | None = None) -> None:
        """Execute once, or once for each of `many`."""
        if many is None or many:
            with self.connection() as connection:
                connection.execute(statement, many)

    def script(self, *statements: str) -> None:
        """Execute SQL as it is written."""
        with self.connection() as connection:
            for statement in statements:
                connection.exec_driver_sql(statement, execution_options={"no_parameters": True})

    def insert(self, table: TableClause, rows: Sequence[Values]) -> None:
        """The rows must all have the same keys."""
        if len(rows) >= _MANY_ROWS:
            with self.connection() as connection:
                (bulk_transfer.copy_in if self.is_team else bulk_transfer.insert_plainly)(connection, table, rows)
        else:
            self.run(table.insert(), rows)

    def update(self, table: Table, rows: Mapping[int, Values]) -> None:
        """Give the row of each id its own values. They must all have the same keys."""
        if self.is_team and len(rows) >= _MANY_ROWS:
            self.run(bulk_transfer.update_by_id(table, rows))
        else:
            chosen = table.update().where(table.c.id == bindparam("chosen"))
            self.run(chosen, [{"chosen": one, **values} for one, values in rows.items()])

    def append(self, table: Table, rows: Sequence[Values]) -> None:
        """Insert rows under the next free ids."""
        if len(rows) == 1:
            self.run(_appending(table), rows)
        elif rows:
            self.insert(table, [{"id": number, **row} for number, row in enumerate(rows, self.next_id(table))])

    def next_id(self, table: Table) -> int:
        return int(self.value(select(func.max(table.c.id))) or 0) + 1

    def analyse(self) -> None:
        """Tell PostgreSQL's planner about many new rows at once; it would take a minute to notice."""
        if self.is_team:
            self.script(f"ANALYZE {', '.join(metadata.tables)}, words")

    def count(self, table: Table) -> int:
        return int(self.value(select(func.count()).select_from(table)))


@cache
def _appending(table: Table) -> Insert:
    return table.insert().values(id=select(func.coalesce(func.max(table.c.id), 0) + 1).scalar_subquery()).inline()
