"""Verifying an open project, and repairing it."""

from typing import NamedTuple

from izvod.core import SILENT, Progress
from izvod.repository.damage.detection import damaged_pages, find_damage
from izvod.repository.damage.repair import Repairer
from izvod.repository.model import Damage
from izvod.repository.project import Project, database_of
from izvod.repository.safekeeping.backups import BACKUPS
from izvod.repository.safekeeping.folders import STORE
from izvod.repository.storage.file_store import FileStore


class RepairResult(NamedTuple):
    repaired: list[Damage]
    remaining: list[Damage]


def verify(project: Project, *, progress: Progress = SILENT) -> list[Damage]:
    """Each damaged or missing item; nothing if all is sound."""
    db = database_of(project)
    return list(dict.fromkeys([*damaged_pages(db), *find_damage(db, FileStore(project.folder / STORE), progress)]))


def repair(project: Project, *, progress: Progress = SILENT) -> RepairResult:
    """Bring damaged or missing texts, cards and files back from whichever backups have them."""
    if not (before := verify(project, progress=progress)):
        return RepairResult([], [])
    db = database_of(project)
    repairer = Repairer(db, project.user, project.folder / BACKUPS)
    repairer.repair_files(FileStore(project.folder / STORE), progress)
    # Writing to a file whose own pages are damaged could spoil more. Such a database is restored whole.
    if not damaged_pages(db):
        repairer.repair_rows(progress)
    remaining = dict.fromkeys(verify(project, progress=progress))
    return RepairResult([one for one in before if one not in remaining], list(remaining))
