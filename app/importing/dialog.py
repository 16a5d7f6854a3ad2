"""The Import dialog."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QVBoxLayout,
    QWidget,
)

from izvod.app.importing.file_list import FileList
from izvod.app.importing.folder_files import FolderFiles
from izvod.app.importing.import_preview import ImportPreview
from izvod.app.importing.outcome_dialog import OutcomeDialog
from izvod.app.importing.recognition_form import PAGE_SUFFIXES, RecognitionForm
from izvod.app.widgets.controls import choices
from izvod.app.window.labels import plain_label
from izvod.app.window.tabs import TextPlace
from izvod.app.window.workbench import Workbench
from izvod.core import Cancelled, IzvodError
from izvod.core.decoding import ENCODINGS
from izvod.core.i18n import tr, tr_plural
from izvod.pipelines.automark.rules.roles import TEXT_KINDS
from izvod.pipelines.intake import ImportOptions, Intake
from izvod.pipelines.intake.importer import FileChoices, add_by_rules
from izvod.pipelines.intake.inputs import Input, sort_inputs
from izvod.pipelines.ocr.engine import languages
from izvod.repository import Kind, Node, Project

_SPLIT_LEVELS = 4
_TICKING = -1


class ImportDialog(QDialog):
    """The dialog for choosing files and how they are imported.

    It is only hidden while the import runs, so that after a failure it comes back as it was.
    """

    def __init__(self, bench: Workbench, project: Project) -> None:
        super().__init__(bench.window)
        self.setWindowTitle(tr("Import into the project"))
        self.setObjectName("import")
        self._bench = bench
        self._project = project
        self._inputs: list[Input] = []
        self._asked_languages = False
        self._guessed_book = ""
        self._paths: dict[str, str] = {}
        self.files = FileList(bench)
        self.book, self.stage, self.split, self.encoding = (QComboBox() for _ in range(4))
        self.folder_files = FolderFiles()
        self.kind = choices({"": tr("Automatic")} | {kind: tr(name) for kind, name in TEXT_KINDS.items()})
        self.kind.setToolTip(tr("Say what the text is, if its structure is misjudged"))
        self.as_is = QCheckBox(tr("Take XML unchanged, valid or not"))
        self.as_is.toggled.connect(self._try)
        self.recognition = RecognitionForm(bench.messages, bench.settings)
        self.recognition.hide()
        self.trial = ImportPreview(bench, project)
        self.summary = plain_label("", muted=True)
        buttons = QDialogButtonBox()
        self._import = buttons.addButton(tr("Import"), QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.addButton(tr("Cancel"), QDialogButtonBox.ButtonRole.RejectRole)
        buttons.accepted.connect(self._start)
        buttons.rejected.connect(self.reject)
        layout = QGridLayout(self)
        layout.addWidget(self._settings(), 0, 0)
        layout.addWidget(self.trial, 0, 1, 1, 2)
        layout.addWidget(self.summary, 1, 0, 1, 2)
        layout.addWidget(buttons, 1, 2)
        layout.setColumnStretch(1, 1)
        self.resize(1180, 660)
        for signal in (self.files.changed, self.recognition.changed, self.folder_files.changed):
            signal.connect(self._sort)
        self.files.current_changed.connect(self.folder_files.clearSelection)
        for signal in (self.files.current_changed, self.folder_files.itemSelectionChanged):
            signal.connect(self._try)
        for box in (self.split, self.kind, self.encoding):
            box.currentIndexChanged.connect(self._try)
        self.book.currentTextChanged.connect(self._enable)
        self._enable()
        selection = bench.state.selection
        bench.tasks.latest((self, "books"), lambda: _books(project, selection), self._offer_books)

    def _settings(self) -> QWidget:
        self.book.setEditable(True)
        self.book.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.book.setCompleter(None)  # type: ignore[arg-type]
        self.book.setToolTip(tr("Choose a book, or type a short code for a new one"))
        if field := self.book.lineEdit():
            field.setPlaceholderText(tr("Choose one, or name a new one"))
        self.stage.setToolTip(tr("A text that is already proofread or marked up can start at a later stage"))
        for stage in self._project.settings.stages:
            self.stage.addItem(f"{stage.number} {stage.label}", stage.number)
        self.split.addItem(tr("Keep each file whole"), 0)
        self.split.addItem(tr("At the headings that I tick"), _TICKING)
        for level in range(1, _SPLIT_LEVELS + 1):
            self.split.addItem(tr("At headings of level {level}", level=level), level)
        self.encoding.addItems([tr("Automatic"), *ENCODINGS])
        form = self._form = QFormLayout()
        labels = (tr("Book"), tr("Stage"), tr("Kind of text"), tr("Split"), tr("Encoding"))
        for label, box in zip(labels, (self.book, self.stage, self.kind, self.split, self.encoding), strict=True):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            form.addRow(label, box)
        form.setRowVisible(self.encoding, False)
        widget = QWidget()
        layout = QVBoxLayout(widget)
        layout.setContentsMargins(0, 0, 6, 0)
        layout.addWidget(self.files, 1)
        layout.addWidget(self.folder_files, 2)
        layout.addLayout(form)
        layout.addWidget(self.as_is)
        layout.addWidget(self.recognition)
        self.as_is.hide()
        return widget

    def _offer_books(self, books: tuple[bool, dict[str, str]]) -> None:
        is_selected, self._paths = books
        typed = self.book.currentText()
        self.book.addItems(list(self._paths))
        # Dropped files arrive before the books do, but their name is only a guess: what is selected outranks it.
        if typed and not (is_selected and typed == self._guessed_book):
            self.book.setCurrentText(typed)
        else:
            self.book.setCurrentText(self.book.itemText(0))
        if field := self.book.lineEdit():
            field.setCursorPosition(0)

    def _options(self) -> ImportOptions:
        return ImportOptions(
            recognition=self.recognition.options(),
            encoding=self.encoding.currentText() if self.encoding.currentIndex() else None,
            split_level=max(self.split.currentData(), 0),
            join_pages=self.recognition.one_work.isChecked(),
            as_is=self.as_is.isChecked(),
            kind=self.kind.currentData(),
        )

    def _enable(self) -> None:
        self._import.setEnabled(bool(self.files.paths and self.book.currentText().strip()))

    def _sort(self) -> None:
        self.recognition.suit(self.files.paths)
        paths, join = list(self.files.paths), self.recognition.one_work.isChecked()
        if paths and not self.book.currentText():
            are_pages = len(paths) > 1 and paths[0].suffix.lower() in PAGE_SUFFIXES
            self._guessed_book = paths[0].parent.name if are_pages else paths[0].stem
            self.book.setCurrentText(self._guessed_book)
        self._enable()
        left_out = set(self.folder_files.left_out)

        def sort() -> tuple[list[Input], list[Input]]:
            found = sort_inputs(paths)
            return found, sort_inputs(paths, join, left_out) if join or left_out else found

        self._bench.tasks.latest((self, "inputs"), sort, lambda both: self._sorted(*both), self._unsorted)

    def _sorted(self, found: list[Input], inputs: list[Input]) -> None:
        self._inputs = inputs
        self.folder_files.show_inputs(found)
        scans = [path for one in inputs if one.is_scan for path in one.paths]
        texts = sum(not one.is_scan for one in inputs)
        facts = [
            tr_plural("{count} text.", "{count} texts.", count=texts) if texts else "",
            tr_plural("{count} file of scans.", "{count} files of scans.", count=len(scans)) if scans else "",
            tr_plural("They will make {count} work.", "They will make {count} works.", count=len(inputs) - texts)
            if len(scans) > 1
            else "",
        ]
        self.summary.setText(" ".join(filter(None, facts)))
        self.as_is.setVisible(any(one.is_markup for one in inputs))
        self._form.setRowVisible(self.encoding, texts > 0)
        self.recognition.show_rows_for(scans, len(inputs) - texts)
        if scans and not self._asked_languages:
            self._asked_languages = True
            self._bench.tasks.latest((self, "languages"), languages, self.recognition.offer, self._tell)
        if not inputs:
            self.trial.show_hint(tr("Choose files, a folder or a scanner, or drop files on the list."))
        self._try()

    def _tell(self, error: IzvodError) -> None:
        self.summary.setText(str(error))

    def _unsorted(self, error: IzvodError) -> None:
        self._inputs = []
        self.folder_files.show_inputs([])
        self.summary.clear()
        self.trial.show_hint(str(error))

    def _try(self) -> None:
        self.trial.ticking = self.split.currentData() == _TICKING
        current = self.files.current
        source = current and next((one for one in self._inputs if _holds(current, one)), None)
        if pointed := self.folder_files.pointed_at:
            self.trial.show_input(pointed, self._options(), pointed.paths[0])
        elif current and source:
            self.trial.show_input(source, self._options(), current if current in source.paths else source.paths[0])

    def _start(self) -> None:
        project, paths, book = self._project, list(self.files.paths), self.book.currentText().strip()
        book = self._paths.get(book, book)
        rules, options = self.trial.rules(), replace(self._options(), stage=self.stage.currentData())
        ticking, cuts = self.split.currentData() == _TICKING, dict(self.trial.preview.cuts.chosen)
        chosen = FileChoices(set(self.folder_files.left_out), cuts if ticking else {}, ticking)
        if self.recognition.isVisible():
            with self._bench.messages.reporting():
                self.recognition.remember()
        self._forget()
        self.hide()
        self._bench.tasks.run(
            self.windowTitle(),
            lambda progress: add_by_rules(project, paths, book, rules, options, progress, chosen),
            self._added,
            self._failed,
        )

    def _added(self, intake: Intake) -> None:
        bench = self._bench
        self.done(QDialog.DialogCode.Accepted)
        if bench.state.project is not self._project:
            return
        summary = tr_plural("{count} work was added.", "{count} works were added.", count=len(intake.paths))
        if intake.links:
            summary += " " + tr_plural("{count} link was made.", "{count} links were made.", count=intake.links)
        if intake.unsure:
            summary += " " + tr_plural(
                "{count} decision about structure is unsure.",
                "{count} decisions about structure are unsure.",
                count=intake.unsure,
            )
        bench.messages.status(summary)
        bench.tabs.open(TextPlace(work=intake.paths[0]))
        if intake.notices or intake.offers or intake.unsure:
            OutcomeDialog(bench, self._project, self.windowTitle(), summary, intake).show()

    def _failed(self, error: IzvodError) -> None:
        if isinstance(error, Cancelled) or self._bench.state.project is not self._project:
            self.reject()
        else:
            self.open()
            self._sort()
        self._bench.messages.error(error)

    def _forget(self) -> None:
        self.trial.show_hint("")
        for job in ("books", "inputs"):
            self._bench.tasks.forget((self, job))

    def done(self, result: int) -> None:
        self._forget()
        self._bench.tasks.forget((self, "languages"))
        super().done(result)
        self.deleteLater()


def _holds(named: Path, source: Input) -> bool:
    return named in source.paths or named in source.paths[0].parents


def _books(project: Project, selection: tuple[int, ...]) -> tuple[bool, dict[str, str]]:
    """Whether the tree's selection is a place to import into, and the paths of such places by what the list shows.

    What is selected (a work with no text, a book or a part of one) comes first, then every book.
    """
    tree = project.tree

    def below(node: Node) -> list[Node]:
        if node.kind in (Kind.BOOK, Kind.BIBLIOGRAPHY):
            return [node]
        return [book for child in tree.children(node) if not child.is_work for book in below(child)]

    def label(node: Node) -> str:
        return node.path if node.title == node.path else f"{node.title} ({node.path})"

    selected = [tree.get(node.work_id or node.id) for node in tree.get_many(selection[:1])]
    places = [tree.get(node.parent_id) if node.is_work and node.parent_id else node for node in selected]
    empty = [node for node in selected if node.is_work and not node.has_text]
    first = [*empty, *(place for place in places if place.kind == Kind.BOOK)]
    return bool(first), {label(node): node.path for node in [*first, *below(tree.root())]}
