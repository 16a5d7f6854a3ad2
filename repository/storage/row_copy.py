"""Copying a project's rows from one database into another."""

import sqlite3
import time
from contextlib import closing
from pathlib import Path

from sqlalchemy import Connection, MetaData, Table, select

from izvod.core import InputError, Progress
from izvod.core.i18n import tr
from izvod.core.system import sync_file
from izvod.repository.storage import guards, schema
from izvod.repository.storage.connection import connect_file
from izvod.repository.storage.database import Database
from izvod.repository.storage.setup import file_database

_REMADE = ("words", schema.tallies.name, schema.folders.name, *(table.name for table in schema.INDEXES))
_PAGES_A_STEP = 1024
_MOST_RESTARTS = 10


class _CopyInterrupted(Exception):
    """Other programs' saves have made a copy start over too often."""


def copy_file(db: Database, file: Path, progress: Progress) -> None:
    """Copy an SQLite database in short steps. No save waits for it, and those made through `db` get into the copy.

    A save by another program makes the copy start over. If that keeps happening, writers wait until it is done.
    """
    progress.start(tr("Copying the database"))
    file.touch()
    try:
        with db.shared_with_writers() as connection:
            _copy_pages(connection, file, progress)
    except _CopyInterrupted:
        with db.snapshot(), db.connection() as connection:
            db.value(select(schema.state.c.counter))  # takes the lock
            _copy_pages(connection, file, progress)


def _copy_pages(connection: Connection, file: Path, progress: Progress) -> None:
    restarts, copied = 0, 0

    def stepped(status: int, remaining: int, total: int) -> None:
        nonlocal restarts, copied
        progress.advance(0)
        if status == sqlite3.SQLITE_OK and total - remaining <= copied:
            restarts += 1
            if restarts > _MOST_RESTARTS:
                raise _CopyInterrupted
            time.sleep(0.05 * restarts)
        copied = total - remaining
        # Flushed all at once, a large copy would keep every save waiting for the disk.
        sync_file(written.fileno())

    with file.open("rb+") as written, closing(connect_file(file)) as target:
        source = connection.connection.driver_connection
        assert source is not None
        try:
            # The last step would otherwise hold the lock until all is on disk. The caller sees to that afterwards.
            target.executescript("PRAGMA synchronous=OFF")
            source.backup(target, pages=_PAGES_A_STEP, progress=stepped, sleep=0.01)
        except sqlite3.Error as error:
            raise InputError(
                tr("The backup cannot be written: {cause}. Check the drive and its free space.", cause=error)
            ) from error


def copy_rows(source: Database, target: Database, tables: list[Table], progress: Progress) -> None:
    """Fill the empty tables of `target`, and leave its indexes to be made when they are wanted."""
    progress.start(tr("Copying the database"), sum(map(source.count, tables)))
    for table in tables:
        for batch in source.scan(table, 50 if table.name == "texts" else 1000):
            target.insert(table, [row._asdict() for row in batch])
            progress.advance(len(batch))
    target.script(
        *(
            f"INSERT INTO unindexed (part, node_id) SELECT '{part}', id FROM nodes WHERE stage > 0"
            for part in ("links", "words")
        )
    )


def copy_as_it_is(source: Database, file: Path, progress: Progress) -> None:
    """Write a team's database to an SQLite file, in whatever format it is, for it may be about to be migrated."""
    found = MetaData()
    with source.snapshot(), closing(file_database(file, create=True)) as target, target.exclusive():
        with source.connection() as connection:
            found.reflect(connection, only=lambda name, _: name in (*schema.metadata.tables, "alembic_version"))
        for table in found.tables.values():
            for column in table.columns:
                column.type = column.type.as_generic()
                vars(column.type)["collation"] = None
        with target.connection() as connection:
            found.create_all(connection, checkfirst=False)
        target.script(*guards.SQLITE)
        copy_rows(source, target, [table for table in found.sorted_tables if table.name not in _REMADE], progress)
