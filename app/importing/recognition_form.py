"""The form of the recognition options."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QGroupBox, QLineEdit

from izvod.app.widgets.controls import choices, offer
from izvod.app.window.labels import plain_tip
from izvod.app.window.messages import Messages
from izvod.app.window.settings.model import WindowSettings
from izvod.core.i18n import tr
from izvod.pipelines.ocr import Language, RecognitionOptions
from izvod.pipelines.ocr.inputs.file_types import SCAN_SUFFIXES

PAGE_SUFFIXES = SCAN_SUFFIXES - {".pdf", ".djvu", ".djv"}
_OWN, _FROM_FILE, _FROM_FOLDER, _PAIRED = range(4)


def spelling_choices() -> QComboBox:
    return choices(
        {"auto": tr("Told from the pages"), "modern": tr("Modern"), "old": tr("Before 1918")}, tr("Spelling")
    )


class RecognitionForm(QGroupBox):
    changed = Signal()

    def __init__(self, messages: Messages, settings: WindowSettings) -> None:
        super().__init__(tr("Recognition"))
        self._messages, self._settings = messages, settings
        self._text: Path | None = None
        self._is_joining_chosen = False
        self.language, self.second_language = (
            choices({}, tr("Language")),
            choices({"": tr("None")}, tr("Second language")),
        )
        self.spelling = spelling_choices()
        self.engine = choices({}, tr("Text"))
        self.one_work = QCheckBox(tr("All the scans make one work"))
        self.password = QLineEdit(placeholderText=tr("Only for a locked PDF"))
        self.password.setEchoMode(QLineEdit.EchoMode.Password)
        self._form = form = QFormLayout(self)
        for box in (self.language, self.second_language, self.spelling, self.engine):
            form.addRow(box.accessibleName(), box)
        form.addRow(tr("Password"), self.password)
        form.addRow(self.one_work)
        self.pair_with(None)
        for box in (self.language, self.second_language, self.spelling):
            box.activated.connect(self.changed)
        self.engine.activated.connect(self._choose_engine)
        self.password.editingFinished.connect(self.changed)
        self.one_work.clicked.connect(self._choose_joining)

    def offer(self, languages: list[Language]) -> None:
        names = {language.code: language.name for language in languages}
        main, second, *_ = *self._usual_languages, ""
        offer(self.language, names, main)
        offer(self.second_language, {"": tr("None"), **names}, second)

    def suit(self, paths: Sequence[Path]) -> None:
        """Until the user says otherwise, several page images are the pages of one work."""
        suffixes = [path.suffix.lower() for path in paths]
        if not self._is_joining_chosen:
            pages = sum(suffix in PAGE_SUFFIXES for suffix in suffixes)
            self.one_work.setChecked(bool(self._text) or 1 < pages == sum(one in SCAN_SUFFIXES for one in suffixes))

    def show_rows_for(self, scans: Sequence[Path], works: int) -> None:
        """`works` is how many these files of scans would make."""
        self.setVisible(bool(scans))
        self._form.setRowVisible(self.password, any(path.suffix.lower() == ".pdf" for path in scans))
        self._form.setRowVisible(self.one_work, works > 1 or (len(scans) > 1 and self.one_work.isChecked()))

    def pair_with(self, text: Path | None) -> None:
        self._text = text
        self._show_engine()
        self.changed.emit()

    def options(self) -> RecognitionOptions:
        codes = [self.language.currentData(), self.second_language.currentData()]
        return RecognitionOptions(
            languages=tuple(dict.fromkeys(filter(None, codes if codes[0] else self._usual_languages))),
            spelling=self.spelling.currentData(),
            password=self.password.text(),
            text=self._text,
        )

    def remember(self) -> None:
        """The next book is most likely in the same language. Its spelling is told from its own pages."""
        if (codes := list(self.options().languages)) != self._settings.get("recognition.languages"):
            self._settings.update({"recognition.languages": codes})

    @property
    def _usual_languages(self) -> list[str]:
        return self._settings.get("recognition.languages") or ["rus"]

    def _show_engine(self) -> None:
        ways = {
            _OWN: tr("Recognised by Izvod"),
            _FROM_FILE: tr("From an ALTO, hOCR, PAGE, ABBYY, RTF or DOCX file…"),
            _FROM_FOLDER: tr("From a folder of ALTO, hOCR, PAGE or ABBYY files…"),
        }
        offer(self.engine, ways | ({_PAIRED: self._text.name} if self._text else {}), _PAIRED if self._text else _OWN)
        self.engine.view().setMinimumWidth(self.engine.view().sizeHintForColumn(0) + 20)
        self.engine.setToolTip(plain_tip(str(self._text or "")))

    def _choose_engine(self, way: int) -> None:
        # The box goes on showing the present source until another has been picked.
        self._show_engine()
        title = tr("Another program's text")
        if way == _FROM_FILE:
            kinds = "ALTO, hOCR, PAGE, ABBYY, RTF, DOCX (*.xml *.hocr *.html *.htm *.rtf *.docx)"
            self._messages.pick_file(title, kinds, self.pair_with)
        elif way == _FROM_FOLDER:
            self._messages.pick_folder(title, self.pair_with)
        elif way == _OWN:
            self.pair_with(None)

    def _choose_joining(self) -> None:
        self._is_joining_chosen = True
        self.changed.emit()
