"""Verifying an open project, and repairing it."""

from typing import NamedTuple

from izvod.core import SILENT, Progress
from izvod.repository.backups import BACKUPS
from izvod.repository.damage.finding import damaged_pages, find_damage
from izvod.repository.damage.repairing import Repairer
from izvod.repository.folders import STORE
from izvod.repository.model import Damage
from izvod.repository.project import Project, database_of
from izvod.repository.storage.store import Store


class Repair(NamedTuple):
    repaired: list[Damage]
    remaining: list[Damage]


def verify(project: Project, *, progress: Progress = SILENT) -> list[Damage]:
    """Each damaged or missing item; nothing if all is sound."""
    db = database_of(project)
    return list(dict.fromkeys([*damaged_pages(db), *find_damage(db, Store(project.folder / STORE), progress)]))


def repair(project: Project, *, progress: Progress = SILENT) -> Repair:
    """Bring damaged or missing texts, cards and files back from whichever backups have them."""
    if not (before := verify(project, progress=progress)):
        return Repair([], [])
    db = database_of(project)
    repairer = Repairer(db, project.user, project.folder / BACKUPS)
    repairer.repair_files(Store(project.folder / STORE), progress)
    # Writing to a file whose own pages are damaged could spoil more. Such a database is restored whole.
    if not damaged_pages(db):
        repairer.repair_rows(progress)
    remaining = dict.fromkeys(verify(project, progress=progress))
    return Repair([one for one in before if one not in remaining], list(remaining))
