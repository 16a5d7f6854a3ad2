"""Transactions over SQLite or PostgreSQL. Each thread has its own, and writers take turns."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress

from sqlalchemy import Connection, Engine, bindparam
from sqlalchemy.exc import DBAPIError

from izvod.core import InputError
from izvod.core.i18n import tr
from izvod.repository.storage.connection import WAIT_SECONDS, busy, explain_failure, moved_away
from izvod.repository.storage.schema import state

_TAKING_A_TURN = (
    state.update().values(counter=state.c.counter + bindparam("step")).returning(state.c.counter, state.c.retired)
)


class _OpenTransaction(threading.local):
    connection: Connection | None = None
    writing = False
    change = 0


class Transactions:
    """The transactions of one database.

    `name` is what messages call it, and never holds a password.
    """

    def __init__(self, engine: Engine, name: str) -> None:
        self.engine = engine
        self.name = name
        self.is_team = engine.dialect.name == "postgresql"
        self._open = _OpenTransaction()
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
                    with self.connection() as connection:
                        counter, retired = connection.execute(_TAKING_A_TURN, {"step": int(counted)}).one()
                    if retired:
                        raise moved_away()
                    self._open.change = counter if counted else 0
                yield self._open.change
            finally:
                self._open.change = outer

    @contextmanager
    def shared_with_writers(self) -> Iterator[Connection]:
        """A connection through which every thread writes until the block ends. SQLite's backup follows such writes."""
        if self._open.writing:
            raise RuntimeError("a transaction is open")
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
