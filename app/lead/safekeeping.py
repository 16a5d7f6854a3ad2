"""Backing up, verifying, exporting and importing the project, and moving its database."""

from __future__ import annotations

from datetime import date
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QAbstractItemView, QCheckBox, QLineEdit
from sqlalchemy import URL

from izvod.app.lead.process import works_of
from izvod.app.parts.form_dialog import FormDialog
from izvod.app.parts.live import project_of, save_open_texts
from izvod.app.parts.looks import moment
from izvod.app.parts.report import Finding, show_report
from izvod.app.parts.tables import Column, Table
from izvod.app.window.workbench import Workbench
from izvod.core import InputError, IzvodError, Progress, Refused
from izvod.core.files import write_atomically
from izvod.core.i18n import language, later, tr
from izvod.repository import Project
from izvod.repository.backups import list_backups, restore_backup
from izvod.repository.describing.profile import start_own_profile
from izvod.repository.model import Backup
from izvod.repository.paths import numbered

_REASONS = {
    "automatic": later("automatic"),
    "manual": later("made by hand"),
    "migration": later("before an upgrade"),
    "move": later("before moving the database"),
}


def back_up(bench: Workbench) -> None:
    save_open_texts(bench)
    bench.tasks.run(
        tr("Backing up"),
        project_of(bench).backups.make,
        lambda backup: bench.messages.inform(tr("The backup is in {folder}.", folder=backup.path)),
    )


def verify_project(bench: Workbench) -> None:
    from izvod.repository.verifying import Damage, verify

    def done(damage: list[Damage]) -> None:
        if not damage:
            bench.messages.inform(tr("Every version, file and reference is sound."))
            return
        summary = tr("Damaged or missing: {count}. A backup may hold sound copies.", count=len(damage))
        show_report(bench, tr("Verification"), summary, [Finding(one.item, one.message) for one in damage])

    project = project_of(bench)
    bench.tasks.run(tr("Verification"), lambda progress: verify(project, progress), done)


def _unused_folder(inside: Path, name: str) -> Path:
    """The chosen folder if it is empty, else a new one within it."""
    if not inside.exists() or not any(inside.iterdir()):
        return inside
    return next(inside / one for one in numbered(f"{name}-{date.today()}") if not (inside / one).exists())


def export(bench: Workbench, only_selection: bool) -> None:
    from izvod.repository.exporting import export_project

    project = project_of(bench)
    where = project.selections.where_for(bench.state.selection) if only_selection else ""

    def picked(inside: Path) -> None:
        folder = _unused_folder(inside, f"{project.folder.name}-export")
        save_open_texts(bench)
        bench.tasks.run(
            tr("Exporting"),
            lambda progress: export_project(project, folder, where, progress),
            lambda _: bench.messages.inform(tr("The export is in {folder}.", folder=folder)),
        )

    bench.messages.pick_folder(tr("Where to put the export"), picked)


def import_export(bench: Workbench) -> None:
    from izvod.app.building.tlt import bring_in

    bench.messages.pick_folder(tr("Choose the folder of an export"), lambda folder: bring_in(bench, folder))


def export_cards(bench: Workbench) -> None:
    from izvod.repository.describing.listing import cards_csv

    project, ids = project_of(bench), bench.state.selection
    # A spreadsheet set up for Russian splits columns at semicolons.
    delimiter = ";" if language() == "ru" else ","

    def ask(chosen: tuple[int, ...]) -> None:
        def write(file: Path, progress: Progress) -> None:
            write_atomically(
                file, cards_csv(project, works_of(project, chosen) if chosen else None, delimiter, progress)
            )

        def picked(file: Path) -> None:
            told = tr("Written: {file}. Edit it, then use Import a tree or cards.", file=file)
            bench.tasks.run(
                tr("Writing the cards"), lambda progress: write(file, progress), lambda _: bench.messages.status(told)
            )

        bench.messages.pick_save(tr("Export as CSV"), "cards.csv", "CSV (*.csv)", picked)

    if ids:
        question = tr("Whose cards should go into the table?")
        bench.messages.choose(question, {tr("Selected works"): lambda: ask(ids), tr("The whole tree"): lambda: ask(())})
    else:
        ask(())


def edit_profile(bench: Workbench) -> None:
    file = start_own_profile(project_of(bench).shared)
    bench.messages.confirm(
        tr("The project's profile is {file}. Edit it in any text editor.", file=file),
        tr("Open"),
        lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(file)),
    )


def _require_quiet(bench: Workbench) -> None:
    if running := bench.tasks.running:
        raise Refused(tr("“{task}” is still running. Wait for it, or cancel it, and try again.", task=running[0].label))
    save_open_texts(bench)


def _switch_to(bench: Workbench, project: Project) -> None:
    bench.tabs.resolve_unsaved(bench.tabs.all(), lambda: bench.state.open(project))


