"""Connects to a database, and turns its errors into messages."""

import re
import selectors
import sqlite3
import time
from pathlib import Path
from typing import Any

from sqlalchemy import Engine, create_engine, event
from sqlalchemy.exc import DBAPIError, DisconnectionError, InterfaceError, OperationalError
from sqlalchemy.pool import ConnectionPoolEntry, QueuePool

from izvod.core import ComputerError, InputError, IzvodError, Refused
from izvod.core.files import out_of_memory
from izvod.core.i18n import tr
from izvod.core.system import sqlite_address
from izvod.repository.errors import Damaged, LoginNeeded, Unreachable

WAIT_SECONDS = 60
"""How long a writer waits for its turn."""

_TRUSTED_SECONDS = 1
_SERVER_SETTINGS = {
    "lock_timeout": f"{WAIT_SECONDS}s",
    # Compiling a query, or starting workers for it, takes longer than any of ours.
    "jit": "off",
    "max_parallel_workers_per_gather": 0,
    # An edition's tables stay in memory.
    "random_page_cost": 1.1,
    "work_mem": "16MB",
    # A search for a very common word then shows the same passages each time.
    "synchronize_seqscans": "off",
}
_STRAY_BYTES = re.compile(r"[\udc80-\udcff]+")
_SIGNS_OF_DAMAGE = ("Could not decode", "no such table", "no such column", "vtable constructor failed")
# Database begins and ends transactions itself, in the same way on both drivers.
_POOL: dict[str, Any] = {"isolation_level": "AUTOCOMMIT", "poolclass": QueuePool, "pool_size": 4, "max_overflow": -1}


def connect_file(file: Path) -> sqlite3.Connection:
    address = f"{sqlite_address(file.absolute())}?mode=rw"
    return sqlite3.connect(address, uri=True, timeout=WAIT_SECONDS, check_same_thread=False)


def damaged(name: object) -> Damaged:
    return Damaged(tr("{database} is damaged. Use Project › Restore a backup, or `izvod restore`.", database=name))


def busy(name: str) -> Unreachable:
    return Unreachable(tr("{database} is busy with someone's long change. Try again in a while.", database=name))


def moved_away() -> InputError:
    return InputError(tr("The project has moved to another database. Close it and open it again."))


def sqlite_engine(file: Path) -> Engine:
    def connect() -> sqlite3.Connection:
        if not file.is_file():
            raise Unreachable(tr("{file} is no longer there. Check the drive, or open the project again.", file=file))
        connection = connect_file(file)
        # The rollback journal, not WAL; EXTRA makes the journal's removal, which is the commit, survive a power cut.
        # Only with `fullfsync` does macOS empty the drive's own cache; other systems ignore it.
        try:
            connection.executescript(
                "PRAGMA synchronous=EXTRA; PRAGMA fullfsync=ON; PRAGMA foreign_keys=ON; PRAGMA cache_size=-8000"
            )
        except BaseException as error:
            # Left open, it would keep a restore from replacing the file on Windows.
            connection.close()
            if isinstance(error, UnicodeDecodeError):  # SQLite's complaint quotes the damaged bytes
                raise damaged(file) from None
            raise
        return connection

    return create_engine("sqlite://", creator=connect, **_POOL)


def postgresql_engine(address: str, user: str, password: str) -> Engine:
    options: dict[str, Any] = {"user": user, "password": password or None, "client_encoding": "utf8"}
    # Without these a cable pulled out would hang a save for a quarter of an hour.
    options |= {"connect_timeout": 10, "keepalives_idle": 10, "keepalives_interval": 5, "tcp_user_timeout": 30_000}

    def connect() -> Any:
        import psycopg

        try:
            # A prepared plan is made for the tables as they were, which an import can grow a thousandfold.
            connection = psycopg.connect(address, autocommit=True, prepare_threshold=None, **options)
        except psycopg.OperationalError as error:
            if error.pgconn is None or "\ufffd" not in str(error):
                raise
            raise psycopg.OperationalError(_refusal_text(error.pgconn.error_message)) from error
        connection.execute("; ".join(f"SET {name} = '{value}'" for name, value in _SERVER_SETTINGS.items()))
        return connection

    engine = create_engine("postgresql+psycopg://", creator=connect, use_native_hstore=False, **_POOL)
    event.listen(engine, "checkout", _require_alive)
    event.listen(engine, "before_cursor_execute", _choose_format)
    return engine


