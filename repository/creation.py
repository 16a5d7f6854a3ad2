"""Making a new project. `izvod.toml` is written last, so a folder is either a whole project or none."""

from contextlib import suppress
from pathlib import Path

from izvod.core import InputError
from izvod.core.files import file_error, write_atomically
from izvod.core.i18n import tr
from izvod.repository.settings import SETTINGS_FILE, default_settings, is_project, with_section
from izvod.repository.storage.database import Database
from izvod.repository.storage.logins import complete, file_user, parse_url, remember
from izvod.repository.storage.schema import nodes, paths, trees
from izvod.repository.storage.setup import DATABASE_FILE, create_tables, file_database, team_database
from izvod.repository.storage.team_folder import list_team_folder
from izvod.repository.tree.nodes import MAIN_TREE, ROOT, root_row


def require_empty(folder: Path) -> None:
    if is_project(folder):
        raise InputError(tr("{folder} is already a project. Name a new or empty folder.", folder=folder))
    if folder.exists() and (not folder.is_dir() or any(not one.name.startswith(".") for one in folder.iterdir())):
        raise InputError(tr("{folder} is in use. Name a new or empty folder.", folder=folder))


def create_project(folder: Path, title: str, url: str) -> tuple[Database, str]:
    """The new project's database, and the user's login."""
    require_empty(folder)
    settings, existed = default_settings(), folder.exists()
    given = parse_url(url) if url else None
    login = complete(given) if given else None
    try:
        folder.mkdir(parents=True, exist_ok=True)
        db = team_database(login) if login else file_database(folder / DATABASE_FILE, create=True)
    except OSError as error:
        raise file_error(error, folder) from error
    try:
        with db.exclusive():
            create_tables(db)
            db.insert(nodes, [root_row(db, ROOT, MAIN_TREE, title.strip() or folder.resolve().name, "/")])
            db.insert(trees, [{"id": MAIN_TREE, "name": "", "kind": "main", "root_id": ROOT}])
            db.insert(paths, [{"path": "/", "node_id": ROOT, "book_id": None}])
            if login:
                list_team_folder(db, folder)
            if given and login and (given.user or given.password):
                remember(login)
        if login:
            settings = with_section(settings, "database", {"url": login.address})
        write_atomically(folder / SETTINGS_FILE, settings.encode())
    except BaseException:
        db.close()
        (folder / DATABASE_FILE).unlink(missing_ok=True)
        if not existed:
            with suppress(OSError):
                folder.rmdir()
        raise
    return db, login.user if login else file_user(folder)
