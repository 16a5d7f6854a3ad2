"""Settings as a form. It writes the same file that a person can edit by hand."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFontDatabase
from PySide6.QtWidgets import (
    QCheckBox,
    QColorDialog,
    QComboBox,
    QDialog,
    QFormLayout,
    QGridLayout,
    QPushButton,
    QSpinBox,
    QTabWidget,
    QWidget,
)

from izvod.app import preferences
from izvod.app.widgets.controls import button, choices, column, offer, row
from izvod.app.window.labels import plain_label
from izvod.app.window.settings.keys_page import KeysPage
from izvod.app.window.theme import icon, is_dark
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import in_context, later, tr

_COLOURS = {
    "tag": later("Tags"),
    "attribute": later("Attributes"),
    "value": later("Values"),
    "comment": later("Comments"),
    "entity": later("Entities"),
    "note": later("Notes"),
    "page": later("Pages"),
}


class SettingsDialog(QDialog):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench.window)
        self.setWindowTitle(tr("Settings"))
        self.setObjectName("settings")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(720, 500)
        self._bench, self._settings = bench, bench.settings
        self._changes: dict[str, Any] = {}

        self.keys_page = KeysPage(bench.settings, bench.commands, self._changes)
        pages = QTabWidget()
        pages.addTab(self._look_page(), tr("Appearance"))
        pages.addTab(self.keys_page, tr("Keys and toolbar"))
        share, save = button(tr("Give to the team…"), self._share), button(tr("Save"), self._apply)
        share.setEnabled(bench.state.project is not None and bench.state.project.people.is_lead())
        buttons = row(
            button(tr("Open the file"), self._open_file), share, None, save, button(tr("Cancel"), self.reject)
        )
        note = plain_label(tr("Snippets and the Markup menu are changed in the file."), muted=True)
        column(self, pages, note, buttons, grow=pages, margin=12)
        save.setDefault(True)

    def _look_page(self) -> QWidget:
        system = {"": tr("As the system")}
        self.language = self._choice("language", system | {"ru": "Русский", "en": "English"})
        self.theme = self._choice("theme", system | {"light": tr("Light"), "dark": tr("Dark")})
        families = QFontDatabase.families(QFontDatabase.WritingSystem.Cyrillic)
        font = self._choice(
            "editor.font", {"": tr(in_context("font", "Automatic"))} | {family: family for family in families}
        )
        size = QSpinBox(minimum=6, maximum=48, value=self._settings.get("editor.size"))
        size.valueChanged.connect(lambda points: self._changes.update({"editor.size": points}))
        colours = QGridLayout()
        for number, (name, title) in enumerate(_COLOURS.items()):
            setting = f"colours.{'dark' if is_dark() else 'light'}.{name}"
            colours.addWidget(self._colour_button(setting, tr(title)), *divmod(number, 3))

        page = QWidget()
        form = QFormLayout(page)
        form.setSpacing(9)
        form.addRow(tr("Language (at the next start)"), self.language)
        form.addRow(tr("Theme"), self.theme)
        form.addRow(tr("The editor's font"), font)
        form.addRow(tr("Its size"), row(size, None))
        form.addRow("", self._switch("editor.wrap", tr("Wrap long lines")))
        form.addRow("", self._switch("editor.line_numbers", tr("Show line numbers")))
        form.addRow(tr("Colours in the editor"), colours)
        return page

    def _choice(self, name: str, options: dict[str, str]) -> QComboBox:
        box = choices({})
        offer(box, options, self._settings.get(name))
        box.currentIndexChanged.connect(lambda: self._changes.update({name: box.currentData()}))
        return box

    def _switch(self, name: str, title: str) -> QCheckBox:
        box = QCheckBox(title)
        box.setChecked(self._settings.get(name))
        box.toggled.connect(lambda on: self._changes.update({name: on}))
        return box

    def _colour_button(self, name: str, title: str) -> QPushButton:
        def show(colour: QColor) -> None:
            made.setIcon(icon("square-rounded", colour))

        def choose() -> None:
            dialog = QColorDialog(QColor(self._changes.get(name, self._settings.get(name))), self)
            dialog.colorSelected.connect(show)
            dialog.colorSelected.connect(lambda colour: self._changes.update({name: colour.name()}))
            dialog.open()

        made = button(title, choose)
        show(QColor(self._settings.get(name)))
        return made

    def _apply(self) -> None:
        with self._bench.messages.reporting():
            self._settings.update(self._changes)
            self.accept()

    def _share(self) -> None:
        project, messages = self._bench.state.project, self._bench.messages
        assert project is not None

        def confirmed() -> None:
            self._settings.update(self._changes)
            file = preferences.share(project.shared)
            self.accept()
            messages.status(tr("Written: {file}", file=file))

        question = tr(
            "Add your keys, toolbar, fonts, colours, snippets and Markup menu to the project's settings? "
            "What a colleague has set for themselves still comes first."
        )
        messages.confirm(question, tr("Give to the team"), confirmed)

    def _open_file(self) -> None:
        with self._bench.messages.reporting():
            self._bench.messages.open_outside(preferences.start_user_file())
