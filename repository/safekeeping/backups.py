"""Rotating backups in `backups/`.

A backup is a folder with an SQLite database, the settings and the shared files. All backups share one copy of the
store, to which each adds only what is new.
"""

import json
import shutil
import time
import uuid
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from sqlalchemy import select

from izvod.core import SILENT, Progress
from izvod.core.files import file_digest, replacing, write_atomically
from izvod.core.i18n import later, tr, tr_plural
from izvod.repository.changes import ChangeCounter
from izvod.repository.damage.detection import find_damage
from izvod.repository.damage.repair import copy_files
from izvod.repository.errors import DamageFound
from izvod.repository.model import Backup, Damage
from izvod.repository.part import ProjectPart
from izvod.repository.safekeeping.folders import STORE, building, copy_shared
from izvod.repository.settings import BACKUP_DEFAULTS, SETTINGS_FILE, ProjectSettings, portable_settings
from izvod.repository.storage.connection import damaged
from izvod.repository.storage.database import Database
from izvod.repository.storage.file_store import FileStore
from izvod.repository.storage.read_only import ReadOnlyDatabase
from izvod.repository.storage.row_copy import copy_as_it_is, copy_file
from izvod.repository.storage.schema import state
from izvod.repository.storage.setup import DATABASE_FILE, file_database
from izvod.repository.tree.browser import TreeBrowser

BACKUPS = "backups"
AUTOMATIC = "automatic"
REASON_LABELS = {
    AUTOMATIC: later("automatic"),
    "manual": later("made on request"),
    "migration": later("before a migration"),
    "move": later("before a move"),
}
_LABEL = "backup.json"
_MOST_NAMED = 50
_ABANDONED_SECONDS = 24 * 3600


def list_backups(folder: Path) -> list[Backup]:
    """A project's backups, oldest first. The project need not be in a state to open."""
    found = []
    for file in (folder / BACKUPS).glob(f"[0-9]*/{_LABEL}"):
        with suppress(OSError, ValueError, KeyError, TypeError):
            label = json.loads(file.read_bytes())
            facts = (*(label[name] for name in ("reason", "counter", "sha256")), label.get("team", False))
            facts += ("damage" in label, tuple(label.get("damage", ())))
            found.append(Backup(file.parent.name, file.parent, datetime.fromisoformat(label["date"]), *facts))
    return sorted(found, key=lambda backup: backup.date)


def backup_state(backup: Backup) -> str:
    """What verifying it found, in a word or two."""
    if backup.damage:
        return tr_plural("{count} damaged item", "{count} damaged items", count=len(backup.damage))
    return tr("sound") if backup.verified else tr("not verified")


@dataclass(eq=False)
class Backups(ProjectPart):
    """The backups kept in the project's folder."""

    _tree: TreeBrowser
    _changes: ChangeCounter
    _settings: ProjectSettings
    _folder: Path

    def all(self) -> list[Backup]:
        """Oldest first."""
        return list_backups(self._folder)

    def make(self, *, progress: Progress = SILENT, reason: str = "manual") -> Backup:
        """Back the project up now, and verify the copy by hash.

        If anything is damaged or missing, the rest is still backed up, and then `Refused` names the damage.
        """
        moment = datetime.now(UTC)
        home = self._folder / BACKUPS
        folder = home / f"{moment:%Y-%m-%d-%H%M%S}-{uuid.uuid4().hex[:4]}"
        with building(folder) as scratch:
            with replacing(scratch / DATABASE_FILE) as file:
                (copy_as_it_is if self._db.is_team else copy_file)(self._db, file, progress)
            with closing(file_database(scratch / DATABASE_FILE)) as copy:
                _require_sound(copy, self._db.name)
                counter = copy.value(select(state.c.counter))
                damage = find_damage(copy, FileStore(self._folder / STORE), progress)
                copy_files(copy, FileStore(self._folder / STORE), FileStore(home / STORE), progress)
            write_atomically(scratch / SETTINGS_FILE, portable_settings(self._settings.file).encode())
            copy_shared(self._folder, scratch)
            label = {"format": 1, "date": moment.isoformat(), "reason": reason, "counter": counter}
            label |= {"team": self._db.is_team, "sha256": file_digest(scratch / DATABASE_FILE)}
            label["damage"] = [one.item for one in damage]
            write_atomically(scratch / _LABEL, json.dumps(label, indent=1).encode())
        made = next(backup for backup in self.all() if backup.path == folder)
        self._rotate(made)
        # Damage must not keep a project from opening or moving: it may be beyond repair.
        if damage and reason not in ("migration", "move"):
            raise _damage_found(made, damage)
        return made

    def make_if_due(self, *, progress: Progress = SILENT) -> Backup | None:
        """Make an automatic backup if the project has changed and the last one is old enough."""
        hours = self._setting("every_hours")
        made = self.all()
        since = made[-1].date if made else self._tree.root().created
        if isinstance(self._db, ReadOnlyDatabase):
            return None
        if not hours or datetime.now(UTC) - since < timedelta(hours=min(hours, 10**6)):
            return None
        if self._changes.counter() == (made[-1].counter if made else 0) and (not made or made[-1].is_sound):
            return None
        return self.make(progress=progress, reason=AUTOMATIC)

    def _setting(self, key: str) -> int:
        return int(self._settings.section("backups").get(key, BACKUP_DEFAULTS[key]))

    def _rotate(self, newest: Backup) -> None:
        """A backup goes only if it holds nothing sound that the newest lacks. So the last sound one stays."""
        keep = max(self._setting("keep"), 1)
        for backup in [one for one in self.all() if one.reason == AUTOMATIC][:-keep]:
            if set(newest.damage) <= set(backup.damage):
                (backup.path / _LABEL).unlink(missing_ok=True)
                shutil.rmtree(backup.path, ignore_errors=True)
        for scratch in (self._folder / BACKUPS).glob(".*.part"):
            with suppress(OSError):
                if time.time() - scratch.stat().st_mtime > _ABANDONED_SECONDS:
                    shutil.rmtree(scratch)


def _require_sound(copy: Database, name: str) -> None:
    """A damaged database must not push sound backups out of the rotation."""
    with copy.connection() as connection:
        if connection.exec_driver_sql("PRAGMA quick_check(1)").scalar() != "ok":
            raise damaged(name)


def _damage_found(backup: Backup, damage: list[Damage]) -> DamageFound:
    message = tr_plural(
        "The backup {name} does not count as sound, "
        "because the project has {count} damaged or missing item. Earlier backups are kept. "
        "Use Project › Verify the project, or `izvod verify --repair`.",
        "The backup {name} does not count as sound, "
        "because the project has {count} damaged or missing items. Earlier backups are kept. "
        "Use Project › Verify the project, or `izvod verify --repair`.",
        name=backup.name,
        count=len(damage),
    )
    return DamageFound(message, map(str, damage[:_MOST_NAMED]))
