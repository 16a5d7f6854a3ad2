"""The right half of the Import dialog: the chosen file, read once and marked again whenever a choice changes."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSplitter, QVBoxLayout, QWidget

from izvod.app.importing.findings_table import FindingsTable
from izvod.app.importing.preview import Preview, Trial, try_marking
from izvod.app.window.tasks import Task
from izvod.app.window.widgets import EmptyState, plain_label
from izvod.app.window.workbench import Workbench
from izvod.core import SILENT, IzvodError
from izvod.core.i18n import tr
from izvod.pipelines.automark.rules import PROJECT_RULES, Rules, project_rules, save_rules
from izvod.pipelines.intake import Options
from izvod.pipelines.intake.converting import Loaded, peek
from izvod.pipelines.intake.inputs import Input
from izvod.repository import Project


class TrialPane(QWidget):
    def __init__(self, bench: Workbench, project: Project) -> None:
        super().__init__()
        self._tasks = bench.tasks
        self._project = project
        self._source: Input | None = None
        self._options = Options()
        self._loaded: Loaded | None = None
        self._recognising: Task | None = None
        self.findings, self.preview = FindingsTable(), Preview()
        self.findings.changed.connect(self._mark)
        self.findings.example_chosen.connect(self.preview.show_example)
        splitter = QSplitter(Qt.Orientation.Vertical)
        splitter.addWidget(self.findings)
        splitter.addWidget(self.preview)
        splitter.setSizes([220, 340])
        self.pages = EmptyState(splitter)
        self._note = plain_label("", muted=True)
        self._recognise, self._save = QPushButton(tr("Recognise now")), QPushButton(tr("Save as rules"))
        self._save.setToolTip(tr("Use these choices in every later import into this project"))
        self._recognise.clicked.connect(self._start_recognition)
        self._save.clicked.connect(self._save_rules)
        row = QHBoxLayout()
        row.addWidget(self._note, 1)
        for button in (self._recognise, self._save):
            button.setAutoDefault(False)
            row.addWidget(button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.pages, 1)
        layout.addLayout(row)
        self.show_hint(tr("Choose files, a folder or a scanner, or drop files on the list."))

    def rules(self) -> Rules:
        return project_rules(self._project.shared).preceded_by(list(self.findings.chosen.values()))

    def show_hint(self, text: str) -> None:
        self.stop()
        self._source = self._loaded = None
        self.pages.show_hint(text)
        self._note.clear()
        self._recognise.hide()
        self._save.hide()

    def show_input(self, source: Input, options: Options) -> None:
        same = source == self._source and replace(options, split_level=self._options.split_level) == self._options
        if not same:
            hint = tr("Scans are recognised during the import. To check the markup first, recognise them now.")
            self.show_hint(hint if source.is_scan else tr("Reading {file}…", file=source.name))
        self._source, self._options = source, options
        if same:
            self._mark()
        elif source.is_scan:
            self._recognise.show()
        else:
            dtd = self._project.edition.rules().sources
            self._tasks.latest(self, lambda: peek(source, options, SILENT, dtd), self._read, self._failed)

    def stop(self) -> None:
        self._tasks.forget(self)
        if self._recognising:
            self._recognising.cancel()
            self._recognising = None

    def _start_recognition(self) -> None:
        source, options = self._source, self._options
        assert source
        self._recognise.hide()
        self.pages.show_hint(tr("Recognising… The import will not need to read these pages again."))
        task = self._recognising = self._tasks.run(
            tr("Recognition"),
            lambda progress: peek(source, options, progress),
            lambda loaded: self._read(loaded) if task is self._recognising else None,
            lambda error: self._failed(error) if task is self._recognising else None,
        )

    def _read(self, loaded: Loaded) -> None:
        self._loaded = loaded
        self._mark()

    def _failed(self, error: IzvodError) -> None:
        self.show_hint(str(error))

    def _mark(self) -> None:
        if loaded := self._loaded:
            rules, level = self.rules(), self._options.split_level
            self._tasks.latest(self, lambda: try_marking(loaded, rules, level), self._marked, self._failed)

    def _marked(self, trial: Trial) -> None:
        findings = trial.marked.findings
        self.findings.show_findings(findings)
        self.findings.setVisible(bool(findings))
        self.preview.show_trial(trial)
        self.pages.show_content()
        self._save.setVisible(bool(findings))
        self._save.setEnabled(bool(self.findings.chosen))
        if trial.marked.verbatim:
            self._note.setText(tr("This file is taken as it is, byte for byte."))
        elif findings:
            self._note.setText(tr("Click in the last column to change what a style or a look becomes."))

    def _save_rules(self) -> None:
        path = self._project.shared / PROJECT_RULES
        save_rules(path, list(self.findings.chosen.values()))
        self.findings.chosen.clear()
        self.findings.show_findings(self.findings.findings)
        self._save.setEnabled(False)
        self._note.setText(tr("The rules are saved in {file}.", file=path))
