"""Making a project's database, and checking the format of one that exists."""

from pathlib import Path

from sqlalchemy import column, inspect, select, table, text

from izvod.core import InputError
from izvod.core.i18n import tr
from izvod.repository.errors import Damaged, TooNew
from izvod.repository.storage import schema
from izvod.repository.storage.connection import postgresql_engine, sqlite_engine
from izvod.repository.storage.database import Database
from izvod.repository.storage.logins import Login

DATABASE_FILE = "izvod.sqlite"
_REVISION = table("alembic_version", column("version_num"))


def file_database(file: Path, create: bool = False) -> Database:
    if create:
        file.touch()
    if not file.is_file():
        raise Damaged(tr("{file} is missing. Use Project › Restore a backup, or `izvod restore`.", file=file))
    return Database(sqlite_engine(file), str(file))


def team_database(login: Login) -> Database:
    return Database(postgresql_engine(login.address, login.user, login.password), login.address)


def has_tables(db: Database) -> bool:
    with db.connection() as connection:
        return inspect(connection).has_table(_REVISION.name)


def require_unused(db: Database) -> None:
    with db.connection() as connection:
        taken = set(inspect(connection).get_table_names()) & {_REVISION.name, "words", *schema.metadata.tables}
    if taken:
        raise InputError(
            tr("{database} is in use: it has a table “{table}”. Name an empty one.", database=db.name, table=min(taken))
        )


def create_tables(db: Database) -> None:
    """Lay out an empty database at the newest revision. Call it inside `db.exclusive()`."""
    from izvod.repository.upgrade import upgrade

    require_unused(db)
    upgrade(db)
    db.insert(schema.state, [{"id": 1, "counter": 0, "tree_changed": 0, "last_passage": 0, "retired": False}])


def needs_migration(db: Database) -> bool:
    """Whether the format is an older one. A newer one is refused."""
    if not has_tables(db):
        raise Damaged(
            tr(
                "{database} holds no project that you may read. Check izvod.toml, or bring back a backup.",
                database=db.name,
            )
        )
    revision = db.value(select(_REVISION))
    if revision not in schema.REVISIONS:
        raise too_new(db.name)
    return bool(revision != schema.REVISIONS[-1])


def tables_owner(db: Database) -> str:
    """The login that owns a team's tables."""
    return str(db.value(text("SELECT pg_get_userbyid(relowner) FROM pg_class WHERE oid = 'people'::regclass")))


def owns_tables(db: Database) -> bool:
    """Whether the user may alter a team's tables."""
    return bool(db.value(text("SELECT pg_has_role(relowner, 'USAGE') FROM pg_class WHERE oid = 'people'::regclass")))


def too_new(source: object) -> TooNew:
    return TooNew(tr("{file} was made by a newer Izvod, and is left untouched. Update Izvod.", file=source))
