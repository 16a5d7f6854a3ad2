"""Noticing that a folder is on a network share, where SQLite's locks cannot be trusted."""

from pathlib import Path

from izvod.core.i18n import tr
from izvod.core.system import is_remote


def share_warning(folder: Path) -> str:
    """What to tell the user, or "" if the folder is on this computer."""
    if not is_remote(folder.resolve()):
        return ""
    return tr(
        "{folder} is on a network share, where its SQLite database can be damaged. "
        "Keep it on this computer, or move it to PostgreSQL: Project › Move the database, or `izvod move-database`.",
        folder=folder,
    )
