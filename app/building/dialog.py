"""The Build dialog. It keeps its choices, so that one can follow a line of its report, fix it and come back."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QDialog, QProgressBar, QTabWidget

from izvod.app.building.forms import BuildOptionsForm, EditionSettingsForm
from izvod.app.building.package_check import verify
from izvod.app.widgets.controls import NoticeLabel, button, column, heading, row
from izvod.app.widgets.tables import ObjectTable, TableColumn
from izvod.app.window.background.tasks import Task
from izvod.app.window.labels import EmptyState
from izvod.app.window.tabs import TextPlace
from izvod.app.window.theme import colour
from izvod.app.window.workbench import Workbench
from izvod.core import Cancelled, IzvodError
from izvod.core.i18n import tr, tr_plural
from izvod.pipelines.edition import Built, Readiness, Unready, build, readiness
from izvod.pipelines.edition.packages.verification import other_selection


def show_build(bench: Workbench) -> None:
    """There is one dialog for a project, so it keeps its choices between builds."""
    kept = [one for one in bench.window.findChildren(BuildDialog) if one.project is bench.state.project]
    dialog = kept[0] if kept else BuildDialog(bench)
    if not dialog.stepped_aside:
        dialog.order.take_selection()
    dialog.stepped_aside = False
    dialog.show()
    dialog.raise_()
    dialog.activateWindow()
    dialog.check()


class BuildDialog(QDialog):
    def __init__(self, bench: Workbench) -> None:
        # These read the project, and a dialog that failed half made would be kept as the window's child.
        forms = BuildOptionsForm(bench), EditionSettingsForm(bench.project)
        super().__init__(bench.window)
        self._bench, self.project = bench, bench.project
        self._checking: Task | None = None
        self._building: Task | None = None
        self.built: Built | None = None
        self.stepped_aside = False
        self.setWindowTitle(tr("Build the edition"))
        self.setObjectName("build")
        self.order, self.settings = forms
        self._pages = QTabWidget()
        self._pages.addTab(self.order, tr("What to build"))
        self._pages.addTab(self.settings, tr("The edition's settings"))
        self.summary, self.notice, self.outcome = heading(), NoticeLabel(), NoticeLabel()
        self.report = ObjectTable[Unready](
            tr("What is unready"),
            [
                TableColumn(tr("Title"), lambda one: one.title, 20),
                TableColumn(
                    tr("Where"), lambda one: f"{one.path}:{one.line}" if one.line else one.path, 16, is_path=True
                ),
                TableColumn(tr("What is unready"), lambda one: one.message, 0, _ink),
            ],
        )
        self.report.setMinimumHeight(90)
        self._findings = EmptyState(self.report)
        self._bar = QProgressBar(textVisible=False)
        self._bar.setFixedHeight(8)
        self._again = button(tr("Check again"), self.check)
        self._open = button(tr("Open"), lambda: bench.messages.open_outside(self.built.start) if self.built else None)
        self._folder = button(tr("Show the folder"), self._show_folder)
        self._verify = button(tr("Verify"), lambda: verify(bench, self.built.path) if self.built else None)
        self._go, self._leave = button(tr("Build"), self.start), button(tr("Close"), self.reject)
        buttons = row(self._again, None, self._verify, self._folder, self._open, self._go, self._leave)
        parts = (self._pages, self.summary, self._bar, self._findings, self.notice, self.outcome, buttons)
        column(self, *parts, grow=self._findings, margin=12)
        self.resize(920, 580)

        self._ticks = QTimer(self, interval=100)
        self._ticks.timeout.connect(self._show_progress)
        self.report.opened.connect(self._jump)
        self.order.changed.connect(self._forget_output)
        self.order.changed.connect(self.check)
        self.order.format.currentIndexChanged.connect(self._forget_output)
        bench.state.closing.connect(self._abandon)
        self._show_state()

    def check(self) -> None:
        """Report what a build would leave out or show unfinished."""
        if self._building:
            return
        self._stop_checking()
        self.notice.fail("")

        def checked(outcome: Readiness | IzvodError) -> None:
            if task is self._checking:
                self._checking = None
                self._show_readiness(outcome)

        try:
            self.order.offer_choices()
            chosen = vars(self.order.selection())
        except IzvodError as error:
            self._show_readiness(error)
            return
        task = self._checking = self._bench.tasks.run(
            tr("Checking the edition"),
            lambda progress: readiness(self.project, **chosen, progress=progress),
            checked,
            checked,
        )
        self._show_state()

    def start(self, may_replace: bool = False) -> None:
        self.notice.fail("")
        try:
            chosen, out, format = vars(self.order.selection()), self.order.output(), self.order.format.currentData()
            self.settings.save()
            self._bench.tabs.save_works()
        except IzvodError as error:
            self.notice.fail(str(error))
            return
        if not may_replace and (warning := other_selection(out, self.project, chosen["where"], chosen["tree"])):
            self._bench.messages.confirm(warning, tr("Replace it"), lambda: self.start(may_replace=True), risky=True)
            return
        self._stop_checking()
        self.built = None

        def ended(outcome: Built | IzvodError) -> None:
            if task is self._building:
                self._building = None
                self._show_outcome(outcome)

        task = self._building = self._bench.tasks.run(
            tr("Build the edition"),
            lambda progress: build(self.project, out, format=format, **chosen, progress=progress),
            ended,
            ended,
        )
        self._show_state()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in the report follows its line, and must not also press Build."""
        if self.focusWidget() is not self.report or event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)

    def reject(self) -> None:
        """While a build runs, this stops it."""
        if self._building:
            self._building.cancel()
            return
        try:
            self.settings.save()
        except IzvodError as error:
            self._bench.messages.status(str(error))
        self._stop_checking()
        super().reject()

    def _show_readiness(self, outcome: Readiness | IzvodError) -> None:
        if isinstance(outcome, IzvodError):
            self._show_report("", [], str(outcome))
            return
        summary = tr_plural(
            "A build would take {count} work.", "A build would take {count} works.", count=outcome.taken
        )
        if left_out := sum(one.left_out for one in outcome.unready):
            summary += " " + tr_plural("{count} work is left out.", "{count} works are left out.", count=left_out)
        self._show_report(summary, outcome.unready, tr("Everything is ready.") if outcome.taken else "")
        if left_out and not outcome.taken and not self.order.draft.currentData():
            self.notice.warn(
                tr("No work is ready yet. To see the edition as it stands, choose a proof under Versions.")
            )

    def _show_outcome(self, outcome: Built | IzvodError) -> None:
        if isinstance(outcome, IzvodError):
            self.summary.setText(tr("Nothing was built. The previous output is as it was."))
            self.notice.fail("" if isinstance(outcome, Cancelled) else str(outcome))
            self._show_state()
            return
        self.built, release = outcome, outcome.release
        lines = [*(Unready("", notice) for notice in outcome.notices), *outcome.unready]
        summary = tr_plural(
            "Release {number} is built, with {count} work.",
            "Release {number} is built, with {count} works.",
            number=release.number,
            count=release.works,
        )
        self._show_report(summary, lines, tr("Nothing was left out."))
        self._open.setFocus()

    def _show_report(self, summary: str, lines: list[Unready], otherwise: str) -> None:
        self.summary.setText(summary)
        self.report.show_rows(lines)
        self._findings.show_content_or_hint(lines, otherwise)
        self._show_state()

    def _show_state(self) -> None:
        for widget in (self._pages, self._go, self._again):
            widget.setEnabled(not self._building)
        self._leave.setText(tr("Cancel") if self._building else tr("Close"))
        for widget in (self._folder, self._verify):
            widget.setVisible(self.built is not None)
        can_open = self.built is not None and self.built.start.is_file()
        self._open.setVisible(can_open)
        # After a build, Enter must not make another release of the same.
        (self._open if can_open else self._folder if self.built else self._go).setDefault(True)
        self.outcome.approve("✓ " + tr("The edition is in {place}", place=self.built.path) if self.built else "")
        self._ticks.start()
        self._show_progress()

    def _forget_output(self) -> None:
        self.built = None
        self._show_state()

    def _show_progress(self) -> None:
        task = self._building or self._checking
        self._bar.setVisible(task is not None)
        if task:
            self.summary.setText(f"{task.label}…")
            self._bar.setMaximum(task.total)
            self._bar.setValue(min(task.done, task.total))
        else:
            self._ticks.stop()

    def _show_folder(self) -> None:
        if self.built:
            self._bench.messages.open_outside(self.built.path if self.built.path.is_dir() else self.built.path.parent)

    def _jump(self, line: Unready) -> None:
        if line.path:
            with self._bench.messages.reporting():
                if (node := self.project.tree.get(line.path)).is_work:
                    self._bench.tabs.open(TextPlace(line.path, line=line.line, column=line.column))
                else:
                    self._bench.state.select([node.id])
                    self._bench.panels.show("card")
            # On a small screen the dialog would lie over the very text that it points to.
            if not self._building:
                self.stepped_aside = True
                self.hide()
                self._bench.messages.status(tr("When it is fixed, press Build again: the dialog keeps your choices."))
            self._bench.window.activateWindow()

    def _stop_checking(self) -> None:
        if self._checking:
            self._checking.cancel()
            self._checking = None

    def _abandon(self) -> None:
        self._stop_checking()
        if self._building:
            self._building.cancel()
            self._building = None
        self.hide()
        self.deleteLater()


def _ink(line: Unready) -> QColor | None:
    return None if line.left_out else colour("warning")
