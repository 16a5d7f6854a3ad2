"""Rotating backups in `backups/`, and bringing one back.

A backup is a folder with an SQLite database, the settings and the shared files. All backups share one copy of the
store, to which each adds only what is new.
"""

import json
import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

from sqlalchemy import select

from izvod.core import SILENT, InputError, Progress, Refused
from izvod.core.files import explain, file_digest, replacing, sync_folder, write_atomically
from izvod.core.i18n import later, tr
from izvod.core.progress import track
from izvod.repository.creating import require_empty
from izvod.repository.errors import Damaged, NotFound, TooNew
from izvod.repository.model import Backup
from izvod.repository.part import Part
from izvod.repository.people import keep_login
from izvod.repository.project import CACHE, SHARED, STORE
from izvod.repository.settings import SETTINGS_FILE, Settings
from izvod.repository.storage.connecting import damaged
from izvod.repository.storage.copying import copy_as_it_is, copy_file
from izvod.repository.storage.database import Database
from izvod.repository.storage.logins import complete, file_user, local_user, parse_url
from izvod.repository.storage.opening import DATABASE_FILE, file_database, needs_migration
from izvod.repository.storage.schema import attachments, nodes, state
from izvod.repository.storage.store import Store

BACKUPS = "backups"
AUTOMATIC = "automatic"
REASON_LABELS = {
    AUTOMATIC: later("automatic"),
    "manual": later("made on request"),
    "migration": later("before a migration"),
    "move": later("before a move"),
}
_LABEL = "backup.json"
_ABANDONED_SECONDS = 24 * 3600


def list_backups(folder: Path) -> list[Backup]:
    """A project's backups, oldest first. The project need not be in a state to open."""
    found = []
    for file in (folder / BACKUPS).glob(f"[0-9]*/{_LABEL}"):
        with suppress(OSError, ValueError, KeyError, TypeError):
            label = json.loads(file.read_bytes())
            facts = (*(label[name] for name in ("reason", "counter", "sha256")), label.get("team", False))
            found.append(Backup(file.parent.name, file.parent, datetime.fromisoformat(label["date"]), *facts))
    return sorted(found, key=lambda backup: backup.date)


@contextmanager
def building(folder: Path) -> Iterator[Path]:
    """Yield a scratch folder, which takes the name `folder` only when it is complete."""
    scratch = folder.with_name(f".{uuid.uuid4().hex}.part")
    try:
        scratch.mkdir(parents=True)
        yield scratch
        if folder.is_dir():
            # It is empty, and may be someone's working folder, so it stays.
            for entry in sorted(scratch.iterdir(), key=lambda entry: entry.suffix in (".json", ".toml")):
                entry.replace(folder / entry.name)
        else:
            scratch.replace(folder)
        sync_folder(folder.parent)
    except OSError as error:
        raise InputError(explain(error, folder)) from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def copy_shared(source: Path, target: Path) -> None:
    """Copy the `shared` folder of one project, backup or export into another. Links are not followed."""
    for file in sorted((source / SHARED).rglob("*")):
        if file.is_file() and file.resolve().is_relative_to((source / SHARED).resolve()):
            write_atomically(target / file.relative_to(source), file.read_bytes())


