"""Telling a team's folder from a copy of it.

Each computer sees the folder under a path of its own, so the database lists the places where it has been opened.
"""

import socket
from pathlib import Path

from sqlalchemy import select
from sqlalchemy.dialects.postgresql import insert

from izvod.core.i18n import tr
from izvod.core.system import is_remote
from izvod.repository.errors import FolderCopied
from izvod.repository.safekeeping.folders import STORE
from izvod.repository.settings import is_project
from izvod.repository.storage.database import Database
from izvod.repository.storage.file_store import FileStore
from izvod.repository.storage.schema import attachments, folders

_NEWEST_FILES = 20


def require_team_folder(db: Database, folder: Path) -> None:
    """Refuse a copy. The team's own folder is listed if this place is new."""
    folder, computer = folder.resolve(), socket.gethostname()
    known = db.rows(select(folders))
    own = [Path(row.path) for row in known if row.computer == computer]
    if folder in own:
        return
    # A folder keeps its inode when it is renamed, and on most shares shows the same one to every computer.
    inode = _inode(folder)
    if known and not (inode and any(row.inode == inode for row in known)):
        originals = [path for path in own if is_project(path) and not path.samefile(folder)]
        taken_home = len(own) < len(known) and not is_remote(folder)
        if originals or taken_home or not _has_newest_files(db, folder):
            raise _copied(folder, originals[0] if originals else f"{known[0].path} ({known[0].computer})")
    list_team_folder(db, folder)


def list_team_folder(db: Database, folder: Path) -> None:
    place = {"computer": socket.gethostname(), "path": str(folder.resolve()), "inode": _inode(folder)}
    db.run(insert(folders).values(place).on_conflict_do_nothing())


def _inode(folder: Path) -> str:
    return str(folder.stat().st_ino or "")


def _has_newest_files(db: Database, folder: Path) -> bool:
    newest = db.column(select(attachments.c.sha256).order_by(attachments.c.date.desc()).limit(_NEWEST_FILES))
    return all(FileStore(folder / STORE).path(sha256).is_file() for sha256 in newest)


def _copied(folder: Path, original: object) -> FolderCopied:
    return FolderCopied(
        tr(
            "{folder} is a copy of the team's folder, and files added to it would be lost to the team. "
            "Open {original} instead. If the folder has moved here for good, a lead says so: "
            "in the window, or with `izvod move-database PROJECT here`.",
            folder=folder,
            original=original,
        )
    )