def restore_project(bench: Workbench) -> None:
    """The open project; or, since a damaged one does not open, the one in a folder to be chosen."""
    if project := bench.state.project:
        RestoreDialog(bench, project.folder).open()
    else:
        bench.messages.pick_folder(
            tr("Choose the project's folder"), lambda folder: RestoreDialog(bench, folder).open()
        )


class RestoreDialog(FormDialog):
    def __init__(self, bench: Workbench, folder: Path) -> None:
        backups, project = list_backups(folder), bench.state.project
        self._folder = folder
        self._open = project if project and project.folder == folder.absolute() else None
        if not backups:
            raise Refused(tr("There is no backup yet. One is made every day that the project changes."))
        intro = tr("The project goes back to the chosen moment. Its present state is kept in the folder “backups”.")
        super().__init__(bench, tr("Restore a backup"), tr("Restore"), intro)
        self.table = Table[Backup](
            tr("Backups"),
            [
                Column(tr("When"), lambda one: moment(one.date), 18),
                Column(tr("Why"), lambda one: tr(_REASONS.get(one.reason, one.reason))),
            ],
        )
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.show_rows(backups[::-1])
        self.table.selectRow(0)
        self.as_copy = QCheckBox(tr("Restore as a separate project, and leave this one as it is"))
        is_team = self._open is not None and self._open.is_team
        self.as_copy.setChecked(is_team)
        self.as_copy.setEnabled(not is_team)
        self.form.addRow(self.table)
        self.form.addRow(self.as_copy)

    def submit(self) -> None:
        if not self.table.chosen():
            raise InputError(tr("Select a backup."))
        bench, name = self.bench, self.table.chosen()[0].name
        folder, user = self._folder, self._open.user if self._open else ""
        _require_quiet(bench)

        def restore(to: Path | None, progress: Progress) -> Project:
            restore_backup(folder, name, to, progress)
            return Project.open(to or folder, user, remember=bool(to and user))

        def into_copy(inside: Path) -> None:
            to = _unused_folder(inside, f"{folder.name}-restored")
            self.carry_out(lambda progress: restore(to, progress), lambda project: _switch_to(bench, project))

        def reopen(error: IzvodError) -> None:
            bench.messages.error(error)
            bench.tasks.run(tr("Opening the project"), lambda _: Project.open(folder, user), bench.state.open)

        def in_place() -> None:
            bench.state.open(None)
            bench.tasks.run(tr("Restore a backup"), lambda progress: restore(None, progress), bench.state.open, reopen)

        if self.as_copy.isChecked():
            bench.messages.pick_folder(tr("Where to put the restored project"), into_copy)
        elif self._open is None:
            self.carry_out(lambda progress: restore(None, progress), lambda project: _switch_to(bench, project))
        else:
            self.accept()
            bench.tabs.resolve_unsaved(bench.tabs.all(), in_place)


class MoveDatabaseDialog(FormDialog):
    def __init__(self, bench: Workbench) -> None:
        self._to_team = not project_of(bench).is_team
        to_team = tr(
            "For a team, the project moves into an empty PostgreSQL database, and its folder goes on a shared drive. "
            "A backup is made first. The password is not written into the project."
        )
        to_file = tr(
            "The project moves from the team's server into a file in its own folder. Others can no longer save to it."
        )
        super().__init__(bench, tr("Move the database"), tr("Move"), to_team if self._to_team else to_file)
        self._left: Project | None = None
        self.host, self.port, self.database = QLineEdit("localhost"), QLineEdit("5432"), QLineEdit()
        self.login, self.password = QLineEdit(), QLineEdit(echoMode=QLineEdit.EchoMode.Password)
        labels = (tr("Server"), tr("Port"), tr("Database"), tr("Login"), tr("Password"))
        lines = (self.host, self.port, self.database, self.login, self.password)
        for label, line in zip(labels, lines, strict=True) if self._to_team else ():
            self.add(label, line)

    def _url(self) -> str:
        host, port, database, login = (
            line.text().strip() for line in (self.host, self.port, self.database, self.login)
        )
        if not (host and database and login and port.isdecimal()):
            raise InputError(tr("Fill in the server, its port, the database and your login."))
        url = URL.create("postgresql", login, self.password.text() or None, host, int(port), database)
        return url.render_as_string(hide_password=False)

    def submit(self) -> None:
        from izvod.repository.moving import move_database

        bench, project, url = self.bench, project_of(self.bench), self._url() if self._to_team else ""
        login = (self.login.text().strip(), self.password.text()) if self._to_team else (project.user, "")
        _require_quiet(bench)

        def move(progress: Progress) -> Project:
            move_database(project, url, progress)
            return Project.open(project.folder, *login)

        def start() -> None:
            # No view may read the database while it is being taken away.
            self._left = project
            bench.state.open(None)
            self.carry_out(move, bench.state.open)

        bench.tabs.resolve_unsaved(bench.tabs.all(), start)

    def failed(self, error: IzvodError) -> None:
        super().failed(error)
        self.bench.state.open(self._left)
