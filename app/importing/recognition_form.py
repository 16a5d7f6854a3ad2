"""How scans are to be read."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QGroupBox, QLineEdit, QMenu, QPushButton

from izvod.app.window.messages import Messages
from izvod.app.window.widgets import plain_tip
from izvod.core.i18n import tr
from izvod.pipelines.ocr import Language, Options


class RecognitionForm(QGroupBox):
    changed = Signal()

    def __init__(self, messages: Messages) -> None:
        super().__init__(tr("Recognition"))
        self._text: Path | None = None
        self.language, self.second_language, self.spelling = QComboBox(), QComboBox(), QComboBox()
        self.second_language.addItem(tr("None"), "")
        self.spelling.addItem(tr("Modern"), "modern")
        self.spelling.addItem(tr("Before 1918"), "old")
        self.one_work = QCheckBox(tr("All the scans make one work"))
        self.password = QLineEdit()
        self.password.setEchoMode(QLineEdit.EchoMode.Password)
        self.password.setPlaceholderText(tr("Only for a locked PDF"))
        self.engine = QPushButton()
        self.engine.setAutoDefault(False)
        title = tr("Another program's text")
        kinds = "ALTO, hOCR, RTF, DOCX (*.xml *.hocr *.html *.htm *.rtf *.docx)"
        menu = QMenu(self.engine)
        menu.addAction(tr("Recognise here"), lambda: self.pair_with(None))
        menu.addAction(
            tr("From an ALTO, hOCR, RTF or DOCX file…"), lambda: messages.pick_file(title, kinds, self.pair_with)
        )
        menu.addAction(tr("From a folder of ALTO or hOCR files…"), lambda: messages.pick_folder(title, self.pair_with))
        self.engine.setMenu(menu)
        form = QFormLayout(self)
        form.addRow(tr("Language"), self.language)
        form.addRow(tr("Also"), self.second_language)
        form.addRow(tr("Spelling"), self.spelling)
        form.addRow(tr("Text"), self.engine)
        form.addRow(tr("Password"), self.password)
        form.addRow(self.one_work)
        self.pair_with(None)
        for box in (self.language, self.second_language, self.spelling):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.activated.connect(self.changed)
        self.one_work.toggled.connect(self.changed)

    def offer(self, languages: list[Language]) -> None:
        for language in languages:
            self.language.addItem(language.name, language.code)
            self.second_language.addItem(language.name, language.code)
        self.language.setCurrentIndex(max(self.language.findData("rus"), 0))

    def pair_with(self, text: Path | None) -> None:
        self._text = text
        self.engine.setText(text.name[:30].replace("&", "&&") if text else tr("Recognise here"))
        self.engine.setToolTip(plain_tip(str(text or "")))
        if text:
            self.one_work.setChecked(True)
        self.changed.emit()

    def options(self) -> Options:
        codes = (self.language.currentData() or "rus", self.second_language.currentData())
        return Options(
            languages=tuple(dict.fromkeys(filter(None, codes))),
            spelling=self.spelling.currentData(),
            password=self.password.text(),
            text=self._text,
        )
