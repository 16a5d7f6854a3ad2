"""The dialog that previews and imports a tree or cards from a file or from pasted text."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QPlainTextEdit

from izvod.app.project.cards.dialogs import EXAMPLE_DESCRIPTION
from izvod.app.widgets.controls import button, choices, heading, row
from izvod.app.widgets.form_dialog import FormDialog
from izvod.app.widgets.formatting import KIND_LABELS
from izvod.app.widgets.tables import ObjectTable, TableColumn
from izvod.app.window.background.tasks import Task
from izvod.app.window.labels import plain_label
from izvod.app.window.theme import colour
from izvod.app.window.workbench import Workbench
from izvod.core import IzvodError, Progress, Refused
from izvod.core.decoding import ENCODINGS
from izvod.core.i18n import later, tr
from izvod.repository import Project
from izvod.repository.describing.card import joined
from izvod.repository.describing.sketches.formats import FORMATS, parse_sketch, read_sketch
from izvod.repository.describing.sketches.importer import ImportPlan, ImportStep, apply, preview
from izvod.repository.describing.sketches.sketch import Sketch

_ACTIONS = {"add": later("new"), "change": later("changed"), "keep": later("unchanged")}
_PAUSE_MILLISECONDS = 500


def _targets(project: Project, selection: tuple[int, ...]) -> dict[int, str]:
    """The root, and the way down from it to the selected node."""
    nodes = [*project.tree.ancestors(selection[0]), project.tree.get(selection[0])] if selection else []
    inner = [node for node in nodes if not node.is_work and not node.withdrawn] or [project.tree.root()]
    return {node.id: "    " * depth + node.title for depth, node in enumerate(inner)}


def _kind(step: ImportStep) -> str:
    is_part = step.kind != "work" and "/" in step.path[1:]
    return tr("Part of a book") if is_part else tr(KIND_LABELS[step.kind])


class TreeImportDialog(FormDialog):
    def __init__(self, bench: Workbench, form: str = "") -> None:
        super().__init__(
            bench, tr("Paste a bibliography") if form == "gost" else tr("Import a tree or cards"), tr("Import")
        )
        project = bench.project
        self._profile = project.profile
        self._file: Path | None = None
        self._task: Task | None = None
        self._previewed: tuple[Sketch, ImportPlan] | None = None
        self.text = QPlainTextEdit()
        self.text.setAccessibleName(tr("Pasted text"))
        self.text.setPlaceholderText(
            tr("Or paste an indented outline, spreadsheet rows with their header, or a list of GOST descriptions.")
            + "\n\n"
            + (
                EXAMPLE_DESCRIPTION
                if form == "gost"
                else tr("A book | year=1913\n    A part of it\n        A work\n        Another work")
            )
        )
        self.text.setFixedHeight(self.fontMetrics().height() * 9)
        self.text.setTabStopDistance(28)
        self.source = plain_label(tr("Outline, Excel, CSV, TLT, MARC or a bibliography"), muted=True)
        self.format = choices({"": tr("Found automatically"), **{name: tr(label) for name, label in FORMATS.items()}})
        self.format.setCurrentIndex(self.format.findData(form))
        self.encoding = choices({"": tr("Found automatically"), **{name: name for name in ENCODINGS}}, tr("Encoding"))
        self.encoding.setEnabled(False)
        self.into = choices(_targets(project, bench.state.selection), tr("Place under"))
        if (selected := project.tree.get_many(bench.state.selection[:1])) and selected[0].kind == "bibliography":
            self.into.setCurrentIndex(self.into.count() - 1)
        self.summary = heading()
        self.only_changes = QCheckBox(tr("Hide what is unchanged"))
        self.table = self._make_table()
        self.form.addRow(row(button(tr("Choose a file…"), self._pick), self.source, grow=self.source))
        self.form.addRow(self.text)
        options = row()
        for label, box in (
            (tr("Place under"), self.into),
            (tr("Format"), self.format),
            (tr("Encoding"), self.encoding),
        ):
            box.setAccessibleName(label)
            options.addWidget(plain_label(label, wrap=False))
            options.addWidget(box, 1)
            box.currentIndexChanged.connect(self._outdate)
        self.form.addRow(options)
        self.form.addRow(row(self.summary, self.only_changes, grow=self.summary))
        self.form.addRow(self.table)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self.preview)
        self.text.textChanged.connect(self._typed)
        self.only_changes.toggled.connect(self._list)
        self.finished.connect(self._stop)
        self.ok.setEnabled(False)
        self.text.setFocus()
        self.resize(940, 620)

    def use_file(self, file: Path) -> None:
        self.text.clear()
        self._file = file
        self.source.setText(str(file))
        self.encoding.setEnabled(True)
        self.text.hide()
        self.preview()

    def preview(self) -> None:
        self._outdate()
        self._pause.stop()
        project, profile, file, text = self.bench.project, self._profile, self._file, self.text.toPlainText()
        form, encoding, into = self.format.currentData(), self.encoding.currentData(), self.into.currentData()
        if not file and not text.strip():
            return

        def work(progress: Progress) -> tuple[Sketch, ImportPlan]:
            sketch = (
                read_sketch(file, profile, form, encoding)
                if file
                else parse_sketch(text, tr("Pasted text"), profile, form)
            )
            return sketch, preview(project, sketch, into, progress)

        def done(result: tuple[Sketch, ImportPlan]) -> None:
            if self._task is task:
                self._previewed = result
                self.notice.warn("\n".join(result[1].warnings))
                self._list()

        def failed(error: IzvodError) -> None:
            if self._task is task:
                self.summary.clear()
                self.notice.fail(str(error))

        self.summary.setText(tr("Comparing with the project") + "…")
        task = self._task = self.bench.tasks.run(tr("Comparing with the project"), work, done, failed)

    def submit(self) -> None:
        assert self._previewed
        project, (sketch, plan), into = self.bench.project, self._previewed, self.into.currentData()
        work = partial(apply, project, sketch, into, expected=plan)
        self.carry_out_undoably(work, lambda done: self.bench.messages.status(done.summary()))

    def failed(self, error: IzvodError) -> None:
        super().failed(error)
        if isinstance(error, Refused):
            self.preview()
            self.bench.messages.error(error)

    def _make_table(self) -> ObjectTable[ImportStep]:
        def changes(step: ImportStep) -> str:
            return " · ".join(
                f"{self._profile.label(name)}: "
                + (f"{joined(old) or '—'} → " if step.action == "change" else "")
                + (joined(new) or "—")
                for name, old, new in step.changes
                if step.action == "change" or name not in ("title", "citation")
            )

        inks = {"add": colour("good"), "change": colour("warning"), "keep": colour("muted")}
        return ObjectTable[ImportStep](
            tr("Changes"),
            [
                TableColumn("", lambda step: tr(_ACTIONS[step.action]), 12, lambda step: inks[step.action]),
                TableColumn(tr("Title"), lambda step: "     " * step.depth + step.title, 30),
                TableColumn(tr("Kind"), lambda step: _kind(step), 13),
                TableColumn(tr("Path"), lambda step: step.path, 22, lambda _: colour("muted"), is_path=True),
                TableColumn(tr("Card"), changes),
            ],
        )

    def _pick(self) -> None:
        known = "*.txt *.xlsx *.csv *.tsv *.tlt *.xml *.marcxml *.mrc *.iso"
        files = f"{tr('Trees and cards')} ({known});;{tr('All files')} (*)"
        self.bench.messages.pick_file(self.windowTitle(), files, self.use_file)

    def _typed(self) -> None:
        self._file = None
        self._outdate()

    def _stop(self) -> None:
        self._pause.stop()
        if self._task:
            self._task.cancel()
        self._task = None

    def _outdate(self) -> None:
        self._stop()
        self._previewed = None
        self.notice.fail("")
        self._list()
        self._pause.start()

    def _list(self) -> None:
        plan = self._previewed[1] if self._previewed else ImportPlan()
        changing = [step for step in plan.steps if step.action != "keep"]
        self.table.show_rows(changing if self.only_changes.isChecked() else plan.steps)
        self.summary.setText(plan.summary() if plan.steps else "")
        self.ok.setEnabled(bool(changing))
