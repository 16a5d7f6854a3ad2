"""Moving a project's database to PostgreSQL, and back."""

from contextlib import closing, suppress
from pathlib import Path

from izvod.core import SILENT, InputError, Progress
from izvod.core.files import rename, replacing
from izvod.core.i18n import tr
from izvod.repository.model import ROLES
from izvod.repository.project import Project, database_of
from izvod.repository.settings import ProjectSettings, portable_settings, settings_text, write_settings
from izvod.repository.storage import logins, schema
from izvod.repository.storage.database import Database
from izvod.repository.storage.logins import complete, parse_url, team_login
from izvod.repository.storage.row_copy import copy_rows
from izvod.repository.storage.setup import (
    DATABASE_FILE,
    create_tables,
    file_database,
    needs_migration,
    require_unused,
    team_database,
)
from izvod.repository.storage.team_folder import list_team_folder
from izvod.repository.team.access import require_lead
from izvod.repository.team.people import keep_login


def move_database(project: Project, url: str, *, progress: Progress = SILENT, remember: bool = True) -> None:
    """Move to the empty PostgreSQL database at `url`, or for "" to SQLite. Then open the project again.

    The old database is backed up first, and afterwards takes no more changes. With `remember`, a login given in
    `url` is kept in this person's own settings.
    """
    db = database_of(project)
    require_lead(db, project.user)
    if not url and not project.is_team:
        raise InputError(tr("The project is on SQLite already. Give the URL of a PostgreSQL database."))
    file, settings = project.folder / DATABASE_FILE, project.settings.file
    was_team, given = project.is_team, parse_url(url) if url else None
    # The turn to write is held throughout, so that nobody's save falls between the two databases.
    if given:
        login = complete(given)
        with closing(team_database(login)) as target:
            require_unused(target)
            if remember and (given.user or given.password):
                logins.remember(login)
            project.backups.make(progress=progress, reason="move")
            with db.writing():
                _fill(target, db, progress)
                _list_mover(project, Project(project.folder, target, login.user))
                list_team_folder(target, project.folder)
                _retire(db)
                write_settings(settings, settings_text(settings), login.address)
    else:
        project.backups.make(progress=progress, reason="move")
        with db.writing():
            with replacing(file) as scratch, closing(file_database(scratch, create=True)) as target:
                _fill(target, db, progress)
            keep_login(db, project.folder, project.user)
            _retire(db)
            write_settings(settings, portable_settings(settings))
    project.close()
    if not was_team:
        # Kept out of the way, since a stale file beside izvod.toml would be mistaken for the project.
        with suppress(OSError):
            rename(file, project.backups.all()[-1].path / "retired.sqlite")


def claim_folder(folder: Path, user: str = "", password: str = "") -> None:
    """A lead declares that the team's folder is now `folder`. Every other place then counts as a copy."""
    if not (url := ProjectSettings(folder).database):
        raise InputError(tr("{folder} is not a team's project, so it can be moved like any folder.", folder=folder))
    login = team_login(url, user, password)
    with closing(team_database(login)) as db:
        if needs_migration(db):
            return
        require_lead(db, login.user)
        with db.writing(counted=False):
            db.run(schema.folders.delete())
            list_team_folder(db, folder)


def _fill(target: Database, source: Database, progress: Progress) -> None:
    with target.exclusive():
        create_tables(target)
        target.run(schema.state.delete())
        copy_rows(source, target, [schema.state, *schema.KEPT, schema.fields], progress)
    target.analyse()


def _list_mover(old: Project, new: Project) -> None:
    """Their login on the server may not be the name that they had."""
    known = {person.login: person for person in new.people.all()}
    if new.user not in known:
        name = known[old.user].name if old.user in known else ""
        new.people.add(new.user, name=name, roles=ROLES)


def _retire(db: Database) -> None:
    db.run(schema.state.update().values(retired=True))