def _refusal_text(refusal: bytes) -> str:
    """A server refuses a login before any encoding is agreed, so a Russian Windows does it in windows-1251.

    The login's name comes back as it was sent, in UTF-8.
    """
    text = refusal.decode(errors="surrogateescape")
    return _STRAY_BYTES.sub(lambda run: run[0].encode(errors="surrogateescape").decode("cp1251", "replace"), text)


def _choose_format(_: object, cursor: Any, statement: str, parameters: object, context: Any, many: bool) -> None:
    """The rows of a statement with the option `binary` come as bytes, and not as twice as many hexadecimal digits."""
    if context is not None and context.execution_options.get("binary"):
        from psycopg.pq import Format

        cursor.format = Format.BINARY


def _require_alive(connection: Any, record: ConnectionPoolEntry, _: object) -> None:
    """Has the pool replace a dead connection. Asking the server every time would double the cost of each read."""
    import psycopg

    last, record.info["taken"] = record.info.get("taken", time.monotonic()), time.monotonic()
    try:
        with selectors.DefaultSelector() as selector:
            selector.register(connection.fileno(), selectors.EVENT_READ)
            # A server says nothing unasked, except when it hangs up.
            if selector.select(0) or time.monotonic() - last > _TRUSTED_SECONDS:
                connection.execute("")
    except psycopg.Error as error:
        raise DisconnectionError from error


def explain_failure(error: DBAPIError, name: str) -> IzvodError | None:
    """The error to show for `error`, or None if it is a fault in Izvod."""
    cause = str(error.orig).strip().partition("\n")[0]
    code = getattr(error.orig, "sqlite_errorname", None) or getattr(error.orig, "sqlstate", None) or ""
    if code in ("SQLITE_FULL", "53100"):
        return ComputerError(
            tr("{file} cannot be written: the disk is full. Free some space and try again.", file=name)
        )
    if code in ("SQLITE_NOMEM", "53200"):
        return ComputerError(out_of_memory())
    if code.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")) or code in ("55P03", "40P01"):
        return busy(name)
    if code.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")) or cause.startswith(_SIGNS_OF_DAMAGE):
        return damaged(name)
    if code.startswith(("SQLITE_IOERR", "SQLITE_CANTOPEN", "SQLITE_READONLY", "SQLITE_PERM")):
        return ComputerError(
            tr(
                "{database} cannot be used: {cause}. Check the drive, its free space and your permissions.",
                database=name,
                cause=cause,
            )
        )
    if code == "42501":
        return Refused(tr("The database does not let your login do this ({cause}). Ask the lead.", cause=cause))
    if code == "54000" or "NUL (0x00)" in cause:
        return InputError(tr("The database cannot keep this value: {cause}. Shorten or retype it.", cause=cause))
    if not code.startswith("SQLITE") and isinstance(error, OperationalError | InterfaceError):
        return _connection_failure(cause, name)
    return None


def _connection_failure(cause: str, name: str) -> IzvodError:
    # libpq gives no code for a failed connection, only words, in the server's language.
    if any(word in cause for word in ("password", "authentication", 'role "', "подлинности", 'роль "')):
        return LoginNeeded(
            tr(
                "{database} did not accept the login: {cause}. Give yours: File › Join a team, or `izvod login`.",
                database=name,
                cause=cause.rpartition(":")[2].strip(),
            )
        )
    return Unreachable(
        tr("{database} cannot be reached: {cause}. Check the network and try again.", database=name, cause=cause)
    )
