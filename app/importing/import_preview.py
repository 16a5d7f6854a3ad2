"""The right half of the Import dialog: the chosen file, read once and marked again whenever a choice changes."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QSplitter, QWidget

from izvod.app.importing.findings_table import FindingsTable
from izvod.app.importing.preview_tabs import ImportPreviewTabs, TrialMarking, try_marking
from izvod.app.importing.scan_preview import ScanPreview
from izvod.app.widgets.controls import button, column, row
from izvod.app.window.background.tasks import Task
from izvod.app.window.labels import EmptyState, plain_label
from izvod.app.window.workbench import Workbench
from izvod.core import SILENT, IzvodError
from izvod.core.i18n import tr
from izvod.pipelines.automark.rules.rule_set import PROJECT_RULES, MarkingRules, project_rules, save_rules
from izvod.pipelines.intake import ImportOptions
from izvod.pipelines.intake.conversion import LoadedInput, peek, rules_for_kind
from izvod.pipelines.intake.inputs import Input
from izvod.pipelines.ocr.inputs.file_types import SCAN_SUFFIXES
from izvod.repository import Project


def _for_reading(options: ImportOptions) -> ImportOptions:
    """Without the options that only marking uses, since a change in those needs no new reading."""
    return replace(options, split_level=0, kind="")


class ImportPreview(QWidget):
    def __init__(self, bench: Workbench, project: Project) -> None:
        super().__init__()
        self._tasks = bench.tasks
        self._project = project
        self._source: Input | None = None
        self._options = ImportOptions()
        self.ticking = False
        """Whether the user cuts volumes by ticking headings."""
        self._loaded: LoadedInput | None = None
        self._recognising: Task | None = None
        self.findings, self.preview = FindingsTable(), ImportPreviewTabs()
        self.findings.changed.connect(self._mark)
        self.findings.example_chosen.connect(self.preview.show_example)
        self._is_verbatim = False
        self.preview.currentChanged.connect(self._suit_tab)
        self._splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._splitter.addWidget(self.findings)
        self._splitter.addWidget(self.preview)
        self.pages = EmptyState(self._splitter)
        self.glance = ScanPreview(bench.tasks)
        self.glance.shown.connect(lambda: self.pages.setCurrentWidget(self.glance))
        self.glance.failed.connect(lambda error: self.pages.show_hint(str(error)))
        self.pages.addWidget(self.glance)
        self._note = plain_label("", muted=True)
        self._recognise = button(tr("Recognise now"), self._start_recognition)
        self._stop = button(tr("Stop"), self._stop_recognition)
        self._save = button(tr("Save as rules"), self._save_rules)
        self._save.setToolTip(tr("Use these choices in every later import into this project"))
        self._progress = QProgressBar(format="%v / %m")
        self._watching = QTimer(self, interval=200)
        self._watching.timeout.connect(self._show_progress)
        below = row(self._note, self._progress, self._stop, self._recognise, self._save, grow=self._note)
        column(self, self.pages, below, grow=self.pages, margin=0)
        self.show_hint(tr("Choose files, a folder or a scanner, or drop files on the list."))

    def rules(self) -> MarkingRules:
        return project_rules(self._project.shared).preceded_by(list(self.findings.chosen.values()))

    def show_hint(self, text: str) -> None:
        self.stop()
        self.glance.stop()
        self._source = self._loaded = None
        self.pages.show_hint(text)
        self._note.clear()
        self._show_controls()

    def show_input(self, source: Input, options: ImportOptions, file: Path) -> None:
        """`file` is the one of the input's files that the user points at."""
        if source != self._source or _for_reading(options) != _for_reading(self._options):
            self.show_hint(tr("Reading {file}…", file=source.name))
            if source.is_scan:
                self._offer_recognition()
            else:
                dtd = self._project.checks.rules().sources
                self._tasks.latest(self, lambda: peek(source, options, SILENT, dtd), self._read, self._failed)
        self._source, self._options = source, options
        if self._loaded:
            self._mark()
        elif source.is_scan:
            scans = [path for path in source.paths if path.suffix.lower() in SCAN_SUFFIXES]
            self.glance.show_files(scans, file, options.recognition.password)

    def stop(self) -> None:
        self._tasks.forget(self)
        self._watching.stop()
        if self._recognising:
            self._recognising.cancel()
            self._recognising = None

    def _show_controls(self, *wanted: QWidget) -> None:
        for control in (self._progress, self._stop, self._recognise, self._save):
            control.setVisible(control in wanted)

    def _offer_recognition(self) -> None:
        self._note.setText(tr("Scans are recognised during the import. To check the markup first, recognise them now."))
        self._show_controls(self._recognise)

    def _start_recognition(self) -> None:
        source, options = self._source, self._options
        assert source
        self._note.setText(tr("Recognising… The import will not need to read these pages again."))
        self._show_controls(self._progress, self._stop)
        task = self._recognising = self._tasks.run(
            tr("Recognition"),
            lambda progress: peek(source, options, progress),
            lambda loaded: self._read(loaded) if task is self._recognising else None,
            lambda error: self._failed(error) if task is self._recognising else None,
        )
        self._show_progress()
        self._watching.start()

    def _stop_recognition(self) -> None:
        self.stop()
        self._offer_recognition()

    def _show_progress(self) -> None:
        """The window's own progress bar and its Cancel are out of reach behind the dialog."""
        if task := self._recognising:
            self._progress.setMaximum(task.total)
            self._progress.setValue(min(task.done, task.total))

    def _read(self, loaded: LoadedInput) -> None:
        self.stop()
        self.glance.stop()
        self._loaded = loaded
        self._mark()

    def _failed(self, error: IzvodError) -> None:
        self.show_hint(str(error))

    def _mark(self) -> None:
        if loaded := self._loaded:
            rules, level = rules_for_kind(self.rules(), self._options.kind), self._options.split_level
            ticking = self.ticking
            self._tasks.latest(self, lambda: try_marking(loaded, rules, level, ticking), self._marked, self._failed)

    def _marked(self, trial: TrialMarking) -> None:
        findings = trial.findings
        is_new = len(findings) != len(self.findings.findings)
        self.findings.show_findings(findings)
        if is_new:
            listed = min(self.findings.full_height(), self.pages.height() * 2 // 5)
            self._splitter.setSizes([listed, self.pages.height() - listed])
        self.preview.show_trial(trial)
        self.pages.show_content()
        self._is_verbatim = bool(trial.marked.verbatim)
        self._suit_tab()

    def _suit_tab(self) -> None:
        """The table of styles gives its room to the table of cuts."""
        findings = bool(self.findings.findings) and not self.preview.is_cutting
        self.findings.setVisible(findings)
        self._show_controls(*([self._save] if findings else []))
        self._save.setEnabled(bool(self.findings.chosen))
        if self.preview.is_cutting:
            self._note.setText(tr("Tick where each work starts. Double-click a title to correct it."))
        elif self._is_verbatim:
            self._note.setText(tr("This file is taken as it is, byte for byte."))
        elif findings:
            self._note.setText(tr("Click in the last column to change what a style or a look becomes."))
        else:
            self._note.clear()

    def _save_rules(self) -> None:
        path = self._project.shared / PROJECT_RULES
        save_rules(path, list(self.findings.chosen.values()))
        self.findings.chosen.clear()
        self.findings.show_findings(self.findings.findings)
        self._save.setEnabled(False)
        self._note.setText(tr("The rules are saved in {file}.", file=path))
