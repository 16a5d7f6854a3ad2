"""Transactions over SQLite or PostgreSQL. Each thread has its own, and writers take turns."""

import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, suppress
from datetime import UTC, datetime
from itertools import islice
from typing import Any, TypeAlias, TypeVar

from sqlalchemy import (
    ColumnElement,
    Connection,
    Delete,
    Engine,
    Executable,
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
from sqlalchemy.exc import DBAPIError

from izvod.core import InputError
from izvod.core.i18n import tr
from izvod.repository.storage import sending
from izvod.repository.storage.connecting import WAIT_SECONDS, busy, explain_failure, moved_away
from izvod.repository.storage.schema import metadata, state

T = TypeVar("T")
Values = dict[str, Any]
AnySelect: TypeAlias = "Select[*tuple[Any, ...]]"
_MANY_ROWS = 8


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def batches(items: Iterable[T], size: int = 500) -> Iterator[list[T]]:
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch


class _Open(threading.local):
    connection: Connection | None = None
    writing = False
    change = 0


class Database:
    """`name` is what messages call it, and never holds a password."""

    def __init__(self, engine: Engine, name: str) -> None:
        self.engine = engine
        self.name = name
        self.is_team = engine.dialect.name == "postgresql"
        self._open = _Open()
        self._turn = threading.Lock()
        self._for_writers: Connection | None = None

    def close(self) -> None:
        self.engine.dispose()

    @property
    def change(self) -> int:
        """The number of the change that this thread is making."""
        return self._open.change

    @property
    def in_snapshot(self) -> bool:
        return self._open.connection is not None and not self._open.writing

    @contextmanager
    def connection(self) -> Iterator[Connection]:
        """This thread's transaction, or else a connection on which each statement stands alone."""
        with self._explained():
            if self._open.connection is not None:
                yield self._open.connection
            else:
                with self.engine.connect() as connection:
                    yield connection

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except DBAPIError as error:
            if explained := explain_failure(error, self.name):
                raise explained from None
            raise
        except UnicodeEncodeError as error:
            raise InputError(tr("The text holds bytes that are not characters. Type it again.")) from error

    @contextmanager
    def snapshot(self) -> Iterator[None]:
        """Reads inside the block see one state of the project."""
        if self._open.connection is not None:
            yield
            return
        with self._transaction("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY" if self.is_team else "BEGIN"):
            yield

    @contextmanager
    def exclusive(self) -> Iterator[None]:
        """An all-or-nothing block that takes no number and no turn among a team's writers."""
        if self.in_snapshot:
            raise RuntimeError("a snapshot cannot write")
        if self._open.writing:
            with self._savepoint():
                yield
            return
        # SQLite's own waiting sleeps in long steps, and is unfair to the thread that has waited longest.
        if not self._turn.acquire(timeout=WAIT_SECONDS):
            raise busy(self.name)
        try:
            with self._transaction("BEGIN" if self.is_team else "BEGIN IMMEDIATE", self._for_writers):
                self._open.writing = True
                yield
        finally:
            self._turn.release()

    @contextmanager
    def writing(self, counted: bool = True) -> Iterator[int]:
        """An all-or-nothing block, and the number of its change. Work on the indexes is not `counted`."""
        outer = self._open.change
        with self.exclusive():
            try:
                if not outer:
                    counter, retired = self.row(
                        state.update()
                        .values(counter=state.c.counter + int(counted))
                        .returning(state.c.counter, state.c.retired)
                    )
                    if retired:
                        raise moved_away()
                    self._open.change = counter if counted else 0
                yield self._open.change
            finally:
                self._open.change = outer

    @contextmanager
    def shared_with_writers(self) -> Iterator[Connection]:
        """A connection through which every thread writes until the block ends. SQLite's backup follows such writes."""
        with self._explained(), self.engine.connect() as connection:
            self._for_writers = connection
            try:
                yield connection
            finally:
                with self._turn:
                    if self._for_writers is connection:
                        self._for_writers = None

    @contextmanager
    def _transaction(self, begin: str, given: Connection | None = None) -> Iterator[None]:
        opening = nullcontext(given) if given is not None and not given.invalidated else self.connection()
        with self._explained(), opening as connection:
            connection.exec_driver_sql(begin)
            self._open.connection = connection
            try:
                yield
                connection.exec_driver_sql("COMMIT")
            except BaseException:
                _roll_back(connection, "ROLLBACK")
                raise
            finally:
                self._open.connection, self._open.writing = None, False

    @contextmanager
    def _savepoint(self) -> Iterator[None]:
        with self.connection() as connection:
            connection.exec_driver_sql("SAVEPOINT step")
            try:
                yield
            except BaseException:
                _roll_back(connection, "ROLLBACK TO step", "RELEASE step")
                raise
            connection.exec_driver_sql("RELEASE step")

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
            yield key == any_(sending.array(batch, key)) if self.is_team else key.in_(batch)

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
        if self.is_team and len(rows) >= _MANY_ROWS:
            with self.connection() as connection:
                sending.copy_in(connection, table, rows)
        else:
            self.run(table.insert(), rows)

    def update(self, table: Table, rows: Mapping[int, Values]) -> None:
        """Give the row of each id its own values. They must all have the same keys."""
        if self.is_team and len(rows) >= _MANY_ROWS:
            self.run(sending.update_by_id(table, rows))
        else:
            chosen = table.update().where(table.c.id == bindparam("chosen"))
            self.run(chosen, [{"chosen": one, **values} for one, values in rows.items()])

    def append(self, table: Table, rows: Sequence[Values]) -> int:
        """Insert rows under the next free ids, and give the first of those."""
        first = self.next_id(table)
        self.insert(table, [{"id": number, **row} for number, row in enumerate(rows, first)])
        return first

    def next_id(self, table: Table) -> int:
        return int(self.value(select(func.max(table.c.id))) or 0) + 1

    def analyse(self) -> None:
        """Tell PostgreSQL's planner about many new rows at once; it would take a minute to notice."""
        if self.is_team:
            self.script(f"ANALYZE {', '.join(metadata.tables)}, words")

    def count(self, table: Table) -> int:
        return int(self.value(select(func.count()).select_from(table)))


def _roll_back(connection: Connection, *statements: str) -> None:
    if connection.invalidated:
        return
    try:
        for statement in statements:
            connection.exec_driver_sql(statement)
    except DBAPIError:
        # The database has already given the transaction up (a full disk does that). Whoever catches the
        # first error must not go on writing outside a transaction.
        with suppress(DBAPIError):
            connection.invalidate()
