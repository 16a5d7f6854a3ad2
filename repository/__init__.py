"""The repository of an edition: its trees, every version of its texts and cards, its people and its files."""

from importlib import import_module
from typing import TYPE_CHECKING

from izvod.repository.errors import Conflict, Held, LoginNeeded, NotFound, Unreachable
from izvod.repository.model import (
    Attachment,
    Backup,
    Board,
    BoardRow,
    CardVersion,
    Changes,
    Damage,
    Difference,
    Draft,
    Entry,
    Hit,
    Kind,
    Link,
    Match,
    NewWork,
    Node,
    Page,
    Person,
    Place,
    Ref,
    ReplacementMatches,
    Role,
    Saved,
    Tree,
    Version,
)
from izvod.repository.project import Project
from izvod.repository.settings import Stage, is_project

if TYPE_CHECKING:
    from izvod.repository.safekeeping.exporter import export_project
    from izvod.repository.safekeeping.importer import import_project
    from izvod.repository.safekeeping.restore import restore_backup
    from izvod.repository.safekeeping.verification import verify
    from izvod.repository.team.database_move import move_database

__all__ = [
    "Attachment",
    "Backup",
    "Board",
    "BoardRow",
    "CardVersion",
    "Changes",
    "Conflict",
    "Damage",
    "Difference",
    "Draft",
    "Entry",
    "Held",
    "Hit",
    "Kind",
    "Link",
    "LoginNeeded",
    "Match",
    "NewWork",
    "Node",
    "NotFound",
    "Page",
    "Person",
    "Place",
    "Project",
    "Ref",
    "ReplacementMatches",
    "Role",
    "Saved",
    "Stage",
    "Tree",
    "Unreachable",
    "Version",
    "export_project",
    "import_project",
    "is_project",
    "move_database",
    "restore_backup",
    "verify",
]

# Most commands need none of these, and must not wait for them to load.
_MODULES = {
    "export_project": "safekeeping.exporter",
    "import_project": "safekeeping.importer",
    "move_database": "team.database_move",
    "restore_backup": "safekeeping.restore",
    "verify": "safekeeping.verification",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(name)
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
