"""Bringing a project in an older format up to date."""

import threading
from pathlib import Path

from alembic import command
from alembic.config import Config

from izvod.repository.storage import schema
from izvod.repository.storage.database import Database

MIGRATIONS = Path(__file__).with_name("migrations")
# Alembic keeps the running migration in module globals.
_ONE_AT_A_TIME = threading.Lock()


def upgrade(db: Database) -> None:
    """Run the migrations that `db` has not had, in the caller's transaction."""
    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    with _ONE_AT_A_TIME, db.connection() as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, schema.REVISIONS[-1])
