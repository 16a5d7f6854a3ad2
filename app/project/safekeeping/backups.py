"""Backing up, verifying and restoring the project."""

from pathlib import Path

from PySide6.QtWidgets import QCheckBox

from izvod.app.project.safekeeping.export import unused_folder
from izvod.app.widgets.form_dialog import FormDialog
from izvod.app.widgets.formatting import moment
from izvod.app.widgets.report_tab import ReportRow, show_report
from izvod.app.widgets.tables import ObjectTable, TableColumn
from izvod.app.window.projects.switch import require_no_task, switch_to
from izvod.app.window.theme import colour
from izvod.app.window.workbench import Workbench
from izvod.core import InputError, IzvodError, Progress, Refused
from izvod.core.i18n import tr, tr_plural
from izvod.repository import Project
from izvod.repository.errors import DamageFound
from izvod.repository.model import Backup, Damage
from izvod.repository.safekeeping.backups import AUTOMATIC, REASON_LABELS, backup_state, list_backups
from izvod.repository.safekeeping.restore import damage_left, restore_backup
from izvod.repository.safekeeping.verification import RepairResult, repair, verify


def back_up(bench: Workbench) -> None:
    bench.tabs.save_works()
    backups = bench.project.backups

    def done(backup: Backup) -> None:
        bench.messages.inform(tr("The backup is in {folder}.", folder=backup.path) + " " + _all_sound())

    def failed(error: IzvodError) -> None:
        if isinstance(error, DamageFound):
            bench.messages.confirm(str(error), tr("Repair from the backups"), lambda: repair_project(bench))
        else:
            bench.messages.error(error)

    bench.tasks.run(tr("Backing up"), lambda progress: backups.make(progress=progress), done, failed)


def verify_project(bench: Workbench) -> None:
    def done(damage: list[Damage]) -> None:
        if not damage:
            bench.messages.inform(_all_sound())
            return
        summary = tr_plural(
            "{count} item is damaged or missing. A backup may hold a sound copy.",
            "{count} items are damaged or missing. A backup may hold sound copies.",
            count=len(damage),
        )
        _report(bench, summary, damage)
        bench.messages.confirm(summary, tr("Repair from the backups"), lambda: repair_project(bench))

    project = bench.project
    bench.tasks.run(tr("Verification"), lambda progress: verify(project, progress=progress), done)


def repair_project(bench: Workbench) -> None:
    def work(progress: Progress) -> RepairResult:
        outcome = repair(project, progress=progress)
        if outcome.repaired and not outcome.remaining:
            project.backups.make(progress=progress, reason=AUTOMATIC)
        return outcome

    def done(outcome: RepairResult) -> None:
        bench.state.refresh()
        summary = tr_plural(
            "{count} item was brought back from the backups.",
            "{count} items were brought back from the backups.",
            count=len(outcome.repaired),
        )
        if outcome.remaining:
            _report(bench, f"{summary} {_still_damaged()}", outcome.remaining)
            return
        if old := bench.tabs.find(tr("Verification")):
            bench.tabs.discard([old])
        bench.messages.inform(f"{summary} {_all_sound()}", "\n".join(one.item for one in outcome.repaired))

    project = bench.project
    bench.tasks.run(tr("Repairing"), work, done)


def _all_sound() -> str:
    return tr("Every version, file and reference is sound.")


def _still_damaged() -> str:
    return tr("No backup has these items, so they are still damaged or missing.")


def _report(bench: Workbench, summary: str, damage: list[Damage]) -> None:
    show_report(bench, tr("Verification"), summary, [ReportRow(one.item, one.message) for one in damage])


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
        self.table = ObjectTable[Backup](
            tr("Backups"),
            [
                TableColumn(tr("When"), lambda one: moment(one.date), 18),
                TableColumn(tr("Why"), lambda one: tr(REASON_LABELS.get(one.reason, one.reason))),
                TableColumn(tr("Verification"), backup_state, 20, lambda one: colour("error") if one.damage else None),
            ],
            single=True,
        )
        self.table.show_rows(backups[::-1])
        self.table.pick(0)
        self.as_copy = QCheckBox(tr("Restore as a separate project, and leave this one as it is"))
        is_team = self._open is not None and self._open.is_team
        self.as_copy.setChecked(is_team)
        self.as_copy.setEnabled(not is_team)
        self.form.addRow(self.table)
        self.form.addRow(self.as_copy)

    def submit(self) -> None:
        if not self.table.chosen():
            raise InputError(tr("Select a backup."))
        bench, backup = self.bench, self.table.chosen()[0]
        folder, user = self._folder, self._open.user if self._open else ""
        require_no_task(bench)
        bench.tabs.save_works()
        damage: list[Damage] = []

        def restore(to: Path | None, progress: Progress) -> Project:
            restore_backup(folder, name=backup.name, to=to, progress=progress)
            damage[:] = damage_left(to or folder, progress)
            return Project.open(to or folder, user=user, remember=bool(to and user))

        def restored(project: Project) -> None:
            switch_to(bench, project)
            if damage:
                _report(bench, _still_damaged(), damage)
            bench.messages.inform(
                tr(
                    "The project in {folder} is now as it was at {when}.",
                    folder=project.folder,
                    when=moment(backup.date),
                )
            )

        def into_copy(inside: Path) -> None:
            to = unused_folder(inside, f"{folder.name}-restored")
            self.carry_out(lambda progress: restore(to, progress), restored)

        def reopen(error: IzvodError) -> None:
            bench.messages.error(error)
            bench.tasks.run(tr("Opening the project"), lambda _: Project.open(folder, user=user), bench.state.open)

        def in_place() -> None:
            bench.state.open(None)
            bench.tasks.run(tr("Restore a backup"), lambda progress: restore(None, progress), restored, reopen)

        if self.as_copy.isChecked():
            bench.messages.pick_folder(tr("Where to put the restored project"), into_copy)
        elif self._open is None:
            self.carry_out(lambda progress: restore(None, progress), restored)
        else:
            self.accept()
            bench.tabs.resolve_unsaved(bench.tabs.all(), in_place)
