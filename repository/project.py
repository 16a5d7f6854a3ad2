"""A project: a folder with its settings, its database and its store, and the parts that work on them."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Self

from izvod.core import Refused
from izvod.core.i18n import tr
from izvod.repository.cards import Cards
from izvod.repository.changes import ChangeCounter
from izvod.repository.describing.profile import Profile, load_profile
from izvod.repository.files import Files
from izvod.repository.history import History
from izvod.repository.index.links import Links
from izvod.repository.index.passage_index import PassageIndex
from izvod.repository.index.search import Search
from izvod.repository.records import Records, Words
from izvod.repository.safekeeping.folders import CACHE, SHARED, STORE
from izvod.repository.selection.conditions import Conditions
from izvod.repository.selection.selections import Selections
from izvod.repository.settings import ProjectSettings
from izvod.repository.storage import logins
from izvod.repository.storage.database import Database
from izvod.repository.storage.file_store import FileStore
from izvod.repository.storage.logins import file_user, team_login
from izvod.repository.storage.network_shares import share_warning
from izvod.repository.storage.read_only import ReadOnlyDatabase, is_read_only
from izvod.repository.storage.setup import (
    DATABASE_FILE,
    file_database,
    needs_migration,
    owns_tables,
    tables_owner,
    team_database,
)
from izvod.repository.storage.team_folder import require_team_folder
from izvod.repository.team.access import require_active
from izvod.repository.team.people import People, keep_login
from izvod.repository.texts.texts import Texts
from izvod.repository.texts.versions import Versions
from izvod.repository.tree.alternative_trees import Trees
from izvod.repository.tree.browser import TreeBrowser
from izvod.repository.tree.bulk import Bulk
from izvod.repository.tree.edition_tree import EditionTree
from izvod.repository.tree.paths import Paths
from izvod.repository.workflow.assignments import Assignments
from izvod.repository.workflow.checks import Checks
from izvod.repository.workflow.pages import Pages
from izvod.repository.workflow.stages import Stages
from izvod.repository.workflow.validator_view import ProjectEdition

if TYPE_CHECKING:
    from izvod.repository.safekeeping.backups import Backups
    from izvod.repository.texts.replacement import Replacements


class Project:
    """An open project. Get one from `create` or `open`; threads may share it. Its parts do the work.

    `folder` is where it lies, `user` the login of whoever opened it, `shared` the folder of the rules and templates
    that the team shares, and `cache` a folder for what can be worked out again.
    """

    def __init__(self, folder: Path, db: Database, user: str) -> None:
        self.folder = folder
        self._db = db
        self.user = user
        self.shared = folder / SHARED
        self.cache = folder / CACHE
        self.settings = settings = ProjectSettings(folder)
        store, profile = FileStore(folder / STORE), partial(load_profile, self.shared)
        # Each part is given only parts that come before it.
        browser, versions, passages = TreeBrowser(db, user), Versions(db, user), PassageIndex(db, user)
        self.changes = changes = ChangeCounter(db, user)
        self.records = Records(db, user)
        self.words = Words(db, user, self.records)
        self.links = links = Links(db, user, browser)
        self.cards = cards = Cards(db, user, browser, profile)
        self.texts = texts = Texts(db, user, browser, versions, settings)
        self.files = files = Files(db, user, browser, store)
        self.pages = Pages(db, user, browser, texts, files, self.records)
        conditions = Conditions(db, user, browser, cards, self.records, passages, settings, profile)
        self.search = Search(db, user, passages, conditions)
        self.selections = Selections(db, user, browser, conditions, self.records, profile)
        paths = Paths(db, user, browser, links)
        self.tree = EditionTree(db, user, paths, cards)
        self.trees = Trees(db, user, self.tree, paths, cards, self.selections)
        self.bulk = Bulk(db, user, self.tree, self.trees, paths, texts, cards, files, store, settings)
        self.history = History(db, user, self.tree, texts, cards)
        self.assignments = Assignments(db, user, browser, conditions, settings)
        self.people = People(db, user, self.assignments)
        self._edition = ProjectEdition(
            db, user, browser, texts, cards, files, self.pages, links, changes, conditions, profile, self.shared
        )
        self.checks = Checks(db, user, browser, texts, links, self._edition, self.cache)
        self.stages = Stages(
            db, user, browser, texts, versions, cards, self.pages, self.checks, self.records, settings, profile
        )

    @classmethod
    def create(cls, folder: Path | str, *, title: str = "", database: str = "") -> Self:
        """Make a project in a new or empty folder, on SQLite or in the PostgreSQL database at the URL `database`."""
        from izvod.repository.creation import create_project

        folder = Path(folder).absolute()
        return cls(folder, *create_project(folder, title, database))

    @classmethod
    def open(cls, folder: Path | str, *, user: str = "", password: str = "", remember: bool = False) -> Self:
        """Open a project. One in an older format is backed up and migrated; one in a newer format is refused.

        With `remember`, a login that works is kept in this person's own settings.
        """
        url = ProjectSettings(Path(folder)).database
        folder = Path(folder).absolute()
        if url:
            login = team_login(url, user, password)
            project = cls(folder, team_database(login), login.user)
        else:
            file = folder / DATABASE_FILE
            db = ReadOnlyDatabase(file) if is_read_only(file) else file_database(file)
            project = cls(folder, db, user or file_user(folder))
        try:
            if needs_migration(project._db):
                project._migrate()
            if not url:
                require_active(project._db, project.user)
                if remember:
                    keep_login(project._db, folder, project.user)
            else:
                require_team_folder(project._db, folder)
                if remember:
                    logins.remember(login)
        except BaseException:
            project.close()
            raise
        return project

    def _migrate(self) -> None:
        """Back up, then migrate in one transaction. In a team only the database's owner can."""
        from izvod.repository.upgrade import upgrade

        if self.is_team and not owns_tables(self._db):
            message = tr(
                "The project was made by an earlier Izvod. Ask “{login}”, who owns its database, "
                "to open it once with this one.",
                login=tables_owner(self._db),
            )
            raise Refused(message)
        if not isinstance(self._db, ReadOnlyDatabase):
            self.backups.make(reason="migration")
        with self._db.writing(counted=False):
            upgrade(self._db)

    def close(self) -> None:
        """Let go of the database. A `with` block does this by itself."""
        self._db.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def transaction(self) -> AbstractContextManager[int]:
        """Makes this thread's calls in the block all or nothing, and gives the number of the change."""
        return self._db.writing()

    @contextmanager
    def snapshot(self) -> Iterator[None]:
        """This thread's reads in the block see one state of the project. On SQLite, writers wait for it to end."""
        self.links.refresh()
        with self._db.snapshot():
            yield

    @property
    def title(self) -> str:
        """The title of its root."""
        return self.tree.root().title

    @property
    def uid(self) -> str:
        """The permanent identifier of its root."""
        return self.tree.root().uid

    @property
    def is_team(self) -> bool:
        """Whether its database is a PostgreSQL server's."""
        return self._db.is_team

    @property
    def profile(self) -> Profile:
        """The fields of its cards."""
        return load_profile(self.shared)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What the user should be told on opening the project."""
        if isinstance(self._db, ReadOnlyDatabase):
            return (self._db.warning,)
        warning = "" if self.is_team else share_warning(self.folder)
        return (warning,) if warning else ()

    # These parts bring in libraries that most commands never need.

    @cached_property
    def replacing(self) -> "Replacements":
        from izvod.repository.texts.replacement import Replacements

        return Replacements(self._db, self.user, self.tree, self.texts, self.selections)

    @cached_property
    def backups(self) -> "Backups":
        from izvod.repository.safekeeping.backups import Backups

        return Backups(self._db, self.user, self.tree, self.changes, self.settings, self.folder)


def database_of(project: Project) -> Database:
    """For Izvod's own work on whole tables. It is no part of the public interface."""
    return project._db


def edition_of(project: Project) -> ProjectEdition:
    """The project as the validator sees it. It is no part of the public interface."""
    return project._edition
