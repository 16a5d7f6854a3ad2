"""Bringing a project in an older format up to date."""

import threading
from pathlib import Path
from typing import TYPE_CHECKING

from alembic import command
from alembic.config import Config

from izvod.repository.storage import schema
from izvod.repository.storage.database import Database

if TYPE_CHECKING:
    from izvod.repository.project import Project

MIGRATIONS = Path(__file__).with_name("migrations")
# Alembic keeps the running migration in module globals.
_ONE_AT_A_TIME = threading.Lock()


def migrate(project: "Project") -> None:
    """Back up, then migrate in one transaction. In a team only the database's owner can."""
    project.backups.make(reason="migration")
    with project._db.writing(counted=False):
        upgrade(project._db)


def upgrade(db: Database) -> None:
    """Run the migrations that `db` has not had, in the caller's transaction."""
    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    with _ONE_AT_A_TIME, db.connection() as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, schema.REVISIONS[-1])
