"""Where an edition lives: its trees, every version of its texts and cards, its people and its files."""

from izvod.repository.errors import Conflict, Held, LoginNeeded, NotFound, Unreachable
from izvod.repository.model import Kind, NewWork, Node, Role, Version
from izvod.repository.project import Project
from izvod.repository.settings import is_project

__all__ = [
    "Conflict",
    "Held",
    "Kind",
    "LoginNeeded",
    "NewWork",
    "Node",
    "NotFound",
    "Project",
    "Role",
    "Unreachable",
    "Version",
    "is_project",
]
