"""Moving the project to a PostgreSQL server for a team, and back into a file."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QLineEdit
from sqlalchemy import URL

from izvod.app.widgets.login_fields import LoginDialog, LoginFields
from izvod.app.window.projects.switch import require_no_task, switch_to
from izvod.app.window.workbench import Workbench
from izvod.core import InputError, IzvodError, Progress
from izvod.core.i18n import in_context, tr
from izvod.repository import Project
from izvod.repository.errors import FolderCopied
from izvod.repository.team.database_move import claim_folder, move_database


def offer_to_claim(bench: Workbench, folder: Path, error: FolderCopied) -> None:
    """Say that the folder is a copy, and let a lead declare that it is the team's own."""
    label = tr("The folder has moved here…")
    bench.messages.confirm(str(error), label, lambda: ClaimFolderDialog(bench, folder).open(), risky=True)


class ClaimFolderDialog(LoginDialog):
    def __init__(self, bench: Workbench, folder: Path) -> None:
        intro = tr(
            "From now on the whole team must open {folder}. Its former place will count as a copy.", folder=folder
        )
        super().__init__(bench, tr("The team's folder"), tr("Use this folder"), intro)
        self._folder = folder
        self.fields = LoginFields(self)

    def submit(self) -> None:
        user, password, remember = self.fields.typed()
        require_no_task(self.bench)

        def claim(_: Progress) -> Project:
            claim_folder(self._folder, user, password)
            return Project.open(self._folder, user=user, password=password, remember=remember)

        self.carry_out(claim, partial(switch_to, self.bench))


class MoveDatabaseDialog(LoginDialog):
    def __init__(self, bench: Workbench) -> None:
        self._to_team = not bench.project.is_team
        to_team = tr(
            "For a team, the project moves into an empty PostgreSQL database, and its folder goes on a shared drive. "
            "The server's administrator gives you what is asked below. A backup is made first."
        )
        to_file = tr(
            "The project moves from the team's server into a file in its own folder. Others can no longer save to it."
        )
        super().__init__(
            bench, tr("Move the database"), tr(in_context("database", "Move")), to_team if self._to_team else to_file
        )
        self._left: Project | None = None
        if self._to_team:
            self.host = self.add(tr("Server"), QLineEdit("localhost"))
            self.port = self.add(tr("Port"), QLineEdit("5432"))
            self.database = self.add(tr("Database"), QLineEdit())
            self.fields = LoginFields(self)

    def _url(self) -> str:
        host, port, database = (line.text().strip() for line in (self.host, self.port, self.database))
        if not (host and database and port.isdecimal()):
            raise InputError(tr("Fill in the server, its port and the database."))
        login, password, _ = self.fields.typed()
        url = URL.create("postgresql", login, password or None, host, int(port), database)
        return url.render_as_string(hide_password=False)

    def submit(self) -> None:
        bench, project, url = self.bench, self.bench.project, self._url() if self._to_team else ""
        login, password, remember = self.fields.typed() if self._to_team else (project.user, "", False)
        require_no_task(bench)
        bench.tabs.save_works()

        def move(progress: Progress) -> Project:
            move_database(project, url, progress=progress, remember=remember)
            return Project.open(project.folder, user=login, password=password)

        def start() -> None:
            # No view may read the database while it is being taken away.
            self._left = project
            bench.state.open(None)
            self.carry_out(move, self._moved)

        bench.tabs.resolve_unsaved(bench.tabs.all(), start)

    def _moved(self, project: Project) -> None:
        self.bench.state.open(project)
        to_team = tr(
            "The project is now on the server. Put its folder on a shared drive, and give your colleagues "
            "passwords in Project › People. Each of them then chooses File › Join a team…"
        )
        self.bench.messages.inform(to_team if self._to_team else tr("The project is now in a file in its own folder."))

    def failed(self, error: IzvodError) -> None:
        super().failed(error)
        self.bench.state.open(self._left)
