"""Bringing a backup back, in place of a project or as a new one."""

import shutil
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import select

from izvod.core import SILENT, InputError, Progress, Refused
from izvod.core.files import file_digest, rename, replacing, write_atomically
from izvod.core.i18n import tr
from izvod.repository.creation import require_empty
from izvod.repository.damage.detection import find_damage
from izvod.repository.damage.repair import Repairer, copy_files
from izvod.repository.errors import Damaged, NotFound, TooNew
from izvod.repository.model import Backup, Damage
from izvod.repository.safekeeping.backups import BACKUPS, list_backups
from izvod.repository.safekeeping.folders import CACHE, SHARED, STORE, building, copy_shared
from izvod.repository.settings import SETTINGS_FILE, ProjectSettings
from izvod.repository.storage.database import Database
from izvod.repository.storage.file_store import FileStore
from izvod.repository.storage.logins import complete, file_user, local_user, parse_url
from izvod.repository.storage.schema import nodes, state
from izvod.repository.storage.setup import DATABASE_FILE, file_database, needs_migration
from izvod.repository.team.people import keep_login


def restore_backup(folder: Path, *, name: str = "", to: Path | None = None, progress: Progress = SILENT) -> Backup:
    """Bring back the named backup, or the newest, as a new project `to` or in place of the closed project.

    What it replaces is moved to `backups/replaced-…`.
    """
    chosen = [backup for backup in list_backups(folder) if name in ("", backup.name)]
    if not chosen:
        raise NotFound(
            tr(
                "{folder} has no such backup. Project › Restore a backup and `izvod backup --list` list them.",
                folder=folder,
            )
        )
    backup = chosen[-1]
    file = backup.path / DATABASE_FILE
    if not file.is_file() or file_digest(file) != backup.sha256:
        raise Damaged(tr("The backup {name} is damaged. Name an earlier one.", name=backup.name))
    with closing(file_database(file)) as saved:
        needs_migration(saved)
        if to is None:
            _restore_in_place(folder, backup, saved, progress)
            return backup
        require_empty(to)
        with building(to.absolute()) as scratch:
            copy_files(saved, FileStore(folder / BACKUPS / STORE), FileStore(scratch / STORE), progress)
            copy_files(saved, FileStore(folder / STORE), FileStore(scratch / STORE), progress)
            for one in (DATABASE_FILE, SETTINGS_FILE):
                with replacing(scratch / one) as copy:
                    shutil.copyfile(backup.path / one, copy)
            copy_shared(backup.path, scratch)
            _make_whole(scratch / DATABASE_FILE, backup, folder, progress)
        url = _team_address(folder)
        if (user := complete(parse_url(url)).user if url else file_user(folder)) != local_user():
            keep_login(saved, to, user)
    return backup


def damage_left(folder: Path, progress: Progress) -> list[Damage]:
    """What a project that has just been restored still lacks. A backup can decay after it was verified."""
    with closing(file_database(folder / DATABASE_FILE)) as db:
        return find_damage(db, FileStore(folder / STORE), progress)


def _make_whole(file: Path, backup: Backup, folder: Path, progress: Progress) -> None:
    """What was damaged already when the backup was made is taken from the other backups."""
    if not backup.is_sound:
        with closing(file_database(file)) as copy:
            Repairer(copy, file_user(folder), folder / BACKUPS).repair_rows(progress)


def _team_address(folder: Path) -> str:
    with suppress(InputError):
        return ProjectSettings(folder).database
    return ""


@contextmanager
def _even_if_damaged() -> Iterator[None]:
    """A damaged project is what restoring is for, but one of a newer Izvod only looks damaged."""
    try:
        yield
    except TooNew:
        raise
    except InputError:
        pass


def _restore_in_place(folder: Path, backup: Backup, saved: Database, progress: Progress) -> None:
    # With the settings unreadable, a team must not be switched to an SQLite file on its shared drive.
    is_team = list_backups(folder)[-1].is_team and not (folder / DATABASE_FILE).exists()
    with _even_if_damaged():
        is_team = bool(ProjectSettings(folder).database)
    if is_team:
        raise Refused(tr("A team's database is never overwritten. Restore it as a separate project (--to)."))
    # The counter must go on from above anything that a window or a cache has seen.
    counter = backup.counter + 1_000_000
    with _even_if_damaged(), closing(file_database(folder / DATABASE_FILE)) as present:
        if not needs_migration(present):
            counter = max(backup.counter, present.value(select(state.c.counter))) + 1
    copy_files(saved, FileStore(folder / BACKUPS / STORE), FileStore(folder / STORE), progress)
    aside = folder / BACKUPS / f"replaced-{datetime.now(UTC):%Y-%m-%d-%H%M%S}-{uuid.uuid4().hex[:4]}"
    with replacing(folder / DATABASE_FILE) as scratch:
        shutil.copyfile(backup.path / DATABASE_FILE, scratch)
        with closing(file_database(scratch)) as copy, copy.exclusive():
            copy.run(state.update().values(counter=counter, tree_changed=counter))
            copy.run(nodes.update().values(changed=counter, text_changed=counter))
        _make_whole(scratch, backup, folder, progress)
        aside.mkdir()
        for one in (f"{DATABASE_FILE}-journal", DATABASE_FILE, SETTINGS_FILE, SHARED):
            if (folder / one).exists():
                rename(folder / one, aside / one)
        write_atomically(folder / SETTINGS_FILE, (backup.path / SETTINGS_FILE).read_bytes())
        copy_shared(backup.path, folder)
    shutil.rmtree(folder / CACHE, ignore_errors=True)