class Backups(Part):
    """The backups kept in the project's folder."""

    def all(self) -> list[Backup]:
        """Oldest first."""
        return list_backups(self._project.folder)

    def make(self, *, progress: Progress = SILENT, reason: str = "manual") -> Backup:
        """Back the project up now."""
        project, moment = self._project, datetime.now(UTC)
        home = project.folder / BACKUPS
        folder = home / f"{moment:%Y-%m-%d-%H%M%S}-{uuid.uuid4().hex[:4]}"
        with building(folder) as scratch:
            with replacing(scratch / DATABASE_FILE) as file:
                (copy_as_it_is if project.is_team else copy_file)(self._db, file, progress)
            with closing(file_database(scratch / DATABASE_FILE)) as copy:
                _require_sound(copy, project.db.name)
                counter = copy.value(select(state.c.counter))
                _copy_store(copy, project.store, Store(home / STORE), progress)
            write_atomically(scratch / SETTINGS_FILE, project.settings._portable_text().encode())
            copy_shared(project.folder, scratch)
            label = {"format": 1, "date": moment.isoformat(), "reason": reason, "counter": counter}
            label |= {"team": project.is_team, "sha256": file_digest(scratch / DATABASE_FILE)}
            write_atomically(scratch / _LABEL, json.dumps(label, indent=1).encode())
        made = next(backup for backup in self.all() if backup.path == folder)
        self._rotate()
        return made

    def make_if_due(self, *, progress: Progress = SILENT) -> Backup | None:
        """Make an automatic backup if the project has changed and the last one is old enough."""
        project = self._project
        hours = project.settings.section("backups").get("every_hours", 24)
        made = self.all()
        since = made[-1].date if made else project.tree.root().created
        if not hours or datetime.now(UTC) - since < timedelta(hours=min(hours, 10**6)):
            return None
        if project.changes.counter() == (made[-1].counter if made else 0):
            return None
        return self.make(progress=progress, reason=AUTOMATIC)

    def _rotate(self) -> None:
        keep = max(self._project.settings.section("backups").get("keep", 10), 1)
        for backup in [one for one in self.all() if one.reason == AUTOMATIC][:-keep]:
            (backup.path / _LABEL).unlink(missing_ok=True)
            shutil.rmtree(backup.path, ignore_errors=True)
        for scratch in (self._project.folder / BACKUPS).glob(".*.part"):
            with suppress(OSError):
                if time.time() - scratch.stat().st_mtime > _ABANDONED_SECONDS:
                    shutil.rmtree(scratch)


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
            _copy_store(saved, Store(folder / BACKUPS / STORE), Store(scratch / STORE), progress)
            for one in (DATABASE_FILE, SETTINGS_FILE):
                with replacing(scratch / one) as copy:
                    shutil.copyfile(backup.path / one, copy)
            copy_shared(backup.path, scratch)
        url = _team_address(folder)
        if (user := complete(parse_url(url)).user if url else file_user(folder)) != local_user():
            keep_login(saved, to, user)
    return backup


def _team_address(folder: Path) -> str:
    with suppress(InputError):
        return Settings(folder).database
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
        is_team = bool(Settings(folder).database)
    if is_team:
        raise Refused(tr("A team's database is never overwritten. Restore it as a separate project (--to)."))
    # The counter must go on from above anything that a window or a cache has seen.
    counter = backup.counter + 1_000_000
    with _even_if_damaged(), closing(file_database(folder / DATABASE_FILE)) as present:
        if not needs_migration(present):
            counter = max(backup.counter, present.value(select(state.c.counter))) + 1
    _copy_store(saved, Store(folder / BACKUPS / STORE), Store(folder / STORE), progress, check=True)
    aside = folder / BACKUPS / f"replaced-{datetime.now(UTC):%Y-%m-%d-%H%M%S}-{uuid.uuid4().hex[:4]}"
    with replacing(folder / DATABASE_FILE) as scratch:
        shutil.copyfile(backup.path / DATABASE_FILE, scratch)
        with closing(file_database(scratch)) as copy, copy.exclusive():
            copy.run(state.update().values(counter=counter, tree_changed=counter))
            copy.run(nodes.update().values(changed=counter, text_changed=counter))
        aside.mkdir()
        for one in (f"{DATABASE_FILE}-journal", DATABASE_FILE, SETTINGS_FILE, SHARED):
            if (folder / one).exists():
                (folder / one).replace(aside / one)
        write_atomically(folder / SETTINGS_FILE, (backup.path / SETTINGS_FILE).read_bytes())
        copy_shared(backup.path, folder)
    shutil.rmtree(folder / CACHE, ignore_errors=True)


def _require_sound(copy: Database, name: str) -> None:
    """A damaged database must not push sound backups out of the rotation."""
    with copy.connection() as connection:
        if connection.exec_driver_sql("PRAGMA quick_check(1)").scalar() != "ok":
            raise damaged(name)


def _copy_store(db: Database, source: Store, target: Store, progress: Progress, check: bool = False) -> None:
    """A file that is damaged at the source is left out, for `verify` to name, and the rest are still copied."""
    for sha256 in track(db.column(select(attachments.c.sha256).distinct()), tr("Copying files"), progress):
        present = target.is_sound(sha256) if check else target.path(sha256).is_file()
        if not present and source.is_sound(sha256):
            target.take(sha256, source)
