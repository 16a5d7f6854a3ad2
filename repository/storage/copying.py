"""Copying a project's rows from one database into another."""

from contextlib import closing
from pathlib import Path

from sqlalchemy import MetaData, Table

from izvod.core import Progress
from izvod.core.i18n import tr
from izvod.repository.storage import guards, schema
from izvod.repository.storage.database import Database
from izvod.repository.storage.opening import file_database

_INDEXES = ("words", *(table.name for table in schema.INDEXES))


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
        copy_rows(source, target, [table for table in found.sorted_tables if table.name not in _INDEXES], progress)
